"""A CSV, TSV or workbook as a header and rows, whatever stands around them."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from pshs.case.problems import InputError
from pshs.formats.numbers import parse_number
from pshs.formats.series.stamps import parse_stamp
from pshs.formats.sheets import MAX_CELLS, read_workbook
from pshs.formats.text import check_size, decode_any

_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    rows: list[list[Any]]
    delimiter: str
    notes: list[str]

    def column(self, wanted: str) -> int:
        """By its header, or by the unique beginning of one, in any letter case."""
        key, titles = _plain(wanted), [_plain(title) for title in self.header]
        found = [n for n, title in enumerate(titles) if title == key]
        found = found or [n for n, title in enumerate(titles) if key and title.startswith(key)]
        if len(found) == 1:
            return found[0]
        listed = "; ".join(self.header[n] for n in (found or range(len(titles)))[:30])
        fault = "several columns that begin with" if found else "no column"
        raise InputError(f"{self.name} has {fault} {wanted!r}. Choose from: {listed}.")

    def cells(self, column: int) -> list[Any]:
        return [row[column] for row in self.rows]

    def numeric_columns(self) -> list[int]:
        return [
            n
            for n in range(len(self.header))
            if any(is_number(row[n]) for row in self.rows[:_SAMPLE_ROWS])
        ]

    def groupings(self) -> dict[str, list[str]]:
        """The text columns that split a long table, such as a zone, with their values."""
        found, numeric = {}, self.numeric_columns()
        for n, title in enumerate(self.header):
            if n not in numeric and not any(parse_stamp(row[n]) for row in self.rows[:5]):
                values = list(
                    dict.fromkeys(str(cell) for cell in self.cells(n) if cell is not None)
                )
                if 1 < len(values) <= min(500, len(self.rows) / 2):
                    found[title] = values
        return found

    def where(self, title: str, value: str) -> "Table":
        column = self.column(title)
        rows = [row for row in self.rows if _plain(row[column]) == _plain(value)]
        if not rows:
            known = ", ".join(list(dict.fromkeys(map(str, self.cells(column))))[:30])
            raise InputError(
                f"{self.name} has no row where {self.header[column]} is {value!r}. It has: {known}."
            )
        return Table(self.name, self.header, rows, self.delimiter, self.notes)


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def read_table(content: bytes, name: str) -> Table:
    check_size(content, name)
    notes, delimiter = [], ""
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")) or name.lower().endswith(".xlsx"):
        sheets = {title: rows for title, rows in read_workbook(content, name).items() if rows}
        title = max(sheets, key=lambda title: len(sheets[title]), default="")
        rows = sheets.get(title, [])
        notes += [f"Read the longest sheet, {title}."] * (len(sheets) > 1)
    else:
        text, legacy = decode_any(content, name)
        notes += ["The text is not Unicode, and was read as Windows-1252."] * legacy
        rows, delimiter = _split(text, name)
    header, body = _find_header(rows, name)
    return Table(
        name, header, [[*row, *[None] * (len(header) - len(row))] for row in body], delimiter, notes
    )


def _plain(cell: Any) -> str:
    return " ".join(str(cell).split()).casefold()


def _split(text: str, name: str) -> tuple[list[list[Any]], str]:
    candidates = _DELIMITERS
    if hint := re.match(r'"?sep=([^"\r\n])"?[\r\n]', text):
        candidates, text = hint[1], text[hint.end() :]
    if text.count("\n") + max(map(text.count, candidates)) > MAX_CELLS:
        raise InputError(f"{name} has more than the limit of {MAX_CELLS:,} cells.")

    def rows(part: str, delimiter: str) -> list[list[Any]]:
        read = csv.reader(
            io.StringIO(part.replace("\0", ""), newline=""),
            delimiter=delimiter,
            skipinitialspace=True,
        )
        return [cells for row in read if any(cells := [cell.strip() or None for cell in row])]

    def fit(delimiter: str) -> int:
        """How many of the first rows share one width. A decimal comma splits no header."""
        sample = rows(text[:50_000], delimiter)[:_SAMPLE_ROWS]
        widths = Counter(len(row) for row in sample if len(row) > 1)
        return max(
            (
                n
                for w, n in widths.items()
                if any(
                    len(r) in (w, w - 1, w + 1) and len(r) > 1 and not _is_data(r) for r in sample
                )
            ),
            default=0,
        )

    try:
        fits = {delimiter: fit(delimiter) for delimiter in candidates}
        best = next(d for d in candidates if fits[d] >= 0.6 * max(fits.values()))
        return rows(text, best), best
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name} is not a readable table: {error}.") from None


def _is_data(row: list[Any]) -> bool:
    return any(is_number(cell) or parse_stamp(cell) for cell in row)


def _find_header(rows: list[list[Any]], name: str) -> tuple[list[str], list[list[Any]]]:
    """The header stands above the first row that is shaped like the bulk of the table."""

    def shape(row: list[Any]) -> int | None:
        return next(
            (n for n, cell in enumerate(row) if parse_stamp(cell)), -1 if _is_data(row) else None
        )

    shapes = [shape(row) for row in rows[:_SAMPLE_ROWS]]
    usual = Counter(found for found in shapes if found is not None).most_common(1)
    if not usual:
        raise InputError(f"{name} holds no rows of numbers.")
    # A title may hold a date or a number too, but then a header still follows it.
    starts = [n for n in range(1, len(shapes)) if shapes[n] == usual[0][0] != shapes[n - 1]]
    widths = [sum(cell is not None for cell in row) for row in rows[:_SAMPLE_ROWS]]
    first = next(
        (
            n
            for n in starts
            if max(widths[max(n - 2, 0) : n]) >= widths[n] - 1
            and not any(
                is_number(c) for r in rows[: n - 1] for c in r[1:] if shape(r) == usual[0][0] >= 0
            )
        ),
        None,
    )
    if first is None:
        raise InputError(
            f"{name} has no header row above its values. Add one that names the columns."
        )
    body, titles = rows[first:], [rows[first - 1]]
    # A row of units under the names.
    if first > 1 and shapes[first - 2] is None and widths[first - 2] >= max(widths[first - 1], 2):
        titles.insert(0, rows[first - 2])
    width = max(map(len, titles))
    for row in body:
        if any(cell is not None for cell in row[width:]) and shape(row) == usual[0][0]:
            shown = ", ".join(str(cell) for cell in row if cell is not None)[:80]
            raise InputError(
                f"{name}: the row “{shown}” has more cells than the header. "
                "A decimal comma may have split a number."
            )
    header = [
        " ".join(str(row[n]) for row in titles if n < len(row) and row[n] is not None)
        for n in range(width)
    ]
    return [title or f"column {n + 1}" for n, title in enumerate(header)], body
