"""The handful of quantities that sliders and sweeps vary.

A key such as "plant" stands for the whole case, and one such as "plant:East" for one named item.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pshs.case.columns import unit_label
from pshs.case.edit import can_pump
from pshs.case.parse import parse_case
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case, Plant
from pshs.physics.round_trip import full_power_efficiency
from pshs.studies.front import has_trade_off

KG_PER_TONNE = 1000


@dataclass(frozen=True)
class Parameter:
    """`read` gives None where the case has nothing to vary.

    `write` changes the case's raw data from the old value to the new one.
    """

    title: str
    unit: str  # of a value times `shown_scale`
    read: Callable[[Case], float | None]
    write: Callable[[Case, Raw, float, float], None]
    usual_range: Callable[[float], tuple[float, float]]
    item: str = ""
    shown_scale: float = 1

    @property
    def full_title(self) -> str:
        return f"{self.title} of {self.item}" if self.item else self.title

    def unit_in(self, case: Case) -> str:
        return unit_label(self.unit, case.currency, case.volume_unit)

    def label(self, case: Case) -> str:
        return f"{self.full_title} ({self.unit_in(case)})" if self.unit else self.full_title

    def value_in(self, case: Case) -> float:
        if (value := self.read(case)) is None:
            raise InputError(f"{self.full_title} cannot be changed: this case has none.")
        return value


def kind_of(key: str) -> str:
    """The key without its item's name."""
    return key.partition(":")[0]


def parameter_named(key: str) -> Parameter:
    kind, _, item = key.partition(":")
    if key in PARAMETERS:
        return PARAMETERS[key]
    if not item or kind not in _OF_ONE_ITEM:
        raise InputError(
            f"There is no parameter {key!r}. Choose from: {', '.join(PARAMETERS)}. "
            f"For one plant or reservoir: {', '.join(f'{each}:NAME' for each in _OF_ONE_ITEM)}."
        )
    of_one = _OF_ONE_ITEM[kind]
    read, write = partial(of_one.read, item=item), partial(of_one.write, item=item)
    return replace(PARAMETERS[kind], read=read, write=write, item=item)


def parameters_in(case: Case) -> dict[str, Parameter]:
    """What can be varied, in the sliders' order. Of several items, the most relevant is first."""
    keys: list[str] = []
    for kind in PARAMETERS:
        items = _OF_ONE_ITEM[kind].items(case) if kind in _OF_ONE_ITEM else []
        keys += [f"{kind}:{item}" for item in items] if len(items) > 1 else [kind]
    found = {key: parameter_named(key) for key in keys}
    return {key: each for key, each in found.items() if each.read(case) is not None}


def with_parameters(case: Case, values: dict[str, float]) -> Case:
    """The case with the named parameters at these values."""
    for key, value in values.items():
        parameter = parameter_named(key)
        now = parameter.value_in(case)
        if value <= 0 and key not in ("emission_price", "weight"):
            raise InputError(f"{parameter.full_title} must be above 0, not {value:g}.")
        if value > 100 and kind_of(key) == "efficiency":
            raise InputError(f"{parameter.full_title} must be at most 100%, not {value:g}%.")
        data = case.to_dict()
        parameter.write(case, data, now, value)
        case = parse_case(data)
    return case


def plants_affected(case: Case, key: str) -> list[Plant]:
    """The plant that the key names, those at the reservoir that it names, or else all."""
    kind, _, item = key.partition(":")
    if kind == "reservoir" and item:
        return [plant for plant in case.plants if item in (plant.upper, plant.lower)]
    return [plant for plant in case.plants if item in ("", plant.name)]


def reservoirs_by_relevance(case: Case) -> list[str]:
    """The upper reservoirs of pumped storage, then those of other plants, then the rest."""
    uppers = [plant.upper for plant in _plants_by_relevance(case)]
    return list(dict.fromkeys([*uppers, *(reservoir.name for reservoir in case.reservoirs)]))


def _plants_by_relevance(case: Case) -> list[Plant]:
    return sorted(case.plants, key=lambda plant: (not can_pump(plant), -_power(plant)))


def _power(plant: Plant) -> float:
    return plant.units * plant.generate.p_max_mw


def _times(value: Any, factor: float) -> Any:
    """Of a number, or of each number in lists. Rounded, so that there and back is the same case."""
    if isinstance(value, list):
        return [_times(each, factor) for each in value]
    return float(f"{value * factor:.10g}")


def _scale(record: Raw, factor: float, *names: str) -> None:
    for name in names:
        if record.get(name) is not None:
            record[name] = _times(record[name], factor)


