"""The producers' benefit: what they earn at a price that the schedule itself sets."""

import numpy as np

from pshs.case.schema import Pool
from pshs.methods.exact.model.core import Model, Sum
from pshs.methods.exact.program import INF, Kind
from pshs.physics.network import Array
from pshs.results.pool import highest_marginal_cost, price_steps

_SUPPLIERS = ("thermal_units", "plants", "renewables", "markets")


def add_pool_revenue(model: Model) -> None:
    """Revenue is price × (load − unpaid) + reserve payments, and comes off the cost.

    One binary a period marks the offer segment that sets the price. Only `unpaid`, which is
    small, needs splitting among the segments to keep the product linear.
    """
    case, program, pool = model.case, model.program, model.case.pool
    assert pool
    load = np.zeros(case.periods) + np.sum([each.p_mw for each in case.loads], axis=0)
    unpaid, least, most = _unpaid(model, pool, load)
    chosen = program.rows(case.periods, 1, 1, scale=1.0)

    def level(price: float) -> Array:
        mark = program.columns(case.periods, 0, 1, kind=Kind.INTEGER)
        share = program.columns(case.periods, np.minimum(least, 0), most)
        program.add(chosen, 1, mark)
        program.add(unpaid, 1, share)
        program.constrain([(1, share), (-most, mark)], high=0)
        if least.any():
            program.constrain([(1, share), (-least, mark)], low=0)
        model.cost += [(-price * model.hours * load, mark), (price * model.hours, share)]
        return mark

    no_setter = level(0.0)
    for unit in case.thermal_units:
        ((_, on),), ((_, power),) = (
            model.outputs["thermal_units", unit.name, key] for key in ("on", "p_mw")
        )
        steps, prices = price_steps(unit, pool)
        marks = [level(price) for price in prices]
        program.constrain([(-1, on), *((1, mark) for mark in marks)], high=0, scale=1.0)
        program.constrain([(1, on), (1, no_setter)], high=1, scale=1.0)
        lifts = [(steps[0] - step, mark) for step, mark in zip(steps, marks, strict=True)]
        program.add(program.constrain([(-steps[0], on), *lifts], low=0), model.probability, power)
        rate = pool.reserve_share * highest_marginal_cost(unit)
        model.per_hour(model.cost, [(-rate * unit.p_max_mw, on), (rate, power)])


def _unpaid(model: Model, pool: Pool, load: Array) -> tuple[Array, Array, Array]:
    """Rows for unpaid = load − expected supply + the farms' forfeits, and its range."""
    case, program = model.case, model.program
    rows = program.rows(case.periods, load, load, elastic=True)
    for table in _SUPPLIERS:
        for device in getattr(case, table):
            for sign, power in model.outputs[table, device.name, "p_mw"]:
                program.add(rows, sign * model.probability, power)
    most = np.zeros(case.periods) + np.sum([np.maximum(x.p_mw, 0) for x in case.loads], 0) * bool(
        case.shortfall_price_per_mwh
    )
    for farm in case.renewables if case.scenarios else ():
        for coefficient, columns in _forfeit(
            model, pool, model.outputs["renewables", farm.name, "p_mw"][0][1], farm.capacity_mw
        ):
            program.add(rows, -coefficient * model.probability, columns)
        most += farm.capacity_mw * max(pool.surplus_discount, pool.deficit_premium)
    # Losses and shunts are paid for too, and make `unpaid` negative.
    lossy = case.is_ac or (model.grid and model.grid.bus_values("shunt_g_mw").any())
    room = np.full(case.periods, model.supply_limit if lossy else 0.0)
    return rows, -room, most + room


def _forfeit(model: Model, pool: Pool, delivered: Array, capacity: float) -> Sum:
    """delivered − bid = surplus − deficit, with one bid for all scenarios."""
    bid = model.program.columns(model.case.periods, 0, capacity)
    surplus, deficit = model.program.columns((2, *model.shape), 0, INF)
    model.program.constrain([(1, delivered), (-1, bid), (-1, surplus), (1, deficit)], 0, 0)
    return [(pool.surplus_discount, surplus), (pool.deficit_premium, deficit)]
