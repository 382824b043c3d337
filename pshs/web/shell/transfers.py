"""Opening a case from a file, and downloads. Both are jobs, which finish on whatever page."""

import dash_mantine_components as dmc
from dash import ALL, Input, State, callback, clientside_callback, ctx, dcc, html, set_props

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import WITHOUT_STORAGE
from pshs.jobs.runs.reports import CaseReport, FileReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import BASELINE, MAIN, Part, ReadCaseJob, WriteFileJob
from pshs.jobs.runs.states import Phase
from pshs.jobs.storage.drafts import save_encoded_draft
from pshs.presenters.shown import Shown
from pshs.web.live.wiring import TAB, connect_run_bar, run_output, script
from pshs.web.parts.components import Child, opener, run_bar
from pshs.web.serving.uploads import uploaded
from pshs.web.state.notifications import notify
from pshs.web.state.shown import solved_now
from pshs.web.state.tabs import editing
from pshs.web.state.workspace import Slot, Workspace

_CASE_FILES = {"case.json": "Case (JSON)", "case.xlsx": "Case (workbook)"}
_RESULT_FILES = {
    "results.csv": "Results (CSV)",
    "results.xlsx": "Results (workbook)",
    "results.json": "Results (JSON)",
    "report.html": "Report (one HTML file)",
}
# What a stopped search has changed in its result since that was stored.
_SO_FAR = {"status", "bound", "gap", "seconds", "messages", "notices"}


def layout() -> list[Child]:
    stores = ("case-upload", "series-upload", "imported", "file-ready")
    bars = html.Div([run_bar("import"), run_bar("download")], className="transfers")
    return [*(dcc.Store(id=name) for name in stores), bars]


def download_menu() -> dmc.Menu:
    files = _CASE_FILES | _RESULT_FILES
    items = [dmc.MenuItem(label, id={"download": name}) for name, label in files.items()]
    hint = dmc.MenuLabel("For an image, use the camera on a chart.")
    return dmc.Menu(
        [
            opener(dmc.MenuTarget, "Download", "icon icon-download"),
            dmc.MenuDropdown([*items, hint]),
        ],
        position="bottom-end",
        keepMounted=True,
    )


def start_download(
    workspace: Workspace, name: str, current: Shown | None = None, period: int = 1
) -> None:
    """`name` says the format. Without `current`, the file holds the case alone."""
    if (run := workspace.run("download")) and run.active:
        raise InputError("Another download is being prepared. Wait for it, or cancel it.")
    results = _results_for(workspace, current, name) if current else {}
    job = WriteFileJob(
        draft=workspace.draft, name=name, period=period, time_limit=workspace.time_limit, **results
    )
    workspace.start("download", {MAIN: job})


def _results_for(workspace: Workspace, current: Shown, name: str) -> Raw:
    keys: dict[str, str | None] = {Part.SCHEDULE: current.key}
    points: dict[int, str] = {}
    without: dict[int, str] = {}
    if name == "report.html" and (run := workspace.run("solve")):
        if not current.picked:
            keys[BASELINE] = run.key_of(BASELINE, Part.SUMMARY)
            keys[Part.REPLAY] = run.key_of(MAIN, Part.REPLAY)
        points, without = (_front_keys(workspace, title) for title in ("", WITHOUT_STORAGE))
        keys |= {key: key for key in (*points.values(), *without.values())}
    return {
        "results": {part: key for part, key in keys.items() if key},
        "points": points,
        "points_without_storage": without,
        "picked": current.picked,
        "so_far": current.result.model_dump(mode="json", include=_SO_FAR),
    }


def _front_keys(workspace: Workspace, title: str) -> dict[int, str]:
    front = answers.point_keys(workspace.run("front"), title, Part.SUMMARY)
    return {position: key for position, key in sorted(front.items()) if key}


def _finished(workspace: Workspace, slot: Slot) -> Run | None:
    """The slot's run if it has just ended, which empties the slot, so that it is taken once."""
    run = workspace.run(slot)
    if run is None or run.active:
        return None
    workspace.leave(slot)
    return run


def _report_import(report: CaseReport, on_its_page: bool) -> None:
    set_props("imported", {"data": report.model_dump()})
    if on_its_page:
        return
    if report.problems:
        notify(f"That file was not opened. {report.problems[0]}", bad=True)
    else:
        changed = " Not all of it carried over: see New or import." if report.notes else ""
        notify(report.summary + changed)


def connect() -> None:
    connect_run_bar("import")
    connect_run_bar("download")
    clientside_callback(script("saveFile"), Input("file-ready", "data"), prevent_initial_call=True)

    @callback(Input("case-upload", "data"), TAB, prevent_initial_call=True)
    def read_case(sent: object, tab: str) -> None:
        with editing(tab) as workspace:
            job = ReadCaseJob(**uploaded(sent), time_limit=workspace.time_limit)
            set_props("imported", {"data": None})
            workspace.start("import", {MAIN: job})

    @callback(run_output("import"), State("url", "pathname"), TAB, prevent_initial_call=True)
    def open_case(_: object, path: str | None, tab: str) -> None:
        with editing(tab) as workspace:
            if not (run := _finished(workspace, "import")):
                return
            state, report = run.states[MAIN], answers.report(run, CaseReport)
            if state.state != Phase.DONE or report is None:
                report = CaseReport(problems=[state.message or "It has expired. Choose it again."])
            if report.draft:
                save_encoded_draft(report.draft, answers.content(run, Part.CASE))
                workspace.go_to(report.draft, opened=True)
            _report_import(report, on_its_page=str(path).endswith("/new"))
            if report.draft:
                workspace.follow(opened=True)

    @callback(
        Input({"download": ALL}, "n_clicks"),
        State({"view": "point"}, "value", allow_optional=True),
        TAB,
        prevent_initial_call=True,
    )
    def write_file(_: list[int | None], picked: object, tab: str) -> None:
        name = str(ctx.triggered_id["download"])
        if name not in _CASE_FILES | _RESULT_FILES:
            raise InputError("There is no such download.")
        with editing(tab) as workspace:
            current = solved_now(workspace, picked) if name in _RESULT_FILES else None
            start_download(workspace, name, current)

    @callback(run_output("download"), TAB, prevent_initial_call=True)
    def hand_over_file(_: object, tab: str) -> None:
        with editing(tab) as workspace:
            run = _finished(workspace, "download")
        if run is None:
            return
        if (state := run.states[MAIN]).state == Phase.FAILED:
            notify(state.message, bad=True)
        elif report := answers.report(run, FileReport):
            set_props("file-ready", {"data": run.id})
            if report.notes:
                notify(" ".join(report.notes))
