"""Small pieces that several pages are laid out with."""

from collections.abc import Iterable, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import Output, dcc, html
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from pshs.case.declaration import declaration_of
from pshs.case.problems import Raw
from pshs.jobs.runs.run import Run
from pshs.presenters.figures.base import GRAPH_CONFIG, Charts, Figure, blank
from pshs.presenters.headline import Tile
from pshs.presenters.words import Table
from pshs.results.notices import Severity
from pshs.web.live.wiring import view
from pshs.web.serving.uploads import largest_upload
from pshs.web.state.workspace import Slot, Workspace

Child = Component | str | None
Children = Child | Sequence[Child]
Id = str | dict[str, Any]
Props = dict[str, Any]
TONES = {Severity.INFO: "info", Severity.WARNING: "warn", Severity.ERROR: "bad"}


def labelled(name: str) -> Props:
    """The name that a screen reader gives a control with no label in sight."""
    return {"aria-label": name}


def page(title: str, lead: str, *children: Child) -> html.Div:
    return html.Div(
        [html.Header([html.H1(title), html.P(lead)], className="lead"), *children], className="page"
    )


def card(title: str | None, *children: Child, kind: str = "", **props: Any) -> html.Section:
    return html.Section([title and html.H2(title), *children], className=f"card {kind}", **props)


def stack(*children: Child, **props: Any) -> html.Div:
    return html.Div(list(children), className="stack", **props)


def row(*children: Child, kind: str = "") -> html.Div:
    return html.Div(list(children), className=f"row {kind}")


def columns(*children: Child, kind: str = "") -> html.Div:
    return html.Div(list(children), className=f"columns {kind}")


def notice(*children: Child, kind: str = "info") -> html.Div:
    return html.Div(list(children), className=f"notice {kind}")


def hint(text: str) -> html.P:
    return html.P(text, className="hint")


def empty(text: str, *more: Child) -> html.Div:
    return html.Div([html.P(text), *more], className="empty")


def stale_notice(workspace: Workspace, run: Run) -> html.Div | None:
    if run.notes.draft == workspace.draft:
        return None
    text = "these results are from before your last edit of the case."
    return notice(html.B("Stale: "), text, kind="warn")


def tile(item: Tile) -> html.Div:
    value = html.Strong([item.value, item.unit and html.Small(f" {item.unit}")])
    parts = [html.Span(item.title), value, html.Span(item.note or "\u00a0", className="note")]
    explained: Props = {"tabIndex": 0} if item.meaning else {}
    if item.meaning:
        parts.append(html.Span(item.meaning, className="meaning"))
    return html.Div(parts, className=f"tile {item.name} {item.tone}", **explained)


def table(text: Table, kind: str = "") -> html.Div:
    return table_of(text.title, text.header, text.rows, kind)


def table_of(
    title: str, header: Sequence[str], rows: Iterable[Sequence[Children]], kind: str = ""
) -> html.Div:
    """A table whose cells may hold more than text."""
    head = html.Thead(html.Tr([html.Th(text, scope="col") for text in header]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in cells]) for cells in rows])
    region: Props = {"role": "region", "tabIndex": 0, **labelled(title)}
    return html.Div(html.Table([head, body], className=kind), className="scroll", **region)


def graph(figure: Figure | None = None, **props: Any) -> dcc.Graph:
    return dcc.Graph(
        figure=figure or blank(), config=GRAPH_CONFIG, className="graph", responsive=True, **props
    )


def plot(name: str) -> html.Div:
    """Where `assets/board.js` draws a chart."""
    canvas = html.Div(html.Div(className="plot"), className="graph")
    return html.Div([html.Div(className="keys"), canvas], id=name, className="figure")


def charts(figures: Charts, kind: str = "") -> html.Div:
    """Side by side, without those that have nothing to show."""
    return columns(
        *(card(title, graph(figure), kind=kind) for title, figure in figures.items() if figure)
    )