def _modes(plant: Raw) -> Iterator[Raw]:
    return (plant[name] for name in ("generate", "pump") if plant.get(name))


def _named(records: list[Raw], item: str, key: str = "name") -> Iterator[Raw]:
    """All of them if no item is named."""
    return (record for record in records if item in ("", record[key]))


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


def _scale_load(case: Case, data: Raw, old: float, new: float) -> None:
    for load in data["loads"]:
        _scale(load, new / old, "p_mw", "q_mvar")


def _efficiency(case: Case, item: str = "") -> float | None:
    shares = (full_power_efficiency(case, p) for p in case.plants if item in ("", p.name))
    return next((100 * share for share in shares if share), None)


def _set_efficiency(case: Case, data: Raw, old: float, new: float, item: str = "") -> None:
    for plant in _named(data["plants"], item):
        if own := _efficiency(case, plant["name"]):
            _stretch(plant["pump"], 1, new / own)


def _usable_volume(case: Case, item: str = "") -> float | None:
    name = item or next((plant.upper for plant in case.plants), None)
    ranges = (r.highest_volume - r.lowest_volume for r in case.reservoirs if r.name == name)
    return next(ranges, None) or None


def _scale_reservoirs(case: Case, data: Raw, old: float, new: float, item: str = "") -> None:
    for reservoir in _named(data["reservoirs"], item):
        _scale(reservoir, new / old, "volume_min", "volume_max", "volume_start")
        _scale(reservoir, new / old, "volume_end", "volume_end_min")
    for plant in _named(data.get("plants", []), item, "upper"):
        for mode in _modes(plant):
            for group in mode.get("flow_by_volume", []) + mode.get("power_by_volume", []):
                _scale(group, new / old, "volume")


def _plant_size(case: Case, item: str = "") -> float | None:
    return sum(_power(plant) for plant in case.plants if item in ("", plant.name)) or None


def _scale_plants(case: Case, data: Raw, old: float, new: float, item: str = "") -> None:
    for plant in _named(data["plants"], item):
        _scale(plant, new / old, "q_min_mvar", "q_max_mvar", "ramp_mw_per_h", "initial_p_mw")
        for mode in _modes(plant):
            _scale(mode, new / old, "p_min_mw", "p_max_mw", "forbidden_mw")
            _stretch(mode, new / old, new / old)


def _scale_farms(case: Case, data: Raw, old: float, new: float) -> None:
    for farm in data["renewables"]:
        _scale(farm, new / old, "capacity_mw", "forecast_mw", "scenarios_mw", "min_mw")


PARAMETERS = {
    "load": Parameter(
        "Peak load", "MW", _peak_load, _scale_load, lambda now: (0.6 * now, 1.2 * now)
    ),
    "efficiency": Parameter(
        "Round-trip efficiency", "%", _efficiency, _set_efficiency, lambda now: (40, 100)
    ),
    "reservoir": Parameter(
        "Reservoir size",
        "volume",
        _usable_volume,
        _scale_reservoirs,
        lambda now: (0.1 * now, 2 * now),
    ),
    "plant": Parameter(
        "Plant size",
        "MW",
        _plant_size,
        _scale_plants,
        lambda now: (0.2 * now, 2 * now),
    ),
    "renewables": Parameter(
        "Wind and solar",
        "MW",
        lambda case: sum(farm.capacity_mw for farm in case.renewables) or None,
        _scale_farms,
        lambda now: (0.2 * now, 8 * now),
    ),
    "emission_price": Parameter(
        "Emission price",
        "money/t",
        lambda case: case.emission_price_per_kg if has_trade_off(case) else None,
        lambda case, data, old, new: data.update(emission_price_per_kg=new),
        lambda now: (0, 5 * now or 1),
        shown_scale=KG_PER_TONNE,
    ),
    "weight": Parameter(
        "Weight on cost",
        "",
        lambda case: case.weight if has_trade_off(case) else None,
        lambda case, data, old, new: data.update(weight=new),
        lambda now: (0, 1),
    ),
}


class _OfOneItem(NamedTuple):
    items: Callable[[Case], list[str]]
    read: Callable[..., float | None]
    write: Callable[..., None]


_OF_ONE_ITEM = {
    "efficiency": _OfOneItem(
        lambda case: [plant.name for plant in _plants_by_relevance(case) if can_pump(plant)],
        _efficiency,
        _set_efficiency,
    ),
    "reservoir": _OfOneItem(reservoirs_by_relevance, _usable_volume, _scale_reservoirs),
    "plant": _OfOneItem(
        lambda case: [plant.name for plant in _plants_by_relevance(case)],
        _plant_size,
        _scale_plants,
    ),
}
