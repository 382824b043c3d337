"""Fields as a page shows them: by their titles and not their keys, and in everyday units."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from pshs.case.columns import Column, columns_of
from pshs.case.declaration import Shape, nested_models
from pshs.case.groups import Group
from pshs.case.problems import NOUNS, Path, Problem, label

PAGE_NOUNS = NOUNS | {"renewables": "Renewable plant"}
# By a field's declared unit, which files keep: the unit on a page, and the power of ten to it.
_PAGE_UNITS = {"money/kg": ("money/t", 3), "fraction": ("%", 2), "fraction/h": ("%/h", 2)}
_MODES = {Group.ONE_UNIT_GENERATING: "generating", Group.ONE_UNIT_PUMPING: "pumping"}

# What the user wrote is in quotes, and is left alone.
_QUOTED_OR_KEY = re.compile(r"'[^']*'|[a-z0-9]+(?:_[a-z0-9]+)+")
_BOUND_OR_VALUE = re.compile(r"(?<=[ ±])-?[0-9][0-9.e+-]*(?=, not |\.$)")
_POSITIONS = {
    Shape.SERIES: ("period",),
    Shape.NUMBER_OR_SERIES: ("period",),
    Shape.SERIES_BY_SCENARIO: ("scenario", "period"),
}


def page_unit(column: Column) -> str:
    return _PAGE_UNITS.get(column.unit, (column.unit, 1))[0]


def to_page(column: Column, value: Any) -> Any:
    """A stored number or series in the page's unit. Text that is no number stays as it is."""
    return _scaled(value, _PAGE_UNITS[column.unit][1]) if column.unit in _PAGE_UNITS else value


def from_page(column: Column, value: Any) -> Any:
    return _scaled(value, -_PAGE_UNITS[column.unit][1]) if column.unit in _PAGE_UNITS else value


def _scaled(value: Any, power: int) -> Any:
    if isinstance(value, list | tuple):
        return [_scaled(each, power) for each in value]
    # In decimal, as 0.07 × 100 is 7.000000000000001 in binary.
    return float(Decimal(repr(value)).scaleb(power)) if type(value) in (int, float) else value


def _in_page_unit(column: Column, message: str) -> str:
    """Such as "must be below 1, not 1.5."."""
    unit = "%" if "%" in page_unit(column) else " per tonne"
    return _BOUND_OR_VALUE.sub(lambda n: f"{to_page(column, float(n[0])):g}{unit}", message)


def column_at(model: type[BaseModel], path: Path) -> tuple[Column | None, Path]:
    """The column that holds `path`, and the rest of the path within its value."""
    for column in columns_of(model):
        if path[: len(column.path)] == column.path:
            rest = path[len(column.path) :]
            if column.record and column.path[-1] in NOUNS and rest:
                return column_at(column.record, rest[1:])
            return column, rest
    return None, path


def titled(model: type[BaseModel], problem: Problem) -> Problem:
    """A problem of a `model`, with its field and any that it mentions named by their titles."""
    titles: dict[str, str | None] = {}
    record = model
    for key in problem.path:
        if isinstance(key, str):
            titles |= {name: info.title for name, info in record.model_fields.items()}
            record = nested_models(record).get(key, record)

    def title_of(found: re.Match[str]) -> str:
        return f"“{titles[found[0]]}”" if titles.get(found[0]) else found[0]

    column, rest = column_at(model, problem.path)
    if column is None:  # a whole record, such as a curve, or a key that is not known
        field = titles.get(str(problem.path[-1])) if problem.path else None
    else:
        nouns = (*_POSITIONS.get(column.shape, ("entry",)), *["number"] * len(rest))
        numbers = [key + 1 for key in rest if isinstance(key, int)]
        within = [f"{noun} {number}" for noun, number in zip(nouns, numbers, strict=False)]
        within += [str(titles.get(key) or key).lower() for key in rest if isinstance(key, str)]
        if column.group in _MODES:  # Both of a plant's modes have the same titles.
            within.insert(0, _MODES[column.group])
        field = f"{column.title} ({', '.join(within)})" if within else column.title
    message = _QUOTED_OR_KEY.sub(title_of, problem.message)
    if column and column.unit in _PAGE_UNITS and message.startswith("must be"):
        message = _in_page_unit(column, message)
    item = problem.item
    if problem.path[:1] == ("renewables",) and item:
        item = label(PAGE_NOUNS["renewables"], item.removeprefix(f"{NOUNS['renewables']} "))
    return replace(problem, message=message, item=item, field=field or problem.field)
