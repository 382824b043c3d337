"""New cases from old ones. Every edit goes through the input checks again."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from pshs.case.parse import parse_case
from pshs.case.problems import Path, Raw
from pshs.case.schema import Case, Plant


def set_value(data: Raw, path: Path, value: object) -> None:
    """Write `value` into a raw case, creating the records on the way."""
    node: Any = data
    for key in path[:-1]:
        if isinstance(key, str) and node.get(key) is None:
            node[key] = {}
        node = node[key]
    node[path[-1]] = value


def with_changes(case: Case, changes: Iterable[tuple[Path, object]]) -> Case:
    data = case.to_dict()
    for path, value in changes:
        set_value(data, path, deepcopy(value))  # A later change may lead into it.
    return parse_case(data)


def can_pump(plant: Plant) -> bool:
    return plant.pump is not None and plant.pump.p_max_mw > 0


def has_storage(case: Case) -> bool:
    return any(map(can_pump, case.plants))


def without_storage(case: Case) -> Case:
    """The same system with no pumping, so that the difference is what storage adds.

    A pumped-storage plant that natural water flows through stays as a hydro plant. Any other goes,
    and so does a reservoir that only such plants use.
    """
    natural = _natural_reservoirs(case)
    plants = tuple(_as_hydro(plant) for plant in case.plants if plant.upper in natural)
    reservoirs = tuple(each for each in case.reservoirs if each.name in natural)
    return case.model_copy(update={"plants": plants, "reservoirs": reservoirs})


def _natural_reservoirs(case: Case) -> set[str]:
    """Those that have an inflow or a use besides pumped storage, and all that lie downstream."""
    pumped = {name for p in case.plants if can_pump(p) for name in (p.upper, p.lower)}
    found = {plant.upper for plant in case.plants if not can_pump(plant)}
    found |= {r.name for r in case.reservoirs if r.name not in pumped or max(r.inflow or [0]) > 0}
    routes = [(p.upper, p.lower) for p in case.plants]
    routes += [(r.name, r.spill_to) for r in case.reservoirs]
    while reached := {below for above, below in routes if above in found and below} - found:
        found |= reached
    return found


def _as_hydro(plant: Plant) -> Plant:
    return plant.model_copy(
        update={
            "pump": None,
            "pump_offers_reserve": False,
            "initial_units_running": max(plant.initial_units_running, 0),
            "initial_p_mw": plant.initial_p_mw and max(plant.initial_p_mw, 0.0),
        }
    )
