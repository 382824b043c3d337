"""One browser tab's work: its case with the history of edits, and its runs.

It lives on the server. The browser holds only ids, so edits cannot overtake each other, and a
large case costs a callback nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from typing import Any

from dash import set_props
from dash.exceptions import PreventUpdate

from pshs.case.parse import parse_case, parse_record
from pshs.case.problems import InputError, Problem
from pshs.case.schema import Case
from pshs.formats.cases import DEFAULT_CASE, bundled_case
from pshs.jobs.backend import EDITS_KEPT, backend
from pshs.jobs.manager import manager
from pshs.jobs.runs import Run
from pshs.jobs.tasks import Job
from pshs.methods.protocol import Settings
from pshs.studies.front import has_trade_off
from pshs.web.guards import ID_PATTERN, visitor

SLOTS = ("solve", "front", "outages", "sweep", "methods", "fronts", "papers", "market", "lesson")
FRONT_POINTS = 11
_MOST_UNDO_STEPS = 200
# Items times periods up to which an edit is solved at once, and up to which a front is traced.
_SMALL, _FRONT_SIZED = 500, 200


@lru_cache(maxsize=64)
def checked(draft: str) -> Case | list[Problem]:
    try:
        return parse_case(backend().draft(draft))
    except InputError as error:
        return error.problems


def case_of(draft: str) -> Case:
    case = checked(draft)
    if isinstance(case, list):
        more = f" It has {len(case) - 1} more errors." if len(case) > 1 else ""
        raise InputError(f"The case needs fixing first. {case[0]}{more}")
    return case


def size(case: Case) -> int:
    items = len(case.bus_names) + len(case.thermal_units) + len(case.plants)
    return items * case.periods * len(case.probabilities)


def checked_settings(model: type[Settings], given: dict[str, Any]) -> dict[str, Any]:
    """Solver settings from the browser, within what this server allows."""
    most = backend().config.max_time_limit_s
    settings = parse_record(model, {"time_limit": min(Settings().time_limit, most)} | given)
    if settings.time_limit > most:
        raise InputError(f"time_limit: this server allows at most {most:g} s.")
    return settings.model_dump(mode="json", exclude_defaults=True)


@dataclass
class Workspace:
    history: list[list[str]]  # each version, with the version that "reset" goes back to
    at: int = 0
    runs: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    automatic: bool = True

    @property
    def draft(self) -> str:
        return self.history[self.at][0]

    @property
    def origin(self) -> str:
        return self.history[self.at][1]

    @property
    def data(self) -> dict[str, Any]:
        return backend().draft(self.draft)

    @property
    def case(self) -> Case:
        """Raises `InputError` while the case has errors."""
        return case_of(self.draft)

    @property
    def problems(self) -> list[Problem]:
        case = checked(self.draft)
        return case if isinstance(case, list) else []

    def run(self, slot: str) -> Run | None:
        return Run.load(self.runs.get(slot))

    def edit(self, data: dict[str, Any], *, opened: bool = False) -> None:
        """Make `data` the current version. An `opened` case is solved whatever its size."""
        draft = backend().save_draft(data)
        version = [draft, draft if opened else self.origin]
        if version != self.history[self.at]:
            self.history = [*self.history[: self.at + 1], version][-_MOST_UNDO_STEPS:]
            self.at = len(self.history) - 1
        self.follow(opened=opened)

    def step(self, steps: int) -> None:
        """Undo or redo."""
        origin = self.origin
        self.at = min(max(self.at + steps, 0), len(self.history) - 1)
        self.follow(opened=origin != self.origin)

    def follow(self, *, opened: bool = False) -> None:
        if not self.problems and (opened or (self.automatic and size(self.case) <= _SMALL)):
            self.solve()

    def solve(self, *, front: bool = False) -> None:
        case, settings = self.case, checked_settings(Settings, self.settings)
        self.start("solve", solve_jobs(self.draft, settings), previous=self._last_solved())
        if has_trade_off(case) and (
            front or (size(case) <= _FRONT_SIZED and not case.seeks_benefit)
        ):
            self.start("front", front_jobs(case, settings | {"points": FRONT_POINTS}))
        else:
            self.cancel("front")
            self.runs.pop("front", None)

    def start(self, slot: str, jobs: dict[str, Job], **notes: Any) -> None:
        """Start a run in place of the slot's last one, unless that is doing the same work."""
        old, wanted = self.run(slot), {name: job.model_dump() for name, job in jobs.items()}
        if old and old.active and old.jobs == wanted and not old.reason_to_stop():
            return
        self.cancel(slot)
        notes |= {"draft": self.draft, "origin": self.origin}
        self.runs[slot] = Run.create(visitor(), jobs, notes).id

    def cancel(self, slot: str) -> None:
        if (run := self.run(slot)) and run.active:
            manager().cancel(run)

    def _last_solved(self) -> str | None:
        """The latest finished run of another version of this case: the ghost of the next one."""
        run = self.run("solve")
        if run is None or run.notes["origin"] != self.origin:
            return None
        summary = run.part("main", "summary")
        useful = summary and summary["objective"] is not None and run.notes["draft"] != self.draft
        return run.id if useful else run.notes["previous"]


