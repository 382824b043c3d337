"""AC power flows for a whole population of injections at once."""

import heapq
from dataclasses import dataclass
from typing import Any

import numpy as np

from pshs.physics.network import Array, Grid
from pshs.physics.newton import solve_batch


@dataclass(frozen=True)
class Flows:
    """Members by buses, in per unit. The values of a member that diverged mean nothing."""

    voltage: Array
    power: Array
    converged: Array


class PowerFlow:
    """Orders a network's buses and works out its fill-in once, for any number of solves."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._order, later = _minimum_degree(len(grid.index), *grid.ends)
        self._rank = np.argsort(self._order)
        rows: list[set[int]] = [{i} for i in range(len(later))]
        for i, neighbours in enumerate(later):
            for j in self._rank[list(neighbours)].tolist():
                rows[i].add(j)
                rows[j].add(i)
        ordered = [sorted(row) for row in rows]
        entry = {ij: n for n, ij in enumerate((i, j) for i, row in enumerate(ordered) for j in row)}
        targets = [entry[i, j] for i, k in entry if k < i for j in ordered[k] if j > k]
        starts = np.cumsum([0, *map(len, ordered)])
        diagonal = [entry[i, i] for i in range(len(rows))]
        parts = starts, [j for _, j in entry], diagonal, targets
        self._pattern = tuple(np.array(part, dtype=np.int64) for part in parts)
        ends = list(zip(*(self._rank[end].tolist() for end in grid.ends), strict=True))
        corners = [[entry[e[a], e[b]] for e in ends] for a in (0, 1) for b in (0, 1)]
        self._corners = np.array(corners, dtype=int)
        self._stated = self.admittance(grid.ratios)

    def admittance(self, ratios: Array, without: int | None = None) -> Array:
        """The admittance matrix's entries for other transformer ratios, or with a branch out."""
        values = np.zeros(len(self._pattern[1]), complex)
        values[self._pattern[2]] = self.grid.shunts[self._order]
        in_service = np.arange(len(ratios)) != without
        np.add.at(values, self._corners, np.array(self.grid.admittances(ratios)) * in_service)
        return values

    def solve(
        self,
        power: Array,
        voltage: Array,
        held: Any = False,
        q_limits: tuple[Any, Any] = (-np.inf, np.inf),
        admittance: Array | None = None,
        tolerance: float = 1e-8,
    ) -> Flows:
        """Solve for net injections `power`, members by buses, starting from `voltage`.

        The reference bus keeps its voltage. So does the magnitude of a `held` bus, until its net
        reactive power meets `q_limits`.
        """

        def arranged(values: Any, dtype: type) -> Array:
            by_bus: Array = np.asarray(values, dtype)
            if by_bus.shape[-1:] == power.shape[-1:]:
                by_bus = by_bus.take(self._order, axis=-1)
            return by_bus if by_bus.shape == power.shape else np.full(power.shape, by_bus)

        solved_power, solved_voltage = arranged(power, complex), arranged(voltage, complex)
        converged = solve_batch(
            self._pattern,
            self._stated if admittance is None else admittance,
            int(self._rank[self.grid.reference]),
            solved_power,
            solved_voltage,
            arranged(held, bool),
            arranged(q_limits[0], float),
            arranged(q_limits[1], float),
            tolerance,
        )
        return Flows(
            solved_voltage.take(self._rank, 1), solved_power.take(self._rank, 1), converged
        )


def _minimum_degree(buses: int, first: Array, second: Array) -> tuple[Array, list[set[int]]]:
    """An elimination order with little fill-in, and each bus's neighbours when its turn comes."""
    neighbours: list[set[int]] = [set() for _ in range(buses)]
    for i, j in zip(first.tolist(), second.tolist(), strict=True):
        neighbours[i].add(j)
        neighbours[j].add(i)
    queue = sorted((len(own), bus) for bus, own in enumerate(neighbours))
    done: dict[int, set[int]] = {}
    while queue:
        degree, bus = heapq.heappop(queue)
        if bus in done or degree != len(neighbours[bus]):
            continue
        done[bus] = neighbours[bus]
        for other in neighbours[bus]:
            neighbours[other] = (neighbours[other] | neighbours[bus]) - {bus, other}
            heapq.heappush(queue, (len(neighbours[other]), other))
    return np.array(list(done)), list(done.values())
