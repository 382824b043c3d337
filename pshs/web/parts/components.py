"""Small pieces that several pages are laid out with."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from pshs.presenters.figures.base import GRAPH_CONFIG, Charts, Drawing, Figure, blank, drawn
from pshs.presenters.headline import Tile
from pshs.presenters.words import Table
from pshs.results.notices import Severity
from pshs.web.live.wiring import Id, view
from pshs.web.serving.uploads import largest_upload

Child = Component | str | None
Children = Child | Sequence[Child]
Props = dict[str, Any]
TONES = {Severity.INFO: "info", Severity.WARNING: "warn", Severity.ERROR: "bad"}


def labelled(name: str) -> Props:
    """The name that a screen reader gives a control with no label in sight."""
    return {"aria-label": name}


def classes(always: str, looks: Mapping[str, object]) -> str:
    return " ".join([always, *(name for name, holds in looks.items() if holds)])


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
    # On a phone, a table of the kind "stacks" shows each cell under its own title.
    titles: list[Props] = [{"data-title": text} if "stacks" in kind else {} for text in header]
    body = html.Tbody(
        [
            html.Tr([html.Td(cell, **title) for cell, title in zip(cells, titles, strict=True)])
            for cells in rows
        ]
    )
    region: Props = {"role": "region", "tabIndex": 0, **labelled(title)}
    return html.Div(html.Table([head, body], className=kind), className="scroll", **region)


def graph(figure: Figure | None = None, **props: Any) -> dcc.Graph:
    return dcc.Graph(
        figure=figure or blank(), config=GRAPH_CONFIG, className="graph", responsive=True, **props
    )


def plot(name: str) -> html.Div:
    """Where `assets/charts.js` draws a chart."""
    canvas = html.Div(html.Div(className="plot"), className="graph")
    return html.Div([html.Div(className="keys"), canvas], id=name, className="figure")


def charts(figures: Charts, kind: str = "") -> html.Div:
    """Side by side, without those that have nothing to show."""
    return columns(
        *(card(title, graph(figure), kind=kind) for title, figure in figures.items() if figure)
    )


def chart(title: str, drawing: Drawing, *more: Child, kind: str = "", **props: Any) -> Child:
    """Its card, unless it has nothing to show. If it fails, it says so there."""
    figure = drawn(drawing)
    return card(title, graph(figure, **props), *more, kind=kind) if figure else None


def figure_props(drawing: Drawing) -> Props:
    return {"figure": drawn(drawing) or blank()}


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


def offer(options: dict[str, str], value: object, chosen: object) -> Props:
    """For a select that is to show `value`. What is `chosen` may be from another case."""
    return {"data": choices(options)} | ({} if value == chosen else {"value": value})


def period_slider(name: str, label: str, **props: object) -> dmc.Slider:
    """Its page sets `max` once there is a schedule."""
    return dmc.Slider(id=view(name), min=1, step=1, thumbLabel=label, updatemode="drag", **props)


def chosen_period(value: object, periods: int) -> int:
    """A slider's period, from 0. A remembered value may lie beyond a shorter case's end."""
    return min(max(int(value) if isinstance(value, int | float) else 1, 1), periods) - 1


def period_props(value: object, periods: int) -> Props:
    period = chosen_period(value, periods) + 1
    return {"max": periods} | ({} if value in (None, period) else {"value": period})


def upload_box(identity: str, kind: str, text: str, endings: str) -> html.Div:
    """`assets/files.js` sends its file, and then has a run of that `kind` read it."""
    most = largest_upload()
    face = html.Button(
        [text, html.Small(f"{endings}; up to {most / 1e6:.3g} MB")], className="drop"
    )
    marks: Props = {"data-most-bytes": most, "data-upload": kind}
    return html.Div(dcc.Upload(face, id=identity), **marks)
