"""What is shown: the one answer that every page, download, link and kept run reads."""

from dataclasses import dataclass

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers, plans
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import BASELINE, MAIN, Part
from pshs.jobs.solving.progress import summary_of
from pshs.jobs.storage.drafts import save_draft
from pshs.presenters.shown import Shown
from pshs.results.notices import Code
from pshs.results.schema import Result
from pshs.web.serving.guards import visitor
from pshs.web.state.kinds import SOLVE, Kind, Plan
from pshs.web.state.workspace import Workspace


@dataclass(frozen=True)
class Answer:
    latest: Run | None = None
    drawn: Run | None = None  # the latest; while that has nothing to draw, the one before
    stale: str = ""  # what has changed since the drawn one began

    @property
    def is_awaited(self) -> bool:
        return bool(self.latest and self.latest.active and self.drawn is not self.latest)


def answer(workspace: Workspace, kind: Kind) -> Answer:
    def on_subject(run: Run | None) -> Run | None:
        subject = workspace.view.get(kind.subject)
        return run if run and subject in (None, run.notes.form.get(kind.subject)) else None

    latest = on_subject(workspace.run(kind))
    if latest is None:
        return Answer()
    drawn = latest if kind.has_answer(latest) else on_subject(workspace.earlier_run(kind))
    return Answer(latest, drawn, changed_since(workspace, kind, drawn) if drawn else "")


def changed_since(workspace: Workspace, kind: Kind, run: Run) -> str:
    if run.notes.draft not in ("", workspace.draft):
        return "the case"
    now = kind.form(workspace)
    is_same = all(now.get(name, value) == value for name, value in run.notes.form.items())
    return "" if is_same else "the inputs"


def current_run(workspace: Workspace, kind: Kind) -> Run:
    """For what must not act on an answer to other inputs."""
    found = answer(workspace, kind)
    if found.drawn is None or found.is_awaited:
        raise InputError("There are no results for these inputs yet.")
    if found.stale:
        raise InputError(f"You have changed {found.stale} since these results. Update them first.")
    return found.drawn


def shown(workspace: Workspace) -> Shown | None:
    """The latest schedule; while a new one is on its way, the one before, marked stale."""
    found = answer(workspace, SOLVE)
    if not ((run := found.drawn) and (solved := answers.schedule(run, MAIN))):
        return None
    earlier = workspace.earlier_run(SOLVE)
    is_another = earlier is not None and earlier.notes.draft != run.notes.draft
    return Shown(
        solved,
        answers.schedule(earlier, MAIN) if earlier and is_another else None,
        baseline=answers.summary(run, BASELINE),
        replay=answers.replay(run, MAIN),
        key=run.key_of(MAIN, Part.SCHEDULE) or "",
        working=run.active,
        improving=run.states[MAIN].active and run.key_of(MAIN, Part.SUMMARY) is None,
        stale=bool(found.stale),
    )


def shown_version(workspace: Workspace) -> object:
    """Changes with the schedule, and not with each step of its search."""
    run = workspace.run(SOLVE)
    keys = [run.key_of(MAIN, part) for part in (Part.SCHEDULE, Part.SUMMARY)] if run else []
    return run and [run.id, run.active, keys]


def scheduled(workspace: Workspace) -> Shown | None:
    """What is shown, if it has a schedule to draw."""
    current = shown(workspace)
    return current if current and current.result.has_schedule else None


def solved_now(workspace: Workspace) -> Shown:
    """The schedule of the case as it stands, for what must not use a stale one."""
    current = scheduled(workspace)
    if current is None or current.stale:
        advice = "It is being solved." if answer(workspace, SOLVE).is_awaited else "Solve it first."
        raise InputError(f"There is no schedule for the case as it is now. {advice}")
    return current


def record_of(workspace: Workspace) -> Raw:
    """The case with its schedule, if it has one, for a link or a kept run."""
    record: Raw = {"case": workspace.data}
    if (current := scheduled(workspace)) and not current.stale:
        record["result"] = current.result.to_dict()
        record["unfinished"] = current.improving
        if current.baseline and not current.baseline.out_of_time:
            record["baseline"] = summary_of(current.baseline)
        if current.replay:
            record["replay"] = current.replay.model_dump()
    return record


def open_record(workspace: Workspace, record: Raw) -> None:
    """Its very schedule is shown: solving again could give another, within the gap."""
    draft = save_draft(record["case"])
    workspace.go_to(draft, draft)
    if workspace.problems or "result" not in record:
        workspace.follow(solve=True)
        return
    plan = Plan(plans.solve_jobs(draft, workspace.solver_settings))
    run = Run.create(visitor(), plan.jobs, workspace.notes(SOLVE, plan))
    result = Result.model_validate(record["result"])
    parts = {Part.SCHEDULE: result.to_dict(), Part.SUMMARY: summary_of(result)}
    parts |= {Part.REPLAY: record["replay"]} if "replay" in record else {}
    was_stopped = any(notice.code == Code.STOPPED for notice in result.notices)
    is_cut_short = result.out_of_time or was_stopped or record.get("unfinished")
    run.restore(MAIN, parts, is_complete=not is_cut_short)
    if BASELINE in plan.jobs and "baseline" in record:
        run.restore(BASELINE, {Part.SUMMARY: record["baseline"]}, is_complete=True)
    workspace.show(SOLVE, run)
    workspace.trace()
