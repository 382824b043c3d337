"""Share links."""

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, clientside_callback, dcc, html, set_props

from pshs.case.problems import InputError
from pshs.jobs.runs.plans import allowed_settings
from pshs.jobs.storage import kept
from pshs.web.live.wiring import TAB, script
from pshs.web.parts.components import Child, button, row
from pshs.web.serving.guards import visitor
from pshs.web.state.notifications import notify
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace


def controls() -> list[Child]:
    dialog = dmc.Modal(
        [
            html.P("This link opens this case and view, as they are now, for anyone who has it."),
            row(
                dmc.TextInput(id="link", label="Link", readOnly=True, flex=1),
                dmc.CopyButton("Copy", id="copy-link", value="", copiedChildren="Copied"),
            ),
        ],
        id="share-dialog",
        title="Share",
        size="lg",
    )
    return [
        button("Share", "share"),
        dialog,
        dcc.Store(id="link-id"),
    ]


def open_link(workspace: Workspace, key: str) -> bool:
    """Open a link's case and view. A bad link is reported, and changes nothing."""
    # Dropped from the address, so that a reload keeps later edits.
    set_props("opened-view", {"data": {}})
    try:
        link = kept.fetch("link", key)
    except InputError as error:
        notify(str(error), bad=True)
        return False
    try:
        workspace.settings = allowed_settings(link["settings"])
    except InputError as error:
        notify(f"The link's settings were not applied. {error}", bad=True)
    workspace.edit(link["case"], opened=True)
    set_props("opened-view", {"data": link["view"]})
    return True


def connect() -> None:
    @callback(
        Output("link-id", "data"),
        Input("share", "n_clicks"),
        State({"view": ALL}, "value"),
        State({"view": ALL}, "id"),
        TAB,
        prevent_initial_call=True,
    )
    def share(_: int, values: list[object], controls: list[dict[str, str]], tab: str) -> str:
        workspace = reading(tab)
        view = {
            str(control["view"]): value for control, value in zip(controls, values, strict=True)
        }
        record = {"case": workspace.data, "settings": workspace.settings, "view": view}
        return kept.keep(visitor(), "link", record)

    clientside_callback(
        script("showLink"),
        Output("link", "value"),
        Output("copy-link", "value"),
        Output("share-dialog", "opened"),
        Input("link-id", "data"),
        prevent_initial_call=True,
    )
