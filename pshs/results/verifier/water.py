"""Rules of reservoirs: the water balance and its limits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pshs.case.problems import label
from pshs.case.schema import Case, Mode, Plant, Reservoir
from pshs.results.laws import (
    Array,
    delayed,
    downhill_flows,
    flow_of_one_unit,
    scheduled_flows,
    series,
)
from pshs.results.reserve import held_reserve
from pshs.results.schema import Dispatch, ReservoirSchedule
from pshs.results.verifier.audit import WATER_SHARE, Audit


@dataclass
class ReservoirState:
    item: str
    reservoir: Reservoir
    schedule: ReservoirSchedule
    volume: Array  # at the end of each period, from the flows and not from the stated volumes
    released: Array  # per hour, turbined or spilled
    drawn_by_reserve: Array  # water that calling the plants' reserve would take from it
    added_by_reserve: Array  # and that it would add

    @property
    def tolerance(self) -> float:
        return WATER_SHARE * self.reservoir.highest_volume


def reservoir_states(case: Case, dispatch: Dispatch) -> Iterator[ReservoirState]:
    net_inflow, released = _flows(case, dispatch)
    drawn, added = _water_behind_reserve(case, dispatch)
    for reservoir in case.reservoirs:
        name = reservoir.name
        volume = _volumes(case, reservoir, net_inflow[name])
        item, schedule = label("Reservoir", name), dispatch.reservoirs[name]
        yield ReservoirState(
            item, reservoir, schedule, volume, released[name], drawn[name], added[name]
        )


def start_volume(audit: Audit, state: ReservoirState) -> None:
    """V(0) = volume_start."""
    miss = abs(state.schedule.volume[0] - state.reservoir.volume_start)
    if miss > state.tolerance:
        rule = "does not begin at its start volume"
        audit.report(state.item, rule, 1, miss, audit.case.volume_unit)


def water_balance(audit: Audit, state: ReservoirState) -> None:
    """V(t) = V(t−1)·(1 − loss)^hours + hours × (inflow + water that arrives − water taken)."""
    mismatch = abs(state.volume - state.schedule.volume[1:])
    rule = "volume does not follow from the flows"
    audit.excess(state.item, rule, mismatch, state.tolerance, audit.case.volume_unit)


def volume_limits(audit: Audit, state: ReservoirState) -> None:
    """volume_min ≤ V(t) ≤ volume_max."""
    low, high, unit = state.reservoir.volume_min, state.reservoir.volume_max, audit.case.volume_unit
    audit.within(state.item, "volume", state.volume, low, high, state.tolerance, unit)


def spill_limits(audit: Audit, state: ReservoirState) -> None:
    """0 ≤ spill ≤ spill_max."""
    case, hours = audit.case, np.array(audit.case.period_hours)
    spilled, most = series(state.schedule.spill, case) * hours, hours * state.reservoir.spill_max
    audit.within(state.item, "spill", spilled, 0, most, state.tolerance, case.volume_unit)


def end_volume(audit: Audit, state: ReservoirState) -> None:
    """The last volume is the end volume, unless the water left has a value instead."""
    case, target = audit.case, state.reservoir.target_volume
    if target is not None and (miss := abs(state.volume[-1] - target)) > state.tolerance:
        audit.report(state.item, "misses its end volume", case.periods, miss, case.volume_unit)


def end_floor(audit: Audit, state: ReservoirState) -> None:
    """The last volume ≥ volume_end_min."""
    case, floor = audit.case, state.reservoir.volume_end_min
    if floor is not None and (lacking := floor - state.volume[-1]) > state.tolerance:
        audit.report(
            state.item, "ends below its minimum end volume", case.periods, lacking, case.volume_unit
        )


def minimum_release(audit: Audit, state: ReservoirState) -> None:
    """What is turbined and spilled ≥ release_min."""
    case, least = audit.case, series(state.reservoir.release_min, audit.case)
    lacking = np.where(least > 0, least - state.released, 0) * case.period_hours
    audit.excess(state.item, "releases too little", lacking, state.tolerance, case.volume_unit)


def reserve_backing(audit: Audit, state: ReservoirState) -> None:
    """Calling the plants' reserve for its duration would leave the volume within its limits."""
    water = np.maximum(state.volume - state.reservoir.volume_min, 0)
    room = np.maximum(np.subtract(state.reservoir.volume_max, state.volume), 0)
    lacking = np.maximum(state.drawn_by_reserve - water, state.added_by_reserve - room)
    rule = "cannot deliver the reserve offered"
    audit.excess(state.item, rule, lacking, state.tolerance, audit.case.volume_unit)


