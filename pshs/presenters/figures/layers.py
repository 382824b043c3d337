"""The groups by which units and farms are stacked and coloured."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pshs.case.schema import Case, Renewable, ThermalUnit
from pshs.presenters.figures import base
from pshs.results.laws import fuel_per_hour

_MOST_NAMED_UNITS, _MOST_NAMED_FARMS, _MOST_GROUPS = 10, 3, 10
_TIERS = ("Base load", "Mid-merit", "Peaking")
# The shades of each fuel, by the words that name it. The first match counts.
_FUELS = {
    r"peak|oil|diesel": (base.RED, "#a33b1c", "#f08a5d"),
    r"coal|lignite|steam|base load": ("#857b70", "#b0a393", "#665d54"),
    r"gas|lng|\bcc|\bct\b|cycle|mid-merit": (base.ORANGE, "#c27c0e", "#f3c27a"),
    r"nuclear": ("#9a84d6", "#7560b5"),
    r"wind": ("#35a97f", "#7fcfae", "#1d7d5a"),
    r"solar|pv|csp": ("#f2d53c", "#f7e68f", "#cdb01e"),
    r"hydro|river": ("#8fd0e6", "#5fb3cc"),
}
_OTHERS = (*base.THERMAL, "#44AA99", "#117733")


@dataclass(frozen=True)
class Group:
    name: str
    table: str  # "thermal_units" or "renewables"
    members: tuple[str, ...]
    colour: str


def groups(case: Case) -> list[Group]:
    """From the bottom of the stack: the units, cheapest first, and then the farms."""
    units = sorted(case.thermal_units, key=_full_load_cost)
    tables = {
        "thermal_units": _members(units, _unit_labels(units), "Other units"),
        "renewables": _members(
            case.renewables, _farm_labels(case.renewables), "Other wind and solar"
        ),
    }
    kinds = {farm.name: farm.kind for farm in case.renewables}
    found: list[Group] = []
    for table, by_label in tables.items():
        for label, members in by_label.items():
            hint = kinds[members[0]] if table == "renewables" else ""
            taken = {group.colour for group in found}
            found.append(Group(label, table, members, _colour((label, hint), taken, len(found))))
    return found


def _full_load_cost(unit: ThermalUnit) -> float:
    most = unit.greatest_mw
    return float(np.mean(fuel_per_hour(unit, np.array([most])))) / most if most else np.inf


def _unit_labels(units: Sequence[ThermalUnit]) -> list[str]:
    """A unit with no group goes by its name; among many, by its name's words or its cost."""
    loose = [unit for unit in units if not unit.group]
    labels = [unit.name for unit in loose]
    if len(loose) > _MOST_NAMED_UNITS:
        labels = _stems(labels) or _tiers(loose)
    given = iter(labels)
    return [unit.group or next(given) for unit in units]


def _farm_labels(farms: Sequence[Renewable]) -> list[str]:
    loose = [farm for farm in farms if not farm.group]
    labels = [farm.name for farm in loose]
    if len(loose) > _MOST_NAMED_FARMS:
        labels = _stems(labels) or [farm.kind.capitalize() for farm in loose]
    given = iter(labels)
    return [farm.group or next(given) for farm in farms]


def _stems(names: Sequence[str]) -> list[str] | None:
    """Names without their numbers, if that leaves a few kinds."""
    stems = [" ".join(re.findall(r"[^\W\d_]+", name)) for name in names]
    return stems if all(stems) and 1 < len(set(stems)) <= _MOST_GROUPS else None


def _tiers(units: Sequence[ThermalUnit]) -> list[str]:
    """The cheapest half of the capacity, the next third, and the rest."""
    capacity = np.array([unit.greatest_mw for unit in units])
    below = (np.cumsum(capacity) - capacity) / (capacity.sum() or 1)
    return [_TIERS[tier] for tier in np.searchsorted([1 / 2, 5 / 6], below, side="right")]


def _members(
    devices: Sequence[ThermalUnit | Renewable], labels: Sequence[str], rest: str
) -> dict[str, tuple[str, ...]]:
    """Names by label. Beyond what a legend can hold, the smallest groups become one."""
    sizes: Counter[str] = Counter()
    for device, label in zip(devices, labels, strict=True):
        most = device.greatest_mw if isinstance(device, ThermalUnit) else device.capacity_mw
        sizes[label] += round(most)
    kept = dict(sizes.most_common(_MOST_GROUPS - 1) if len(sizes) > _MOST_GROUPS else sizes)
    members: dict[str, list[str]] = {}
    for device, label in zip(devices, labels, strict=True):
        members.setdefault(label if label in kept else rest, []).append(device.name)
    return {label: tuple(names) for label, names in members.items()}


def _colour(hints: Sequence[str], taken: set[str], position: int) -> str:
    matches = (
        shade
        for hint in hints
        for words, shades in _FUELS.items()
        if re.search(words, hint, re.IGNORECASE)
        for shade in shades
    )
    free = (shade for shade in (*matches, *_OTHERS) if shade not in taken)
    return next(free, _OTHERS[position % len(_OTHERS)])
