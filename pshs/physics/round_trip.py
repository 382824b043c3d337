"""Round-trip efficiency of a plant's curves, and the warning for curves that make energy."""

import numpy as np

from pshs.case.schema import Case, Plant
from pshs.physics.curves import group_volumes, unit_flow


def full_power_efficiency(case: Case, plant: Plant) -> float | None:
    """Energy out over energy in, pumping and generating at full power at the start volume."""
    if plant.pump is None:
        return None
    volume = case.reservoir(plant.upper).volume_start
    lifted = unit_flow(plant.pump, plant.pump.p_max_mw, volume)
    used = unit_flow(plant.generate, plant.generate.p_max_mw, volume)
    spent = plant.pump.p_max_mw * used
    return float(plant.generate.p_max_mw * lifted / spent) if spent else None


def energy_warnings(case: Case) -> list[str]:
    """Name each plant whose round trip can return more energy than it took."""
    return [warning for plant in case.plants if (warning := _energy_warning(plant))]


def _energy_warning(plant: Plant) -> str | None:
    turbine, pump = plant.generate, plant.pump
    if pump is None or not pump.p_max_mw:
        return None
    volumes = np.array(group_volumes(turbine) + group_volumes(pump) or [0.0])
    outputs = np.linspace(turbine.p_min_mw, turbine.p_max_mw, 201)[:, None]
    inputs = np.linspace(pump.p_min_mw, pump.p_max_mw, 2001)[:, None]
    best_yield = (outputs / np.maximum(unit_flow(turbine, outputs, volumes), 1e-12)).max(axis=0)
    returned = (unit_flow(pump, inputs, volumes) * best_yield).max(axis=1, keepdims=True)
    gaining = returned > inputs * (1 + 1e-9)
    if not gaining.any():
        return None
    low, high = inputs[gaining].min(), inputs[gaining].max()
    span = f"at {low:.0f} MW" if high - low < 0.5 else f"between {low:.0f} and {high:.0f} MW"
    return (
        f"The curves of plant {plant.name} make energy: when it pumps {span}, "
        "a round trip can return more than it took. Savings from storage are overstated."
    )
