"""Valid cuts that stand in for the AC network in the MILP.

Weigh one period's network rows by any multipliers y and add them up. The voltages enter the
sum as a Hermitian form V*·H·V, which cannot be below H's least eigenvalue times Σ|V|². That
leaves a linear inequality in the devices' powers alone. It holds whatever y is and in every
period, and with an AC optimum's multipliers it is usually tight.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pshs.methods.exact.fixed import Fixed, Solution
from pshs.methods.exact.master import Master
from pshs.methods.exact.program import INF, Scope, digest
from pshs.physics.network import Array

_VIOLATION = 1e-5
_BATCH_ENTRIES = 4_000_000


@dataclass(frozen=True)
class Cuts:
    """One cut a row: multipliers of the scaled network rows, and a floor under their form."""

    multipliers: Array
    floors: Array


class NetworkCuts:
    def __init__(self, fixed: Fixed, master: Master) -> None:
        model, m = fixed.model, fixed.matrices
        assert model.lifted
        self._lifted, self._matrices, self._master = model.lifted, m, master
        rows = np.concatenate(model.lifted.rows, axis=-1)
        self._rows = rows.reshape(-1, rows.shape[-1])
        self._products = model.lifted.products.reshape(len(self._rows), -1)
        one_period = m.matrix[self._rows[0]]
        self._on_products = one_period[:, self._products[0]]
        self._on_squared_flows = one_period[:, model.lifted.squared_flow[0, 0]]
        self._on_devices = m.matrix @ sparse.diags_array((m.scope != Scope.NLP) * 1.0)
        low, high = m.row_low[self._rows], m.row_high[self._rows]
        self._signs = np.where(np.isinf(low[0]), 0, -INF), np.where(np.isinf(high[0]), 0, INF)
        self._low, self._high = (np.where(np.isinf(edge), 0, edge) for edge in (low, high))
        bounds, w = fixed.bounds(np.zeros(len(m.low))), model.lifted.w[0, 0]
        self._sum_of_squares = bounds.low[w].sum(), bounds.high[w].sum()
        self.pool = Cuts(np.empty((0, rows.shape[-1])), np.empty(0))
        # Supply must cover load and losses: every active power balance, weighed alike.
        losses = -1.0 * np.isin(self._rows[:1], model.p_balance)
        self.adopt(Cuts(losses, self._floors(losses, np.zeros_like(self._products[:1]))[0]))

    @property
    def network(self) -> bytes:
        """All that a cut's validity rests on. Loads and limits are read anew for each period."""
        flows = self._lifted.limited_flow
        matrices = [sparse.csr_array(m) for m in (self._on_products, self._on_squared_flows, flows)]
        parts = [part for m in matrices for part in (m.data, m.indices, m.indptr)]
        return digest([*parts, self._lifted.pairs, *self._signs, np.array(self._sum_of_squares)])

    def adopt(self, cuts: Cuts) -> None:
        """Add valid cuts to every period."""
        self.remember(cuts)
        self._add(cuts, *np.indices((len(cuts.floors), len(self._rows))).reshape(2, -1))

    def learn(self, solution: Solution) -> float:
        """Cut at a solution. Returns by how much, in money, the cuts fall short of touching it."""
        cuts, attained, money = self._cuts_at(solution)
        if self._master.shares_cuts:
            self.adopt(cuts)
        else:
            self.remember(cuts)
            self._add(cuts, *[np.arange(len(self._rows))] * 2)
        return float((attained - cuts.floors) @ money)

    def follow(self, solution: Solution) -> None:
        """Add the network's linearisation at a solution. It guides a search but proves nothing."""
        cuts, attained, _ = self._cuts_at(solution)
        loose = np.flatnonzero(attained - cuts.floors > _VIOLATION)
        self._add(Cuts(cuts.multipliers, attained), loose, loose)

    def separate(self, x: Array) -> bool:
        """Give each period the pooled cut that `x` breaks most. Returns whether there was any."""
        activity = (self._on_devices @ (x / self._matrices.scale))[self._rows]
        y = self.pool.multipliers
        excess = np.maximum(y, 0) @ (activity - self._high).T + self.pool.floors[:, None]
        excess += np.minimum(y, 0) @ (activity - self._low).T
        periods = np.flatnonzero(excess.max(axis=0) > _VIOLATION)
        self._add(self.pool, excess.argmax(axis=0)[periods], periods)
        return bool(periods.size)

    def remember(self, cuts: Cuts) -> None:
        multipliers = np.vstack([self.pool.multipliers, cuts.multipliers])
        self.pool = Cuts(multipliers, np.r_[self.pool.floors, cuts.floors])

    def _cuts_at(self, solution: Solution) -> tuple[Cuts, Array, Array]:
        y = np.clip((solution.duals * self._matrices.row_scale)[self._rows], *self._signs)
        size = np.maximum(abs(y[:, : 2 * self._lifted.w.shape[-1]]).max(axis=1), 1e-9)
        size = np.maximum(size, 1e-3 * abs(y).max(axis=1))
        y = y / size[:, None]
        # HiGHS drops tiny coefficients, so the floor is worked out without them too.
        y[abs(y) < 1e-7] = 0
        floors, attained = self._floors(y, solution.x[self._products])
        return Cuts(y, floors), attained, size

    def _floors(self, y: Array, products: Array) -> tuple[Array, Array]:
        """The least that each weighted sum of rows can be, and what it is at `products`."""
        lifted, form = self._lifted, y @ self._on_products
        # |S|² lies above its tangent, which is linear in the products.
        on_flows, flows = y @ self._on_squared_flows, products @ lifted.limited_flow.T
        form = form + 2 * ((on_flows * flows.conj()) @ lifted.limited_flow).real
        constant = -(on_flows * abs(flows) ** 2).sum(axis=1)
        nodes, (first, second) = lifted.w.shape[-1], lifted.pairs
        diagonal, real, imaginary = np.split(form, [nodes, nodes + len(first)], axis=1)
        least = np.empty(len(y))
        for batch in np.array_split(
            np.arange(len(y)), min(len(y), len(y) * nodes**2 // _BATCH_ENTRIES + 1)
        ):
            hermitian = np.zeros((len(batch), nodes, nodes), complex)
            hermitian[:, range(nodes), range(nodes)] = diagonal[batch]
            hermitian[:, second, first] = (real[batch] - 1j * imaginary[batch]) / 2
            least[batch] = np.linalg.eigvalsh(hermitian)[:, 0]
        floors = constant + np.minimum(*(least * total for total in self._sum_of_squares))
        return floors, constant + (form * products).sum(axis=1)

    def _add(self, cuts: Cuts, which: Array, periods: Array) -> None:
        y = cuts.multipliers[which]
        edge = np.where(y > 0, self._high[periods], self._low[periods])
        starts = np.arange(len(y) + 1) * y.shape[1]
        shape = (len(y), self._on_devices.shape[0])
        weights = sparse.csr_array((y.ravel(), self._rows[periods].ravel(), starts), shape)
        self._master.add_scaled(
            weights @ self._on_devices, -INF, (y * edge).sum(axis=1) - cuts.floors[which]
        )
