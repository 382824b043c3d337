"""Thermal units and plants on a network, for methods that work by repeated power flows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pshs.case.schema import Case, Curve, Plant, ThermalUnit
from pshs.methods.schedule import Series, ac_series, build_dispatches, plant_series
from pshs.physics import curves
from pshs.physics.network import Array, Grid
from pshs.physics.power_flow import PowerFlow
from pshs.results.schema import Dispatch

ALL = slice(None)


@dataclass(frozen=True)
class State:
    """Members by periods by devices or buses. The swing unit's powers are the power flow's."""

    p_mw: Array
    q_mvar: Array
    on: Array
    voltage: Array
    converged: Array


class System:
    """Devices are the thermal units, then the plants. The swing unit balances each flow."""

    def __init__(self, case: Case, *, regulate: bool = False) -> None:
        """With `regulate`, every unit's bus is held, at its highest voltage."""
        self.case, self.hours = case, np.array(case.period_hours)
        self.units = case.thermal_units
        self.devices: list[ThermalUnit | Plant] = [*case.thermal_units, *case.plants]
        self.grid = Grid(case.grid) if case.grid else None
        index = {name: i for i, name in enumerate(case.bus_names)}
        self.bus = np.array([index[case.bus_of(device)] for device in self.devices], dtype=int)
        self.at_bus = np.eye(len(index))[self.bus]
        self.demand = np.zeros((case.periods, len(index)), complex)
        for load in case.loads:
            self.demand[:, index[case.bus_of(load)]] += np.add(
                load.p_mw, 1j * np.array(load.q_mvar or 0)
            )
        self.p_min, self.p_max = np.array([(u.p_min_mw, u.p_max_mw) for u in self.units]).T
        limits = [(device.q_min_mvar or 0, device.q_max_mvar or 0) for device in self.devices]
        self.q_min, self.q_max = np.array(limits, dtype=float).T
        self.condenser = np.array([getattr(device, "condenser", False) for device in self.devices])
        self.swing = int(np.argmax(self.p_max - self.p_min))
        if self.grid:
            self.swing = int(np.argmax(self.bus == self.grid.reference))
            self.v_min, self.v_max = (
                self.grid.bus_values(f"v_{edge}_pu") for edge in ("min", "max")
            )
            self.held = self.at_bus.any(axis=0) & ((self.v_min == self.v_max) | regulate)
            self.held[self.grid.reference] = False
            size = np.where(self.held, self.v_max, self.v_max[self.grid.reference])
            self._start = size * np.exp(1j * self.grid.no_load_angles)
            self._flow = PowerFlow(self.grid)

    def weighted(self, fuel: Array, emission: Array) -> Array:
        case = self.case
        return case.weight * fuel + (1 - case.weight) * case.emission_price_per_kg * emission

    def rates(
        self, p_mw: Array, function: Callable[..., Any] = curves.evaluate
    ) -> tuple[Array, Array]:
        """Each thermal unit's fuel and emission per hour, or with `curves.slope` their slopes."""

        def along(shapes: list[Curve]) -> Array:
            return np.stack([function(c, p_mw[..., i]) for i, c in enumerate(shapes)], -1)

        return along([u.fuel for u in self.units]), along([u.emission for u in self.units])

    def flow(self, p_mw: Array, q_mvar: Array, on: Array, periods: slice = ALL) -> State:
        """Solve each member's periods. What is given for the swing unit is replaced."""
        p_mw, q_mvar, demand = p_mw.copy(), q_mvar * (on | self.condenser), self.demand[periods]
        if self.grid is None:
            p_mw[..., self.swing] += demand.real.sum(axis=-1) - p_mw.sum(axis=-1)
            return State(
                p_mw, q_mvar, on, np.ones_like(p_mw[..., :1]), np.ones(p_mw.shape[:-1], bool)
            )
        base, reference, buses = self.grid.network.base_mva, self.grid.reference, len(self.held)
        wanted = (p_mw + 1j * q_mvar) @ self.at_bus - demand
        low = high = np.zeros(1)
        if self.held.any():
            spinning = np.broadcast_to(on | self.condenser, p_mw.shape)
            low, high = (
                (spinning * q) @ self.at_bus - demand.imag for q in (self.q_min, self.q_max)
            )
        limits = [(edge / base).reshape(-1, edge.shape[-1]) for edge in (low, high)]
        flows = self._flow.solve(
            wanted.reshape(-1, buses) / base, self._start, self.held, (limits[0], limits[1])
        )
        converged = flows.converged.reshape(p_mw.shape[:-1])
        found = np.where(converged[..., None], base * flows.power.reshape(wanted.shape), wanted)
        p_mw[..., self.swing] += (found - wanted)[..., reference].real
        q_mvar[..., self.swing] += (found - wanted)[..., reference].imag
        if self.held.any():
            # The units of a held bus stand equally far along their reactive ranges.
            along = ((found.imag - low) / np.maximum(high - low, 1e-9))[..., self.bus]
            shared = spinning * (self.q_min + along * (self.q_max - self.q_min))
            q_mvar = np.where(self.held[self.bus], shared, q_mvar)
        voltage = np.where(converged[..., None], flows.voltage.reshape(wanted.shape), 1)
        return State(p_mw, q_mvar, on, voltage, converged)

    def dispatch(self, p_mw: Array, q_mvar: Array, on: Array) -> Dispatch:
        """The schedule of one member, given as periods by devices."""
        state = self.flow(p_mw, q_mvar, on)
        ratios = self.grid.ratios if self.grid else None
        return self.record(state, ratios)

    def record(self, state: State, ratios: Array | None) -> Dispatch:
        series: Series = {}
        for i, device in enumerate(self.devices):
            table = "thermal_units" if i < len(self.units) else "plants"
            series[table, device.name, "p_mw"] = state.p_mw[:, i]
            series[table, device.name, "q_mvar"] = state.q_mvar[:, i]
            if table == "thermal_units":
                series[table, device.name, "on"] = state.on[:, i]
        power = state.p_mw[:, len(self.units) :]
        series |= plant_series(self.case, np.sign(power) * state.on[:, len(self.units) :], power)
        if self.grid and ratios is not None:
            series |= ac_series(self.grid, abs(state.voltage), np.angle(state.voltage), ratios)
        return build_dispatches(self.case, series)[0]
