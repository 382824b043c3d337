"""Share links. One holds the case with its schedule, the page's controls, and its runs' inputs."""

import base64

import dash_mantine_components as dmc
from dash import Input, Output, clientside_callback, dcc, html, set_props

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs.plans import allowed_settings
from pshs.jobs.storage import kept
from pshs.jobs.storage.backend import backend
from pshs.web.live.answer import start
from pshs.web.live.wiring import on_click, script, visible_controls
from pshs.web.parts.components import Child, button, row
from pshs.web.serving.guards import visitor
from pshs.web.serving.uploads import store_upload, uploaded
from pshs.web.state.kinds import KINDS, Kind
from pshs.web.state.notifications import notify
from pshs.web.state.shown import answer, open_record, record_of
from pshs.web.state.workspace import Workspace


def controls() -> list[Child]:
    about = (
        "Anyone who has this link can open this case, its schedule and this page as they are now, "
        "with any file that the page uses."
    )
    link = dmc.TextInput(id="link", label="Link", readOnly=True, flex=1)
    copy = dmc.CopyButton("Copy", id="copy-link", value="", copiedChildren="Copied")
    dialog = dmc.Modal(
        [html.P(about), row(link, copy)], id="share-dialog", title="Share", size="lg"
    )
    return [button("Share", "share"), dialog, dcc.Store(id="link-id")]


@on_click("share")
def _share(workspace: Workspace) -> None:
    runs = {
        kind.name: _with_its_file(_given(workspace, kind))
        for kind in KINDS.values()
        if kind.page == workspace.page and kind.is_shared and answer(workspace, kind).latest
    }
    page = {"settings": workspace.settings, "view": visible_controls(), "runs": runs}
    set_props("link-id", {"data": kept.keep(visitor(), "link", record_of(workspace) | page)})


def _given(workspace: Workspace, kind: Kind) -> Raw:
    """To the run that is shown. A later file may have given no answer."""
    found = answer(workspace, kind)
    return (
        found.drawn.notes.given if found.drawn and not found.is_awaited else workspace.given(kind)
    )


def _with_its_file(given: Raw) -> Raw:
    if "upload" in given:
        content = backend().results.get_encoded(uploaded(given)["upload"]) or b""
        return given | {"upload": base64.b64encode(content).decode()}
    return given


def open_link(workspace: Workspace, key: str) -> None:
    """A bad link is reported, and changes nothing."""
    try:
        link = kept.fetch("link", key)
    except InputError as error:
        notify(str(error), bad=True)
        return
    try:
        workspace.settings = allowed_settings(link["settings"])
    except InputError as error:
        notify(f"The link's settings were not applied. {error}", bad=True)
    workspace.view |= link["view"]
    open_record(workspace, link)
    for name, given in link["runs"].items():
        if "upload" in given:
            given["upload"] = store_upload(base64.b64decode(given["upload"]))
        start(workspace, KINDS[name], **given)


clientside_callback(
    script("showLink"),
    Output("link", "value"),
    Output("copy-link", "value"),
    Output("share-dialog", "opened"),
    Input("link-id", "data"),
    prevent_initial_call=True,
)
