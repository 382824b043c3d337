"""A field's value as the content of one cell, and back.

Text that cannot be read stays text, so that the input checks name it and nothing typed is lost.
The dashboard's grids use this too, so a cell may hold whatever a browser sends.
"""

import math
import re
from collections.abc import Sequence
from typing import TypeVar

from pydantic import BaseModel

from pshs.case.columns import Column, columns_of
from pshs.case.edit import set_value
from pshs.case.fields import MAX_PERIODS
from pshs.case.problems import InputError, Raw, value_at
from pshs.formats.numbers import decimal_marks, is_ambiguous, is_number, parse_number

_Value = TypeVar("_Value")
# Between two numbers. A dash with a space only before it is a minus sign.
_THROUGH = re.compile(r"(?<=[0-9])(?:[-–—] ?| [-–—] | ?\.\. ?| to )(?=-?[0-9])")
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def entry_hint(column: Column) -> str:
    if column.record:
        names = " ".join(inner.path[-1] for inner in columns_of(column.record))
        return f"Type “{names}” for each entry, with semicolons between entries."
    if column.kind == "ranges":
        return "Type “low high” for each range, with semicolons between ranges."
    return "Type periods and runs of them, such as 3; 7–12." if column.kind == "list" else ""


def to_cell(column: Column, value: _Value) -> _Value | str:
    if not isinstance(value, list | tuple):
        return value
    if column.kind == "ranges":
        return "; ".join(map(_range_text, value))
    if column.record is None:
        return _periods_text(value)
    return "; ".join(_record_text(column.record, record) for record in value)


def _periods_text(periods: Sequence[object]) -> str:
    """A run of three or more is written by its ends, so that a long outage fits in a cell."""
    runs: list[list[object]] = []
    for period in periods:
        last = runs[-1][-1] if runs else None
        if type(last) is int and last > 0 and period == last + 1:
            runs[-1].append(period)
        else:
            runs.append([period])
    return "; ".join(
        f"{run[0]}–{_short(run[-1])}" if len(run) > 2 else "; ".join(map(_short, run))
        for run in runs
    )


def _range_text(ends: object) -> str:
    return " ".join(map(_short, ends)) if isinstance(ends, list | tuple) else _short(ends)


def _record_text(model: type[BaseModel], record: object) -> str:
    """Its numbers, without optional zeros at the end. At least two are shown."""
    columns = columns_of(model)
    numbers = [value_at(record, column.path) or 0 for column in columns]
    while len(numbers) > 2 and numbers[-1] == 0 and not columns[len(numbers) - 1].required:
        numbers.pop()
    return " ".join(map(_short, numbers))


def _short(number: object) -> str:
    return str(number).removesuffix(".0")


def from_cell(column: Column, cell: object, mark: str | None = None) -> object:
    """None means absent. `mark` is the decimal mark, if the cell's neighbours have shown it."""
    if cell is None or (isinstance(cell, str) and not cell.strip()):
        return None
    if column.kind in ("text", "choice"):
        return _short(cell) if isinstance(cell, int | float) else cell
    if column.kind == "flag":
        return _FLAGS.get(str(cell).strip().lower(), cell)
    if column.kind == "list":
        return _periods(str(cell), mark)
    if column.kind == "ranges":
        return _ranges(str(cell), mark)
    if column.record:
        return _records(column.record, str(cell), mark)
    return number_from_cell(cell, mark)


def number_from_cell(cell: object, mark: str | None = None) -> object:
    if not isinstance(cell, str):
        return cell
    try:
        value = typed_number(cell, mark)
    except InputError:
        return cell
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def typed_number(text: object, mark: str | None = None) -> float:
    """What was typed in a box or a cell. An error names no field, so that a label can lead it.

    A lone point is a decimal point, as that is how the pages write numbers.
    """
    if isinstance(text, float) and math.isfinite(text):
        return float(text)
    typed = "" if text is None else str(text).strip()
    if not typed:
        raise InputError("Type a number.")
    if mark is None and "," in typed and is_ambiguous(typed):
        readings = " or ".join(_short(parse_number(typed, each)) for each in ".,")
        raise InputError(f"“{typed}” can be read in two ways. Write {readings}.")
    value = parse_number(typed, mark or next(iter(decimal_marks([typed])), "."))
    if value is None:
        raise InputError(f"“{typed[:60]}” is not a number.")
    return value


def typed_numbers(text: object) -> list[float]:
    """Such as "50 100", "50; 100" or "50, 100". Spaces separate them only if nothing else does."""
    typed = "" if text is None else str(text).strip(" ;,\t\n")
    entries = re.split(r"[;\t\n]|,\s", typed)
    if len(entries) == 1 and re.search(r"\d 0\d\d\b", typed):  # "1 000" is not 1 and 0
        raise InputError(f"“{typed[:60]}” can be read in two ways. Put ; between the numbers.")
    numbers: list[float] = []
    for entry in filter(str.strip, entries):
        is_one = len(entries) > 1 and is_number(entry)
        for word in [entry] if is_one else filter(None, entry.split(" ")):
            if word.count(",") > 1 and is_number(word):
                one, several = word.replace(",", ""), word.replace(",", "; ")
                raise InputError(f"“{word}” can be read in two ways. Write {one} or {several}.")
            numbers += map(typed_number, [word] if is_number(word) else word.split(","))
    return numbers


def _periods(text: str, mark: str | None) -> list[object]:
    periods: list[object] = []
    for word in filter(None, re.split(r"[;,\s\[\]]+", _THROUGH.sub("–", text))):
        run = re.fullmatch(r"([0-9]{1,6})–([0-9]{1,6})", word)
        first, last = map(int, run.groups()) if run else (0, 0)
        if first < last and len(periods) + last - first < MAX_PERIODS:
            periods += range(first, last + 1)
        else:
            periods.append(number_from_cell(word, mark))
    return periods


def _ranges(text: str, mark: str | None) -> list[list[object]]:
    """Such as "20 30; 50 60", "20–30; 50–60" or "[20, 30], [50, 60]"."""
    ranges = []
    for entry in re.split(r";|\]\s*,?", text):
        between = r"[\s,\[]+" if "[" in entry and entry.count(",") == 1 else r",?\s+|\["
        if words := [word for word in re.split(between, _THROUGH.sub(" ", entry)) if word]:
            ranges.append([number_from_cell(word, mark) for word in words])
    return ranges


def _records(model: type[BaseModel], text: str, mark: str | None) -> list[Raw] | str:
    columns, records = columns_of(model), []
    for entry in text.split(";"):
        words = entry.split()
        if len(words) > len(columns):
            return text
        record: Raw = {}
        for column, word in zip(columns, words, strict=False):
            set_value(record, column.path, number_from_cell(word, mark))
        if record:
            records.append(record)
    return records
