"""Thermal units on one bus, committed and dispatched fast enough to judge a whole population.

Each unit's objective curve is cut into short segments, and one merit order holds them all.
"""

from typing import Any, NamedTuple

import numpy as np

from pshs.case.schema import Case
from pshs.physics.compiled import compiled, inner
from pshs.physics.curves import evaluate, fuel_rate

_TICK_H = 1e-9


class Fleet(NamedTuple):
    hours: Any
    p_min: Any
    p_max: Any
    cost_at_min: Any
    merit_order: Any  # segments, cheapest first, by (unit, from MW, to MW, cost per MWh)
    ramps: Any  # units by (up, down, start-up limit, shut-down limit)
    minimum_h: Any  # units by (down, up), so that a state indexes it
    initial: Any  # units by (on, hours in that state, output or NaN)
    start_steps: Any  # units by steps by (hours off, cost)
    forced: Any  # units by periods: 1 on, 0 off, −1 free
    priority: Any  # units, by cost at full load


def build_fleet(case: Case, segments: int) -> Fleet:
    units, at_min, at_max = case.thermal_units, [], []
    pieces: list[Any] = []
    priced = (1 - case.weight) * case.emission_price_per_kg
    steps = np.full((len(units), max(len(unit.start_costs) for unit in units), 2), np.inf)
    forced = np.full((len(units), case.periods), -1)
    begins = np.cumsum([0, *case.period_hours[:-1]])
    for i, unit in enumerate(units):
        corners = np.clip([point.p_mw for point in unit.fuel_points], unit.p_min_mw, unit.p_max_mw)
        knots = np.unique(np.r_[np.linspace(unit.p_min_mw, unit.p_max_mw, segments + 1), corners])
        costs = case.weight * fuel_rate(unit, knots) + priced * evaluate(unit.emission, knots)
        slopes = np.maximum.accumulate(np.diff(costs) / np.diff(knots))
        pieces += zip([i] * len(slopes), knots, knots[1:], slopes, strict=False)
        at_min.append(costs[0])
        at_max.append(costs[-1] / max(unit.p_max_mw, 1e-9))
        for k, step in enumerate(unit.start_costs):
            steps[i, k] = step.after_off_h, case.weight * step.cost
        least = unit.min_up_h if unit.initially_on else unit.min_down_h
        forced[i, begins + unit.initial_hours < least - _TICK_H] = unit.initially_on
        forced[i] = 1 if unit.must_run else forced[i]
        forced[i, np.array(unit.outage_periods, dtype=int) - 1] = 0

    def table(*names: str, absent: float = np.inf) -> Any:
        values = np.array([[getattr(unit, name) for name in names] for unit in units], dtype=float)
        return np.where(np.isnan(values), absent, values)

    return Fleet(
        np.array(case.period_hours),
        table("p_min_mw").ravel(),
        table("p_max_mw").ravel(),
        np.array(at_min),
        np.array(sorted(pieces, key=lambda piece: piece[3]), dtype=np.float64).reshape(-1, 4),
        table("ramp_up_mw_per_h", "ramp_down_mw_per_h", "startup_limit_mw", "shutdown_limit_mw"),
        table("min_down_h", "min_up_h"),
        table("initially_on", "initial_hours", "initial_p_mw", absent=np.nan),
        steps,
        forced,
        np.argsort(at_max, kind="stable"),
    )


@compiled
def dispatch(fleet: Fleet, on: Any, demand: Any, floor: Any, output: Any, unmet: Any) -> float:
    """Fill `output` period by period within the ramps, and return its cost.

    `floor` is a least output asked of each unit. `unmet` gets the demand left over, or the surplus
    as a negative amount.
    """
    units, periods = on.shape
    total, high = 0.0, np.empty(units)
    for t in range(periods):
        rate, left = 0.0, demand[t]
        span = (fleet.hours[t] + fleet.hours[max(t - 1, 0)]) / 2
        for i in range(units):
            output[i, t] = high[i] = 0.0
            if not on[i, t]:
                continue
            low, high[i] = fleet.p_min[i], fleet.p_max[i]
            before = output[i, t - 1] if t else fleet.initial[i, 2]
            if not (on[i, t - 1] if t else fleet.initial[i, 0] > 0):
                high[i] = min(high[i], fleet.ramps[i, 2])
            elif not np.isnan(before):
                low = max(low, before - fleet.ramps[i, 1] * span)
                high[i] = min(high[i], before + fleet.ramps[i, 0] * span)
            if t + 1 < periods and not on[i, t + 1]:
                high[i] = min(high[i], fleet.ramps[i, 3])
            output[i, t] = min(max(low, floor[i, t]), max(low, high[i]))
            left -= output[i, t]
            rate += fleet.cost_at_min[i]
        for segment in range(len(fleet.merit_order)):
            i = int(fleet.merit_order[segment, 0])
            if on[i, t]:
                begin, end = fleet.merit_order[segment, 1], fleet.merit_order[segment, 2]
                extra = max(min(left, min(end, high[i]) - output[i, t]), 0.0)
                output[i, t] += extra
                left -= extra
                rate += fleet.merit_order[segment, 3] * max(min(output[i, t], end) - begin, 0.0)
        total += rate * fleet.hours[t]
        unmet[t] = left
    return total


@compiled
def switching(fleet: Fleet, on: Any) -> tuple[float, float]:
    """The cost of the starts, and the hours by which minimum times are cut short."""
    cost = early = 0.0
    for i in range(len(on)):
        state, held = fleet.initial[i, 0] > 0, fleet.initial[i, 1]
        for t in range(on.shape[1]):
            if on[i, t] != state:
                early += max(fleet.minimum_h[i, int(state)] - held - _TICK_H, 0.0)
                price = 0.0
                for step in range(0 if state else fleet.start_steps.shape[1]):
                    if held + _TICK_H >= fleet.start_steps[i, step, 0]:
                        price = fleet.start_steps[i, step, 1]
                cost, state, held = cost + price, not state, 0.0
            held += fleet.hours[t]
    return cost, early


@compiled
def commit(fleet: Fleet, needed: Any, on: Any, capacity: Any) -> None:
    """Fill `on` by priority list until `capacity` reaches `needed`, keeping the minimum times."""
    units, periods = on.shape
    for t in range(periods):
        capacity[t] = 0.0
        for i in range(units):
            on[i, t] = fleet.forced[i, t] == 1
            capacity[t] += on[i, t] * fleet.p_max[i]
    for i in fleet.priority:
        for t in range(periods):
            if capacity[t] < needed[t] and fleet.forced[i, t] != 0:
                on[i, t] = True
        _keep_minimum_times(fleet, i, on[i])
        for t in range(periods):
            if on[i, t] and fleet.forced[i, t] != 1:
                capacity[t] += fleet.p_max[i]


@inner
def _keep_minimum_times(fleet: Fleet, i: int, on: Any) -> None:
    """Lengthen a run that is too short, and bridge a pause that is too short."""
    state, held, stopped, barred = fleet.initial[i, 0] > 0, fleet.initial[i, 1], 0, -1
    for t in range(len(on)):
        barred = t if fleet.forced[i, t] == 0 else barred
        if on[t] != state and held + _TICK_H < fleet.minimum_h[i, int(state)]:
            if state:
                on[t] = barred != t
            elif barred >= stopped:
                on[t] = False
            else:
                for pause in range(stopped, t):
                    on[pause] = True
                state, held = True, np.inf
        if on[t] != state:
            state, held, stopped = on[t], 0.0, t
        held += fleet.hours[t]
