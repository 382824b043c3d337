"""The Market page's money is the money of every other page."""

import pytest
from pytest import approx

from pshs.presenters import market
from pshs.studies.earnings import earnings
from pshs.studies.market import benefit_of, settlement_of
from pshs.studies.variants import Solved
from tests.build import case, edited, line, network, plant, reservoir, solved, trading, unit

TRADER = trading([10, 50], plant())


def settled(problem):
    both = Solved(problem, solved(problem))
    return both, settlement_of(both)


@pytest.mark.parametrize("changes", [{}, {"pool": {}}], ids=["no pool", "a pool with no offers"])
def test_a_trading_plant_earns_the_markets_price(changes):
    both, settlement = settled(edited(TRADER, changes))
    assert settlement.price_per_mwh == [10, 50]
    assert benefit_of(settlement, "plants") == approx(8 * 50 - 10 * 10)
    assert market.tiles(both, settlement)[0].value == "300"


@pytest.mark.parametrize(
    "changes",
    [
        {"markets.0.sell_price_per_mwh": [5, 40]},
        {"markets.0.reserve_price_per_mw_h": [3, 3], "plants.0.offers_reserve": True},
        {"reservoirs.0.volume_start": 50, "reservoirs.0.end_value": 20},
        {"renewables": [{"name": "W", "capacity_mw": 5, "forecast_mw": [5, 2]}]},
    ],
    ids=["selling price", "reserve", "valued water", "farm"],
)
def test_a_trading_cases_accounts_add_up_to_its_profit(changes):
    both, settlement = settled(edited(TRADER, changes))
    cells = (row[-1] for row in market.accounts(both, settlement).rows)
    total = sum(float(cell.replace("−", "-").replace(",", "")) for cell in cells)
    assert total == approx(-both.result.net_cost)
    assert benefit_of(settlement, "plants") == approx(earnings(both.case, both.result).profit)


def test_without_a_pool_each_trades_at_its_own_bus():
    grid = network("ab", [line("a", "b", p_max_mw=60)], model="dc")
    units = unit("Cheap", 10, bus="a"), unit("Dear", 50, bus="b")
    stores = {"plants": [plant(bus="b")], "reservoirs": [reservoir()]}
    _, settlement = settled(case([20, 100], *units, at="b", network=grid, **stores))
    assert settlement.consumers_pay == approx(20 * 10 + 100 * 50)
    assert [account.benefit for account in settlement.accounts] == approx([0, 0, 300], abs=1e-3)


def test_the_market_draws_only_its_own_charts():
    assert list(market.charts(*settled(TRADER))) == ["Wind and its bid", "Benefit by participant"]
