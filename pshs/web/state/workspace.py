"""One browser tab's work: its case with the history of edits, and its runs.

It lives on the server. The browser holds only ids, so edits cannot overtake each other, and a
large case costs a callback nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, get_args

from pshs.case.problems import InputError, Problem, Raw
from pshs.case.schema import Case
from pshs.formats.labels import edited_name, relabelled, true_labels
from pshs.jobs.queueing.launch import manager
from pshs.jobs.runs import answers, ledger, plans
from pshs.jobs.runs.plans import size_of
from pshs.jobs.runs.run import Notes, Run
from pshs.jobs.runs.specs import MAIN, Job, SolveJob, Urgency, time_limit_in
from pshs.jobs.storage.drafts import (
    case_of,
    hold_draft,
    keep_draft,
    problems_of,
    read_draft,
    save_draft,
)
from pshs.studies.front import has_trade_off
from pshs.studies.variants import SettingValues, Variant
from pshs.web.serving.guards import visitor

# A tab has at most one run in each slot.
Slot = Literal[
    "solve",
    "front",
    "outages",
    "sweep",
    "methods",
    "fronts",
    "papers",
    "market",
    "value",
    "size",
    "site",
    "lesson",
    "import",
    "series",
    "download",
]
SLOTS: tuple[Slot, ...] = get_args(Slot)
_STUDIES_OF_THE_CASE: tuple[Slot, ...] = (
    "outages",
    "sweep",
    "methods",
    "fronts",
    "market",
    "size",
    "site",
)
FRONT_POINTS = 11
_MOST_UNDO_STEPS = 200
_SMALL = 500  # the size up to which an edit is solved at once
_WORTH_KEEPING_S = 10.0  # A run this old is not ended by opening another case.


@lru_cache(maxsize=256)
def _labels_of(draft: str) -> Raw:
    return true_labels(read_draft(draft))


@dataclass
class Workspace:
    history: list[list[str]]  # each version, with the version that "reset" goes back to
    at: int = 0
    runs: dict[Slot, str] = field(default_factory=dict)
    settings: SettingValues = field(default_factory=dict)
    automatic: bool = True
    # These two are not stored.
    tab: str = ""
    said: list[str] = field(default_factory=list)  # to tell the visitor after this change

    @property
    def draft(self) -> str:
        return self.history[self.at][0]

    @property
    def origin(self) -> str:
        return self.history[self.at][1]

    @property
    def data(self) -> Raw:
        return read_draft(self.draft)

    @property
    def case(self) -> Case:
        """Raises `InputError` while the case has errors."""
        return case_of(self.draft)

    @property
    def problems(self) -> list[Problem]:
        return problems_of(self.draft)

    @property
    def solver_settings(self) -> SettingValues:
        return plans.allowed_settings(self.settings)

    @property
    def time_limit(self) -> float:
        return time_limit_in(self.solver_settings)

    @property
    def labels(self) -> Raw:
        """The case's name, description and source, as they are true of it."""
        return _labels_of(self.draft)

    @property
    def title(self) -> str:
        name = str(self.labels.get("name") or "case")
        return name if self.draft == self.origin else edited_name(name)

    def run(self, slot: Slot) -> Run | None:
        return Run.load(self.runs.get(slot))

    def edit(self, data: Raw, *, opened: bool = False) -> None:
        """Make `data` the current version. An `opened` case is solved whatever its size."""
        if not opened:
            before = self.data
            is_gone = self.draft != self.origin and not keep_draft(self.origin)
            first = before if is_gone or self.draft == self.origin else read_draft(self.origin)
            data = relabelled(data, before, first)
        self.go_to(save_draft(data), opened=opened)
        self.follow(opened=opened)

    def go_to(self, draft: str, *, opened: bool) -> None:
        self._add_version(draft, draft if opened else self.origin)

    def step(self, steps: int) -> None:
        """Undo or redo."""
        origin, at = self.origin, min(max(self.at + steps, 0), len(self.history) - 1)
        if not keep_draft(self.history[at][0]):
            raise InputError("That version of the case is no longer stored on the server.")
        self.at = at
        self.follow(opened=origin != self.origin)

    def follow(self, *, opened: bool = False) -> None:
        if opened:
            self._leave_runs_of_other_cases()
        if not self.problems and (opened or (self.automatic and size_of(self.case) <= _SMALL)):
            self.solve()

    def solve(self, *, front: bool = False) -> None:
        case, settings, previous = self.case, self.solver_settings, self._previous()
        if not ((run := self.run("solve")) and plans.carries_on(run, self.draft, settings)):
            jobs = plans.solve_jobs(self.draft, settings, Run.load(previous))
            manager().launch_early(self.start("solve", jobs, Notes(previous=previous)))
        quick_front = plans.is_quick_to_repeat(case) and not case.seeks_benefit
        if has_trade_off(case) and (front or quick_front):
            self.start("front", plans.trade_off_jobs(case, FRONT_POINTS, settings))
        else:
            self.leave("front")

    def continue_solve(self) -> None:
        run = self.run("solve")
        if run is None or run.notes.draft != self.draft or not plans.can_continue(run):
            raise InputError("That solve cannot be continued now.")
        self.start("solve", plans.continued_jobs(run), Notes(previous=run.notes.previous))
        main = run.jobs[MAIN]
        if isinstance(main, SolveJob) and plans.longer_than(main.time_limit) <= main.time_limit:
            self.said.append(f"It continues for no longer than before: {plans.time_cap_text()}")

    def study(
        self, slot: Slot, case: Case, variants: Mapping[str, Variant], notes: Notes | None = None
    ) -> None:
        urgency = Urgency.SOON if slot == "lesson" else Urgency.STUDY
        self.start(slot, plans.study_jobs(case, variants, self.solver_settings, urgency), notes)

    def start(self, slot: Slot, jobs: dict[str, Job], notes: Notes | None = None) -> Run:
        """Start a run in place of the slot's last one, or join one that is doing the same work."""
        if (old := self.run(slot)) and not old.does(jobs):
            self.leave(slot)
        known = {"slot": slot, "draft": self.draft, "origin": self.origin}
        if (draft := next(iter(jobs.values())).draft) and not problems_of(draft):
            # A front's draft has a weight of its own, which is no edit of the visitor's.
            named = self.draft if slot in ("front", "fronts") else draft
            name = _labels_of(named).get("name", case_of(draft).name)
            known |= {"case_name": name, "currency": case_of(draft).currency}
        run = ledger.begin(visitor(), jobs, (notes or Notes()).model_copy(update=known))
        self._show(slot, run)
        return run

    def adopt(self, run: Run) -> Slot:
        """Show one of the visitor's runs here, with the case that it was for."""
        slot = next(slot for slot in SLOTS if slot == run.notes.slot)
        # A paper has a case of its own.
        changes_case = slot != "papers" and run.notes.draft != self.draft
        replaced: set[Slot] = {slot, "solve", "front"} if changes_case else {slot}
        for other in replaced:
            if self.runs.get(other) != run.id:
                self.leave(other, spare_if_long=True)
        if changes_case:
            self._add_version(run.notes.draft, run.notes.origin)
            self._leave_runs_of_other_cases()
            if slot != "solve":
                self.start("solve", plans.solve_jobs(self.draft, self.solver_settings))
        self._show(slot, run)
        return slot

    def cancel(self, slot: Slot) -> None:
        if (run := self.run(slot)) and run.active:
            manager().cancel(run)

    def leave(self, slot: Slot, *, spare_if_long: bool = False) -> None:
        """Empty the slot, and end its run unless that is still wanted."""
        run = self.run(slot)
        self.runs.pop(slot, None)
        if run is None or not run.active:
            return
        is_long = run.seconds > _WORTH_KEEPING_S
        is_spared = is_long and (spare_if_long or run.notes.origin != self.origin)
        if not (is_spared or run.is_watched_beyond(self.tab)):
            manager().cancel(run)
        elif is_long:
            text = f"The run of {run.notes.case_name} goes on. It is under Runs."
            if run.abandon_after_s:
                text += f" This server ends it if no page shows it for {run.abandon_after_s:g} s."
            self.said.append(text)

    def _leave_runs_of_other_cases(self) -> None:
        """A solve stays until the next takes its place, unless none is coming."""
        unsolvable: tuple[Slot, ...] = ("solve", "front") if self.problems else ()
        for slot in (*_STUDIES_OF_THE_CASE, *unsolvable):
            run = self.run(slot)
            if run and run.notes.origin != self.origin and run.notes.draft != self.draft:
                self.leave(slot)

    def _add_version(self, draft: str, origin: str) -> None:
        hold_draft(visitor(), draft)
        if [draft, origin] != self.history[self.at]:
            self.history = [*self.history[: self.at + 1], [draft, origin]][-_MOST_UNDO_STEPS:]
            self.at = len(self.history) - 1

    def _show(self, slot: Slot, run: Run) -> None:
        self.runs[slot] = run.id
        run.watch(self.tab)

    def _previous(self) -> str | None:
        """The latest run of another version of this case, to set the next one against."""
        run = self.run("solve")
        if run is None or run.notes.origin != self.origin:
            return None
        best = answers.best_summary(run, MAIN)
        if best and best.has_schedule and run.notes.draft != self.draft:
            return run.id
        return run.notes.previous
