"""Cost, emission and efficiency of a schedule, from the case's true curves."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from pshs.case.schema import Case, Plant, ThermalUnit
from pshs.results import laws
from pshs.results.schema import Dispatch, PlantSchedule, UnitSchedule


@dataclass(frozen=True)
class Totals:
    cost: float
    fuel_cost: float
    emission_kg: float

    def objective(self, case: Case) -> float:
        priced_emission = case.emission_price_per_kg * self.emission_kg
        return case.weight * self.cost + (1 - case.weight) * priced_emission


def expected_totals(case: Case, dispatches: Sequence[Dispatch]) -> Totals:
    rows = [astuple(scenario_totals(case, dispatch)) for dispatch in dispatches]
    return Totals(*(np.array(case.probabilities) @ np.array(rows)).tolist())


def scenario_totals(case: Case, dispatch: Dispatch) -> Totals:
    hours = np.array(case.period_hours)
    fuel = emission = other = 0.0
    for unit in case.thermal_units:
        schedule = dispatch.thermal_units[unit.name]
        fuel += fuel_cost(case, unit, schedule)
        other += start_cost(case, unit, schedule)
        emission += (hours * schedule.on) @ laws.curve_at(unit.emission, np.array(schedule.p_mw))
    for plant in case.plants:
        other += plant_cost(case, plant, dispatch.plants[plant.name])
    for market in case.markets:
        other += (hours * market.price_per_mwh) @ dispatch.markets[market.name].p_mw
    for load in dispatch.loads.values():
        other += (case.shortfall_price_per_mwh or 0.0) * (hours @ load.shortfall_mw)
    for reservoir in case.reservoirs:
        other -= (reservoir.end_value or 0.0) * dispatch.reservoirs[reservoir.name].volume[-1]
    return Totals(float(fuel + other), float(fuel), float(emission))


def fuel_cost(case: Case, unit: ThermalUnit, schedule: UnitSchedule) -> float:
    hours_on = np.array(case.period_hours) * schedule.on
    return float(hours_on @ laws.fuel_per_hour(unit, np.array(schedule.p_mw)))


def start_cost(case: Case, unit: ThermalUnit, schedule: UnitSchedule) -> float:
    total = 0.0
    for _, started, hours_off in laws.switches(case, unit, schedule.on):
        passed = [
            s.cost for s in unit.start_costs if hours_off + laws.CLOCK_SLACK_H >= s.after_off_h
        ]
        if started and passed:
            total += passed[-1]
    return total


def plant_cost(case: Case, plant: Plant, schedule: PlantSchedule) -> float:
    running = np.array([plant.initial_units_running, *schedule.units_running])
    total = 0.0
    for sign, mode in laws.plant_modes(plant):
        starts = np.maximum(np.diff(np.maximum(sign * running, 0)), 0).sum()
        energy = np.array(case.period_hours) @ np.maximum(sign * np.array(schedule.p_mw), 0)
        total += mode.start_cost * starts + mode.running_cost_per_mwh * energy
    return float(total)


def round_trip_efficiency(case: Case, dispatch: Dispatch) -> float | None:
    """Energy that the pumped water gives back, over the energy that pumping it took.

    Water is valued at the plant's own mean yield, so inflow and a changed store do not count.
    """
    hours = np.array(case.period_hours)
    returned = spent = 0.0
    for plant in case.plants:
        schedule = dispatch.plants[plant.name]
        power, volume = np.array(schedule.p_mw), np.array(dispatch.reservoirs[plant.upper].volume)
        flows = laws.plant_flows(plant, np.array(schedule.units_running), power, volume[:-1])
        released, lifted = (hours @ flow for flow in flows)
        if released > 0 and lifted > 0:
            returned += (hours @ np.maximum(power, 0)) * lifted / released
            spent += hours @ np.maximum(-power, 0)
    return float(returned / spent) if spent > 1e-9 else None
