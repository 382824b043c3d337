"""One browser tab's work: its case with the history of edits, and its runs.

It lives on the server. The browser holds only ids, so edits cannot overtake each other, and a
large case costs a callback nothing.
"""

from dataclasses import dataclass, field
from functools import lru_cache

from pshs.case.problems import InputError, Problem, Raw
from pshs.case.schema import Case
from pshs.formats.labels import edited_name, relabelled, true_labels
from pshs.jobs.queueing.manager import manager
from pshs.jobs.runs import answers, ledger, plans
from pshs.jobs.runs.run import Notes, Run
from pshs.jobs.runs.specs import MAIN, Part, time_limit_in
from pshs.jobs.runs.states import Phase
from pshs.jobs.storage.drafts import (
    case_of,
    hold_draft,
    keep_draft,
    problems_of,
    read_draft,
    save_draft,
)
from pshs.studies.front import at_point, has_trade_off
from pshs.studies.variants import SettingValues
from pshs.web.serving.guards import visitor
from pshs.web.state.kinds import FRONT, FRONT_POINTS, KINDS, SOLVE, Kind, Plan

_MOST_UNDO_STEPS, _MOST_SOLVES = 200, 30
_SMALL = 500  # the size up to which an edit is solved at once
NOT_STORED = {"stored": False}


@lru_cache(maxsize=256)
def _labels_of(draft: str) -> Raw:
    return true_labels(read_draft(draft))


