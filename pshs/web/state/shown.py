"""Which schedule the result pages show."""

from pshs.case.problems import InputError
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import BASELINE, MAIN, Part
from pshs.presenters.shown import Shown
from pshs.studies.variants import Solved
from pshs.web.state.workspace import Workspace


def shown(workspace: Workspace, picked: object = None) -> Shown | None:
    """The latest schedule; while a new one is on its way, the one before, marked stale.

    `picked` is the position of a point of the front, as its control holds it.
    """
    run = workspace.run("solve")
    if run is None:
        return None
    earlier = Run.load(run.notes.previous)
    latest = answers.schedule(run, MAIN)
    previous = answers.schedule(earlier, MAIN) if earlier else None
    if latest is None:
        return _of_run(workspace, earlier, previous, None) if earlier and previous else None
    front = workspace.run("front") if str(picked).isdecimal() else None
    if front and (point := answers.front_schedule(front, int(str(picked)))):
        stale = run.notes.draft != workspace.draft
        key = answers.point_keys(front, "", Part.SCHEDULE)[int(str(picked))] or ""
        return Shown(point, _if_scheduled(latest), key=key, stale=stale, picked=True)
    return _of_run(workspace, run, latest, _if_scheduled(previous))


def solved_now(workspace: Workspace, picked: object = None) -> Shown:
    """The schedule of the case as it stands, for what must not use a stale one."""
    current = shown(workspace, picked)
    if current is None or current.stale or not current.result.has_schedule:
        raise InputError("There is no schedule for the case as it is now. Solve it first.")
    return current


def scheduled(workspace: Workspace, picked: object = None) -> Shown | None:
    """What is shown, if it has a schedule to draw."""
    current = shown(workspace, picked)
    return current if current and current.result.has_schedule else None


def _of_run(workspace: Workspace, run: Run, solved: Solved, previous: Solved | None) -> Shown:
    return Shown(
        solved,
        previous,
        baseline=answers.summary(run, BASELINE),
        replay=answers.replay(run, MAIN),
        key=run.key_of(MAIN, Part.SCHEDULE) or "",
        working=run.active,
        improving=run.states[MAIN].active and run.key_of(MAIN, Part.SUMMARY) is None,
        stale=run.notes.draft != workspace.draft,
    )


def _if_scheduled(solved: Solved | None) -> Solved | None:
    return solved if solved and solved.result.has_schedule else None
