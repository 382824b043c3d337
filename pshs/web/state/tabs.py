"""Each tab's workspace in the store: opening it, reading it, and changing it under a lock.

Every load of a page gets a new id, and starts from a copy of the workspace that it came from. So a
reloaded tab keeps its work, and a duplicated one cannot change its original's.
"""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields

from dash import set_props
from dash.exceptions import PreventUpdate
from flask import g, request

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import ledger
from pshs.jobs.runs.plans import allowed_settings, default_draft
from pshs.jobs.runs.run import Run
from pshs.jobs.storage.backend import EDITS_KEPT, backend, new_id
from pshs.jobs.storage.drafts import hold_draft, keep_draft
from pshs.web.serving.guards import HAS_EDITS, ID_PATTERN, visitor
from pshs.web.state.kinds import KINDS, SOLVE
from pshs.web.state.notifications import notify
from pshs.web.state.workspace import NOT_STORED, Workspace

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
def editing(tab: object) -> Iterator[Workspace]:
    """Change the workspace, then tell the browser what changed."""
    with backend().edits.lock(_key(tab)):
        stored = _load(_key(tab))
        workspace = stored or _copied(str(tab), None, is_lost=True)
        with _saved(workspace, before=_stored_form(stored) if stored else {}):
            yield workspace


@contextmanager
def opening(tab: object, origin: Raw) -> Iterator[Workspace]:
    """The workspace of a page that has just loaded.

    `origin` names the `tab` that it came from, if any, and says whether that one has `left`.
    """
    parent = str(origin["tab"]) if ID_PATTERN.fullmatch(str(origin.get("tab"))) else None
    with backend().edits.lock(_key(tab)):
        source = _load(_key(tab)) or (_load(_key(parent)) if parent else None)
        workspace = _copied(str(tab), source, is_lost=bool(parent) and source is None)
        if parent and source and origin.get("left"):
            for run in active_runs(workspace):
                run.hand_over(parent, workspace.tab)
        else:  # These belong to the tab that asked for them.
            workspace.runs = {k: v for k, v in workspace.runs.items() if k not in workspace.awaited}
            workspace.awaited = []
        with _saved(workspace, before={}):
            yield workspace


def active_runs(workspace: Workspace) -> list[Run]:
    """Only likely ones are read, as a study's run is large, and pages ask often."""
    likely = {*ledger.unfinished(visitor()), workspace.runs.get(SOLVE.name)}
    runs = (workspace.run(KINDS[name]) for name, run in workspace.runs.items() if run in likely)
    return [run for run in runs if run and run.active]


def _key(tab: object) -> str:
    if not (isinstance(tab, str) and ID_PATTERN.fullmatch(tab)):
        raise PreventUpdate
    return f"tab:{visitor()}:{tab}"


def _load(key: str) -> Workspace | None:
    stored = backend().edits.get(key)
    return Workspace(**stored, tab=key.rpartition(":")[2]) if stored else None


def _stored_form(workspace: Workspace) -> Raw:
    names = (each.name for each in fields(workspace) if each.metadata != NOT_STORED)
    return {name: copy.deepcopy(getattr(workspace, name)) for name in names}


def _copied(tab: str, source: Workspace | None, *, is_lost: bool) -> Workspace:
    """Without a `source`, a tab carries on from this browser's latest one."""
    workspace = source or _load(backend().edits.get(f"latest:{visitor()}") or "none")
    if workspace and not keep_draft(workspace.draft):
        workspace, is_lost = _without_lost_versions(workspace), True
    if workspace is None:
        workspace, is_lost = Workspace([[default_draft()] * 2]), True
        hold_draft(visitor(), workspace.draft)
    workspace.tab, workspace.moved_at = tab, 0.0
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


@contextmanager
def _saved(workspace: Workspace, before: Raw) -> Iterator[None]:
    try:
        yield
    except Exception:
        # An edit stands even if its solve was refused. If the edit was, its control goes back.
        _save(workspace, before, is_refused=True)
        raise
    _save(workspace, before, is_refused=False)


def _save(workspace: Workspace, before: Raw, *, is_refused: bool) -> None:
    now = _stored_form(workspace)
    changed = {name for name, value in now.items() if value != before.get(name)}
    if changed:
        backend().edits.set(_key(workspace.tab), now, EDITS_KEPT)
        backend().edits.set(f"latest:{visitor()}", _key(workspace.tab), EDITS_KEPT)
    g.has_edits = len(workspace.history) > 1
    if "runs" in changed:
        set_props("runs", {"data": workspace.runs})
    if is_refused or changed & {"history", "at"}:
        version = {"id": workspace.draft, "origin": workspace.origin, "at": workspace.at}
        about = {"title": workspace.title, "versions": len(workspace.history)}
        set_props("draft", {"data": version | about | {"turn": new_id()}})
    elif "runs" not in changed:
        set_props("revision", {"data": new_id()})
    for text in workspace.said:
        notify(text)
