"""What a schedule's plants buy and sell, and at what prices. Every page takes it from here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pshs.case.schema import Case, Market, Plant
from pshs.physics.network import Array
from pshs.results.costs import device_cost, reserve_income
from pshs.results.schema import Result

_NO_ENERGY_MWH = 1e-6


@dataclass(frozen=True)
class Earnings:
    """Expected energy and money. The money is None where the result has no prices."""

    generated_mwh: float
    pumped_mwh: float
    sales: float | None
    purchases: float | None
    running_cost: float  # starts and wear
    reserve_income: float = 0.0

    @property
    def profit(self) -> float | None:
        if self.sales is None or self.purchases is None:
            return None
        return self.sales - self.purchases - self.running_cost + self.reserve_income

    @property
    def selling_price(self) -> float | None:
        return _mean_price(self.sales, self.generated_mwh)

    @property
    def buying_price(self) -> float | None:
        return _mean_price(self.purchases, self.pumped_mwh)


def earnings(case: Case, result: Result, plants: Sequence[Plant] | None = None) -> Earnings:
    """Of these plants together, or of all. Each trades at `energy_price`."""
    hours, priced = np.array(case.period_hours), True
    generated = pumped = sales = purchases = running_cost = reserve = 0.0
    for plant in case.plants if plants is None else plants:
        price = energy_price(case, result, case.bus_of(plant))
        priced &= price is not None
        for probability, dispatch in zip(case.probabilities, result.dispatches, strict=True):
            energy = probability * hours * dispatch.plants[plant.name].p_mw
            sold, bought = energy.clip(0), (-energy).clip(0)
            generated, pumped = generated + sold.sum(), pumped + bought.sum()
            if price is not None:
                sales, purchases = sales + price @ sold, purchases + price @ bought
            income = reserve_income(case, dispatch.plants[plant.name])
            running_cost += probability * (device_cost(case, plant, dispatch) + income)
            reserve += probability * income
    if not priced:
        return Earnings(float(generated), float(pumped), None, None, running_cost, reserve)
    return Earnings(
        float(generated), float(pumped), float(sales), float(purchases), running_cost, reserve
    )


def only_trades(case: Case) -> bool:
    """Whether it has markets to trade with, and no load to serve."""
    return bool(case.markets) and not any(any(load.p_mw) for load in case.loads)


def sole_market(case: Case) -> Market | None:
    """The one market of a case that only trades."""
    return case.markets[0] if only_trades(case) and len(case.markets) == 1 else None


def energy_price(case: Case, result: Result, bus: str) -> Array | None:
    """By period: the pool's price, or the one market's, or else the cost of one more MWh."""
    if case.pool and case.thermal_units and result.settlement:
        return np.array(result.settlement.price_per_mwh)
    if (market := sole_market(case)) and case.bus_of(market) == bus:
        sells = np.array(result.markets[market.name].p_mw) < -_NO_ENERGY_MWH
        return np.where(sells, market.selling_prices, market.price_per_mwh)
    prices = result.in_money(result.buses[bus].price_per_mwh) if bus in result.buses else None
    return np.array(prices) if prices else None


def _mean_price(money: float | None, energy_mwh: float) -> float | None:
    return money / energy_mwh if money is not None and energy_mwh > _NO_ENERGY_MWH else None
