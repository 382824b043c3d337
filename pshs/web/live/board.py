"""What the results panel shows, in one answer. `assets/board.js` asks for it and draws it.

It is a plain route, and waits for news, because each callback between a finished solve and its
charts would cost about as much as drawing them.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dash.exceptions import PreventUpdate
from flask import Flask, Response, request
from plotly.io.json import to_json_plotly

from pshs.case.problems import Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.news import news
from pshs.jobs.runs.plans import WITHOUT_STORAGE
from pshs.jobs.runs.specs import MAIN
from pshs.jobs.storage.backend import digest
from pshs.presenters.figures import day, grid, trade_off
from pshs.presenters.figures.base import Figure
from pshs.presenters.shown import Shown
from pshs.studies.front import has_trade_off
from pshs.web.live.pieces import packed
from pshs.web.results import panel as results
from pshs.web.results import search, sliders
from pshs.web.state.shown import shown
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

_WAIT_S = 1.0
_LOOK_AGAIN_S = 0.1  # A cluster's workers cannot wake this process.
_waiting = threading.Semaphore(3)  # The server's other threads stay free to answer at once.
_POINTS_WORTH_A_CURVE = 3


@dataclass(frozen=True)
class Chart:
    key: str  # changes with the figure
    draw: Callable[[], Figure | None]
    keeps: str = ""  # It is not ready, so a figure whose key begins with this may stay on show.


def install(server: Flask) -> None:
    @server.get("/api/board")
    def board() -> Response:
        try:
            answer = _answer(request.args.to_dict())
        except PreventUpdate:  # The tab is not open yet.
            answer = {"version": "", "active": False}
        headers = {"Cache-Control": "no-store"}
        return Response(to_json_plotly(answer), headers=headers, mimetype="application/json")


def _answer(query: dict[str, str]) -> Raw:
    """`seen` is the version that the page shows, and `have` names the pieces of its figures."""
    view = query.get("point", ""), query.get("network", "")
    workspace, state = _once_changed(query.get("tab"), view, query.get("seen"))
    if state["version"] == query.get("seen"):
        return state
    current, known = shown(workspace, view[0]), set(query.get("have", "").split())
    charts = _charts(workspace, current, view[1])
    drawn = {name: _drawn(chart, query.get(name, ""), known) for name, chart in charts.items()}
    props = results.props(workspace, current, view[1]) | search.props(workspace)
    knobs = sliders.settings(workspace, current)
    return state | {"draft": workspace.draft, "charts": drawn, "props": props, "knobs": knobs}


def _once_changed(tab: object, view: object, seen: str | None) -> tuple[Workspace, Raw]:
    may_wait = _waiting.acquire(blocking=False)
    try:
        deadline = time.monotonic() + _WAIT_S
        while True:
            heard, workspace = news.count, reading(tab)
            state = _state(workspace, view)
            is_due = state["version"] != seen or not state["active"] or time.monotonic() > deadline
            if is_due or not may_wait:
                return workspace, state
            news.wait(heard, _LOOK_AGAIN_S)
    finally:
        if may_wait:
            _waiting.release()


def _state(workspace: Workspace, view: object) -> Raw:
    runs = [run for slot in ("solve", "front") if (run := workspace.run(slot))]
    answered = [(run.id, run.active, [job.keys for job in run.states.values()]) for run in runs]
    version = digest([workspace.draft, workspace.settings, view, answered])[:16]
    return {"version": version, "active": any(run.active for run in runs)}


def _drawn(chart: Chart | None, key_on_show: str, known: set[str]) -> Raw | None:
    if chart is None:
        return None
    if chart.key == key_on_show:
        return {"key": chart.key}
    if chart.keeps and key_on_show.startswith(chart.keeps):
        return {"key": key_on_show, "stale": True}
    figure = chart.draw()
    return figure and {"key": chart.key, **packed(figure, known)}


def _charts(workspace: Workspace, current: Shown | None, network: str) -> dict[str, Chart | None]:
    charts: dict[str, Chart | None] = dict.fromkeys(("dispatch", "voltages", "front", "search"))
    if current and current.is_verified:
        case, result = current.case, current.result
        charts["dispatch"] = Chart(current.key, partial(day.day, case, result, current.before))
        if case.grid:
            charts["voltages"] = Chart(current.key + network, partial(_network, current, network))
        if has_trade_off(case) and "front" in workspace.runs:
            charts["front"] = _front(workspace, current)
    if (run := workspace.run("solve")) and (trace := search.trace_worth_showing(run)):
        key = f"{run.id} {trace[-1]} {run.states[MAIN].active}"
        charts["search"] = Chart(digest(key)[:16], partial(search.figure, run, trace))
    return charts


def _network(current: Shown, choice: str) -> Figure | None:
    case, result = current.case, current.result
    choice = results.network_choice(case, choice)
    if choice == results.LOADING:
        return grid.loading(case, result)
    if choice:
        return grid.bus_day(case, result, choice.removeprefix(results.BUS))
    return grid.voltages(case, result)


def _front(workspace: Workspace, current: Shown) -> Chart:
    run = workspace.run("front")
    points, without = answers.front_points(run), answers.front_points(run, WITHOUT_STORAGE)
    parts = [state.keys for state in run.states.values()] if run else []
    case_key = workspace.origin[:8]
    is_early = run is not None and run.active and len(points) < _POINTS_WORTH_A_CURVE
    draw = partial(trade_off.trade_off, current.case, points, current.result, without)
    return Chart(case_key + digest([current.key, parts])[:16], draw, case_key if is_early else "")
