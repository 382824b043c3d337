"""A run's state in a few words, for its page and for the list of runs."""

from collections import Counter

from pydantic import BaseModel

from pshs.jobs.queueing.manager import manager
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part
from pshs.jobs.runs.states import CANCELLED_BY_HAND, RUN_AGAIN, Phase
from pshs.results.assemble import relative_gap

_DOING = {
    "relax": "working out a first bound",
    "propose": "looking for a schedule",
    "repair": "starting more units",
    "improve": "improving",
    "prove": "raising the bound",
}
_AFTERWARDS = {
    "remedy": "No schedule. Looking for the smallest change that gives one…",
    "limits": "Working out what one more start would save…",
    "forecast": "Working out what a perfect forecast would save…",
}


class RunStatus(BaseModel):
    id: str
    state: Phase
    text: str
    share: float = 0.0  # of its jobs that are over
    schedule: str | None = None  # changes with the schedule of the Solve button


def status(run: Run) -> RunStatus:
    counts = Counter(state.state for state in run.states.values())
    if run.active:
        if counts[Phase.RUNNING]:
            phase, text = Phase.RUNNING, _progress(run, counts[Phase.DONE])
        else:
            phase, text = Phase.WAITING, manager().waiting_text(run)
    else:
        phase, text = _outcome(run)
    unfinished = counts[Phase.WAITING] + counts[Phase.RUNNING] / 2
    share, schedule = 1 - unfinished / len(run.jobs), run.key_of(MAIN, Part.SCHEDULE)
    return RunStatus(id=run.id, state=phase, text=text, share=share, schedule=schedule)


def _outcome(run: Run) -> tuple[Phase, str]:
    """That of its worst job."""
    order = (Phase.FAILED, Phase.CANCELLED, Phase.DONE)
    worst = min(run.states.values(), key=lambda state: order.index(state.state))
    by_hand = worst.message == CANCELLED_BY_HAND.message
    if worst.state == Phase.DONE or not run.key_of(MAIN, Part.SCHEDULE):
        return worst.state, worst.message
    reason = "Stopped." if by_hand else worst.message.removesuffix(RUN_AGAIN)
    return worst.state, f"{reason} The best schedule so far is kept."


def _progress(run: Run, done: int) -> str:
    if doing := next(iter(run.jobs.values())).doing:
        return doing
    if run.notes.slot != "solve":
        return f"Solving… {done} of {len(run.jobs)} done."
    if run.key_of(MAIN, Part.SUMMARY):
        return "Checking…"
    if not (trace := answers.trace(run, MAIN)):
        return "Solving…"
    _, stage, objective, bound = trace[-1]
    if stage in _AFTERWARDS:
        return _AFTERWARDS[stage]
    if stage in ("relax", "propose") and objective is not None:
        stage = "improve"
    words = [_DOING[stage]] if stage in _DOING else []
    if objective is not None and bound is not None:
        words.append(f"gap {max(relative_gap(objective, bound), 0):.2%}")
    return f"Solving… {', '.join(words)}".strip()
