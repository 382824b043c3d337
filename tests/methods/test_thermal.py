"""Each feature of a thermal unit, on a case small enough to work out."""

import pytest
from pytest import approx

from tests.build import case, solved, unit

DEAR = unit("Dear", 50, 200)


def test_equal_incremental_cost():
    a = unit("A", 0, fuel={"linear": 10, "quadratic": 0.1})
    b = unit("B", 0, fuel={"linear": 14, "quadratic": 0.1})
    result = solved(case([100], a, b))
    # 10 + 0.2·60 = 14 + 0.2·40 = 22
    assert result.thermal_units["A"].p_mw == approx([60], abs=1e-4)
    assert result.buses["system"].price_per_mwh == approx([22], abs=1e-4)


def test_minimum_up_time_keeps_a_unit_on():
    peaker = unit("Peak", 20, p_min_mw=10, min_up_h=2.5, initial_status_h=-1)
    result = solved(case([110, 50, 50, 50], unit("Base", 10), peaker))
    assert result.thermal_units["Peak"].on == [True, True, True, False]
    assert result.cost == approx(260 * 10 + 3 * 10 * 10)


def test_minimum_down_time_keeps_a_unit_off():
    base = unit("Base", 10, p_min_mw=20, min_down_h=2)
    assert solved(case([50, 10, 40], base, DEAR)).cost == approx(500 + 50 * 50)


@pytest.mark.parametrize(("status", "on"), [(-1, [False, False, True]), (-3, [True] * 3)])
def test_initial_status_counts_towards_minimum_time(status, on):
    base = unit("Base", 10, min_down_h=3, initial_status_h=status)
    assert solved(case([50] * 3, base, DEAR)).thermal_units["Base"].on == on


@pytest.mark.parametrize(("idle", "start"), [(1, 0), (2, 100), (3, 100), (4, 300)])
def test_start_cost_steps(idle, start):
    steps = [{"after_off_h": 2, "cost": 100}, {"after_off_h": 4, "cost": 300}]
    base = unit("Base", 10, p_min_mw=20, start_costs=steps)
    assert solved(case([50, *[0] * idle, 50], base)).cost == approx(1000 + start)
    cold = base | {"initial_status_h": -idle}
    assert solved(case([50], cold)).cost == approx(500 + start)


def test_ramps_from_the_initial_output():
    base = unit(
        "Base", 10, initial_p_mw=20, ramp_up_mw_per_h=15, ramp_down_mw_per_h=10, must_run=True
    )
    result = solved(case([100, 100, 35], base, DEAR))
    assert result.thermal_units["Base"].p_mw == approx([35, 45, 35])


def test_start_up_and_shut_down_limits():
    base = unit(
        "Base", 10, p_min_mw=10, initial_status_h=-1, startup_limit_mw=30, shutdown_limit_mw=40
    )
    result = solved(case([80, 80, 80, 0], base, DEAR))
    assert result.thermal_units["Base"].p_mw == approx([30, 80, 40, 0])


@pytest.mark.parametrize("hours", [[1] * 6, [0.25] * 24, [2, 1, 0.5, 0.5, 2]])
def test_a_day_costs_the_same_however_it_is_cut(hours):
    starts = [sum(hours[:t]) for t in range(len(hours))]
    load = [110 if start < 2 else 50 for start in starts]
    peaker = unit(
        "Peak", 20, p_min_mw=10, min_up_h=4, initial_status_h=-9, start_costs=[{"cost": 70}]
    )
    assert solved(case(load, unit("Base", 10), peaker, hours=hours)).cost == approx(4200 + 400 + 70)


@pytest.mark.parametrize("hours", [[1] * 4, [0.25] * 16, [1, 0.5, 1.5, 1]])
def test_a_ramp_is_per_hour(hours):
    base = unit("Base", 10, initial_p_mw=0, ramp_up_mw_per_h=10, must_run=True)
    power = solved(case([100] * len(hours), base, DEAR, hours=hours)).thermal_units["Base"].p_mw
    assert power[-1] - power[0] == approx(10 * (4 - hours[0] / 2 - hours[-1] / 2))


@pytest.mark.parametrize(
    ("costs", "output", "total"),
    [([0, 500, 2000], 50, 500 + 10 * 25), ([0, 1500, 1600], 60, 1520)],
    ids=["convex", "concave"],
)
def test_piecewise_linear_cost(costs, output, total):
    points = [{"p_mw": p, "cost_per_h": c} for p, c in zip([0, 50, 100], costs, strict=True)]
    rival = unit("B", 25 if costs[1] == 500 else 26)
    result = solved(case([60], unit("A", 0, fuel_points=points), rival))
    assert (result.thermal_units["A"].p_mw, result.cost) == (approx([output]), approx(total))


def test_concave_fuel_curve_keeps_a_valid_bound():
    result = solved(case([60], unit("A", 0, fuel={"linear": 30, "quadratic": -0.1}), unit("B", 25)))
    assert result.cost == approx(30 * 60 - 360)
    assert result.bound <= result.cost


def test_outage_overrides_must_run():
    base = unit("Base", 10, must_run=True, outage_periods=[2])
    assert solved(case([50] * 3, base, DEAR)).cost == approx(1000 + 2500)


def test_reserve_starts_a_second_unit():
    spare = unit("Spare", 20, p_min_mw=10)
    assert solved(case([90, 90], unit("Base", 10), spare, reserve_mw=[10, 11])).cost == approx(1900)


def test_emission_cap():
    dirty = unit("Dirty", 10, emission={"linear": 2})
    result = solved(case([50, 50], dirty, DEAR, hours=[1, 3], emission_cap_kg=100))
    assert (result.emission_kg, result.cost) == (approx(100), approx(50 * 10 + 150 * 50))


def test_shortfall_is_priced():
    result = solved(case([120], unit("A", 10), hours=[2], shortfall_price_per_mwh=500))
    assert result.loads["L"].shortfall_mw == approx([20])
    assert (result.cost, result.buses["system"].price_per_mwh) == (approx(22000), approx([500]))


def test_trade_limits():
    market = {"name": "M", "price_per_mwh": [5, 30], "buy_max_mw": 20, "sell_max_mw": 25}
    result = solved(case([50, 50], unit("A", 10), markets=[market]))
    assert (result.markets["M"].p_mw, result.cost) == (approx([20, -25]), approx(100 + 300 + 0))


def test_an_empty_case_costs_nothing():
    assert solved(case([0, 0])).cost == 0
