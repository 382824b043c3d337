"""The one route by which pages get news. `assets/board.js` asks it, and draws what it answers.

It is a plain route, and waits for news, because each callback between a finished solve and its
charts would cost about as much as drawing them.
"""

import logging
import threading
import time

from dash.exceptions import PreventUpdate
from flask import Flask, Response, request
from plotly.io.json import to_json_plotly
from pydantic import BaseModel

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs.news import news
from pshs.jobs.storage.store import UnavailableError, UnreachableError
from pshs.presenters.figures.base import drawn
from pshs.web.live.panels import PANELS, Chart, Panel, Update
from pshs.web.live.pieces import packed
from pshs.web.parts.components import notice
from pshs.web.serving.points import show_point
from pshs.web.state.tabs import active_runs, reading
from pshs.web.state.workspace import Workspace

log = logging.getLogger("pshs.web")
_WAIT_S, _UNHURRIED_S = 1.0, 0.4
_LOOK_AGAIN_S = 0.1  # A cluster's workers cannot wake this process.
_waiting = threading.Semaphore(3)  # The server's other threads stay free to answer at once.


class Question(BaseModel):
    tab: str = ""
    view: Raw = {}
    panels: dict[str, str] = {}  # with the version of each that the page shows
    charts: dict[str, str] = {}  # with their keys
    have: set[str] = set()  # the pieces of their figures
    may_wait: bool = False
    point: str = ""  # of the trade-off curve, to show in place of the schedule


def install(server: Flask) -> None:
    @server.post("/api/board")
    def board() -> Response:
        return _json(_answer(Question.model_validate(request.get_json())))

    @server.get("/api/board")
    def studio() -> Response:
        """The Studio's panels alone, asked for by a query."""
        query = request.args.to_dict()
        seen = query.get("seen", "")
        question = Question(
            tab=query.get("tab", ""),
            view={"network": query.get("network")},
            panels={"results": seen},
            charts=query,
            have=set(query.get("have", "").split()),
            may_wait=True,
            point=query.get("point", ""),
        )
        found = _answer(question)
        if "results" not in found["panels"]:
            return _json({"version": seen, "active": found["active"]})
        sliders = PANELS["sliders"].draw(reading(question.tab))["knobs-wanted"]
        assert isinstance(sliders, dict)
        found["panels"]["results"]["props"] |= PANELS["about"].draw(reading(question.tab))
        return _json({"active": found["active"], **sliders["data"], **found["panels"]["results"]})


def _json(answer: Raw) -> Response:
    headers = {"Cache-Control": "no-store"}
    return Response(to_json_plotly(answer), headers=headers, mimetype="application/json")


def _answer(question: Question) -> Raw:
    has_turn = question.may_wait and _waiting.acquire(blocking=False)
    try:
        workspace, changed, is_active = _once_changed(question, _WAIT_S if has_turn else 0)
    except PreventUpdate:  # The server has no such tab.
        return {"panels": {}, "active": False}
    finally:
        if has_turn:
            _waiting.release()
    panels = {
        name: {"version": version, **_drawn(PANELS[name], workspace, question)}
        for name, version in changed.items()
    }
    return {"panels": panels, "active": is_active}


def _once_changed(question: Question, patience_s: float) -> tuple[Workspace, dict[str, str], bool]:
    """With the new version of each panel that has one, and whether more news may come."""
    began, at_first = time.monotonic(), None
    while True:
        heard, workspace = news.count, reading(question.tab)
        workspace.view = question.view
        show_point(workspace, question.point)
        active = active_runs(workspace)
        for run in active:
            run.watch(workspace.tab)
        versions = {
            name: _version(PANELS[name], workspace) for name in PANELS.keys() & question.panels
        }
        changed = {name: now for name, now in versions.items() if now != question.panels[name]}
        at_first, waited = at_first or len(active), time.monotonic() - began
        is_urgent = any(PANELS[name].is_urgent for name in changed) or waited > _UNHURRIED_S
        if (changed and is_urgent) or waited >= patience_s or not active or len(active) < at_first:
            return workspace, changed, bool(active)
        news.wait(heard, _LOOK_AGAIN_S)


def _version(panel: Panel, workspace: Workspace) -> str:
    try:
        return panel.version(workspace)
    except InputError:  # Drawing it will say why.
        return workspace.draft


def _drawn(panel: Panel, workspace: Workspace, question: Question) -> Raw:
    """A panel that fails says so, and the rest of its page stays."""
    update: Update = {}
    failure = None
    try:
        update = panel.draw(workspace)
    except UnreachableError:
        raise
    except (InputError, UnavailableError) as error:
        failure = notice(str(error), kind="bad")
    except Exception:
        log.exception("the panel %s could not be drawn", panel.name)
        failure = notice("This could not be shown. The server's log has details.", kind="bad")
    props = {name: value for name, value in update.items() if not isinstance(value, Chart)}
    charts = {
        name: _packed(chart, question.charts.get(name, ""), question.have)
        for name, chart in update.items()
        if isinstance(chart, Chart)
    }
    return {"props": props | {f"{panel.name}-failure": {"children": failure}}, "charts": charts}


def _packed(chart: Chart, visible_key: str, known: set[str]) -> Raw | None:
    if chart.key and chart.key == visible_key:
        return {"key": chart.key}
    if chart.keeps and visible_key.startswith(chart.keeps):
        return {"key": visible_key, "stale": True}
    figure = drawn(chart.draw)
    return figure and {"key": chart.key, **packed(figure, known)}
