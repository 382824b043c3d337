"""The handful of whole-case quantities that sliders and sweeps turn."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pshs.case.parse import parse_case
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.physics.round_trip import full_power_efficiency
from pshs.studies.front import has_trade_off

Raw = dict[str, Any]


@dataclass(frozen=True)
class Knob:
    """`read` gives None where the case has nothing to turn. `turn` gets old and new value."""

    title: str
    unit: str
    read: Callable[[Case], float | None]
    turn: Callable[[Raw, float, float], None]
    span: Callable[[float], tuple[float, float]]


def turned(case: Case, values: dict[str, float]) -> Case:
    """The case with the named knobs at these values."""
    for name, value in values.items():
        knob = KNOBS[name]
        now = knob.read(case)
        if now is None:
            raise InputError(f"{knob.title} cannot be changed: this case has none.")
        if value <= 0 and name not in ("emission_price", "weight"):
            raise InputError(f"{knob.title} must be above 0, not {value:g}.")
        data = case.to_dict()
        knob.turn(data, now, value)
        case = parse_case(data)
    return case


def _scale(record: Raw, factor: float, *names: str) -> None:
    def scaled(value: float) -> float:
        # Rounded, so that turning a knob there and back gives the same case.
        return float(f"{value * factor:.10g}")

    for name in names:
        if (value := record.get(name)) is not None:
            record[name] = list(map(scaled, value)) if isinstance(value, list) else scaled(value)


def _modes(data: Raw, *names: str) -> Iterator[Raw]:
    return (plant[name] for plant in data["plants"] for name in names if plant.get(name))


def _stretch(mode: Raw, power: float, flow: float) -> None:
    """Scale a mode's curve along its two axes."""
    for curve in [mode.get("flow") or {}, *(g["flow"] for g in mode.get("flow_by_volume", ()))]:
        _scale(curve, flow, "constant", "exp_amplitude")
        _scale(curve, flow / power, "linear")
        _scale(curve, flow / power**2, "quadratic")
        _scale(curve, 1 / power, "exp_rate")
    for group in mode.get("power_by_volume", ()):
        for exponent, name in enumerate(("gamma", "beta", "alpha")):
            _scale(group, power / flow**exponent, name)


def _peak_load(case: Case) -> float | None:
    peak = float(np.sum([load.p_mw for load in case.loads], axis=0).max())
    return peak if peak > 0 else None


def _turn_load(data: Raw, old: float, new: float) -> None:
    for load in data["loads"]:
        _scale(load, new / old, "p_mw", "q_mvar")


def _efficiency(case: Case) -> float | None:
    shares = (full_power_efficiency(case, plant) for plant in case.plants)
    return next((100 * share for share in shares if share), None)


def _turn_efficiency(data: Raw, old: float, new: float) -> None:
    for pump in _modes(data, "pump"):
        _stretch(pump, 1, new / old)


def _usable_volume(case: Case) -> float | None:
    upper = case.reservoir(case.plants[0].upper) if case.plants else None
    return (upper and upper.volume_max - upper.volume_min) or None


def _turn_reservoirs(data: Raw, old: float, new: float) -> None:
    for reservoir in data["reservoirs"]:
        _scale(reservoir, new / old, "volume_min", "volume_max", "volume_start", "volume_end")
    for mode in _modes(data, "generate", "pump"):
        for group in mode.get("flow_by_volume", []) + mode.get("power_by_volume", []):
            _scale(group, new / old, "volume")


def _turn_plants(data: Raw, old: float, new: float) -> None:
    for plant in data["plants"]:
        _scale(plant, new / old, "q_min_mvar", "q_max_mvar")
    for mode in _modes(data, "generate", "pump"):
        _scale(mode, new / old, "p_min_mw", "p_max_mw")
        _stretch(mode, new / old, new / old)


def _turn_farms(data: Raw, old: float, new: float) -> None:
    for farm in data["renewables"]:
        _scale(farm, new / old, "capacity_mw", "forecast_mw")
        rows = dict(enumerate(farm.get("scenarios_mw", ())))
        _scale(rows, new / old, *rows)  # type: ignore[arg-type]
        farm["scenarios_mw"] = list(rows.values())


KNOBS = {
    "load": Knob("Peak load", "MW", _peak_load, _turn_load, lambda now: (0.6 * now, 1.2 * now)),
    "efficiency": Knob(
        "Round trip at full power", "%", _efficiency, _turn_efficiency, lambda now: (40, 100)
    ),
    "reservoir": Knob(
        "Reservoir size",
        "volume",
        _usable_volume,
        _turn_reservoirs,
        lambda now: (0.1 * now, 2 * now),
    ),
    "plant": Knob(
        "Plant size",
        "MW",
        lambda case: sum(p.units * p.generate.p_max_mw for p in case.plants) or None,
        _turn_plants,
        lambda now: (0.2 * now, 2 * now),
    ),
    "renewables": Knob(
        "Wind and solar",
        "MW",
        lambda case: sum(farm.capacity_mw for farm in case.renewables) or None,
        _turn_farms,
        lambda now: (0.2 * now, 8 * now),
    ),
    "emission_price": Knob(
        "Emission price",
        "money/kg",
        lambda case: case.emission_price_per_kg if has_trade_off(case) else None,
        lambda data, old, new: data.update(emission_price_per_kg=new),
        lambda now: (0, 5 * now or 1),
    ),
    "weight": Knob(
        "Weight on cost",
        "",
        lambda case: case.weight if has_trade_off(case) else None,
        lambda data, old, new: data.update(weight=new),
        lambda now: (0, 1),
    ),
}
