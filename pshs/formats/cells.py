"""A field's value as the content of one cell, and back.

Text that cannot be read stays text, so that the input checks name it and nothing typed is lost.
"""

import re
from typing import Any

from pshs.case.columns import Column, columns_of
from pshs.case.edit import set_value
from pshs.case.problems import value_at
from pshs.formats.numbers import decimal_marks, is_ambiguous, parse_number

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def entry_hint(column: Column) -> str:
    if column.record:
        names = " ".join(inner.path[-1] for inner in columns_of(column.record))
        return f"Type “{names}” for each entry, with semicolons between entries."
    return "Put semicolons between the values." if column.kind == "list" else ""


def to_cell(column: Column, value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return value
    if column.record is None:
        return "; ".join(map(_short, value))
    entries = []
    for record in value:
        fields = [(value_at(record, c.path) or 0, c.required) for c in columns_of(column.record)]
        while len(fields) > 2 and fields[-1] == (0, False):
            fields.pop()
        entries.append(" ".join(_short(number) for number, _ in fields))
    return "; ".join(entries)


def from_cell(column: Column, cell: Any, mark: str | None = None) -> Any:
    """None means absent. `mark` is the decimal mark, if the cell's neighbours have shown it."""
    if cell is None or (isinstance(cell, str) and not cell.strip()):
        return None
    if column.kind in ("text", "choice"):
        return _short(cell) if isinstance(cell, int | float) else cell
    if column.kind == "flag":
        return _FLAGS.get(str(cell).strip().lower(), cell)
    if column.kind in ("list", "records"):
        return _entries(column, str(cell), mark)
    return _number(cell, mark) if isinstance(cell, str) else cell


def _short(number: Any) -> str:
    return str(number).removesuffix(".0")


def _number(text: str, mark: str | None) -> Any:
    if mark is None and "," in text and is_ambiguous(text):
        return text
    value = parse_number(text, mark or next(iter(decimal_marks([text])), "."))
    if value is None:
        return text
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _entries(column: Column, text: str, mark: str | None) -> Any:
    if column.record is None:
        return [_number(word, mark) for word in re.split(r"[;,\s]+", text.strip()) if word]
    inner, records = columns_of(column.record), []
    for words in filter(None, (entry.split() for entry in text.split(";"))):
        if len(words) > len(inner):
            return text
        record: dict[str, Any] = {}
        for field, word in zip(inner, words, strict=False):
            set_value(record, field.path, _number(word, mark))
        records.append(record)
    return records
