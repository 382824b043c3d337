"""The loop: the MILP proposes decisions, the NLP dispatches them, and cuts go back."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from pshs.methods.exact.certificate import Cuts, NetworkCuts
from pshs.methods.exact.fixed import Fixed, Solution
from pshs.methods.exact.master import Master, Proposal
from pshs.methods.exact.model.core import Model
from pshs.methods.exact.model.security import unsecured_pairs
from pshs.methods.exact.nlp import Nlp, Starts
from pshs.methods.exact.program import INF, Kind
from pshs.physics.network import Array
from pshs.results.assemble import relative_gap
from pshs.results.schema import Dispatch

_MANY_INTEGERS = 400
_FIRST_GAP = 0.005
_KEPT_BACK = 0.04
_CUT_ROUNDS = 8
_STALLED_ROUNDS = 6
_FRUITLESS_TRIES = 3
_MISSES_BEFORE_EXPLORING = 3
_TRIES_WITHOUT_A_SCHEDULE = 15

Outages = set[tuple[int, int]]


@dataclass(frozen=True)
class Best:
    value: float
    solution: Solution
    fixed: Fixed


@dataclass
class Memory:
    """What one solve leaves for the next: a head start, never an answer."""

    outages: Outages = field(default_factory=set)
    cuts: Cuts | None = None
    network: bytes = b""  # what the cuts are valid for
    x: Array | None = None
    starts: Starts = field(default_factory=dict)
    hint: Dispatch | None = None  # its modes and commitment are tried first


class _MoreOutagesError(Exception):
    """A solution overloads a line after an outage that the model does not cover yet."""


class Search:
    """Minimises a model. `judge` gives a solution's true value, or None if it breaks a limit."""

    def __init__(
        self,
        build: Callable[[Outages], Model],
        judge: Callable[[Model, Solution], float | None],
        gap: float,
        seconds: float,
        on_step: Callable[["Search", bool], None] = lambda search, improved: None,
        memory: Memory | None = None,
        *,
        explore: bool = True,
    ) -> None:
        self._explores = explore
        self._build, self._judge, self._on_step = build, judge, on_step
        self._gap, self._seconds, self._deadline = gap, seconds, time.perf_counter() + seconds
        self._memory = memory or Memory()
        self._dispatch_seconds, self._close = 0.0, gap
        self.best: Best | None = None
        self.bound = -INF

    @property
    def out_of_time(self) -> bool:
        return self._seconds_left() <= _KEPT_BACK * self._seconds

    def run(self) -> None:
        while True:
            self._set_up()
            try:
                self._try_hint()
                self._search()
            except _MoreOutagesError:
                self._memory.cuts = None
                if not self.out_of_time:
                    continue
            if self._cuts and self.best and self.best.fixed is self._fixed:
                self._memory.cuts, self._memory.x = self._cuts.pool, self.best.solution.x
                self._memory.network = self._cuts.network
            return

    def _search(self) -> None:
        self._prove(_MISSES_BEFORE_EXPLORING if self._explores and self._cuts else INF)
        before = self.best
        if not self._explores or not self._explore():
            return
        # Exploring spoils the MILP as a relaxation, but the valid cuts that it found carry over.
        news = self.best is None or self.best is not before
        if self._cuts and news and self._current_gap() > self._gap and not self.out_of_time:
            pool = self._cuts.pool
            self._new_master()
            self._cuts.remember(pool)
            # The network takes most of the gap here, which leaves little of it for the MILP.
            self._close = min(self._close, self._gap / 10)
            self._prove()

    def _new_master(self) -> None:
        self._master = Master(self._model, max(self._gap / 3, 1e-4))
        self._cuts = NetworkCuts(self._fixed, self._master) if self._model.lifted else None

    def _set_up(self) -> None:
        model = self._model = self._build(self._memory.outages)
        self._fixed = Fixed(model)
        self._new_master()
        self._nlps: dict[bool, Nlp] = {}
        self._tried: dict[bytes, Solution] = {}
        self._loose: set[bytes] = set()
        self._integers = np.flatnonzero(model.matrices.kind == Kind.INTEGER)
        # Small problems are closed further than asked: it costs little and settles near ties.
        small = self._master.free_integers <= _MANY_INTEGERS and not model.case.scenarios
        self._close = self._gap / (20 if small else 1)
        if self._memory.cuts and not (self._cuts and self._cuts.network == self._memory.network):
            self._memory.cuts = None
        if self._cuts and self._memory.cuts:
            self._cuts.remember(self._memory.cuts)

    def _try_hint(self) -> None:
        if (hint := self._memory.hint) is None:
            return
        decided = []
        for (table, item, key), terms in self._model.outputs.items():
            part = getattr(hint, table).get(item) if key in ("on", "units_running") else None
            if part and len(getattr(part, key)) == self._model.case.periods:
                series = np.array(getattr(part, key))
                decided += [(columns, np.maximum(sign * series, 0)) for sign, columns in terms]
        if decided:
            columns, values = np.hstack(decided)
            if (
                x := self._master.complete(columns, values * 1.0, self._seconds_left())
            ) is not None:
                self._dispatch(x)

    def _prove(self, most_misses: float = INF) -> None:
        """Alternate while the MILP is a true relaxation, so that its bound is valid."""
        stalled, first = 0.0, True
        while stalled < _STALLED_ROUNDS and (first or not self.out_of_time):
            if self.best is None and len(self._tried) >= most_misses:
                return
            before = self._current_gap()
            rough = first and (self._cuts or self._memory.outages) and not self._memory.cuts
            with self._master.watched(self._raise_bound):
                proposal = self._propose(max(self._close, _FIRST_GAP) if rough else self._close)
            first = False
            self._raise_bound(proposal.bound)
            if proposal.x is None or self._current_gap() <= self._close:
                return
            if self._key(proposal.x) not in self._tried:
                previous = self.best.value if self.best else INF
                self._dispatch(proposal.x)
                # While proposals still gain more than the gap, a near tie is worth another round.
                gaining = self.best and previous - self.best.value > self._gap * abs(
                    self.best.value
                )
                if self._current_gap() <= (self._close if gaining else self._gap):
                    return
            elif self._current_gap() <= self._gap or not self._tighten(proposal.x):
                return
            patience = 1 if self.best else 0.2
            stalled = 0 if self._current_gap() < 0.98 * before else stalled + patience

    def _raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = min(bound, self.best.value if self.best else INF)
        self._on_step(self, False)

    def _explore(self) -> bool:
        """With the bound stuck, look for better decisions. Returns whether there was cause to."""
        if self._current_gap() <= self._gap or self.bound == INF or not self._master.free_integers:
            return False
        for solution in self._tried.values():
            self._learn_from(solution)
        fruitless = 0
        while fruitless < (_FRUITLESS_TRIES if self.best else _TRIES_WITHOUT_A_SCHEDULE):
            if self.out_of_time or self._current_gap() <= self._gap:
                break
            proposal = self._propose(self._close, start=False)
            if proposal.x is None or (self.best and proposal.bound >= self.best.value):
                break
            improved = self._dispatch(proposal.x)
            self._learn_from(self._tried[self._key(proposal.x)])
            fruitless = 0 if improved else fruitless + 1
        return True

    def _learn_from(self, solution: Solution) -> None:
        """Steer by the network as it is at the best solution, and at those that it cannot carry."""
        self._master.exclude(solution.x)
        if self._cuts and (not solution.feasible or (self.best and solution is self.best.solution)):
            self._cuts.follow(solution)

    def _propose(self, gap: float, *, start: bool = True) -> Proposal:
        if self._cuts and len(self._cuts.pool.floors) > 1:
            for _ in range(_CUT_ROUNDS):
                relaxed = self._master.solve_relaxed(self._seconds_left())
                if relaxed.x is None or not self._cuts.separate(relaxed.x):
                    break
        # Time is kept back to dispatch whatever the MILP has found by then.
        seconds = self._seconds_left() - max(2 * self._dispatch_seconds, _KEPT_BACK * self._seconds)
        known = self.best.solution.x if self.best and start else None
        return self._master.solve(0.7 * gap, max(seconds, 0.5 * self._seconds_left()), known)

    def _dispatch(self, proposed: Array, strictness: float = 1.0) -> bool:
        """Solve for the proposed decisions and learn from it. Returns whether it is a new best."""
        began, model, key = time.perf_counter(), self._model, self._key(proposed)
        if model.laws or model.lifted:
            starts = self._memory.starts if strictness == 1 else None
            solution = self._nlp(conic=False).solve(self._start(proposed), strictness, starts)
        else:
            solution = self._fixed.solve_linearised(proposed) or Solution(
                proposed, np.empty(0), False
            )
        self._dispatch_seconds = time.perf_counter() - began
        if solution.feasible and (more := unsecured_pairs(model, solution.x, self._memory.outages)):
            self._memory.outages |= more
            raise _MoreOutagesError
        self._tried[key] = solution
        value = self._judge(model, solution) if solution.duals.size else None
        previous = self.best.value if self.best else INF
        if value is not None and value < previous:
            self.best = Best(value, solution, self._fixed)
            self._on_step(self, True)
        if self._current_gap() > self._close or self._cuts:
            self._master.cut_curves(solution.x, only_violated=False)
            self._master.cut_curves(proposed, only_violated=True)
        if strictness == 1 and value is None:
            self._loose.add(key)
        if self._cuts:
            shortfall = self._cuts.learn(solution)
            if strictness == 1 and shortfall > 0.1 * self._gap * max(abs(value or 0.0), 1):
                self._loose.add(key)
        return value is not None and value < previous - 1e-7 * abs(value)

    def _tighten(self, proposed: Array) -> bool:
        """The MILP repeats itself. Cut deeper if there is a way, and return whether there was."""
        key = self._key(proposed)
        tightened = self._master.cut_curves(proposed, only_violated=True)
        if self._cuts:
            tightened |= self._cuts.separate(proposed)
        if key not in self._loose:
            return tightened
        self._loose.remove(key)
        if self._cuts:
            relaxed = self._nlp(conic=True).solve(self._tried[key].x)
            self._cuts.learn(relaxed)
            self._master.cut_curves(relaxed.x, only_violated=False)
        if not self._tried[key].feasible and (self._model.laws or self._cuts):
            self._dispatch(proposed, strictness=300.0)
        return True

    def _start(self, proposed: Array) -> Array:
        """The proposal, with the voltages of the best solution so far, or of a DC power flow."""
        model, x = self._model, proposed.copy()
        if model.lifted and model.grid:
            known = self.best.solution.x if self.best else self._memory.x
            w, angle = model.lifted.w, model.lifted.angle
            if known is not None and len(known) == len(x):
                x[w], x[angle] = known[w], known[angle]
            else:
                x[w], x[angle] = 1.0, model.grid.no_load_angles[model.lifted.outer_node]
        return x

    def _nlp(self, *, conic: bool) -> Nlp:
        if conic not in self._nlps:
            self._nlps[conic] = Nlp(self._fixed, max(math.ceil(self._seconds), 5), conic=conic)
        return self._nlps[conic]

    def _key(self, x: Array) -> bytes:
        return np.rint(x[self._integers]).astype(np.int16).tobytes()

    def _current_gap(self) -> float:
        return relative_gap(self.best.value, self.bound) if self.best else INF

    def _seconds_left(self) -> float:
        return self._deadline - time.perf_counter()
