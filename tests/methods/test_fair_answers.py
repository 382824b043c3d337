"""Answers that a bare optimum gets wrong: shedding, ties, valued water, and what to warn of."""

import pytest
from pytest import approx

import pshs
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

COAL = unit("Coal", 10, 150, emission={"linear": 900})
GAS = unit("Gas", 40, 150, emission={"linear": 350})


def sheddable(load, **fields):
    priced = {"shortfall_price_per_mwh": 100, "emission_price_per_kg": 5}
    return case(load, COAL, GAS, **priced | fields)


@pytest.mark.parametrize("method", ["exact", "market-genetic"])
@pytest.mark.parametrize("weight", [0, 0.01, 0.5])
def test_only_load_that_cannot_be_served_is_shed(weight, method):
    result = solved(sheddable([50, 320]), weight=weight, method=method)
    assert result.loads["L"].shortfall_mw == approx([0, 20], abs=1e-3)


@pytest.mark.parametrize("scalarisation", ["weighted", "conic", "epsilon"])
def test_no_point_of_a_front_sheds_load(scalarisation):
    points = pshs.front(sheddable([50]), 5, scalarisation=scalarisation).points
    assert [point.loads["L"].shortfall_mw[0] for point in points] == approx([0] * 5, abs=1e-6)
    assert (points[0].emission_kg, points[-1].emission_kg) == approx((17_500, 45_000), rel=1e-5)


def test_load_is_not_shed_in_a_rolling_horizon_or_a_scenario():
    stored = sheddable([50, 80, 60], plants=[plant()], reservoirs=[reservoir()], weight=0)
    assert solved(stored, window_h=1, look_ahead_h=0).loads["L"].shortfall_mw == approx([0] * 3)
    farm = {"name": "W", "capacity_mw": 40, "forecast_mw": [20, 20, 20]}
    windy = pshs.with_scenarios(edited(stored, {"renewables": [farm]}), 3)
    assert solved(windy).loads["L"].shortfall_mw == approx([0] * 3)


def test_load_is_not_shed_to_meet_a_cap():
    result = pshs.solve(sheddable([50], emission_cap_kg=10_000))
    assert result.status == "infeasible"
    assert "must rise from 10,000 kg to 17,500 kg" in " ".join(result.messages)


def test_load_is_still_shed_where_serving_it_costs_more():
    assert solved(sheddable([200], shortfall_price_per_mwh=25)).loads["L"].shortfall_mw == approx(
        [50]
    )


def test_water_spills_only_once_the_lake_is_full():
    lake = reservoir(volume_start=60, inflow=[30] * 3, spill_max=100, end_value=0)
    result = solved(trading([50] * 3, plant(pump=None), reservoirs=[lake]))
    assert result.reservoirs["U"].spill == approx([0, 0, 20], abs=1e-6)


def test_water_is_kept_on_an_ac_network_too():
    lake = reservoir(volume_start=90, spill_max=100, end_value=0)
    grid = network("ab", [line("a", "b", r_pu=0.01)])
    problem = case(
        [50],
        ac_unit("G", "a", 10),
        at="b",
        network=grid,
        plants=[plant(bus="b")],
        reservoirs=[lake],
    )
    assert solved(problem).reservoirs["U"].volume == approx([90, 80], abs=1e-4)


@pytest.mark.parametrize("least", [0, 4])
@pytest.mark.parametrize("units", [1, 3])
def test_a_plant_that_gains_nothing_stays_idle(least, units):
    lake = reservoir(volume_start=50, end_value=50)
    result = solved(
        trading([50, 50, 60], plant(generate={"p_min_mw": least}, units=units), reservoirs=[lake])
    )
    assert result.plants["P"].units_running == [0, 0, units]


def test_no_more_units_run_than_the_power_needs():
    lake = reservoir(volume_start=15, volume_end=0)
    assert solved(trading([50], plant(units=4), reservoirs=[lake])).plants["P"].units_running == [2]


def test_a_unit_with_no_output_is_off_unless_it_is_needed():
    problem = case([50, 50], unit("Cheap", 10), unit("Dear", 30), reserve_mw=[0, 80])
    assert solved(problem).thermal_units["Dear"].on == [False, True]


@pytest.mark.parametrize("weight", [1, 0.5])
def test_the_gap_is_the_same_however_much_water_lies_unused(weight):
    def with_stock(volume):
        lake = reservoir(volume_start=volume, volume_max=2 * volume, end_value=15)
        data = pshs.load_case("ten-unit").to_dict() | {"plants": [plant()], "reservoirs": [lake]}
        return solved(pshs.load_case(data), gap=1e-3, weight=weight)

    pond, lake = with_stock(1e3), with_stock(1e7)
    assert lake.net_cost == approx(pond.net_cost, rel=1e-4)
    assert lake.cost == approx(lake.net_cost - 15e7)
    assert lake.objective == approx(weight * lake.cost)
    assert lake.gap == approx((lake.objective - lake.bound) / (weight * lake.net_cost), abs=1e-9)
    assert lake.to_dict()["net_cost"] == lake.net_cost


@pytest.mark.parametrize(
    ("weight", "price", "warned"), [(1, 0.1, True), (0.9, 0.1, False), (1, 0, False)]
)
def test_an_ignored_emission_price_is_named(weight, price, warned):
    result = solved(case([50], COAL, emission_price_per_kg=price), weight=weight)
    assert any("At weight 1 the emission price" in text for text in result.messages) == warned


@pytest.mark.parametrize(
    ("load", "fields", "missing"),
    [
        ([100, 100], {"initial_status_h": -5}, "startup_limit_mw"),
        ([100, 100], {"initial_status_h": -5, "startup_limit_mw": 100}, None),
        ([15, 15], {"initial_status_h": -5}, None),
        ([100, 0], {"initial_p_mw": 100, "p_min_mw": 5}, "shutdown_limit_mw"),
    ],
)
def test_a_dodged_ramp_is_named(load, fields, missing):
    slow = unit("Slow", 10, ramp_up_mw_per_h=10, ramp_down_mw_per_h=10, **fields)
    messages = solved(case(load, slow, unit("Dear", 50))).messages
    assert [text.startswith("Slow") and missing in text for text in messages] == [True] * bool(
        missing
    )
