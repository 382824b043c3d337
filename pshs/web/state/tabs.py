"""Each tab's workspace in the store: opening it, reading it, and changing it under a lock.

Every load of a page gets a new id, and starts from a copy of the workspace that it came from. So a
reloaded tab keeps its work, and a duplicated one cannot change its original's.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict

from dash import set_props
from dash.exceptions import PreventUpdate
from flask import g, request

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs.plans import allowed_settings, default_draft
from pshs.jobs.storage.backend import EDITS_KEPT, backend
from pshs.jobs.storage.drafts import hold_draft, keep_draft
from pshs.web.serving.guards import HAS_EDITS, ID_PATTERN, visitor
from pshs.web.state.notifications import notify
from pshs.web.state.workspace import SLOTS, Workspace

_LOST = (
    "Your earlier edits are no longer stored on this server: they had expired, or its store was "
    "full. This tab now shows {}. To keep a case for good, download it or share it."
)


def reading(tab: object) -> Workspace:
    workspace = _load(_key(tab))
    if workspace is None:
        raise PreventUpdate
    return workspace


@contextmanager
def editing(tab: object, by: str = "") -> Iterator[Workspace]:
    """Change the workspace, then tell the browser what changed. `by` names the control at work."""
    with backend().edits.lock(_key(tab)):
        stored = _load(_key(tab))
        workspace = stored or _copied(str(tab), None, is_lost=True)
        with _saved(workspace, by, before=_stored_form(stored) if stored else {}):
            yield workspace


@contextmanager
def opening(tab: object, origin: object) -> Iterator[Workspace]:
    """The workspace of a page that has just loaded.

    `origin` names the `tab` that it came from, if any, and says whether that one has `left`.
    """
    origin = origin if isinstance(origin, dict) else {}
    parent = str(origin["tab"]) if ID_PATTERN.fullmatch(str(origin.get("tab"))) else None
    with backend().edits.lock(_key(tab)):
        source = _load(_key(tab)) or (_load(_key(parent)) if parent else None)
        workspace = _copied(str(tab), source, is_lost=bool(parent) and source is None)
        if parent and source and origin.get("left"):
            _take_over_runs(parent, workspace)
        else:  # These belong to the tab that asked for them.
            workspace.runs.pop("import", None)
            workspace.runs.pop("download", None)
        with _saved(workspace, "open", before={}):
            yield workspace


def _key(tab: object) -> str:
    if not (isinstance(tab, str) and ID_PATTERN.fullmatch(tab)):
        raise PreventUpdate
    return f"tab:{visitor()}:{tab}"


def _load(key: str) -> Workspace | None:
    stored = backend().edits.get(key)
    return Workspace(**stored, tab=key.rpartition(":")[2]) if stored else None


def _stored_form(workspace: Workspace) -> Raw:
    return {key: value for key, value in asdict(workspace).items() if key not in ("tab", "said")}


def _copied(tab: str, source: Workspace | None, *, is_lost: bool) -> Workspace:
    """Without a `source`, a tab carries on from this browser's latest one."""
    workspace = source or _load(backend().edits.get(f"latest:{visitor()}") or "none")
    if workspace and not keep_draft(workspace.draft):
        workspace, is_lost = _without_lost_versions(workspace), True
    if workspace is None:
        workspace, is_lost = Workspace([[default_draft()] * 2]), True
        hold_draft(visitor(), workspace.draft)
    workspace.tab = tab
    if is_lost and request.cookies.get(HAS_EDITS):
        notify(_LOST.format(workspace.labels.get("name") or "another case"), bad=True, stays=True)
    try:
        allowed_settings(workspace.settings)
    except InputError as error:  # The server's cap is lower than when they were set.
        workspace.settings.pop("time_limit", None)
        notify(f"Your time limit was reset. {error}", bad=True)
    return workspace


def _without_lost_versions(workspace: Workspace) -> Workspace | None:
    kept = [version for version in workspace.history if keep_draft(version[0])]
    if not kept:
        return None
    history = [[draft, origin if keep_draft(origin) else draft] for draft, origin in kept]
    return Workspace(history, len(history) - 1, {}, workspace.settings, workspace.automatic)


def _take_over_runs(parent: str, workspace: Workspace) -> None:
    for slot in SLOTS:
        if slot in workspace.runs and (run := workspace.run(slot)) and run.active:
            run.hand_over(parent, workspace.tab)


@contextmanager
def _saved(workspace: Workspace, by: str, before: Raw) -> Iterator[None]:
    try:
        yield
    finally:
        # Also after an error: an edit stands even if its solve was refused.
        if (now := _stored_form(workspace)) != before:
            backend().edits.set(_key(workspace.tab), now, EDITS_KEPT)
            backend().edits.set(f"latest:{visitor()}", _key(workspace.tab), EDITS_KEPT)
        g.has_edits = len(workspace.history) > 1
        if (before.get("history"), before.get("at")) != (workspace.history, workspace.at):
            version = {"id": workspace.draft, "origin": workspace.origin, "at": workspace.at}
            about = {"by": by, "title": workspace.title, "versions": len(workspace.history)}
            set_props("draft", {"data": version | about})
        if before.get("runs") != workspace.runs:
            set_props("runs", {"data": workspace.runs})
        for text in workspace.said:
            notify(text)
