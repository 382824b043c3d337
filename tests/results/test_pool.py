"""Wind, scenarios and the pool, on cases small enough to work out."""

import numpy as np
import pytest
from pytest import approx

import pshs
from pshs.results.pool import settle
from tests.build import case, edited, solved, unit


def windy(outputs, chances=None, **fields):
    chances = chances or [1 / len(outputs)] * len(outputs)
    return {
        "renewables": [
            {"name": "W", "capacity_mw": 100, "scenarios_mw": [[x] for x in outputs]} | fields
        ],
        "scenarios": [{"name": f"S{n}", "probability": p} for n, p in enumerate(chances)],
    }


def test_wind_is_curtailed_only_if_it_may_be():
    farm = {"name": "W", "capacity_mw": 50, "forecast_mw": [40]}
    problem = case([50], unit("A", 10, p_min_mw=20, must_run=True), renewables=[farm])
    assert solved(problem).renewables["W"].p_mw == approx([30])
    assert pshs.solve(edited(problem, {"renewables.0.curtailable": False})).status == "infeasible"


@pytest.mark.parametrize(("price", "on", "cost"), [(1000, True, 300 + 300), (15, False, 450)])
def test_one_commitment_serves_every_scenario(price, on, cost):
    backup = unit("A", 0, fuel={"constant": 300, "linear": 10})
    result = solved(case([60], backup, shortfall_price_per_mwh=price, **windy([0, 60])))
    assert [d.thermal_units["A"].on for d in result.dispatches] == [[on]] * 2
    assert result.cost == approx(cost)
    # Knowing the weather, the unit runs only in the calm: 900 or 0.
    assert result.uncertainty.perfect_forecast_value == approx(cost - 450, abs=1e-6)
    assert result.uncertainty.cost_deviation == approx(300 if on else 450)


def test_scenarios_on_an_ac_network(twelve_bus):
    farm = {"name": "W", "bus": "12", "capacity_mw": 60, "forecast_mw": [30] * 6}
    problem = pshs.with_scenarios(edited(twelve_bus, {"renewables": [farm]}), 3, 0.3)
    result = solved(problem, gap=0.002, explain=False)
    assert result.objective < 7943
    assert len({round(d.thermal_units["G1"].p_mw[2]) for d in result.dispatches}) == 3
    settled = settle(problem, result.dispatches)
    assert sum(account.revenue for account in settled.accounts) == approx(
        settled.consumers_pay, abs=0.005
    )
    data = result.to_dict()
    data["scenarios"]["S2"]["thermal_units"]["G9"]["on"][0] ^= True
    data["renewables"]["W"]["p_mw"][1] += 1
    found = {(v.item, v.rule) for v in pshs.verify(problem, data)}
    assert {
        ("Thermal unit G9", "on differs by scenario"),
        ("Farm W", "p_mw is not the mean of the scenarios"),
    } <= found


@pytest.mark.parametrize(("load", "price"), [(150, 17.384), (150 + 305 / 3, 17.384), (252, 17.447)])
def test_price_is_the_dearest_segment_in_use(load, price):
    second = pshs.load_case("ten-unit").to_dict()["thermal_units"][1]
    settled = solved(case([load], second, pool={})).settlement
    assert (settled.price_per_mwh, settled.price_setter) == (approx([price], abs=0.001), ["G2"])


@pytest.mark.parametrize(
    ("discount", "premium", "bid"), [(0.1, 0.7, 10), (0.2, 0.6, 20), (0.5, 0.5, 30), (0.9, 0.1, 50)]
)
def test_the_bid_is_the_quantile(discount, premium, bid):
    outputs, rules = (
        np.array([30, 10, 50, 20, 40]),
        {"surplus_discount": discount, "deficit_premium": premium},
    )
    settled = solved(case([80], unit("A", 10), pool=rules, **windy(outputs.tolist()))).settlement
    # The least output whose cumulative probability reaches discount / (discount + premium).
    assert settled.bids_mw["W"] == approx([bid])
    paid = 10 * (
        bid + (1 - discount) * (outputs - bid).clip(0) - (1 + premium) * (bid - outputs).clip(0)
    )
    assert settled.accounts[1].revenue == approx(paid.mean())


def test_accounts():
    result = solved(case([150], unit("A", 10), unit("B", 20), hours=[2], pool={}))
    first, second = result.settlement.accounts
    assert (first.revenue, first.cost, first.benefit) == approx((4000, 2000, 2000))
    assert (second.reserve, second.benefit) == approx((0.15 * 20 * 50 * 2,) * 2)
    assert result.settlement.consumers_pay == approx(6000 + 300)


def test_producers_run_a_dear_unit_to_lift_the_price():
    dear = unit("Dear", 0, 40, p_min_mw=10, fuel={"linear": 30, "quadratic": 0.1})
    fair = case([90], unit("Cheap", 10), dear, pool={"reserve_share": 0})
    assert solved(fair).settlement.consumers_pay == approx(900)
    result = solved(edited(fair, {"pool.objective": "producer_benefit"}))
    # Its segments cost 33, 35 and 37. Reaching the second costs 10 × (33 − 10) and gains 90 × 2.
    assert (result.settlement.price_per_mwh, result.objective) == (
        approx([33]),
        approx(800 + 310 - 2970),
    )
    larger = edited(
        fair,
        {
            "pool.objective": "producer_benefit",
            "loads.0.p_mw.0": 400,
            "thermal_units.0.p_max_mw": 500,
        },
    )
    result = solved(larger)
    assert result.thermal_units["Dear"].p_mw == approx([30.01], abs=1e-4)
    assert result.settlement.price_per_mwh == approx([37])
    assert result.objective == approx(-result.settlement.producer_benefit)


def test_scenarios_are_seeded_and_sized():
    sun = {"name": "Sun", "kind": "solar", "capacity_mw": 100, "forecast_mw": [0, 50, 50]}
    base = case([1] * 3, renewables=[sun])
    drawn = pshs.with_scenarios(base, 100, 0.1, seed=4)
    assert (
        drawn == pshs.with_scenarios(base, 100, 0.1, seed=4) != pshs.with_scenarios(base, 100, 0.1)
    )
    assert np.std(drawn.renewables[0].scenarios_mw, axis=0) == approx([0, 10, 10], abs=2)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (windy([1, 2], [0.5, 0.4]), "probability: the probabilities sum to 0.9, not 1"),
        (windy([1, 120]), r"Farm W, scenarios_mw \(no. 2\) \(no. 1\): 120 is above capacity_mw"),
    ],
)
def test_bad_weather_input(fields, message):
    with pytest.raises(pshs.InputError, match=message):
        case([1], **fields)
