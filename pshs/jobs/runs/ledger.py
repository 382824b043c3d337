"""Each visitor's runs: those that are unfinished, and the latest of the others."""

from pshs.jobs.runs.run import Notes, Run
from pshs.jobs.runs.specs import Job
from pshs.jobs.storage.backend import RESULTS_KEPT, backend
from pshs.jobs.storage.store import UnavailableError

# Long runs have a list of their own, so that moving a slider cannot push them off.
_LONG_S = 5.0
_MOST_FINISHED = {"long": 20, "quick": 5}
# Runs in the other slots are small steps of a page, and of no interest once they are over.
_LISTED_SLOTS = (
    "solve",
    "outages",
    "sweep",
    "methods",
    "fronts",
    "papers",
    "market",
    "size",
    "site",
)


def begin(owner: str, jobs: dict[str, Job], notes: Notes) -> Run:
    """A run of these jobs: one that the visitor has going already, or else a new one."""
    store, limit = backend().results, backend().config.runs_per_visitor
    with store.lock(f"runs:{owner}"):
        active = _active(owner)
        for run in active:
            if run.notes.slot == notes.slot and run.does(jobs) and not run.reason_to_stop():
                return run
        if len(active) >= limit:
            raise UnavailableError(
                f"You have {limit} unfinished runs, the most that this server allows "
                "(PSHS_RUNS_PER_VISITOR). Wait for one, or stop it under Runs."
            )
        run = Run.create(owner, jobs, notes)
        store.set(f"runs:{owner}", [each.id for each in (*active, run)], RESULTS_KEPT)
        return run


def recent(owner: str) -> list[Run]:
    """The unfinished first, and then the newest."""
    with backend().results.lock(f"runs:{owner}"):
        active, finished = _active(owner), _finished(owner)
    runs = list(filter(_is_listed, active))
    runs += filter(None, (Run.load(run_id) for ids in finished.values() for run_id in ids))
    return sorted(runs, key=lambda run: (not run.active, -run.created))


def _is_listed(run: Run) -> bool:
    # Each edit of a small case traces its front, which would only make the rows jump.
    return run.notes.slot in _LISTED_SLOTS or (run.notes.slot == "front" and run.seconds > _LONG_S)


def _active(owner: str) -> list[Run]:
    """Those that have ended since the last look move to the lists of finished runs."""
    store = backend().results
    runs = list(filter(None, map(Run.load, store.get(f"runs:{owner}") or ())))
    active = [run for run in runs if run.active]
    if ended := [run for run in runs if not run.active and _is_listed(run)]:
        finished = _finished(owner)
        for run in ended:
            length = "long" if run.seconds >= _LONG_S else "quick"
            finished[length] = [*finished[length], run.id][-_MOST_FINISHED[length] :]
        store.set(f"finished:{owner}", finished, RESULTS_KEPT)
        store.set(f"runs:{owner}", [run.id for run in active], RESULTS_KEPT)
    return active


def _finished(owner: str) -> dict[str, list[str]]:
    return backend().results.get(f"finished:{owner}") or {length: [] for length in _MOST_FINISHED}
