"""Prices, binding limits and remedies, each held against a second solve."""

import pytest
from pytest import approx

import pshs
from pshs.case.edit import with_changes
from tests.build import (
    ac_unit,
    case,
    edited,
    line,
    network,
    plant,
    reservoir,
    solved,
    trading,
    unit,
)

UNEVEN = {"period_hours": [3, 5, 4, 4, 2.5, 5.5]}


@pytest.mark.parametrize("model", ["ac", "dc", "single_bus"])
def test_prices_and_water_values_match_a_small_change(model):
    base = edited("twelve-bus", UNEVEN | {"network.model": model, "reservoirs.0.inflow": [0] * 6})
    result = solved(base)
    bus = base.bus_of(base.loads[6])
    more_load = solved(edited(base, {"loads.6.p_mw.1": 90.05}))
    assert result.buses[bus].price_per_mwh[1] == approx(
        (more_load.objective - result.objective) / 0.25, rel=2e-3
    )
    more_water = solved(edited(base, {"reservoirs.0.inflow.4": 0.2}))
    assert result.reservoirs["Upper"].water_value[4] == approx(
        (result.objective - more_water.objective) / 0.5, rel=2e-3
    )


def test_prices_stay_finite_where_reserve_is_just_met():
    result = pshs.solve(pshs.load_case("ten-unit"))
    assert all(16 < price < 29 for price in result.buses["system"].price_per_mwh)


def test_binding_limits_are_ranked_by_their_saving():
    problem = case([150, 250], unit("A", 10), unit("B", 20), unit("C", 50), hours=[1, 2])
    first, second = solved(problem).binding_limits
    assert (first.item, first.saving, second.saving) == ("A", approx(10 + 2 * 40), approx(2 * 30))
    assert first.sentence == (
        "A is at its maximum output in periods 1–2. "
        "Raising that limit by 1 MW would save about 90 $."
    )


@pytest.mark.parametrize(
    ("kind", "item", "path", "value"),
    [
        ("v_max_pu", "1", "network.buses.0.v_max_pu", 1.05),
        ("generate.p_max_mw", "PS", "plants.0.generate.p_max_mw", 130),
    ],
)
def test_stated_saving_is_what_relaxing_saves(
    twelve_bus, twelve_bus_result, kind, item, path, value
):
    limit = next(x for x in twelve_bus_result.binding_limits if (x.kind, x.item) == (kind, item))
    relaxed = solved(edited(twelve_bus, {path: value + limit.step}))
    assert twelve_bus_result.objective - relaxed.objective == approx(limit.saving, rel=0.05)


def weak_grid(**bus):
    grid = network([{"name": "a", "v_max_pu": 1}, {"name": "b"} | bus], [line("a", "b", x_pu=0.2)])
    return case([10, 100], ac_unit("G", "a", 10), at="b", network=grid)


@pytest.mark.parametrize(
    ("problem", "sentence"),
    [
        (case([50, 50, 142], unit("A", 10)), "Period 3 is 42 MW short."),
        (
            case([50, 5], unit("A", 10, p_min_mw=20, must_run=True)),
            "Period 2 has 15 MW more supply",
        ),
        (case([90], unit("A", 10), reserve_mw=[25]), "The reserve is 15 MW short in period 1."),
        (
            case([50], unit("A", 10, emission={"linear": 2}), emission_cap_kg=90),
            "from 90 kg to 100 kg",
        ),
        (
            trading([1, 1], plant(), reservoirs=[reservoir(volume_end=50)]),
            "U can end at 16 MWh at most",
        ),
        (
            weak_grid(v_min_pu=0.99),
            "Bus b cannot stay above 0.99 pu in period 2; it can hold 0.9789",
        ),
        (
            edited(weak_grid(), {"network.branches.0.p_max_mw": 70}),
            "Line ab must carry 100 MW in period 2",
        ),
        (
            case([10, 50], unit("A", 10, must_run=True, ramp_up_mw_per_h=30)),
            "A must ramp up by 40 MW/h in period 2",
        ),
        (
            case([150], unit("A", 10), plants=[plant()], reservoirs=[reservoir(volume_end=50)]),
            "U can end at",
        ),
    ],
)
def test_a_case_with_no_schedule_gets_a_remedy_that_works(problem, sentence):
    result = pshs.solve(problem)
    assert (result.status, result.objective) == ("infeasible", None)
    assert sentence in " ".join(result.messages)
    for remedy in result.remedies:
        solved(with_changes(problem, [(tuple(c.path), c.value) for c in remedy.changes]))


def test_none_found_is_not_called_impossible():
    # The relaxation can burn the surplus in the line, which no real flow can.
    grid = network("ab", [line("a", "b", r_pu=0.1, x_pu=0.1)])
    result = pshs.solve(
        case([10], ac_unit("G", "a", 10, p_min_mw=20, must_run=True), at="b", network=grid)
    )
    assert result.status == "not_found"
    assert "it is not proved that none exists" in result.messages[0]
    assert "more supply than it can use" in result.messages[1]
