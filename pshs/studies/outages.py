"""The N-1 report: what each line's outage does to a schedule, in each period."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pshs.case.schema import Case
from pshs.case.topology import each_island, in_service, periods_by_outage
from pshs.physics.network import Array, Grid
from pshs.results.laws import series
from pshs.results.phrases import listing
from pshs.results.schema import Dispatch, Outage, Result
from pshs.results.verifier.audit import BALANCE_MW, VOLTAGE_PU
from pshs.results.verifier.network import net_injections, transformer_settings


@dataclass(frozen=True)
class _After:
    """Periods by lines or buses, after one outage."""

    flow_mw: Array
    voltage_pu: Array | None
    converged: Array


def outage_report(case: Case, result: Result, seconds: float = math.inf) -> list[Outage]:
    """One row for each line in service, period and scenario; on an AC network by full power flows.

    Units keep their output, and hold their voltage within their reactive limits. The
    reference bus takes the change in losses. After `seconds`, the remaining lines are left out.
    """
    if case.grid is None or not result.has_schedule:
        return []
    deadline, rows = time.perf_counter() + seconds, list[Outage]()
    for scenario, dispatch in result.by_scenario.items():
        for out, periods in periods_by_outage(case.grid, case.periods).items():
            for island in each_island(in_service(case.grid, out)):
                for of_line in _outages_on(case, Grid(island), dispatch, scenario, periods):
                    rows += of_line
                    if time.perf_counter() > deadline:
                        return rows
    return rows


def _outages_on(
    case: Case, island: Grid, dispatch: Dispatch, scenario: str | None, periods: list[int]
) -> Iterator[list[Outage]]:
    """The rows of each line of an island, for the periods in which it is one."""
    if not island.network.branches:
        return
    ratings = np.nan_to_num(island.branch_series("outage_rating_mw", case.periods), nan=np.inf)
    splits = np.isnan(np.diag(island.outage_factors))
    after = (_AcOutages if case.is_ac else _DcOutages)(case, island, dispatch, periods)
    for line, branch in enumerate(island.network.branches):
        rows = [
            Outage(line=branch.name, period=t + 1, scenario=scenario, outcome="splits")
            for t in periods
        ]
        if not splits[line]:
            state = after(line)
            rows = [
                _judged(row, island, ratings[row.period - 1], state, n)
                for n, row in enumerate(rows)
            ]
        yield rows


def outage_summary(case: Case, rows: list[Outage]) -> str:
    words = {
        "overload": "overload a line",
        "voltage": "leave a voltage outside its limits",
        "collapse": "have no power flow",
        "splits": "split the grid",
    }
    counts = {outcome: sum(row.outcome == outcome for row in rows) for outcome in words}
    found = [f"{count} {words[outcome]}" for outcome, count in counts.items() if count]
    text = f"Of {len(rows)} line outages by period, {listing(found) or 'none breaks a limit'}."
    lines = case.grid.branches if case.grid else ()
    line_periods = sum(case.periods - len(set(line.outage_periods)) for line in lines)
    if unchecked := line_periods * len(case.probabilities) - len(rows):
        text += f" The time limit left {unchecked} more unchecked; a longer one would reach them."
    return text


def _judged(row: Outage, grid: Grid, ratings: Array, state: _After, t: int) -> Outage:
    if not state.converged[t]:
        row.outcome = "collapse"
        return row
    row.outcome, loading = "secure", state.flow_mw[t] / ratings
    if state.voltage_pu is not None:
        voltage = state.voltage_pu[t]
        outside = np.maximum(
            grid.bus_values("v_min_pu") - voltage, voltage - grid.bus_values("v_max_pu")
        )
        bus = int(outside.argmax() if outside.max() > VOLTAGE_PU else voltage.argmin())
        row.worst_bus, row.voltage_pu = grid.network.buses[bus].name, float(voltage[bus])
        row.outcome = "voltage" if outside.max() > VOLTAGE_PU else "secure"
    if loading.any():
        row.worst_line = grid.network.branches[int(loading.argmax())].name
        row.loading = float(loading.max())
    if (state.flow_mw[t] - ratings > BALANCE_MW).any():
        row.outcome = "overload"
    return row


class _DcOutages:
    def __init__(self, case: Case, grid: Grid, dispatch: Dispatch, periods: list[int]) -> None:
        self._factors = grid.outage_factors
        self._flows = np.array(
            [dispatch.branches[b.name].p_from_mw for b in grid.network.branches]
        ).T[periods]

    def __call__(self, line: int) -> _After:
        flows = self._flows + self._flows[:, [line]] * self._factors[:, line]
        return _After(abs(flows), None, np.ones(len(flows), bool))


class _AcOutages:
    def __init__(self, case: Case, grid: Grid, dispatch: Dispatch, periods: list[int]) -> None:
        from pshs.physics.power_flow import PowerFlow

        self._grid, self._flow, base = grid, PowerFlow(grid), grid.network.base_mva
        injected = net_injections(case, dispatch)
        self._power = np.array([injected[name] for name in grid.index]).T[periods] / base
        buses = [dispatch.buses[name] for name in grid.index]
        angles = np.radians([series(bus.angle_deg, case) for bus in buses])
        self._voltage = (np.array([bus.v_pu for bus in buses]) * np.exp(1j * angles)).T[periods]
        taps, shifts = np.array(
            [transformer_settings(case, branch, dispatch) for branch in grid.network.branches]
        ).transpose(1, 2, 0)
        self._ratios = (taps * np.exp(1j * np.radians(shifts)))[periods]
        self._q_limits = self._power.imag + _reactive_room(case, grid, dispatch)[:, periods] / base

    def __call__(self, line: int) -> _After:
        voltage, converged = self._voltage.copy(), np.zeros(len(self._power), bool)
        settings, group = np.unique(self._ratios, axis=0, return_inverse=True)
        for number, ratios in enumerate(settings):
            t = group == number
            low, high = self._q_limits[:, t]
            admittance = self._flow.admittance(ratios, without=line)
            flows = self._flow.solve(
                self._power[t], voltage[t], high > low, (low, high), admittance
            )
            voltage[t], converged[t] = flows.voltage, flows.converged
        voltage[~converged] = 1
        carried = abs(np.real(self._grid.branch_powers(voltage, self._ratios))).max(axis=0)
        carried[:, line] = 0
        return _After(carried * self._grid.network.base_mva, abs(voltage), converged)


def _reactive_room(case: Case, grid: Grid, dispatch: Dispatch) -> Array:
    """How far the reactive power at each bus can move down and up, in MVAr."""
    room = np.zeros((2, case.periods, len(grid.index)))
    for table in ("thermal_units", "plants", "markets", "renewables"):
        for device in getattr(case, table):
            if device.bus not in grid.index:
                continue
            part, count = getattr(dispatch, table)[device.name], np.ones(case.periods)
            if table == "plants":
                count = np.abs(part.units_running)
            elif table == "thermal_units":
                available = ~np.isin(np.arange(1, case.periods + 1), device.outage_periods)
                count = np.array(part.on) | (available & device.condenser)
            limits = np.outer([device.q_min_mvar, device.q_max_mvar], count)
            room[..., grid.index[device.bus]] += limits - series(part.q_mvar, case)
    return room