def solve_jobs(draft: str, settings: dict[str, Any]) -> dict[str, Job]:
    jobs = {"main": Job(draft=draft, settings=settings, detail="checked")}
    if case_of(draft).plants:
        jobs["baseline"] = Job(draft=draft, settings=settings, without="storage", detail="summary")
    return jobs


def first_jobs() -> dict[str, Job]:
    """What a first visit asks for."""
    return solve_jobs(_default_draft(), checked_settings(Settings, {}))


def _default_draft() -> str:
    return backend().save_draft(bundled_case(DEFAULT_CASE).to_dict())


def front_jobs(
    case: Case, settings: dict[str, Any], prefix: str = "", **options: Any
) -> dict[str, Job]:
    """A front in shares, the ends first. It does not depend on the case's own weight."""
    draft = backend().save_draft(case.model_copy(update={"weight": 1.0}).to_dict())
    last = settings["points"] - 1
    count = max(round((last - 1) / 4), 1)
    shares = [[last], [0], *(list(range(1 + n, last, count)) for n in range(count))]
    return {
        f"{prefix}points {n}": Job(
            kind="front", draft=draft, settings=settings, positions=share, **options
        )
        for n, share in enumerate(shares)
        if share
    }


def _key(tab: object) -> str:
    if not (isinstance(tab, str) and ID_PATTERN.fullmatch(tab)):
        raise PreventUpdate
    return f"tab:{visitor()}:{tab}"


def reading(tab: object) -> Workspace:
    stored = backend().edits.get(_key(tab))
    if stored is None:
        raise PreventUpdate
    return Workspace(**stored)


@contextmanager
def editing(tab: object, by: str = "") -> Iterator[Workspace]:
    """Change the workspace, then tell the browser what changed. `by` names the control at work."""
    store, key = backend().edits, _key(tab)
    with store.lock(key):
        stored = store.get(key)
        workspace = Workspace(**stored) if stored else _new_workspace()
        before = asdict(workspace) if stored and by != "open" else {}
        try:
            yield workspace
        finally:
            # Also after an error: an edit stands even if its solve was refused.
            store.set(key, asdict(workspace), EDITS_KEPT)
            store.set(f"latest:{visitor()}", key, EDITS_KEPT)
            if (before.get("history"), before.get("at")) != (workspace.history, workspace.at):
                set_props("draft", {"data": {"id": workspace.draft, "at": workspace.at, "by": by}})
            if before.get("runs") != workspace.runs:
                set_props("runs", {"data": workspace.runs})


def _new_workspace() -> Workspace:
    """A new tab carries on from this browser's latest one."""
    store = backend().edits
    latest = store.get(store.get(f"latest:{visitor()}") or "none")
    if latest and store.touch(f"draft:{Workspace(**latest).draft}", EDITS_KEPT):
        return Workspace(**latest | {"runs": {}})
    return Workspace([[_default_draft()] * 2])
