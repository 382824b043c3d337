"""A run's state in a few words, for pages to poll."""

from collections import Counter

from pydantic import BaseModel

from pshs.jobs.queueing.launch import manager
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import (
    MAIN,
    OutagesJob,
    Part,
    ReadCaseJob,
    ReadSeriesJob,
    SiteJob,
    ValueFileJob,
    ValueJob,
    WriteFileJob,
)
from pshs.jobs.runs.states import CANCELLED_BY_HAND, RUN_AGAIN, Ending, Phase
from pshs.jobs.storage.backend import digest
from pshs.results.assemble import relative_gap

_DOING = {
    "relax": "working out a first bound",
    "propose": "looking for a schedule",
    "repair": "starting more units",
    "improve": "improving",
    "prove": "raising the bound",
}
_OTHER_WORK: dict[type, str] = {
    OutagesJob: "Checking the outages…",
    ReadCaseJob: "Reading the case…",
    ReadSeriesJob: "Reading the series…",
    WriteFileJob: "Preparing the download…",
    ValueFileJob: "Preparing the download…",
    ValueJob: "Scheduling the plant…",
    SiteJob: "Ranking the buses…",
}


class RunStatus(BaseModel):
    id: str
    state: Phase
    text: str
    share: float = 0.0  # of its jobs that are over
    version: str = ""  # changes whenever there is something new to draw
    schedule: str | None = None  # changes with the schedule of the Solve button
    follows: bool = False  # it follows an edit, so an earlier schedule is on show


def status(run_id: str, visitor: str, tab: str = "") -> RunStatus:
    """Asking after a run counts as watching it from that tab."""
    run = Run.load(run_id, visitor)
    if run is None:
        text = "This run has expired. Please run it again."
        return RunStatus(id=run_id, state=Phase.FAILED, text=text)
    counts = Counter(state.state for state in run.states.values())
    if run.active:
        run.watch(tab)
        if counts[Phase.RUNNING]:
            phase, text = Phase.RUNNING, _progress(run, counts[Phase.DONE])
        else:
            phase, text = Phase.WAITING, manager().waiting_text(run)
    else:
        phase, text = _outcome(run)
    unfinished = counts[Phase.WAITING] + counts[Phase.RUNNING] / 2
    return RunStatus(
        id=run.id,
        state=phase,
        text=text,
        share=1 - unfinished / len(run.jobs),
        version=digest([[state.keys, state.message] for state in run.states.values()]),
        schedule=run.key_of(MAIN, Part.SCHEDULE),
        follows=bool(run.notes.previous),
    )


def _outcome(run: Run) -> tuple[Phase, str]:
    """That of its worst job."""
    order = (Phase.FAILED, Phase.CANCELLED, Phase.DONE)
    worst = min(run.states.values(), key=lambda state: order.index(state.state))
    by_hand = Ending(state=worst.state, message=worst.message) == CANCELLED_BY_HAND
    if worst.state == Phase.DONE or not run.key_of(MAIN, Part.SCHEDULE):
        return worst.state, worst.message
    reason = "Stopped." if by_hand else worst.message.removesuffix(RUN_AGAIN)
    return worst.state, f"{reason} The best schedule so far is kept."


def _progress(run: Run, done: int) -> str:
    if doing := _OTHER_WORK.get(type(next(iter(run.jobs.values())))):
        return doing
    if MAIN not in run.jobs:
        return f"Solving… {done} of {len(run.jobs)} done."
    if run.key_of(MAIN, Part.SUMMARY):
        return "Checking…"
    if not (trace := answers.trace(run, MAIN)):
        return "Solving…"
    _, stage, objective, bound = trace[-1]
    if stage == "remedy":
        return "No schedule. Looking for the smallest change that gives one…"
    if stage == "limits":
        return "Working out what one more start would save…"
    if stage == "forecast":
        return "Working out what a perfect forecast would save…"
    if stage == "propose" and objective is not None:
        stage = "improve"
    words = [_DOING[stage]] if stage in _DOING else []
    if objective is not None and bound is not None:
        words.append(f"gap {max(relative_gap(objective, bound), 0):.2%}")
    return f"Solving… {', '.join(words)}".strip()
