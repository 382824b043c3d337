"""Settling a schedule in the day-ahead pool.

The day-ahead schedule is the expected dispatch, so each period has one price.
"""

from collections.abc import Sequence

import numpy as np

from pshs.case.schema import Case, Pool, ThermalUnit
from pshs.results import costs
from pshs.results.laws import Array, fuel_per_hour, series
from pshs.results.schema import Account, Dispatch, Settlement

_TOLERANCE_MW = 1e-5


def offer(unit: ThermalUnit, pool: Pool) -> tuple[Array, Array]:
    """The edges of a unit's equal segments, and each segment's price: the slope of its chord."""
    edges = np.linspace(unit.p_min_mw, unit.p_max_mw, pool.segments + 1)
    if unit.p_min_mw == unit.p_max_mw:
        return edges[:2], np.array([highest_marginal_cost(unit)])
    return edges, np.diff(fuel_per_hour(unit, edges)) / np.diff(edges)


def price_steps(unit: ThermalUnit, pool: Pool) -> tuple[Array, Array]:
    """From which output each segment counts, and the price that the unit then sets."""
    edges, prices = offer(unit, pool)
    return np.r_[edges[0], edges[1:-1] + pool.price_step_mw], np.maximum.accumulate(prices)


def highest_marginal_cost(unit: ThermalUnit) -> float:
    step = 1e-4
    below, top = fuel_per_hour(unit, unit.p_max_mw - np.array([step, 0]))
    return float(top - below) / step


def best_bids(delivered: Array, probabilities: Array, pool: Pool) -> Array:
    """By period, the bid of least expected imbalance charge: a quantile of what is delivered."""
    level = pool.surplus_discount / ((pool.surplus_discount + pool.deficit_premium) or 1)
    order = np.argsort(delivered, axis=0, kind="stable")
    reached = np.cumsum(probabilities[order], axis=0) >= level * probabilities.sum() - 1e-12
    return np.take_along_axis(delivered, order, 0)[
        reached.argmax(axis=0), np.arange(delivered.shape[1])
    ]


def imbalance_mw(delivered: Array, probabilities: Array, pool: Pool) -> Array:
    """By period, the output whose price a farm forfeits, on average, for missing its bid."""
    surplus = delivered - best_bids(delivered, probabilities, pool)
    return probabilities @ np.maximum(
        pool.surplus_discount * surplus, -pool.deficit_premium * surplus
    )


def settle(case: Case, dispatches: Sequence[Dispatch]) -> Settlement:
    """Prices and payments for any schedule. A case without pool rules gets the default ones."""
    pool, chance, hours = (
        case.pool or Pool(),
        np.array(case.probabilities),
        np.array(case.period_hours),
    )

    def power(table: str, name: str) -> Array:
        return np.array([getattr(dispatch, table)[name].p_mw for dispatch in dispatches])

    price, setter = _clearing_prices(
        case,
        pool,
        [chance @ power("thermal_units", u.name) for u in case.thermal_units],
        dispatches[0],
    )
    accounts, bids = [], {}
    for table in ("thermal_units", "plants", "renewables", "markets"):
        for device in getattr(case, table):
            given = power(table, device.name)
            reserve = imbalance = 0.0
            if table == "thermal_units":
                spare = (
                    device.p_max_mw * np.array(dispatches[0].thermal_units[device.name].on)
                    - chance @ given
                )
                reserve = pool.reserve_share * highest_marginal_cost(device) * (hours @ spare)
            elif table == "renewables":
                bids[device.name] = best_bids(given, chance, pool).tolist()
                imbalance = (price * hours) @ imbalance_mw(given, chance, pool)
            revenue = (price * hours) @ (chance @ given) + reserve - imbalance
            cost = chance @ [
                costs.device_cost(case, table, device, dispatch) for dispatch in dispatches
            ]
            money = {"revenue": revenue, "reserve": reserve, "imbalance": imbalance, "cost": cost}
            energy = hours @ (chance @ given)
            accounts.append(
                Account(
                    table=table,
                    name=device.name,
                    energy_mwh=energy,
                    benefit=revenue - cost,
                    **money,
                )
            )
    # From the consumers' side of the meter, so that the balance with the accounts is a real check.
    taken = chance @ np.array([_taken_mw(case, dispatch) for dispatch in dispatches])
    return Settlement(
        price_per_mwh=price.tolist(),
        price_setter=setter,
        bids_mw=bids,
        accounts=accounts,
        producer_benefit=sum(account.benefit for account in accounts),
        consumers_pay=(price * hours) @ taken + sum(a.reserve - a.imbalance for a in accounts),
    )


def _clearing_prices(
    case: Case, pool: Pool, outputs: list[Array], first: Dispatch
) -> tuple[Array, list[str | None]]:
    """The dearest segment in use. With no unit on, nothing sets a price and it is zero."""
    asked = np.full((len(outputs) + 1, case.periods), -np.inf)
    for row, (unit, output) in enumerate(zip(case.thermal_units, outputs, strict=True), 1):
        steps, prices = price_steps(unit, pool)
        segment = np.maximum(np.searchsorted(steps, output + _TOLERANCE_MW, side="right") - 1, 0)
        asked[row] = np.where(first.thermal_units[unit.name].on, prices[segment], -np.inf)
    names = [None, *(unit.name for unit in case.thermal_units)]
    return np.nan_to_num(asked.max(axis=0), neginf=0), [names[row] for row in asked.argmax(axis=0)]


def _taken_mw(case: Case, dispatch: Dispatch) -> Array:
    """Load served, with what the network loses on the way."""
    taken = np.zeros(case.periods) + np.sum([load.p_mw for load in case.loads], axis=0)
    taken -= np.sum([load.shortfall_mw for load in dispatch.loads.values()], axis=0)
    for branch in dispatch.branches.values():
        taken += series(branch.p_from_mw, case) + series(branch.p_to_mw, case)
    for bus in case.grid.buses if case.grid else ():
        taken += bus.shunt_g_mw * series(dispatch.buses[bus.name].v_pu, case, 1.0) ** 2
    return taken