def _volumes(case: Case, reservoir: Reservoir, net_inflow: Array) -> Array:
    """Worked out from the start, so that small errors cannot add up unseen."""
    gains = net_inflow * case.period_hours
    if not reservoir.loss_per_h:
        return reservoir.volume_start + np.cumsum(gains)
    volumes = [reservoir.volume_start]
    for hours, gain in zip(case.period_hours, gains, strict=True):
        volumes.append(volumes[-1] * (1 - reservoir.loss_per_h) ** hours + gain)
    return np.array(volumes[1:])


def _flows(case: Case, dispatch: Dispatch) -> tuple[dict[str, Array], dict[str, Array]]:
    """By reservoir and per hour, the water gained, and the water released."""
    gain = {reservoir.name: series(reservoir.inflow, case) for reservoir in case.reservoirs}
    released = {reservoir.name: np.zeros(case.periods) for reservoir in case.reservoirs}
    for source, sink, flow, delay_h in downhill_flows(case, dispatch):
        gain[source] -= flow
        released[source] += flow
        if sink:
            gain[sink] += delayed(case.period_hours, flow, delay_h)
    for plant in case.plants:
        _, lifted = scheduled_flows(plant, dispatch)
        gain[plant.upper] += lifted
        if plant.lower:
            gain[plant.lower] -= lifted
    return gain, released


def _water_behind_reserve(
    case: Case, dispatch: Dispatch
) -> tuple[dict[str, Array], dict[str, Array]]:
    """By reservoir, the most water that calling either reserve would draw, and would add."""
    drawn = {reservoir.name: np.zeros((2, case.periods)) for reservoir in case.reservoirs}
    added = {reservoir.name: np.zeros((2, case.periods)) for reservoir in case.reservoirs}
    for plant in case.plants:
        up, down = (_water_moved(case, plant, dispatch, sign) for sign in (1, -1))
        drawn[plant.upper][0] += up
        added[plant.upper][1] += down
        if plant.lower:
            added[plant.lower][0] += up
            drawn[plant.lower][1] += down
    most_drawn, most_added = (
        {name: both.max(axis=0) for name, both in water.items()} for water in (drawn, added)
    )
    return most_drawn, most_added


def _water_moved(case: Case, plant: Plant, dispatch: Dispatch, sign: int) -> Array:
    """An idle plant would give upward reserve by generating, and downward reserve by pumping."""
    schedule = dispatch.plants[plant.name]
    energy = held_reserve(case, schedule, sign) * plant.reserve_duration_h
    if not energy.any():
        return energy
    running = np.array(schedule.units_running)
    by_pump = running < 0 if sign > 0 else running <= 0
    pumped, turbined = map(_worst_water_per_mwh, (plant.pump or plant.generate, plant.generate))
    return energy * np.where(by_pump, pumped, turbined)


def _worst_water_per_mwh(mode: Mode) -> float:
    groups = mode.flow_by_volume or mode.power_by_volume
    volumes = np.array([group.volume for group in groups] or [0.0])
    flows = flow_of_one_unit(mode, np.full(len(volumes), mode.p_max_mw), volumes)
    return float(flows.max() / mode.p_max_mw) if mode.p_max_mw else 0.0
