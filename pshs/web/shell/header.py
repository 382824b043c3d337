"""The bar above every page: navigation, the case and what can be done with it."""

import dash_mantine_components as dmc
from dash import ALL, Input, Output, clientside_callback, dcc, get_relative_path, html, set_props

from pshs.case.problems import InputError
from pshs.formats.cases import bundled_case, bundled_names
from pshs.jobs.runs.plans import allowed_settings
from pshs.jobs.runs.states import Phase
from pshs.jobs.runs.status import RunStatus, status
from pshs.jobs.storage.drafts import read_draft
from pshs.methods.protocol import Settings
from pshs.web.live.answer import bar_props, run_bar
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import DRAFT, on_change, on_click, script
from pshs.web.parts import forms
from pshs.web.parts.components import button, icon_button, labelled, opener
from pshs.web.shell import menu, sharing, transfers
from pshs.web.state.kinds import FRONT, SOLVE, as_typed
from pshs.web.state.workspace import Workspace


def layout() -> html.Header:
    history = [icon_button(name, name.lower()) for name in ("Undo", "Redo", "Reset")]
    tools = [
        _case_menu(),
        html.Div(history, className="icons"),
        button("Solve", "solve", main=True),
        *sharing.controls(),
        html.Div(
            [transfers.download_menu(), icon_button("Present", "present"), _settings()],
            className="icons",
        ),
    ]
    parts = [
        dcc.Link("pshs", href=get_relative_path("/"), className="brand"),
        html.Nav(menu.links(), **labelled("Pages")),
        run_bar("solve"),
        _progress.mount(),
        html.Div(tools, className="tools"),
    ]
    return html.Header(html.Div(parts, className="bar"), className="top")


def _case_menu() -> dmc.Menu:
    cases = [
        dmc.MenuItem([html.B(name), html.Small(bundled_case(name).description)], id={"open": name})
        for name in bundled_names()
    ]
    new = dmc.MenuItem(
        [html.B("New or imported case…"), html.Small("Your own plant, network or series.")],
        href=get_relative_path("/new"),
    )
    return dmc.Menu(
        [
            opener(dmc.MenuTarget, html.Span("…", id="case-name"), "opener picker"),
            dmc.MenuDropdown([new, dmc.MenuDivider(), *cases], className="cases"),
        ],
        position="bottom-end",
        keepMounted=True,
    )


def _settings() -> html.Details:
    """Not Mantine's popover, whose controls miss the values that are set while it is closed."""
    theme = dmc.ColorSchemeToggle(
        id="theme",
        lightIcon="☾",
        darkIcon="☀",
        variant="default",
        **labelled("Switch between light and dark"),
    )
    settings = [
        forms.box("Time limit (s)", "time-limit", description="For each solve.", **forms.WHEN_LEFT),
        forms.box("Gap (%)", "gap", description="Stop this close to the bound.", **forms.WHEN_LEFT),
        dmc.Switch(id="automatic", label="Solve small cases after each edit", checked=True),
        html.Div([theme, "Light or dark"], className="row ways"),
    ]
    face = html.Summary(
        "Settings", role="button", className="mantine-focus-auto icon icon-settings"
    )
    return html.Details([face, dmc.Stack(settings, className="card")], id="settings")


def show_settings(workspace: Workspace) -> None:
    settings = Settings.model_validate(workspace.solver_settings)
    set_props("time-limit", {"value": as_typed(settings.time_limit)})
    set_props("gap", {"value": as_typed(100 * settings.gap)})
    set_props("automatic", {"checked": workspace.automatic})


@on_change(Input("time-limit", "value"), Input("gap", "value"), Input("automatic", "checked"))
def _remember(workspace: Workspace, time_limit: object, gap: object, automatic: object) -> None:
    workspace.automatic = bool(automatic)
    try:
        typed = forms.read(Settings, {"time_limit": time_limit, "gap": gap}, "")
        workspace.settings = allowed_settings(typed)
    except InputError:
        show_settings(workspace)  # A box must not show a value that is not in force.
        raise


def _status(workspace: Workspace) -> RunStatus | None:
    """The solve's, and after that its trade-off curve's."""
    solve, front = (status(run) if run else None for run in map(workspace.run, (SOLVE, FRONT)))
    if not (solve and front and solve.state == Phase.DONE != front.state):
        return solve
    text = "Tracing the trade-off…" if front.state == Phase.RUNNING else front.text
    if front.state == Phase.CANCELLED:
        text = "The trade-off curve is incomplete. Press Solve to finish it."
    return front.model_copy(update={"text": text})


@panel("solve", key=lambda workspace: str(_status(workspace)))
def _progress(workspace: Workspace) -> Update:
    return bar_props("solve", _status(workspace))


@on_click("solve-cancel")
def _cancel(workspace: Workspace) -> None:
    workspace.cancel(SOLVE)
    workspace.cancel(FRONT)


@on_click({"open": ALL})
def _open_bundled(workspace: Workspace, name: str) -> None:
    workspace.edit(bundled_case(name).to_dict(), opened=True)


@on_click("reset")
def _reset(workspace: Workspace) -> None:
    workspace.edit(read_draft(workspace.origin))
    workspace.said.append("The case is as it was opened. Undo brings your edits back.")


on_click("solve")(Workspace.solve)
on_click("undo")(lambda workspace: workspace.step(-1))
on_click("redo")(lambda workspace: workspace.step(1))
clientside_callback(script("present"), Output("present", "children"), Input("present", "n_clicks"))
clientside_callback(
    script("describeDraft"),
    Output("case-name", "children"),
    *(Output(name, "disabled") for name in ("undo", "redo", "reset")),
    DRAFT,
    prevent_initial_call=True,
)
