"""Who pays and who gains from a schedule, and the same without its storage or its wind."""

from dataclasses import dataclass

import numpy as np

from pshs.case.edit import has_storage
from pshs.case.schema import Case, Device, Plant
from pshs.physics.network import Array
from pshs.results.costs import device_cost, reserve_income
from pshs.results.schema import Account, Result, Settlement
from pshs.studies.earnings import earnings, energy_price, only_trades
from pshs.studies.variants import SettingValues, Solved, Solves, Variant

OBJECTIVES = {"least_cost": "Minimum cost", "producer_benefit": "Maximum producer benefit"}


@dataclass(frozen=True)
class MarketOutcome:
    """One variant's money. It has no settlement until it has a verified schedule with prices."""

    name: str
    finished: bool
    cost: float | None = None
    settlement: Settlement | None = None
    out_of_time: bool = False


def is_pooled(case: Case) -> bool:
    """A pool's price is set by thermal units' offers, so without them there is none."""
    return case.pool is not None and bool(case.thermal_units)


def settlement_of(solved: Solved) -> Settlement | None:
    """By the pool's rules, or else at the prices that every other page shows, if there are any."""
    if is_pooled(solved.case):
        return solved.result.settlement
    return _at_own_prices(solved.case, solved.result)


def _at_own_prices(case: Case, result: Result) -> Settlement | None:
    """Each trades at its own bus's price. The settlement's one price is their mean by load."""
    found = {bus: energy_price(case, result, bus) for bus in case.bus_names}
    prices = {bus: price for bus, price in found.items() if price is not None}
    if len(prices) < len(found):
        return None
    paid, served = np.zeros((2, case.periods))
    for load in case.loads:
        shed = result.loads[load.name].shortfall_mw if load.name in result.loads else 0.0
        power = np.subtract(load.p_mw, shed)
        paid, served = paid + power * prices[case.bus_of(load)], served + power
    mean = np.divide(paid, served, out=np.mean(list(prices.values()), axis=0), where=served > 0)
    # To a case that only trades, a market is the other party.
    tables = ["thermal_units", "plants", "renewables", *([] if only_trades(case) else ["markets"])]
    accounts = [
        _account(case, result, table, device, prices[case.bus_of(device)])
        for table in tables
        for device in getattr(case, table)
    ]
    return Settlement(
        price_per_mwh=mean.tolist(),
        price_setter=[None] * case.periods,
        bids_mw={},
        accounts=accounts,
        producer_benefit=sum(account.benefit for account in accounts),
        consumers_pay=float(paid @ case.period_hours),
    )


def _account(case: Case, result: Result, table: str, device: Device, price: Array) -> Account:
    energy = np.multiply(case.period_hours, getattr(result, table)[device.name].p_mw)
    costs = [device_cost(case, device, dispatch) for dispatch in result.dispatches]
    revenue, cost, reserve = price @ energy, np.dot(case.probabilities, costs), 0.0
    if isinstance(device, Plant):
        earned = earnings(case, result, [device])
        incomes = [reserve_income(case, each.plants[device.name]) for each in result.dispatches]
        reserve = np.dot(case.probabilities, incomes)
        cost += reserve  # A plant's cost is net of it.
        revenue = (earned.profit or 0.0) + cost
    return Account(
        table=table,
        name=device.name,
        energy_mwh=energy.sum(),
        revenue=revenue,
        reserve=reserve,
        cost=cost,
        benefit=revenue - cost,
    )


def benefit_of(settlement: Settlement, table: str) -> float:
    """What one kind of participant gains, such as the plants."""
    return sum(account.benefit for account in settlement.accounts if account.table == table)


def cleared_for(objective: str, settings: SettingValues | None = None) -> Variant:
    return Variant(changes=((("pool", "objective"), objective),), settings=settings or {})


def plan_market(case: Case, settings: SettingValues) -> dict[str, Variant]:
    variants = {"All": Variant(settings=settings)}
    if has_storage(case):
        variants["No storage"] = Variant(without="storage", settings=settings)
    if case.renewables:
        is_wind = all(farm.kind == "wind" for farm in case.renewables)
        variants["No wind" if is_wind else "No wind or solar"] = Variant(
            without="renewables", settings=settings
        )
    if is_pooled(case):
        other = "least_cost" if case.seeks_benefit else "producer_benefit"
        variants[f"All, for {OBJECTIVES[other].lower()}"] = cleared_for(other, settings)
    return variants


def read_market(solves: Solves) -> list[MarketOutcome]:
    outcomes = []
    for name in solves.variants:
        result, solved = solves.results.get(name), solves.verified_schedule(name)
        cost, settled = (solved.result.net_cost, settlement_of(solved)) if solved else (None, None)
        is_late = bool(result and result.out_of_time)
        outcomes.append(MarketOutcome(name, result is not None, cost, settled, is_late))
    return outcomes
