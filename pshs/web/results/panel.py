"""The results panel, which more than one page shows: its layout, and the words that fill it."""

from dash import Input, Output, clientside_callback, dcc, html

from pshs.case.problems import Raw
from pshs.case.schema import Case
from pshs.jobs.storage.backend import new_id
from pshs.presenters import headline
from pshs.presenters.figures.base import GRAPH_CONFIG
from pshs.presenters.shown import Shown
from pshs.presenters.story import story
from pshs.presenters.words import horizon, pollutant
from pshs.results.notices import Notice, Severity
from pshs.studies.front import has_trade_off
from pshs.web.live.wiring import DRAFT, TAB, on_click, prop_id, script, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Props, button, plot, select
from pshs.web.results import alerts, search
from pshs.web.state.workspace import FRONT_POINTS, Workspace

LOADING, BUS = "loading", "bus "  # the network chart's choices; with none, it shows all voltages


def panel() -> html.Div:
    """`props` fills its words, and `web.board` its charts."""
    name = new_id()  # React may give the next page's panel the same element.
    summary = [
        html.Div(id="headline", className="tiles"),
        ui.row(
            html.Span(id="story", className="story", role="status"),
            html.Div(id="search-onward"),
            kind="spread",
        ),
        html.P(id="caution", className="caution"),
    ]
    beside = [
        _chart("front", _point_picker()),
        _chart("voltages", _network_picker()),
    ]
    trace = button("Trace cost against emission", "trace-front", size="compact-sm")
    board = [
        ui.card(None, *summary, kind="summary"),
        html.Div(
            [_chart("dispatch", trace), html.Div(beside, className="beside")], className="charts"
        ),
    ]
    parts = [
        html.Div(id="alerts", className="stack", role="alert"),
        html.Div(board, className="board"),
        search.progress_card(),
        html.Div(id="remarks", className="stack"),
        dcc.Store(id="board-config", data={"panel": name, "graph": GRAPH_CONFIG}),
    ]
    marks: Props = {"data-panel": name}
    return html.Div(parts, id="results", className="outcome pending", **marks)


def _chart(name: str, *controls: Child) -> html.Section:
    title = html.H2("Chart", id=f"{name}-title")
    head = html.Div([title, *controls], className="card-head")
    return ui.card(None, head, plot(name), kind="chart", id=f"{name}-card")


def _picker(name: str, options: dict[str, str], label: str, clear: str, **props: object) -> Child:
    return select(
        "",
        view(name),
        options,
        value=None,
        clearable=True,
        size="xs",
        className=f"pick pick-{name}",
        clearButtonProps=ui.labelled(clear),
        **ui.labelled(label),
        **props,
    )


def _point_picker() -> Child:
    names = ["Cleanest", *(f"Point {n}" for n in range(2, FRONT_POINTS)), "Cheapest"]
    options = {str(position): name for position, name in enumerate(names)}
    label, clear = "Show the schedule of a point", "Back to the case's own schedule"
    return _picker("point", options, label, clear, placeholder="Click a point")


def _network_picker() -> Child:
    label, clear = "Show one bus, or the lines", "Back to all buses"
    return _picker(
        "network", {}, label, clear, placeholder="Click a bus", searchable=True, limit=60
    )


def network_choice(case: Case, choice: str) -> str:
    """A remembered choice may be of another case."""
    if not case.is_ac:
        return LOADING
    return choice if choice in _network_options(case) else ""


def _network_options(case: Case) -> dict[str, str]:
    lines = (
        {LOADING: "Line loading"} if case.grid and (case.grid.branches or case.grid.links) else {}
    )
    return lines | {BUS + name: f"Bus {name}" for name in case.bus_names}


def props(workspace: Workspace, current: Shown | None, network: str) -> dict[str, Props]:
    """By component."""
    drawn = current if current and current.is_verified else None
    notices = drawn.result.notices if drawn else []
    caution = next((notice for notice in notices if notice.severity == Severity.WARNING), None)
    children = {
        "alerts": alerts.alerts(workspace, current),
        "headline": list(map(ui.tile, headline.tiles(current))) if current else [],
        "story": story(drawn.case, drawn.result) if drawn else "",
        "caution": caution.text if caution else "",
        "remarks": _remarks(current, caution) if current else [],
        "about": _about(workspace.labels),
    }
    found: dict[str, Props] = {"results": {"className": _look(workspace, current)}}
    if drawn:
        children |= _titles(drawn.case, network_choice(drawn.case, network))
        options = _network_options(drawn.case) if drawn.case.is_ac else {}
        found[prop_id(view("network"))] = {"data": ui.choices(options)}
    return found | {name: {"children": content} for name, content in children.items()}


def _titles(case: Case, network: str) -> dict[str, str]:
    hours = sum(case.period_hours)
    spans = (
        name for name, length in (("The day", 24), ("The week", 168)) if abs(hours - length) <= 1
    )
    day = next(spans, f"The schedule, over {horizon(case)}")
    if case.periods == 1:
        day = "Who supplies what"
    if case.scenarios:
        day += f", as expected over {len(case.scenarios)} scenarios"
    grid = {"": "Voltages (pu)", LOADING: "The fullest lines"}.get(network, "One bus's voltage")
    emitted = pollutant(case, lower=True)
    return {
        "dispatch-title": day,
        "front-title": f"Cost against {emitted}",
        "voltages-title": grid,
    }


def _about(labels: Raw) -> list[Child]:
    source = html.Details(
        [html.Summary("Where the data comes from"), html.P(str(labels.get("source")))]
    )
    return [html.P(str(labels.get("description") or "")), source if labels.get("source") else None]


def _remarks(current: Shown, caution: Notice | None) -> list[Child]:
    """Errors and the first caution are not among them: those stand above the charts."""
    said: list[Child] = [
        ui.notice(remark.text, kind=ui.TONES[remark.severity])
        for remark in headline.remarks(current.result)
        if remark.severity != Severity.ERROR and remark != caution
    ]
    if current.replay:
        said.append(ui.hint(current.replay.text))
    return said


def _look(workspace: Workspace, current: Shown | None) -> str:
    if current is None:
        return "outcome pending"
    awaits_saving = current.working and bool(current.case.plants) and not current.baseline
    states = {
        "stale": current.stale,
        "working": current.improving or awaits_saving,
        "unsolved": not current.is_verified,
        "untraced": has_trade_off(current.case) and "front" not in workspace.runs,
        "dc": not current.case.is_ac,
    }
    return " ".join(["outcome", *(name for name, holds in states.items() if holds)])


def connect() -> None:
    search.connect()
    alerts.connect()
    clientside_callback(
        script("watchBoard"),
        Output("board-config", "modified_timestamp"),  # Without one, a new panel would not call it.
        Input("board-config", "data"),
        DRAFT,
        Input("runs", "data"),
        Input(view("point"), "value"),
        Input(view("network"), "value"),
        TAB,
    )

    @on_click("trace-front")
    def trace_front(workspace: Workspace) -> None:
        workspace.solve(front=True)
