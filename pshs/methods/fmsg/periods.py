"""One period at a given water price: its problem for F-MSG, and the choice of its modes."""

from dataclasses import dataclass

import numpy as np

from pshs.case.schema import Curve, Mode
from pshs.methods.fmsg.bound_search import Point, search
from pshs.methods.fmsg.lagrangian import Problem
from pshs.methods.fmsg.settings import FmsgSettings
from pshs.methods.system import State, System
from pshs.physics.network import Array
from pshs.physics.power_flow import PowerFlow

Span = tuple[float, float]


@dataclass(frozen=True)
class Choice:
    """Which units are on, the plant's mode (+ generating, − pumping) and its range in MW."""

    on: tuple[bool, ...]
    mode: int = 0
    span: Span = (0.0, 0.0)


@dataclass(frozen=True)
class Solved:
    choice: Choice
    point: Point
    p_mw: Array
    q_mvar: Array

    @property
    def cost(self) -> float:
        return self.point.cost if self.point.feasible else np.inf


class Periods:
    def __init__(self, system: System, settings: FmsgSettings) -> None:
        assert system.grid
        self._system, self._settings, self._grid = system, settings, system.grid
        self._base, self._flow = system.grid.network.base_mva, PowerFlow(system.grid)
        self._taps = np.array([b.tap_range for b in system.grid.network.branches]).reshape(-1, 2).T
        self._shifts = system.grid.ratios / abs(system.grid.ratios)
        self._known: dict[object, tuple[Solved, float]] = {}

    def best(self, t: int, price: float, modes: dict[int, Span]) -> Solved:
        """The cheapest of the plant's modes, each with its units switched one at a time."""
        units, found = self._system.units, []
        for mode, span in modes.items():
            best = self.solve(t, Choice((True,) * len(units), mode, span), price)
            while True:
                on, rivals = best.choice.on, []
                for i in (i for i, unit in enumerate(units) if on[i] and not unit.must_run):
                    choice = Choice((*on[:i], False, *on[i + 1 :]), mode, span)
                    rivals.append(self.solve(t, choice, price, best.cost))
                rival = min(rivals, key=lambda solved: solved.cost, default=None)
                # Too many units can be infeasible too, at a low load.
                if rival is None or not (rival.cost < best.cost or self._oversupplied(t, best)):
                    break
                best = rival
            found.append(best)
        return min(found, key=lambda solved: solved.cost)

    def solve(self, t: int, choice: Choice, price: float, to_beat: float = np.inf) -> Solved:
        system = self._system
        key = system.demand[t].tobytes(), system.hours[t], choice, price * abs(choice.mode)
        if key not in self._known or not (
            self._known[key][0].point.feasible or self._known[key][1] >= to_beat
        ):
            low, high = self._limits(choice)
            problem = self._problem(t, choice, price, low, high)
            point = search(problem, self._start(t, low, high), self._settings, to_beat)
            at_devices = (
                point.values[: 2 * len(system.held)].reshape(2, -1)[:, system.bus] * self._base
            )
            self._known[key] = Solved(choice, point, *np.clip(at_devices, low, high)), to_beat
        return self._known[key][0]

    def state(self, solved: list[Solved]) -> tuple[State, Array]:
        """The periods as one schedule, with their transformer ratios."""
        buses, plants = len(self._system.held), len(self._system.case.plants)
        x = np.array([period.point.x for period in solved])
        on = np.array([[*s.choice.on, *[s.choice.mode] * plants] for s in solved], dtype=bool)
        voltage = x[:, :buses] * np.exp(1j * x[:, buses : 2 * buses])
        p_mw, q_mvar = np.array([(s.p_mw, s.q_mvar) for s in solved]).transpose(1, 0, 2)
        return State(p_mw, q_mvar, on, voltage, np.ones(len(x), bool)), x[
            :, 2 * buses :
        ] * self._shifts

    def _oversupplied(self, t: int, solved: Solved) -> bool:
        least = self._limits(solved.choice)[0][0].sum()
        return not solved.point.feasible and least > self._system.demand[t].real.sum()

    def _limits(self, choice: Choice) -> tuple[Array, Array]:
        """Least and greatest (P, Q) of each device, in MW and MVAr."""
        system, plants = self._system, len(self._system.case.plants)
        on = np.array([*choice.on, *[choice.mode] * plants], dtype=bool)
        low = np.array(
            [
                on * np.r_[system.p_min, [choice.span[0]] * plants],
                (on | system.condenser) * system.q_min,
            ]
        )
        high = np.array(
            [
                on * np.r_[system.p_max, [choice.span[1]] * plants],
                (on | system.condenser) * system.q_max,
            ]
        )
        return low, high

    def _problem(self, t: int, choice: Choice, price: float, low: Array, high: Array) -> Problem:
        system, grid, case = self._system, self._grid, self._system.case
        curve = np.zeros((len(system.held), 7))
        priced = (1 - case.weight) * case.emission_price_per_kg
        for bus, unit, on in zip(system.bus, system.units, choice.on, strict=False):
            self._add(curve[bus], unit.fuel, on * case.weight * system.hours[t], 3)
            self._add(curve[bus], unit.emission, on * priced * system.hours[t], 5)
        if choice.mode:  # equation 24: water released costs the price, water lifted earns it
            flow = mode_of(system, choice.mode).flow or Curve()
            self._add(
                curve[system.bus[-1]], flow, choice.mode * price * system.hours[t], 3, choice.mode
            )
        lines = np.tile(np.nan_to_num(grid.branch_values("p_max_mw"), nan=1e9), 2) / self._base
        angles = np.arange(len(system.held)) != grid.reference
        return Problem(
            np.array(grid.ends),
            np.array(grid.admittances(self._shifts)),
            grid.shunts,
            system.demand[t] / self._base,
            curve,
            np.r_[(low @ system.at_bus).ravel() / self._base, system.v_min, self._taps[0], -lines],
            np.r_[(high @ system.at_bus).ravel() / self._base, system.v_max, self._taps[1], lines],
            np.r_[system.v_min < system.v_max, angles, self._taps[0] < self._taps[1]] * 1.0,
        )

    def _add(self, row: Array, curve: Curve, factor: float, slot: int, sign: int = 1) -> None:
        scale = sign * self._base
        row[:3] += factor * np.array(
            [curve.constant, curve.linear * scale, curve.quadratic * scale**2]
        )
        row[slot : slot + 2] = factor * curve.exp_amplitude, curve.exp_rate * scale

    def _start(self, t: int, low: Array, high: Array) -> Array:
        """The initial step: one power flow, with the devices equally far along their ranges."""
        system, demand = self._system, self._system.demand[t]
        along = (demand.real.sum() - low[0].sum()) / max((high - low)[0].sum(), 1e-9)
        power = (low[0] + np.clip(along, 0, 1) * (high - low)[0]) @ system.at_bus - demand
        size = np.clip(system.v_max[self._grid.reference], system.v_min, system.v_max)
        flat, held = (
            size * np.exp(1j * self._grid.no_load_angles),
            (high - low)[1] @ system.at_bus > 0,
        )
        flows = self._flow.solve(power[None] / self._base, flat, held)
        voltage = flows.voltage[0] if flows.converged[0] else flat
        taps = np.clip(abs(self._grid.ratios), *self._taps)
        return np.r_[np.clip(abs(voltage), system.v_min, system.v_max), np.angle(voltage), taps]


def mode_of(system: System, sign: int) -> Mode:
    plant = system.case.plants[0]
    return plant.pump if sign < 0 and plant.pump else plant.generate
