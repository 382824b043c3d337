"""What the Runs page says of each of a browser's runs."""

import time
from dataclasses import dataclass

from pshs.formats.labels import edited_name
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import can_continue
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part
from pshs.jobs.runs.states import Phase
from pshs.jobs.runs.status import status
from pshs.presenters.words import ABSENT, duration, money

# By slot: what the run is, and the page that shows it.
KINDS = {
    "solve": ("Solve", "/"),
    "front": ("Trade-off", "/"),
    "outages": ("Outage check", "/network"),
    "sweep": ("Sweep", "/sweeps"),
    "methods": ("Race", "/methods"),
    "fronts": ("Three fronts", "/methods"),
    "papers": ("Paper", "/papers"),
    "market": ("Market cases", "/market"),
    "size": ("Sizes", "/size"),
    "site": ("Sites", "/site"),
}
FIGURES = {"state": "State", "cost": "Best cost", "gap": "Gap", "time": "Time"}


@dataclass(frozen=True)
class RunRow:
    id: str
    case: str
    kind: str
    actions: dict[str, str]  # the label of each
    figures: dict[str, str]  # as in `FIGURES`, and `begun`


def run_row(run: Run) -> RunRow:
    now, actions = status(run.id, run.owner), {"open": "Open"}
    if now.state in (Phase.WAITING, Phase.RUNNING):
        actions["stop"] = "Stop and keep" if now.schedule else "Cancel"
    elif can_continue(run):
        actions["continue"] = "Continue for longer"
    best = answers.best_summary(run, MAIN) if run.notes.slot == "solve" else None
    cost, gap = (best.net_cost, best.gap) if best else (None, None)
    figures = {
        "begun": f"{duration(time.time() - run.created, roughly=True)} ago",
        "state": now.text or _verdict(run),
        "cost": ABSENT if cost is None else f"{money(cost)} {run.notes.currency}",
        "gap": ABSENT if gap is None else f"{gap:.2%}",
        "time": duration(run.seconds) if run.seconds else ABSENT,
    }
    name = run.notes.case_name
    if run.notes.draft != run.notes.origin:
        name = edited_name(name)
    return RunRow(run.id, name, KINDS[run.notes.slot][0], actions, figures)


def _verdict(run: Run) -> str:
    summary = answers.summary(run, MAIN) if run.key_of(MAIN, Part.SCHEDULE) else None
    if summary is None:
        return "Done."
    if run.states[MAIN].reused and not summary.out_of_time:
        return "Answered from a stored result."
    if summary.out_of_time:
        return "Ended at its time limit."
    return "Done." if summary.has_schedule else "No schedule."
