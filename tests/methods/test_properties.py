"""Laws that must hold for any case, tried on seeded random ones."""

import itertools

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pshs
from tests.build import case, edited, plant, reservoir, unit


@st.composite
def small_cases(draw):
    def whole(low, high):
        return draw(st.integers(low, high))

    periods = whole(2, 4)
    units = [
        unit(
            f"G{i}",
            0,
            whole(40, 90),
            p_min_mw=whole(0, 30),
            fuel={
                "constant": whole(0, 200),
                "linear": whole(5, 30),
                "quadratic": whole(0, 9) / 100,
            },
            min_up_h=whole(0, 3),
            min_down_h=whole(0, 3),
            initial_status_h=draw(st.sampled_from([-4, -1, 1, 4])),
            ramp_up_mw_per_h=whole(10, 90),
            start_costs=[{"cost": whole(0, 100)}, {"after_off_h": 2, "cost": whole(100, 300)}],
        )
        for i in range(2)
    ]
    turbine = {"p_min_mw": whole(0, 8), "flow": {"linear": 1, "quadratic": whole(0, 3) / 100}}
    return case(
        [whole(30, 140) for _ in range(periods)],
        *units,
        hours=[draw(st.sampled_from([0.5, 1, 2])) for _ in range(periods)],
        plants=[plant(units=whole(1, 2), generate=turbine, pump={"p_min_mw": whole(0, 10)})],
        reservoirs=[reservoir(volume_start=10, volume_min=whole(0, 10), volume_max=whole(10, 40))],
        reserve_mw=[whole(0, 5)] * periods,
        shortfall_price_per_mwh=200,
    )


LOOSENINGS = [
    {"thermal_units.0.p_max_mw": 120},
    {"thermal_units.1.p_min_mw": 0},
    {"thermal_units.0.min_up_h": 0},
    {"thermal_units.1.min_down_h": 0},
    {"thermal_units.0.ramp_up_mw_per_h": None},
    {"reservoirs.0.volume_max": 90},
    {"reservoirs.0.spill_max": 5},
    {"plants.0.pump.p_min_mw": 0},
    {"plants.0.units": 3},
    {"reserve_mw": None},
]


@given(small_cases(), st.sampled_from(LOOSENINGS))
def test_loosening_a_limit_never_raises_the_optimum(problem, loosening):
    tight, loose = pshs.solve(problem), pshs.solve(edited(problem, loosening))
    assume(tight.has_schedule)
    assert tight.verified
    assert loose.verified
    assert loose.bound <= tight.objective * (1 + 1e-6)
    assert loose.objective <= tight.objective * (1 + 0.001)


@settings(max_examples=25)
@given(small_cases())
def test_agrees_with_trying_every_commitment(problem):
    """Without storage and ramps a commitment's dispatch is a one-dimensional search."""
    bare = {"plants": [], "reservoirs": [], "reserve_mw": None, "shortfall_price_per_mwh": None}
    problem = edited(
        problem, bare | {f"thermal_units.{i}.ramp_up_mw_per_h": None for i in range(2)}
    )
    patterns = list(itertools.product([False, True], repeat=problem.periods))
    options = [
        {on: starts for on in patterns if (starts := start_costs(problem, u, on)) is not None}
        for u in problem.thermal_units
    ]
    best = min(
        options[0][first]
        + options[1][second]
        + sum(period_cost(problem, t, first[t], second[t]) for t in range(problem.periods))
        for first, second in itertools.product(*options)
    )
    result = pshs.solve(problem, gap=1e-6)
    if np.isinf(best):
        assert result.status == "infeasible"
    else:
        assert abs(result.objective - best) <= 1e-5 * best


def start_costs(problem, thermal, pattern):
    on, held, total = thermal.initial_status_h > 0, abs(thermal.initial_status_h), 0
    for now, hours in zip(pattern, problem.period_hours, strict=True):
        if now != on:
            if held < (thermal.min_up_h if on else thermal.min_down_h):
                return None
            total += now * thermal.start_costs[held >= 2].cost
            on, held = now, 0
        held += hours
    return total


def period_cost(problem, t, *on):
    load, cost, fits = problem.loads[0].p_mw[t], 0, True
    first = np.arange(0, 100 * load + 1) / 100
    for thermal, running, power in zip(
        problem.thermal_units, on, (first, load - first), strict=True
    ):
        fits &= (power >= thermal.p_min_mw * running) & (power <= thermal.p_max_mw * running)
        fuel = thermal.fuel
        cost += running * (fuel.constant + fuel.linear * power + fuel.quadratic * power**2)
    return np.where(fits, cost, np.inf).min() * problem.period_hours[t]


@settings(max_examples=12)
@given(st.lists(st.floats(0.6, 1.05), min_size=6, max_size=6), st.floats(0, 1))
def test_an_ac_bound_holds_for_schedules_found_otherwise(shares, weight):
    base = pshs.load_case("twelve-bus")
    loads = [x | {"p_mw": np.multiply(x["p_mw"], shares).tolist()} for x in base.to_dict()["loads"]]
    problem = edited(base, {"loads": loads, "weight": weight})
    result = pshs.solve(problem)
    narrower = pshs.solve(edited(problem, {"plants.0.pump.p_min_mw": 65}))
    assume(narrower.has_schedule)
    assert pshs.verify(problem, narrower) == []
    assert result.verified
    assert result.bound <= narrower.objective * (1 + 1e-7)
