"""The results panel, which the Studio and the Case page show: its layout and its words."""

from dash import Input, html, set_props

from pshs.presenters import headline
from pshs.presenters.shown import Shown
from pshs.presenters.story import story
from pshs.results.notices import Notice, Severity
from pshs.studies.front import has_trade_off
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import Id, on_change, on_click, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child
from pshs.web.results import charts, search
from pshs.web.results.alerts import alerts
from pshs.web.state.kinds import FRONT, FRONT_POINTS, SOLVE
from pshs.web.state.shown import answer, shown
from pshs.web.state.workspace import Workspace


def layout() -> html.Div:
    sentence = html.Span(id="story", className="story", role="status")
    summary = [
        html.Div(id="headline", className="tiles"),
        ui.row(sentence, html.Div(id="search-onward"), kind="spread"),
        html.P(id="caution", className="caution"),
    ]
    names = ["Cleanest", *(f"Point {n}" for n in range(2, FRONT_POINTS)), "Cheapest"]
    points = {str(position): name for position, name in enumerate(names)}
    point = _picker("point", "Pick a point of the curve", "Pick a point", points)
    network = _picker(view("network"), "Show one bus, or the lines", "Click a bus", searchable=True)
    reservoir = _picker(view("reservoir"), "Show one reservoir", "Reservoirs", display="none")
    trace = ui.button("Trace cost against emission", "trace-front", size="compact-sm")
    beside = html.Div([_chart("front", point), _chart("voltages", network)], className="beside")
    board = [
        ui.card(None, *summary, kind="summary"),
        html.Div([_chart("dispatch", reservoir, trace), beside], className="charts"),
    ]
    parts = [
        html.Div(id="alerts", className="stack", role="alert"),
        _results.mount(),
        html.Div(board, className="board"),
        search.progress_card(),
        html.Div(id="remarks", className="stack"),
    ]
    return html.Div(parts, id="results", className="outcome pending")


def _chart(name: str, *controls: Child) -> html.Section:
    head = html.Div([html.H2("Chart", id=f"{name}-title"), *controls], className="card-head")
    return ui.card(None, head, ui.plot(name), kind="chart", id=f"{name}-card")


def _picker(
    identity: Id, label: str, empty: str, options: dict[str, str] | None = None, **props: object
) -> Child:
    props |= {"value": None, "placeholder": empty, "size": "xs", "className": "pick", "limit": 60}
    props |= {"clearable": True, "clearButtonProps": ui.labelled("Show all"), **ui.labelled(label)}
    return ui.select("", identity, options or {}, **props)


@panel(
    "results",
    SOLVE,
    FRONT,
    controls=("network", "reservoir"),
    key=lambda workspace: workspace.settings,
    is_urgent=True,
)
def _results(workspace: Workspace) -> Update:
    current = shown(workspace)
    drawn = current if current and current.is_verified else None
    notices = drawn.result.notices if drawn else []
    caution = next((notice for notice in notices if notice.severity == Severity.WARNING), None)
    said = alerts(workspace, current)
    if not (said or current or _is_solving(workspace)):
        said = [ui.empty("There is no schedule yet. Press Solve.")]
    children = {
        "alerts": said,
        "headline": list(map(ui.tile, headline.tiles(current))) if current else [],
        "story": story(drawn.case, drawn.result) if drawn else "",
        "caution": caution.text if caution else "",
        "remarks": _remarks(current, caution) if current else [],
    }
    return {
        "results": {"className": _look(workspace, current)},
        **{name: {"children": content} for name, content in children.items()},
        **charts.update(workspace, current),
        **search.update(workspace),
    }


def _is_solving(workspace: Workspace) -> bool:
    run = answer(workspace, SOLVE).latest
    return run is not None and run.active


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
        return "outcome pending" if _is_solving(workspace) else "outcome unsolved"
    awaits_saving = current.working and bool(current.case.plants) and not current.baseline
    looks = {
        "stale": current.stale,
        "working": current.improving or awaits_saving,
        "unsolved": not current.is_verified,
        "untraced": has_trade_off(current.case) and workspace.run(FRONT) is None,
        "dc": not current.case.is_ac,
    }
    return ui.classes("outcome", looks)


@on_change(Input("point", "value"))
def _pick(workspace: Workspace, position: str) -> None:
    set_props("point", {"value": None})  # From now on, the case says where it stands.
    workspace.pick(workspace.run(FRONT), int(position))


@on_click("trace-front")
def _trace(workspace: Workspace) -> None:
    workspace.solve()
    workspace.start(FRONT)
