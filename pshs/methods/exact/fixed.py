"""The continuous problem that is left once modes and commitment are fixed."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pshs.methods.exact import highs
from pshs.methods.exact.model.core import Model
from pshs.methods.exact.program import INF, Kind, Scope
from pshs.physics.network import Array


@dataclass(frozen=True)
class Solution:
    """Values in the case's units, and each row's dual: the objective's fall as its bound rises."""

    x: Array
    duals: Array
    feasible: bool


@dataclass(frozen=True)
class Bounds:
    """Scaled bounds of every column and of the kept rows, for one set of decisions."""

    low: Array
    high: Array
    row_low: Array
    row_high: Array
    low_source: Array  # which single-column row set each bound, or −1
    high_source: Array


class Fixed:
    """Rows left with one column become its bounds: an interior-point solver needs the room."""

    def __init__(self, model: Model) -> None:
        self.model = model
        m = self.matrices = model.matrices
        self.live = ~m.is_decision & (m.scope != Scope.MILP)
        self.live_matrix = m.matrix @ sparse.diags_array(self.live * 1.0)
        self.live_matrix.eliminate_zeros()
        counts, visible = np.diff(self.live_matrix.indptr), m.rows_without(Scope.MILP)
        nonlinear = abs(self.live_matrix) @ (m.kind == Kind.DEFINED) > 0
        kept = visible & ((counts > 1) | nonlinear | m.elastic)
        self.rows = np.flatnonzero(kept)
        self._single_rows = np.flatnonzero(visible & ~kept & (counts == 1))
        first = self.live_matrix.indptr[self._single_rows]
        self._single_columns = self.live_matrix.indices[first]
        self._single_values = self.live_matrix.data[first]

    def bounds(self, x: Array) -> Bounds:
        m, columns = self.matrices, self._single_columns
        given = m.matrix @ (x * m.is_decision)
        row_low, row_high = m.row_low - given, m.row_high - given
        edges = np.sort(
            np.array([row_low, row_high])[:, self._single_rows] / self._single_values, 0
        )
        low, high = m.low.copy(), m.high.copy()
        np.maximum.at(low, columns, edges[0])
        np.minimum.at(high, columns, edges[1])
        sources = []
        for edge, bound in zip(edges, (low, high), strict=True):
            source = np.full(len(low), -1)
            setters = np.flatnonzero(np.isclose(edge, bound[columns], 1e-12, 1e-12))[::-1]
            source[columns[setters]] = setters
            sources.append(source)
        high = np.where(high - low < 1e-9, low, high)
        # A row whose columns are all pinned would only make the equations dependent.
        movable = abs(self.live_matrix) @ (low < high) > 0
        idle = ~(movable | m.elastic)[self.rows]
        row_low, row_high = row_low[self.rows], row_high[self.rows]
        return Bounds(
            low, high, np.where(idle, -INF, row_low), np.where(idle, INF, row_high), *sources
        )

    def solution(
        self, bounds: Bounds, scaled: Array, row_duals: Array, column_duals: Array, feasible: bool
    ) -> Solution:
        """Undo the scaling, and hand each bound's dual back to the row it came from."""
        m = self.matrices
        duals = np.zeros(len(m.row_low))
        duals[self.rows] = row_duals
        source = np.where(column_duals > 0, bounds.high_source, bounds.low_source)
        named = source >= 0
        duals[self._single_rows[source[named]]] = (
            column_duals[named] / self._single_values[source[named]]
        )
        return Solution(scaled * m.scale, duals * m.money / m.row_scale, feasible)

    def solve_linearised(self, x: Array, extra_load_mw: float = 0.0) -> Solution | None:
        """Solve as an LP with each curve replaced by its tangent at `x`. Not for AC networks."""
        m, bounds = self.matrices, self.bounds(x)
        low, high = (np.where(self.live, edge, x / m.scale) for edge in (bounds.low, bounds.high))
        solver = highs.new_solver(m.objective, low, high)
        extra = np.zeros(len(m.row_low))
        extra[self.model.p_balance] = extra_load_mw
        extra = (extra / m.row_scale)[self.rows]
        matrix = self.live_matrix[self.rows]
        highs.add_rows(solver, matrix, bounds.row_low + extra, bounds.row_high + extra)
        for law in self.model.laws:
            count, each, volume = law.operating_point(x)
            by_power, by_volume = law.gradient(each, volume)
            level = count * (law.f(each, volume) - by_power * each - by_volume * volume)
            columns = np.array([law.value, law.power, law.head.volume if law.head else law.power])
            columns = columns.reshape(3, -1)
            size = m.scale[columns[0]]
            values = (
                np.array([size * 0 + 1, -by_power, -by_volume * count]) * m.scale[columns] / size
            )
            entries = values.ravel(), (np.tile(np.arange(count.size), 3), columns.ravel())
            highs.add_rows(
                solver, sparse.csr_array(entries, (count.size, len(x))), level / size, level / size
            )
        status = highs.run(solver)
        if status == highs.Status.kModelEmpty:
            return Solution(x, np.zeros(len(m.row_low)), True)
        if status != highs.Status.kOptimal:
            return None
        found = solver.getSolution()
        row_duals = -np.array(found.row_dual[: len(self.rows)])
        return self.solution(
            bounds, np.array(found.col_value), row_duals, -np.array(found.col_dual), True
        )
