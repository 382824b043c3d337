"""Each visitor's runs: those that are unfinished, and the latest of the others."""

from pshs.jobs.runs.run import Notes, Run
from pshs.jobs.runs.specs import Job
from pshs.jobs.storage.backend import RESULTS_KEPT, backend
from pshs.jobs.storage.store import UnavailableError

_LONG_S = 10.0
_MOST_FINISHED = 30


def begin(owner: str, jobs: dict[str, Job], notes: Notes) -> Run:
    """A run of these jobs: one that the visitor has going already, or else a new one."""
    store, limit = backend().results, backend().config.runs_per_visitor
    with store.lock(f"runs:{owner}"):
        active = _active(owner)
        for run in active:
            if run.notes == notes and run.does(jobs) and not run.reason_to_stop():
                return run
        if len(active) >= limit:
            raise UnavailableError(
                f"You have {limit} unfinished runs, the most that this server allows "
                "(PSHS_RUNS_PER_VISITOR). Wait for one, or stop it under Runs."
            )
        run = Run.create(owner, jobs, notes)
        store.set(f"runs:{owner}", [each.id for each in (*active, run)], RESULTS_KEPT)
        return run


def unfinished(owner: str) -> list[str]:
    """The ids of all that are active, and of some that have ended lately."""
    return backend().results.get(f"runs:{owner}") or []


def recent(owner: str) -> list[Run]:
    """The unfinished first, and then the newest."""
    with backend().results.lock(f"runs:{owner}"):
        runs = [*_active(owner), *filter(None, map(Run.load, _finished(owner).values()))]
    return sorted(runs, key=lambda run: (not run.active, -run.created))


def forget(run: Run) -> None:
    """For one that another has replaced."""
    store, owner = backend().results, run.owner
    with store.lock(f"runs:{owner}"):
        store.set(f"runs:{owner}", [i for i in unfinished(owner) if i != run.id], RESULTS_KEPT)
        if run.id in (finished := _finished(owner)).values():
            _set_finished(owner, {row: i for row, i in finished.items() if i != run.id})


def is_long(run: Run) -> bool:
    return run.seconds > _LONG_S


def _active(owner: str) -> list[Run]:
    """Those that have ended since the last look move to the list of finished runs."""
    runs = list(filter(None, map(Run.load, unfinished(owner))))
    active = [run for run in runs if run.active]
    if ended := [run for run in runs if not run.active and run.notes.listed]:
        finished = _finished(owner)
        for run in ended:
            # Quick runs of one thing share a row, so that a slider cannot fill the list.
            notes = run.notes
            row = run.id if is_long(run) else f"{notes.slot} {notes.origin} {notes.about}"
            finished.pop(row, None)
            finished[row] = run.id
        _set_finished(owner, finished)
        backend().results.set(f"runs:{owner}", [run.id for run in active], RESULTS_KEPT)
    return active


def _finished(owner: str) -> dict[str, str]:
    rows = backend().results.get(f"finished:{owner}") or {}
    # Format 1 had a list of long runs and one of quick runs.
    return {run: run for ids in rows.values() for run in ids} if "long" in rows else rows


def _set_finished(owner: str, rows: dict[str, str]) -> None:
    latest = dict(list(rows.items())[-_MOST_FINISHED:])
    backend().results.set(f"finished:{owner}", latest, RESULTS_KEPT)
