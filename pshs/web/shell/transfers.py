"""Uploads and downloads. Both are runs, which finish on whatever page."""

import dash_mantine_components as dmc
from dash import ALL, Input, clientside_callback, dcc, html, set_props

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import WITHOUT_STORAGE
from pshs.jobs.runs.reports import FileReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import BASELINE, MAIN, Job, Part, WriteFileJob
from pshs.jobs.runs.states import Phase
from pshs.jobs.runs.status import status
from pshs.web.live.answer import bar_props, run_bar, start
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import on_change, on_click, script
from pshs.web.parts.components import Child, opener
from pshs.web.state.kinds import FRONT, KINDS, SOLVE, Kind, Plan
from pshs.web.state.notifications import notify
from pshs.web.state.shown import solved_now
from pshs.web.state.workspace import Workspace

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
    bar = html.Div([run_bar("download"), _progress.mount()], className="transfers")
    return [dcc.Store(id="upload"), dcc.Store(id="file-ready"), bar]


def download_menu() -> dmc.Menu:
    files = _CASE_FILES | _RESULT_FILES
    items = [dmc.MenuItem(label, id={"download": name}) for name, label in files.items()]
    hint = dmc.MenuLabel("For an image, use the camera on a chart.")
    target = opener(dmc.MenuTarget, "Download", "icon icon-download")
    menu = [target, dmc.MenuDropdown([*items, hint])]
    return dmc.Menu(menu, position="bottom-end", keepMounted=True)


def download(workspace: Workspace, job: Job) -> None:
    if (run := workspace.run(DOWNLOAD)) and run.active:
        raise InputError("Another download is being prepared. Wait for it, or cancel it.")
    workspace.begin(DOWNLOAD, Plan({MAIN: job}, of_case=False))


def download_results(workspace: Workspace, name: str, period: int = 1) -> None:
    """`name` says the format."""
    current, run = solved_now(workspace), workspace.run(SOLVE)
    keys: dict[str, str | None] = {Part.SCHEDULE: current.key}
    points: dict[int, str] = {}
    without: dict[int, str] = {}
    if name == "report.html" and run:
        keys[BASELINE] = run.key_of(BASELINE, Part.SUMMARY)
        keys[Part.REPLAY] = run.key_of(MAIN, Part.REPLAY)
        points, without = (_front_keys(workspace, title) for title in ("", WITHOUT_STORAGE))
        keys |= {key: key for key in (*points.values(), *without.values())}
    job = WriteFileJob(
        draft=workspace.draft,
        name=name,
        period=period,
        time_limit=workspace.time_limit,
        results={part: key for part, key in keys.items() if key},
        points=points,
        points_without_storage=without,
        so_far=current.result.model_dump(mode="json", include=_SO_FAR),
    )
    download(workspace, job)


def _front_keys(workspace: Workspace, title: str) -> dict[int, str]:
    front = answers.point_keys(workspace.run(FRONT), title, Part.SUMMARY)
    return {position: key for position, key in sorted(front.items()) if key}


def _hand_over(_: Workspace, run: Run) -> None:
    if (state := run.states[MAIN]).state == Phase.FAILED:
        notify(state.message, bad=True)
    elif report := answers.report(run, FileReport):
        set_props("file-ready", {"data": run.id})
        if report.notes:
            notify(" ".join(report.notes))


DOWNLOAD = Kind("download", "Download", "", then=_hand_over)
on_click("download-cancel")(lambda workspace: workspace.cancel(DOWNLOAD))
clientside_callback(script("saveFile"), Input("file-ready", "data"), prevent_initial_call=True)


@panel("download", DOWNLOAD)
def _progress(workspace: Workspace) -> Update:
    run = workspace.run(DOWNLOAD)
    return bar_props("download", status(run) if run else None)


@on_click({"download": ALL})
def _download(workspace: Workspace, name: str) -> None:
    if name in _RESULT_FILES:
        download_results(workspace, name)
    elif name in _CASE_FILES:
        job = WriteFileJob(draft=workspace.draft, name=name, time_limit=workspace.time_limit)
        download(workspace, job)


@on_change(Input("upload", "data"))
def _read(workspace: Workspace, sent: Raw) -> None:
    kind = KINDS[sent["kind"]]
    start(workspace, kind, upload=str(sent["id"])[:32], name=str(sent["name"])[:200])
