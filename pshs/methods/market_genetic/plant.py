"""From a plant's two rows of genes to its schedule."""

import numpy as np

from pshs.case.schema import Case, Mode, Plant
from pshs.physics.curves import unit_flow
from pshs.physics.network import Array
from pshs.physics.water import volumes


def operate_plant(case: Case, genes: Array, spare_mw: Array) -> tuple[Array, Array, Array, Array]:
    """Units running, power, cost and the paper's four penalties, by member.

    The plant covers what the committed units lack, and pumps only on what they have to spare.
    Within that its genes let it run flat out; the larger side is throttled to fit the water.
    """
    running, power, cost = np.zeros(spare_mw.shape), np.zeros(spare_mw.shape), np.zeros(len(genes))
    if not case.plants:
        return running, power, cost, cost
    plant, hours = case.plants[0], np.array(case.period_hours)
    upper, turbine, pump = case.reservoir(plant.upper), plant.generate, plant.pump or plant.generate
    lacking = spare_mw < -1e-9
    pumping = genes[:, 1] & (spare_mw >= max(pump.p_min_mw, 1e-9)) & bool(plant.pump)
    willing = genes[:, 0] & ~genes[:, 1]
    least = (
        _flow(plant, turbine, -spare_mw) * (lacking | willing),
        _flow(plant, pump, 0 * spare_mw) * pumping,
    )
    most = (
        np.where(willing, _flow(plant, turbine, np.inf + spare_mw), least[0]),
        _flow(plant, pump, spare_mw) * pumping,
    )
    surplus = upper.volume_start - (upper.target_volume or 0) + np.sum(hours * (upper.inflow or 0))
    released = np.clip(most[1] @ hours + surplus, least[0] @ hours, most[0] @ hours)
    for sign, mode, low, high, water in zip(
        (1, -1), (turbine, pump), least, most, (released, released - surplus), strict=True
    ):
        along = np.clip((water - low @ hours) / np.maximum((high - low) @ hours, 1e-12), 0, 1)
        flow = low + along[:, None] * (high - low)
        powers = np.linspace(mode.p_min_mw, mode.p_max_mw, 201)
        flows = unit_flow(mode, powers, 0.0)
        count = np.clip(np.ceil(flow / max(flows[-1], 1e-12) - 1e-9), 0, plant.units)
        level = count * np.interp(flow / np.maximum(count, 1), flows, powers)
        starts = np.maximum(np.diff(count, prepend=max(sign * plant.initial_units_running, 0)), 0)
        running, power = running + sign * count, power + sign * level
        cost += mode.running_cost_per_mwh * (level @ hours) + mode.start_cost * starts.sum(axis=1)
    stored = volumes(case, running[..., None], power[..., None])[..., case.reservoirs.index(upper)]
    outside = abs(stored - np.clip(stored, upper.volume_min, upper.volume_max)).sum(axis=1)
    missed = (outside + abs(stored[:, -1] - (upper.target_volume or 0))) / upper.volume_max
    return (
        running,
        power,
        cost,
        (1 + 100 * missed) * (missed > 1e-6) + _hasty_turns(plant, running, hours),
    )


def _flow(plant: Plant, mode: Mode, power: Array) -> Array:
    """The flow of the fewest units that give `power`, or the nearest power that they can."""
    count = np.clip(np.ceil(power / max(mode.p_max_mw, 1e-12)), 1, plant.units)
    return count * unit_flow(mode, np.clip(power / count, mode.p_min_mw, mode.p_max_mw), 0.0)


def _hasty_turns(plant: Plant, running: Array, hours: Array) -> Array:
    last, count = (
        np.full(len(running), np.sign(plant.initial_units_running)),
        np.zeros(len(running)),
    )
    idle = np.zeros(len(running))
    for now, length in (
        zip(np.sign(running).T, hours, strict=True) if plant.idle_between_modes_h else ()
    ):
        count += (now * last < 0) & (idle < plant.idle_between_modes_h - 1e-9)
        last, idle = np.where(now, now, last), (idle + length) * (now == 0)
    return count