@dataclass
class Workspace:
    history: list[list[str]]  # each version, with the version that "reset" goes back to
    at: int = 0
    runs: dict[str, str] = field(default_factory=dict)  # by kind, the latest
    settings: SettingValues = field(default_factory=dict)
    automatic: bool = True
    earlier: dict[str, str] = field(default_factory=dict)  # by kind, the last with an answer
    refused: dict[str, Raw] = field(default_factory=dict)  # by kind, inputs that started no run
    awaited: list[str] = field(default_factory=list)  # the kinds whose `then` is still to come
    solves: dict[str, str] = field(default_factory=dict)  # by draft
    deleted: dict[str, str] = field(default_factory=dict)  # the kept runs that Undo brings back
    moved_at: float = 0.0  # of the latest slider move or grid change, by its page's clock
    picked: str | None = field(default=None, metadata=NOT_STORED)  # a point's stored schedule
    tab: str = field(default="", metadata=NOT_STORED)
    page: str = field(default="", metadata=NOT_STORED)
    view: Raw = field(default_factory=dict, metadata=NOT_STORED)  # the controls' values, by name
    said: list[str] = field(default_factory=list, metadata=NOT_STORED)  # to tell the visitor
    loaded: dict[str | None, Run | None] = field(default_factory=dict, metadata=NOT_STORED)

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

    def controls(self, *prefixes: str) -> Raw:
        return {name: value for name, value in self.view.items() if name.startswith(prefixes)}

    # The case

    def edit(self, data: Raw, *, opened: bool = False, solve: bool = False) -> None:
        """Make `data` the current version. Only a small case is solved without being asked."""
        if not opened:
            before = self.data
            is_gone = self.draft != self.origin and not keep_draft(self.origin)
            first = before if is_gone or self.draft == self.origin else read_draft(self.origin)
            data = relabelled(data, before, first)
        draft = save_draft(data)
        self.go_to(draft, draft if opened else self.origin)
        self.follow(solve=opened or solve)

    def go_to(self, draft: str, origin: str) -> None:
        hold_draft(visitor(), draft)
        if [draft, origin] != self.history[self.at]:
            self.history = [*self.history[: self.at + 1], [draft, origin]][-_MOST_UNDO_STEPS:]
            self.at = len(self.history) - 1
        self._leave_runs_of_other_cases()

    def step(self, steps: int) -> None:
        """Undo or redo."""
        origin, at = self.origin, min(max(self.at + steps, 0), len(self.history) - 1)
        if not keep_draft(self.history[at][0]):
            raise InputError("That version of the case is no longer stored on the server.")
        self.at = at
        self._leave_runs_of_other_cases()
        self.follow(solve=origin != self.origin)

    def pick(self, run: Run | None, position: int) -> None:
        """Edit the case so that its best schedule is that point of the run's trade-off curve."""
        point = answers.front_points(run).get(position)
        if not (run and run.does(FRONT.plan(self, {}).jobs)):
            raise InputError("The curve is from before your last edit. Press Solve first.")
        if not (point and point.verified):
            raise InputError("That point has no schedule yet.")
        self.picked = answers.point_keys(run, "", Part.SCHEDULE)[position]
        is_cheapest = position == FRONT_POINTS - 1
        self.edit(at_point(self.case, None if is_cheapest else point).to_dict(), solve=True)

    # Its schedule

    def follow(self, *, solve: bool = False) -> None:
        """After a change of version: solve it, or show the schedule that it had before."""
        if self.problems:
            return
        known, is_small = self.best_solve(), plans.size_of(self.case) <= _SMALL
        if (is_small and self.automatic) or (solve and (is_small or not known)):
            self.solve()
        elif known:
            self.show(SOLVE, known)
            self.trace()

    def solve(self) -> None:
        """It goes on from the best schedule so far, so it never gives a worse one."""
        known = self._load(self.solves.get(self.draft))
        if known and plans.serves(known, self.solver_settings):
            self.show(SOLVE, known)
        else:
            self.start(SOLVE)
        self.trace()

    def continue_solve(self) -> None:
        run = self.run(SOLVE)
        if run is None or run.notes.draft != self.draft or not plans.can_continue(run):
            raise InputError("That solve cannot be continued now.")
        before = max(plans.settings_of(run).time_limit, self.time_limit)
        self.start(SOLVE, time_limit=plans.longer_than(before))
        if plans.longer_than(before) <= before:
            self.said.append(f"It continues for no longer than before: {plans.time_cap_text()}")

    def best_solve(self) -> Run | None:
        """The latest solve of this version, if it has a result."""
        run = self._load(self.solves.get(self.draft))
        return run if run and answers.schedule(run, MAIN) else None

    def trace(self) -> None:
        """Only a quick trade-off curve is traced without being asked."""
        case, run = self.case, self.run(FRONT)
        if not has_trade_off(case):
            self.leave(FRONT)
        elif plans.is_quick_to_repeat(case) and not case.seeks_benefit:
            self.start(FRONT)
        elif run and not run.does(FRONT.plan(self, {}).jobs):
            self.leave(FRONT)

    # Its runs

    def run(self, kind: Kind) -> Run | None:
        return self._load(self.runs.get(kind.name))

    def earlier_run(self, kind: Kind) -> Run | None:
        return self._load(self.earlier.get(kind.name))

    def given(self, kind: Kind) -> Raw:
        """What it was last given beside its controls. A file that failed does not count."""
        if refused := self.refused.get(kind.name):
            return dict(refused["given"])
        run = self.run(kind)
        if run and any(state.state == Phase.FAILED for state in run.states.values()):
            run = self.earlier_run(kind) or run
        return dict(run.notes.given) if run else {}

    def start(self, kind: Kind, **given: object) -> None:
        self.begin(kind, kind.plan(self, kind.form(self) | given), given)

    def begin(self, kind: Kind, plan: Plan, given: Raw | None = None) -> None:
        """Start a run in place of the kind's last one, unless that is doing the same work."""
        old, notes = self.run(kind), self.notes(kind, plan, given)
        self.refused.pop(kind.name, None)
        # A curve holds for every weight and cap, and so for several versions of the case.
        if old and old.does(plan.jobs) and (old.notes == notes or kind is FRONT):
            is_complete = all(state.is_complete for state in old.states.values())
            if old.active or (is_complete and kind is FRONT):
                return
        if kind is SOLVE and (continued := self._load(self.solves.get(self.draft))):
            ledger.forget(continued)
        self.leave(kind)
        self.show(kind, ledger.begin(visitor(), plan.jobs, notes))
        if kind.then:
            self.awaited.append(kind.name)

    def notes(self, kind: Kind, plan: Plan, given: Raw | None = None) -> Notes:
        of_case: Raw = {}
        if plan.of_case:
            names = {"case_name": self.title, "currency": self.case.currency}
            of_case = {"draft": self.draft, "origin": self.origin, **names}
        inputs: Raw = {"form": kind.form(self), "given": (given or {}) | plan.given, **of_case}
        return Notes(slot=kind.name, about=plan.about, listed=bool(kind.page), **inputs)

    def show(self, kind: Kind, run: Run) -> None:
        if self.runs.get(kind.name) != run.id:
            self.leave(kind)
        self.runs[kind.name] = run.id
        if run.active:
            run.watch(self.tab)
        if kind is SOLVE:
            self.solves.pop(run.notes.draft, None)
            self.solves = dict([*self.solves.items(), (run.notes.draft, run.id)][-_MOST_SOLVES:])

    def adopt(self, run: Run) -> None:
        """Show one of the visitor's runs here, with the case that it was for."""
        kind, notes = KINDS[run.notes.slot], run.notes
        changes_case = notes.draft not in ("", self.draft)
        for other in {kind, SOLVE, FRONT} if changes_case else {kind}:
            if self.runs.get(other.name) != run.id:
                self.leave(other, spare_if_long=True)
        if changes_case:
            self.go_to(notes.draft, notes.origin)
        self.refused.pop(kind.name, None)
        self.show(kind, run)
        if changes_case and kind is SOLVE:
            self.trace()
        elif changes_case:
            self.follow(solve=True)

    def cancel(self, kind: Kind) -> None:
        if (run := self.run(kind)) and run.active:
            manager().cancel(run)
            self.loaded.pop(run.id)

    def leave(self, kind: Kind, *, spare_if_long: bool = False) -> None:
        """Stop showing the kind's run, and end it unless it is still wanted."""
        run = self.run(kind)
        self.runs.pop(kind.name, None)
        self.awaited = [name for name in self.awaited if name != kind.name]
        if run is None:
            return
        if self._is_worth_comparing(kind, run):
            self.earlier[kind.name] = run.id
        if not run.active:
            return
        is_long = ledger.is_long(run)
        is_spared = is_long and (spare_if_long or run.notes.origin not in ("", self.origin))
        if not (is_spared or run.is_watched_beyond(self.tab)):
            manager().cancel(run)
            self.loaded.pop(run.id)
            if kind is FRONT or not (is_long and kind.has_answer(run)):
                ledger.forget(run)
        elif is_long:
            text = f"The run of {run.notes.case_name or run.notes.about} goes on. It is under Runs."
            if run.abandon_after_s:
                text += f" This server ends it if no page shows it for {run.abandon_after_s:g} s."
            self.said.append(text)

    def _is_worth_comparing(self, kind: Kind, run: Run) -> bool:
        if kind is not SOLVE:
            return kind.has_answer(run)
        best = answers.best_summary(run, MAIN)
        return bool(best and best.has_schedule and run.notes.draft != self.draft)

    def _leave_runs_of_other_cases(self) -> None:
        def is_foreign(run: Run | None) -> bool:
            notes = run.notes if run else Notes()
            return notes.origin not in ("", self.origin) and notes.draft != self.draft

        if self.draft != self.origin and not is_foreign(self.run(SOLVE)):
            return  # An edit of the same case.
        for kind in KINDS.values():
            if is_foreign(self.run(kind)):
                self.leave(kind)
            if is_foreign(self.earlier_run(kind)):
                del self.earlier[kind.name]
        self.refused.clear()

    def _load(self, run_id: str | None) -> Run | None:
        """Once a request, as a page's parts must all see the same state of a run."""
        if run_id not in self.loaded:
            self.loaded[run_id] = Run.load(run_id)
        return self.loaded[run_id]
