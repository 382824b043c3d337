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


def without_storage(case: Case) -> Case:
    """The same system with no plants and no reservoirs."""
    return case.model_copy(update={"plants": (), "reservoirs": ()})
