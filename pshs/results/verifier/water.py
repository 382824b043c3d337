"""The water balance and the reservoirs' limits."""

import numpy as np

from pshs.case.problems import label
from pshs.case.schema import Mode
from pshs.results.laws import flow_of_one_unit, plant_flows, series
from pshs.results.schema import Dispatch
from pshs.results.verifier.audit import WATER_SHARE, Audit


def check_water(audit: Audit, dispatch: Dispatch) -> None:
    case, unit = audit.case, audit.case.volume_unit
    hours = np.array(case.period_hours)
    gain = {r.name: series(r.inflow, case) for r in case.reservoirs}
    # Water that calling the reserve would take from a reservoir, and would add to it.
    drawn = {name: np.zeros(case.periods) for name in gain}
    added = {name: np.zeros(case.periods) for name in gain}
    for plant in case.plants:
        schedule = dispatch.plants[plant.name]
        opening = np.array(dispatch.reservoirs[plant.upper].volume[:-1])
        running, power = np.array(schedule.units_running), np.array(schedule.p_mw)
        released, lifted = plant_flows(plant, running, power, opening)
        backing = series(schedule.reserve_mw, case) * plant.reserve_duration_h
        backing = backing * _worst_water_per_mwh(plant.generate)
        gain[plant.upper] += lifted - released
        drawn[plant.upper] += backing
        if plant.lower:
            gain[plant.lower] += released - lifted
            added[plant.lower] += backing
    for reservoir in case.reservoirs:
        spill = series(dispatch.reservoirs[reservoir.name].spill, case)
        gain[reservoir.name] -= spill
        if reservoir.spill_to:
            gain[reservoir.spill_to] += spill
    for reservoir in case.reservoirs:
        name, stated = reservoir.name, dispatch.reservoirs[reservoir.name]
        item, tolerance = label("Reservoir", name), WATER_SHARE * reservoir.volume_max
        low, high, target = reservoir.volume_min, reservoir.volume_max, reservoir.target_volume
        # Summed from the start, so that small errors cannot add up unseen.
        volume = reservoir.volume_start + np.cumsum(gain[name] * hours)
        if abs(offset := stated.volume[0] - reservoir.volume_start) > tolerance:
            audit.report(item, "does not begin at its start volume", 1, abs(offset), unit)
        mismatch = abs(volume - stated.volume[1:])
        audit.excess(item, "volume does not follow from the flows", mismatch, tolerance, unit)
        audit.within(item, "volume", volume, low, high, tolerance, unit)
        spilled = series(stated.spill, case) * hours
        audit.within(item, "spill", spilled, 0, reservoir.spill_max * hours, tolerance, unit)
        if target is not None and abs(volume[-1] - target) > tolerance:
            audit.report(
                item, "misses its end volume", case.periods, abs(volume[-1] - target), unit
            )
        lacking = np.maximum(
            drawn[name] - np.maximum(volume - low, 0), added[name] - np.maximum(high - volume, 0)
        )
        audit.excess(item, "cannot back the reserve offered", lacking, tolerance, unit)


def _worst_water_per_mwh(turbine: Mode) -> float:
    groups = turbine.flow_by_volume or turbine.power_by_volume
    volumes = np.array([group.volume for group in groups] or [0.0])
    flows = flow_of_one_unit(turbine, np.full(len(volumes), turbine.p_max_mw), volumes)
    return float(flows.max() / turbine.p_max_mw) if turbine.p_max_mw else 0.0
