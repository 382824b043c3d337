"""The MILP over the relaxed model. It proposes modes and commitment, and gives the bound."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from pshs.methods.exact import highs
from pshs.methods.exact.laws import Law, Planes
from pshs.methods.exact.model.core import Model
from pshs.methods.exact.program import INF, Kind, Scope
from pshs.physics.network import Array

_FEW_PERIODS = 12
_FEW_INTEGERS = 60
_TOLERANCE = 1e-6
# Searches that only pay off on a model with many integers.
_SMALL_MODEL = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True)
class Proposal:
    """`x` is None if the MILP found nothing. The bound is infinite if there is nothing to find."""

    x: Array | None
    bound: float


class Master:
    def __init__(self, model: Model, curve_error: float) -> None:
        m = self._matrices = model.matrices
        self.shares_cuts = model.shape[0] * model.shape[1] <= _FEW_PERIODS
        self._columns = np.flatnonzero(m.scope != Scope.NLP)
        self._integers = np.flatnonzero(m.kind == Kind.INTEGER)
        self._free = self._integers[m.low[self._integers] < m.high[self._integers]]
        self.free_integers = len(self._free)
        options = {"mip_heuristic_run_feasibility_jump": False}
        if self.free_integers <= _FEW_INTEGERS:
            options |= _SMALL_MODEL  # type: ignore[arg-type]
        own = self._columns
        self._solver = highs.new_solver(m.objective[own], m.low[own], m.high[own], **options)
        rows = m.rows_without(Scope.NLP)
        self.add_scaled(m.matrix[rows], m.row_low[rows], m.row_high[rows])
        self._set_integrality(True)
        used = (m.objective != 0) | (np.bincount(m.matrix.indices, minlength=len(m.low)) > 0)
        self._laws = [law for law in model.laws if used[law.value].any()]
        self._add_planes(
            [(law, planes) for law in self._laws for planes in law.first_planes(curve_error)]
        )

    def add_scaled(self, matrix: Any, low: Any, high: Any) -> None:
        """Add rows over the program's scaled columns."""
        highs.add_rows(self._solver, matrix[:, self._columns], low, high)

    def solve(self, gap: float, seconds: float, start: Array | None = None) -> Proposal:
        solver, m = self._solver, self._matrices
        highs.set_option(solver, "mip_rel_gap", gap)
        highs.set_option(solver, "mip_abs_gap", max(gap, 1e-7) / m.money)
        if start is not None and self.free_integers > _FEW_INTEGERS:
            positions = np.searchsorted(self._columns, self._free).astype(np.int32)
            solver.setSolution(len(positions), positions, start[self._free])
        proposal = self._run(seconds, integer=bool(self.free_integers))
        if proposal.x is not None:
            proposal.x[self._integers] = np.round(proposal.x[self._integers]) + 0.0
            implied = np.flatnonzero(m.kind == Kind.IMPLIED)
            proposal.x[implied] = np.round(proposal.x[implied], 4)
        return proposal

    def complete(self, columns: Array, values: Array, seconds: float) -> Array | None:
        """A solution with these columns at these values, if there is one."""
        m, positions = self._matrices, np.searchsorted(self._columns, columns).astype(np.int32)
        values = np.clip(values, m.low[columns], m.high[columns])
        self._solver.changeColsBounds(len(positions), positions, values, values)
        x = self.solve(1e-3, seconds).x
        self._solver.changeColsBounds(len(positions), positions, m.low[columns], m.high[columns])
        return x

    @contextmanager
    def watched(self, on_bound: Callable[[float], None]) -> Iterator[None]:
        """Report the bound as it rises during a long solve."""
        due = time.perf_counter() + 0.5

        def relay(event: Any) -> None:
            nonlocal due
            if time.perf_counter() > due:
                due = time.perf_counter() + 0.5
                on_bound(event.data_out.mip_dual_bound * self._matrices.money)

        self._solver.cbMipInterrupt.subscribe(relay)
        try:
            yield
        finally:
            self._solver.cbMipInterrupt.unsubscribe(relay)

    def solve_relaxed(self, seconds: float) -> Proposal:
        """Solve with integrality dropped: a cheap way to find the cuts that are missing."""
        self._set_integrality(False)
        proposal = self._run(seconds, integer=False)
        self._set_integrality(True)
        return proposal

    def cut_curves(self, x: Array, *, only_violated: bool) -> bool:
        """Add planes that touch the curves at `x`. Returns whether any was added."""
        found = []
        for law in self._laws:
            count, each, volume = law.operating_point(x)
            at = np.flatnonzero(count > 1e-6)
            for side in law.sides if at.size else ():
                if law.tangent_side == -side:
                    continue
                planes = law.touching(side, at, each[at], volume[at])
                if only_violated:
                    height = planes.by_power * x[law.power].flat[at] + planes.by_count * count[at]
                    if law.head:
                        height += planes.by_rise * x[law.head.count_times_rise].flat[at]
                    excess = side * (height - x[law.value].flat[at])
                    keep = excess > _TOLERANCE * self._matrices.scale[law.value.flat[0]]
                    planes = law.touching(side, at[keep], each[at[keep]], volume[at[keep]])
                if planes.at.size:
                    found.append((law, planes))
        self._add_planes(found)
        return bool(found)

    def exclude(self, x: Array) -> None:
        """Forbid these decisions. From here on the MILP's bound no longer holds for the case."""
        m, free = self._matrices, self._free
        signs = (x[free] <= m.low[free]) * 1.0 - (x[free] >= m.high[free])
        row = sparse.csr_array((signs, free, [0, len(free)]), (1, len(x)))
        self.add_scaled(row, 1 + signs @ x[free], INF)

    def _run(self, seconds: float, *, integer: bool) -> Proposal:
        solver, m = self._solver, self._matrices
        # For an LP, HiGHS counts the limit from its first run.
        spent = 0.0 if integer else solver.getRunTime()
        highs.set_option(solver, "time_limit", spent + max(seconds, 0.01))
        status = highs.run(solver)
        if status in (highs.Status.kInfeasible, highs.Status.kUnboundedOrInfeasible):
            return Proposal(None, INF)
        info, x = solver.getInfo(), None
        if status == highs.Status.kModelEmpty:
            return Proposal(np.zeros(len(m.low)), 0.0)
        bound = -INF
        if integer and status in (highs.Status.kOptimal, highs.Status.kTimeLimit):
            bound = info.mip_dual_bound
        elif status == highs.Status.kOptimal:
            bound = info.objective_function_value
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            x = np.zeros(len(m.low))
            x[self._columns] = solver.getSolution().col_value
            x *= m.scale
        return Proposal(x, bound * m.money)

    def _set_integrality(self, integer: bool) -> None:
        positions = np.searchsorted(self._columns, self._free).astype(np.int32)
        kinds = np.full(len(positions), integer, dtype=np.uint8)
        self._solver.changeColsIntegrality(len(positions), positions, kinds)

    def _add_planes(self, found: list[tuple[Law, Planes]]) -> None:
        if not found:
            return
        columns, values = [], []
        for law, p in found:
            rise = law.head.count_times_rise if law.head else law.value
            own = np.array([c.ravel()[p.at] for c in (law.value, law.power, law.count, rise)])
            slopes = np.array([np.ones(p.at.size), -p.by_power, -p.by_count, -p.by_rise])
            scales = self._matrices.scale[own]
            columns.append(own)
            values.append(p.side * slopes * scales / scales[0])
        indices, data = np.hstack(columns).T, np.hstack(values).T
        starts = np.arange(0, indices.size + 1, 4)
        shape = (len(indices), len(self._matrices.low))
        rows = sparse.csr_array((data.ravel(), indices.ravel(), starts), shape)
        rows.sum_duplicates()
        rows.eliminate_zeros()
        self.add_scaled(rows, 0.0, INF)
