"""Each rule that can make a case impossible is relaxed by a remedy, by just enough."""

import pytest

import pshs
from pshs.case.edit import with_changes
from tests.build import case, edited, line, network, plant, reservoir, trading, unit
from tests.rules import PEAKER, TURBINE, farm, lake, market

PLANT_ALONE = {
    "plants": [TURBINE | {"units": 2}],
    "reservoirs": lake(30, volume_end=None, end_value=0),
}
SLOW = unit("A", 10, ramp_up_mw_per_h=40, ramp_down_mw_per_h=40)
DRY = [reservoir(volume_start=4, end_value=0, release_min=[0, 9])]
LINK = {"name": "K", "from_bus": "a", "to_bus": "b", "p_max_mw": 20, "loss_share": 0.2}


def served_by_plant(load, changes):
    return edited(case(load, **PLANT_ALONE), changes)


def across(branches, **fields):
    grid = network("ab", branches, model="dc", **fields)
    return case([40, 40], unit("A", 10, bus="a"), at="b", network=grid)


IMPOSSIBLE = [
    (case([80, 80], unit("A", 10, [100, 30])), "A must give 80 MW in period 2; it is held to 30"),
    (
        case([9, 9], unit("A", 10, p_min_mw=[0, 30], must_run=True)),
        "A must go down to 9 MW in period 2; it is held at 30",
    ),
    (
        trading([1, 1], plant(), reservoirs=[reservoir(volume_min=[20, 0])]),
        "U can reach only 8 MWh in period 1; its minimum is 20.",
    ),
    (
        trading([1, 1], TURBINE, reservoirs=DRY, volume_unit="1000 m³"),
        "U can release only 4 × 1000 m³/h in period 2; its minimum is 9.",
    ),
    (
        trading([1, 1], plant(), reservoirs=[reservoir(volume_end_min=50)]),
        "U can end at 16 MWh at most; its floor is 50.",
    ),
    (
        served_by_plant([5, 12], {"plants.0.units_available": [2, 0]}),
        "P needs 2 of its units in period 2, and has 0.",
    ),
    (
        served_by_plant([2, 12], {"plants.0.ramp_mw_per_h": 4}),
        "P must ramp by 10 MW/h in period 2; it can do 4.",
    ),
    (
        served_by_plant([4.4], {"plants.0.generate.forbidden_mw": [[2, 9]]}),
        "P must run at 2.2 MW in period 1, in the forbidden zone that has its edge at 2.",
    ),
    (
        served_by_plant([15], {"plants.0.generate.starts_max_per_day": 0}),
        "The starts of P must reach 1 in a day; its limit is 0.",
    ),
    (case([60, 0, 50], PEAKER), "The starts of A must reach 2 in a day; its limit is 1."),
    (case([55], unit("A", 10, forbidden_mw=[[30, 60]])), "A must run at 55 MW in period 1"),
    (case([60, 60], unit("A", 10, energy_max_mwh=100)), "A must give 120 MWh; its budget is 100."),
    (
        case([20], unit("A", 10, p_min_mw=15), reserve_down_mw=[12]),
        "The downward reserve is 7 MW short in period 1.",
    ),
    (
        case([20], SLOW, reserve_mw=[30], reserve_response_h=0.25),
        "The reserve needs 0.75 h to respond in period 1; it is allowed 0.25.",
    ),
    (
        case([20, 20], renewables=farm([60, 60], min_mw=[0, 35])),
        "Only 20 MW can be taken from W in period 2, not 35.",
    ),
    (
        case([20, 20], markets=market([1, 1], buy_max_mw=[30, 5], sell_price_per_mwh=[2, 2])),
        "20 MW must be bought from M in period 2; the limit is 5.",
    ),
    (
        across([line("a", "b", p_max_mw=[50, 30])]),
        "Line ab must carry 40 MW in period 2; its limit is 30.",
    ),
    (across([], links=[LINK]), "Link K must carry 50 MW in periods 1–2; its limit is 20."),
]


@pytest.mark.parametrize(("problem", "sentence"), IMPOSSIBLE, ids=[s for _, s in IMPOSSIBLE])
def test_the_remedy_names_the_rule_and_gives_a_schedule(problem, sentence):
    result = pshs.solve(problem)
    assert result.status == "infeasible"
    (remedy,) = [each for each in result.remedies if sentence in " ".join(each.sentences)]
    changes = [(tuple(change.path), change.value) for change in remedy.changes]
    assert pshs.solve(with_changes(problem, changes)).verified


@pytest.mark.parametrize("stranded", [1, 2, 3, 4])
def test_a_limit_that_is_one_number_is_blamed_only_where_it_must_give(stranded):
    """While the line is out, nothing can take the farm's output. At other times the load can."""
    farm = {"name": "W", "bus": "a", "capacity_mw": 9, "forecast_mw": [9] * 4, "min_mw": 4}
    grid = network("ab", [line("a", "b", outage_periods=[stranded])], model="dc")
    problem = case([20] * 4, unit("A", 10, bus="b"), at="b", network=grid, renewables=[farm])
    assert [remedy.sentences for remedy in pshs.solve(problem).remedies] == [
        [f"Only 0 MW can be taken from W in period {stranded}, not 4."]
    ]


def load_remedy(problem):
    remedies = pshs.solve(problem).remedies
    (remedy,) = [each for each in remedies if each.changes[0].path[0] == "loads"]
    return remedy


def stranded(*loads):
    """Nothing can reach these loads, so all of each must go."""
    listed = [
        {"name": f"L{n}", "p_mw": mw, "q_mvar": [each / 2 for each in mw]}
        for n, mw in enumerate(loads, 1)
    ]
    periods = len(loads[0])
    return edited(case([1] * periods, unit("A", 10, [0] * periods)), {"loads": listed})


def test_a_remedy_names_each_load_that_it_cuts_with_its_reactive_power():
    remedy = load_remedy(stranded([10], [30]))
    assert [change.value for change in remedy.changes] == [0] * 4
    assert remedy.sentences == [
        "Period 1 is 40 MW short. The remedy lowers load L2 by 30 MW (with 15 MVAr) and "
        "load L1 by 10 MW (with 5 MVAr)."
    ]


def test_a_remedy_sums_up_the_smallest_of_many_loads():
    (sentence,) = load_remedy(stranded(*([mw] for mw in range(1, 9)))).sentences
    assert sentence.endswith(
        "load L4 by 4 MW (with 2 MVAr) and 3 other loads together by 6 MW (with 3 MVAr)."
    )


def test_a_remedy_sums_up_the_last_of_many_periods():
    assert load_remedy(stranded(list(range(1, 11)))).sentences[-1] == (
        "Also, in periods 8–10, the remedy lowers load L1 by up to 10 MW (with 5 MVAr)."
    )


def test_a_remedy_names_the_items_of_the_limits_that_it_sums_up():
    remedies = pshs.solve(case([80] * 11, unit("A", 10, [100] + [30] * 10))).remedies
    assert "The remedy also relaxes 3 more limits, of A." in [r.sentences[-1] for r in remedies]


def test_a_reservoir_that_cannot_fill_is_not_said_to_fall():
    lakes = [reservoir(volume_start=50, volume_min=[90, 0])]
    (remedy,) = pshs.solve(trading([1, 1], plant(), reservoirs=lakes)).remedies
    # An hour of pumping at 10 MW lifts 8.
    assert remedy.sentences == ["U can reach only 58 MWh in period 1; its minimum is 90."]
