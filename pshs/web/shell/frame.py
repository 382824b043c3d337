"""What surrounds every page: the shared stores, opening a tab, and launching its jobs."""

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, clientside_callback, dcc, html, set_props

from pshs.case.problems import Raw
from pshs.jobs.solving import supervisor
from pshs.jobs.storage.backend import new_id
from pshs.presenters.figures.base import GRAPH_CONFIG
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import DRAFT, TAB, on_change, script
from pshs.web.shell import header, sharing, transfers
from pshs.web.state.kinds import KINDS, SOLVE
from pshs.web.state.tabs import opening
from pshs.web.state.workspace import Workspace

_THEME = {
    "primaryColor": "blue",
    "primaryShade": 8,
    "defaultRadius": "md",
    "fontFamily": "var(--font)",
    "respectReducedMotion": True,
    "components": {"Modal": {"defaultProps": {"closeButtonProps": {"aria-label": "Close"}}}},
}
_STORES = (
    "tab",
    "tab-origin",
    "opened",
    "draft",
    "runs",
    "revision",
    "started",
    "ended",
    "watched",
)


def layout() -> dmc.MantineProvider:
    return dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh="callback-nav"),
            *(dcc.Store(id=name) for name in _STORES),
            dcc.Store(id="controls", storage_type="session"),
            dcc.Store(id="graph-config", data=GRAPH_CONFIG),
            dmc.NotificationContainer(id="notifications", position="bottom-right", limit=3),
            html.A("Skip to the page", href="#main", className="skip"),
            header.layout(),
            *transfers.layout(),
            _ended_runs.mount(),
            html.Div(id="connection", role="alert", className="connection"),
            html.Main(dash.page_container, id="main", tabIndex=-1),
        ],
        theme=_THEME,
        defaultColorScheme="auto",
    )


clientside_callback(
    script("tab"), Output("tab", "data"), Output("tab-origin", "data"), Input("tab", "id")
)
clientside_callback(script("tabIsOpen"), Input("opened", "data"))
clientside_callback(
    script("keepView"),
    Output("controls", "data"),
    Input({"view": ALL}, "value"),
    State("controls", "data"),
)
clientside_callback(
    script("watchBoard"),
    Output("watched", "data"),  # Without an output, a new panel would not call it.
    Input({"panel": ALL}, "data"),
    Input("controls", "data"),
    DRAFT,
    Input("runs", "data"),
    Input("revision", "data"),
    State("graph-config", "data"),
    TAB,
)
# Every job starts here: the manager runs `work` once for each job of the runs named.
callback(
    Output("started", "data"),
    Input("runs", "data"),
    background=True,
    interval=1000,
    prevent_initial_call=True,
)(supervisor.work)


@callback(
    Output("opened", "data"),
    Input("tab-origin", "data"),
    TAB,
    State("controls", "data"),
    prevent_initial_call=True,
)
def _open_tab(origin: Raw, tab: str, controls: Raw | None) -> str:
    """Also after a request was lost, so that the page shows only what the server has."""
    with opening(tab, origin) as workspace:
        # A new tab has the browser's latest runs, and so starts with their inputs.
        runs = [] if controls else [workspace.run(kind) for kind in KINDS.values()]
        workspace.view = controls or {k: v for r in runs if r for k, v in r.notes.form.items()}
        # Whatever is refused below, the page must still be drawn.
        set_props("opened", {"data": (opened := new_id())})
        if origin.get("link") is not None:
            sharing.open_link(workspace, origin["link"])
        if workspace.run(SOLVE) is None:
            workspace.follow(solve=True)
        set_props("controls", {"data": workspace.view})
        header.show_settings(workspace)
    return opened


def _ended(workspace: Workspace) -> list[str]:
    runs = (workspace.run(KINDS[name]) for name in workspace.awaited)
    return [run.id for run in runs if run and not run.active]


@panel("ended", key=_ended, is_urgent=True)
def _ended_runs(workspace: Workspace) -> Update:
    return {"ended": {"data": ended}} if (ended := _ended(workspace)) else {}


@on_change(Input("ended", "data"))
def _follow_up(workspace: Workspace, _: object) -> None:
    for kind in [KINDS[name] for name in workspace.awaited]:
        if (run := workspace.run(kind)) and not run.active and kind.then:
            workspace.awaited.remove(kind.name)
            kind.then(workspace, run)