def live_chart(name: str, title: str, *more: Child, kind: str = "") -> html.Section:
    """A chart that callbacks fill, or hide, through `chart_outputs`."""
    return card(title, graph(id=name), *more, kind=kind, id=f"{name}-card")


def chart_outputs(*names: str) -> list[Output]:
    return [o for name in names for o in (Output(name, "figure"), Output(f"{name}-card", "hidden"))]


def chart_values(*figures: Figure | None) -> list[object]:
    return [value for figure in figures for value in (figure or blank(), figure is None)]


def button(label: str, identity: Id, *, main: bool = False, **props: object) -> dmc.Button:
    return dmc.Button(label, id=identity, variant="filled" if main else "default", **props)


def icon_button(name: str, identity: str) -> html.Button:
    """The style sheet shows its name as a hint, and in its place the icon of its id."""
    return html.Button(name, id=identity, className=f"mantine-focus-auto icon icon-{identity}")


def opener(target: type[Component], label: Child, style: str = "opener") -> Component:
    """The button of a menu. The target's own wrapper gets the ARIA state, so it is the button."""
    wrapper = {"component": "button", "className": f"mantine-focus-auto {style}"}
    return target(children=label, boxWrapperProps=wrapper)


def select(label: str, identity: Id, options: dict[str, str], **props: object) -> dmc.Select:
    props = {"value": next(iter(options), None), "allowDeselect": False, **props}
    return dmc.Select(label=label, id=identity, data=choices(options), **props)


def choices(options: dict[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in options.items()]


def period_slider(name: str, label: str, **props: object) -> dmc.Slider:
    """Its page sets `max` once there is a schedule."""
    return dmc.Slider(id=view(name), min=1, step=1, thumbLabel=label, updatemode="drag", **props)


def chosen_period(value: int | None, periods: int) -> int:
    """A slider's period, from 0. A remembered value may lie beyond a shorter case's end."""
    return min(max(int(value or 1), 1), periods) - 1


def number(label: str, identity: Id, value: object, **props: object) -> dmc.NumberInput:
    return dmc.NumberInput(
        label=label, id=identity, value="" if value is None else value, hideControls=True, **props
    )


def field_input(identity: Id, info: FieldInfo, **props: object) -> Component:
    """A control for one field of a record, labelled and explained from its declaration."""
    unit = declaration_of(info).unit
    label = f"{info.title} ({unit})" if unit else str(info.title)
    order = ["label", "input", "description"]
    props = {"description": info.description, "inputWrapperOrder": order, **props}
    value = props.pop("value", None if info.is_required() else info.default)
    if isinstance(value, str):
        return dmc.TextInput(label=label, id=identity, value=value, **props)
    return number(label, identity, value, **props)


def field_values(
    identities: Sequence[Raw], values: Sequence[object], key: str, prefix: str = ""
) -> Raw:
    """What controls hold, by the name under `key` of their ids, less the `prefix` of that name."""
    named = zip((str(identity[key]) for identity in identities), values, strict=True)
    return {
        name.removeprefix(prefix): value
        for name, value in named
        if name.startswith(prefix) and value not in ("", None)
    }


def upload_box(name: str, text: str, endings: str) -> html.Div:
    """`assets/files.js` sends its file, and then sets the store `name`-upload."""
    most = largest_upload()
    face = html.Button(
        [text, html.Small(f"{endings}; up to {most / 1e6:.3g} MB")], className="drop"
    )
    marks: Props = {"data-most-bytes": most, "data-upload": name}
    return html.Div(dcc.Upload(face, id=f"{name}-file"), **marks)


def run_bar(slot: Slot) -> html.Div:
    """A run's progress, with its Cancel button. `wiring.connect_run_bar` brings it to life."""
    return html.Div(
        [
            html.Progress(id=f"{slot}-progress", max="1", **labelled("Progress")),
            html.Span(id=f"{slot}-status", role="status"),
            button("Cancel", f"{slot}-cancel", className="cancel"),
        ],
        id=f"{slot}-bar",
        className="run",
    )
