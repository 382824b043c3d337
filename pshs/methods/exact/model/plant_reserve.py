"""The reserve that plants hold, what it earns, and the water behind it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from pshs.case.schema import Mode, Plant
from pshs.case.varying import greatest
from pshs.methods.exact.model.core import DOWN, LOWER, UP, UPPER, Model
from pshs.methods.exact.model.modes import ModeVariables
from pshs.methods.exact.model.reserve import constraint_response_time
from pshs.methods.exact.model.reservoirs import water_scale
from pshs.methods.exact.program import Expression
from pshs.physics import curves
from pshs.physics.network import Array

_SERIES = {UP: "reserve_mw", DOWN: "reserve_down_mw"}
_REMARKS = {
    UPPER: " (including the capacity kept free for reserve)",
    LOWER: " (excluding the water kept for reserve)",
}


@dataclass(frozen=True)
class HeldReserve:
    """Reserve that a plant would give by changing its power in one mode."""

    plant: Plant
    direction: int
    mode: Mode
    columns: Array


def holds_reserve(model: Model, plant: Plant, direction: int) -> bool:
    offered = plant.offers_reserve or (plant.pump_offers_reserve and direction == UP)
    return offered and (
        direction in model.reserve or greatest(model.case.reserve_price(direction)) > 0
    )


def add_plant_reserve(
    model: Model, plant: Plant, generating: ModeVariables, pumping: ModeVariables | None
) -> list[HeldReserve]:
    held = []
    if holds_reserve(model, plant, UP):
        if plant.offers_reserve:
            held.append(variable_unused_capacity(model, plant, UP, generating, pumping))
        if pumping and plant.pump_offers_reserve:
            held.append(variable_dropped_pumping(model, plant, pumping))
    if holds_reserve(model, plant, DOWN):
        held.append(variable_turned_down(model, plant, generating))
        if pumping:
            held.append(variable_unused_capacity(model, plant, DOWN, pumping, generating))
    for direction, series in _SERIES.items():
        if reserve := model.output_terms(plant, series):
            constraint_response_time(model, reserve, plant.ramp_mw_per_h)
            revenue_reserve(model, direction, reserve)
    return held


def variable_unused_capacity(
    model: Model, plant: Plant, direction: int, mode: ModeVariables, other: ModeVariables | None
) -> HeldReserve:
    """reserve + P ≤ the mode's available capacity·(1 − in the other mode)."""
    held = _variable_reserve(model, plant, direction, mode.data)
    capacity = np.asarray(plant.available_units) * mode.data.p_max_mw
    terms: Expression = [(1, held.columns), (1, mode.power)]
    if other:
        terms.append((capacity, other.active))
    model.program.constrain(terms, high=capacity)
    return held


def variable_dropped_pumping(model: Model, plant: Plant, pumping: ModeVariables) -> HeldReserve:
    """reserve ≤ the pumping power."""
    held = _variable_reserve(model, plant, UP, pumping.data)
    model.program.constrain([(1, held.columns), (-1, pumping.power)], high=0)
    return held


def variable_turned_down(model: Model, plant: Plant, generating: ModeVariables) -> HeldReserve:
    """reserve ≤ P − P_min·count."""
    held = _variable_reserve(model, plant, DOWN, generating.data)
    above_least = [(1.0, generating.power), (-generating.data.p_min_mw, generating.count)]
    model.program.constrain([(-1, held.columns), *above_least], low=0)
    return held


def revenue_reserve(model: Model, direction: int, reserve: Expression) -> None:
    """revenue per hour = the best reserve price·reserve."""
    if price := model.case.reserve_price(direction):
        model.add_cost_rate([(-coefficient, columns) for coefficient, columns in reserve], price)


def constraint_reserve_water(model: Model, held: list[HeldReserve]) -> None:
    """V − Σ water ≥ volume_min where reserve would draw it, and V + Σ water ≤ volume_max.

    The water is what calling the reserve would move in `reserve_duration_h`. Upward reserve moves
    it down, and downward reserve up. The two are never called at once.
    """
    water: dict[tuple[str, int, int], Expression] = defaultdict(list)
    for each in held:
        plant, direction = each.plant, each.direction
        term = plant.reserve_duration_h * curves.water_per_mwh(each.mode), each.columns
        water[plant.upper, direction, LOWER * direction].append(term)
        if plant.lower:
            water[plant.lower, direction, UPPER * direction].append(term)
    for (name, _, side), terms in water.items():
        reservoir, field = (
            model.case.reservoir(name),
            "volume_max" if side == UPPER else "volume_min",
        )
        terms.append((side, model.output_columns(reservoir, "volume")[:, 1:]))
        limit, scale = np.asarray(getattr(reservoir, field)), water_scale(model, reservoir)
        rows = model.program.constrain(terms, high=side * limit, scale=scale)
        model.name_limit(reservoir, field, side, rows, factor=side, remark=_REMARKS[side])


def _variable_reserve(model: Model, plant: Plant, direction: int, mode: Mode) -> HeldReserve:
    reserve = model.program.columns(model.shape, 0, plant.units * mode.p_max_mw)
    if direction in model.reserve:
        model.program.add(model.reserve[direction], 1, reserve)
    model.add_output(plant, _SERIES[direction], reserve)
    return HeldReserve(plant, direction, mode, reserve)
