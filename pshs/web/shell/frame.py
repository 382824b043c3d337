"""What surrounds every page: the shared stores, and what the header's controls do."""

from urllib.parse import parse_qs

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, clientside_callback, ctx, dcc, html, set_props

from pshs.formats.cases import bundled_case
from pshs.jobs.runs.plans import allowed_settings
from pshs.jobs.solving import supervisor
from pshs.jobs.storage.drafts import read_draft
from pshs.methods.protocol import Settings
from pshs.web.live.wiring import DRAFT, TAB, connect_run_bar, script
from pshs.web.shell import header, sharing, transfers
from pshs.web.state.notifications import notify
from pshs.web.state.tabs import editing, opening
from pshs.web.state.workspace import SLOTS

_THEME = {
    "primaryColor": "blue",
    "primaryShade": 8,
    "defaultRadius": "md",
    "fontFamily": "var(--font)",
    "respectReducedMotion": True,
    "components": {"Modal": {"defaultProps": {"closeButtonProps": {"aria-label": "Close"}}}},
}


def layout() -> dmc.MantineProvider:
    stores = [
        "tab",
        "tab-origin",
        "draft",
        "runs",
        "runs-to-start",
        "shown",
        "ready",
        "started",
        "view",
        "opened-view",
        "knob-move",
    ]
    stores += [f"run-{kind}-{slot}" for slot in SLOTS for kind in ("status", "output")]
    return dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh="callback-nav"),
            *(dcc.Store(id=name) for name in stores),
            dmc.NotificationContainer(id="notifications", position="bottom-right", limit=3),
            html.A("Skip to the page", href="#main", className="skip"),
            header.layout(),
            *transfers.layout(),
            html.Div(id="connection", role="alert", className="connection"),
            html.Main(dash.page_container, id="main", tabIndex=-1),
        ],
        theme=_THEME,
        defaultColorScheme="auto",
    )


def connect() -> None:
    clientside_callback(
        script("tab"), Output("tab", "data"), Output("tab-origin", "data"), Input("tab", "id")
    )
    clientside_callback(script("tabIsOpen"), Input("ready", "data"))
    clientside_callback(script("watchRuns"), Input("runs", "data"))
    clientside_callback(
        script("present"), Output("present", "children"), Input("present", "n_clicks")
    )
    views = {"view": ALL}
    clientside_callback(
        script("keepView"),
        Output("view", "data"),  # Without an output, new controls do not trigger it.
        Input(views, "value"),
        Input("opened-view", "data"),
        Input("url", "pathname"),
        State(views, "id"),
    )
    # Every solver job starts here: the manager runs `work` once for each job of the runs named.
    started = Output("started", "data"), Input("runs-to-start", "data")
    callback(*started, background=True, interval=300, prevent_initial_call=True)(supervisor.work)
    connect_run_bar("solve", "front")
    sharing.connect()
    transfers.connect()
    _connect_case()
    _connect_settings()


def _connect_case() -> None:
    @callback(
        Output("time-limit", "value"),
        Output("gap", "value"),
        Output("automatic", "checked"),
        Input("tab", "data"),
        State("url", "search"),
        State("tab-origin", "data"),
        prevent_initial_call=True,
    )
    def open_tab(tab: str, search: str | None, origin: object) -> tuple[float, float, bool]:
        with opening(tab, origin) as workspace:
            link = parse_qs((search or "").lstrip("?"), keep_blank_values=True).get("link")
            opened = link is not None and sharing.open_link(workspace, link[0])
            set_props("ready", {"data": True})
            if not opened and workspace.run("solve") is None:
                workspace.follow(opened=True)
            settings = Settings.model_validate(workspace.solver_settings)
            return settings.time_limit, settings.gap, workspace.automatic

    clientside_callback(
        script("describeDraft"),
        Output("case-name", "children"),
        *(Output(name, "disabled") for name in ("undo", "redo", "reset")),
        DRAFT,
        prevent_initial_call=True,
    )

    @callback(Input({"open": ALL}, "n_clicks"), TAB, prevent_initial_call=True)
    def open_bundled(clicks: list[int | None], tab: str) -> None:
        if any(clicks):
            with editing(tab) as workspace:
                workspace.edit(bundled_case(ctx.triggered_id["open"]).to_dict(), opened=True)

    actions = (Input(name, "n_clicks") for name in ("undo", "redo", "reset", "solve"))

    @callback(*actions, TAB, prevent_initial_call=True)
    def act(*arguments: object) -> None:
        with editing(arguments[-1]) as workspace:
            if ctx.triggered_id == "solve":
                workspace.solve()
            elif ctx.triggered_id == "reset":
                workspace.edit(read_draft(workspace.origin))
                notify("The case is as it was opened. Undo brings your edits back.")
            else:
                workspace.step(-1 if ctx.triggered_id == "undo" else 1)


def _connect_settings() -> None:
    @callback(
        Input("time-limit", "value"),
        Input("gap", "value"),
        Input("automatic", "checked"),
        TAB,
        prevent_initial_call=True,
    )
    def remember(time_limit: object, gap: object, automatic: object, tab: str) -> None:
        settings = allowed_settings({"time_limit": time_limit, "gap": gap})
        with editing(tab) as workspace:
            workspace.settings, workspace.automatic = settings, bool(automatic)
