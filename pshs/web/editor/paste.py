"""What pasting a block from a spreadsheet does to a raw case."""

import csv
import io
from dataclasses import dataclass
from itertools import zip_longest

from pshs.case.declaration import Shape
from pshs.case.edit import set_value
from pshs.case.fields import MAX_ITEMS
from pshs.case.periods import SeriesPlace
from pshs.case.problems import InputError, Raw, value_at
from pshs.formats.numbers import decimal_marks, is_ambiguous, is_number, parse_number
from pshs.web.editor import edits, series
from pshs.web.editor.period_tables import PeriodTable, Table
from pshs.web.editor.rows import add_row
from pshs.web.editor.tables import GONE, ItemTable

Block = list[list[str]]


@dataclass(frozen=True)
class Target:
    """The cells as they stand on screen, from the one in focus rightwards and downwards."""

    columns: list[str]
    rows: list[int]
    is_filtered: bool = False


def paste(data: Raw, table: Table, target: Target, text: str) -> list[str]:
    """Returns what must be said about it."""
    block, known, said = _read_block(text), table.columns, list[str]()
    if not (target.rows and target.columns and known.keys() >= set(target.columns)):
        raise InputError(GONE)
    if max(target.rows) >= table.row_count(data):
        raise InputError(GONE)
    if isinstance(table, PeriodTable):
        return _paste_periods(data, table, target, block)
    place = SeriesPlace(table.item(target.rows[0]), known[target.columns[0]])
    if _is_whole_series(data, place, target, block):
        return _paste_series(data, table, target, block)
    _check_width(block, target)
    rows = _rows_for(data, table, target, len(block), said)
    cells = [
        (row, key, cell)
        for row, line in zip(rows, block, strict=False)
        for key, cell in zip(target.columns, line, strict=False)
    ]
    mark = _decimal_mark([[cell for _, key, cell in cells if known[key].kind != "text"]], said)
    edits.set_cells(data, table, cells, mark)
    return said


def _read_block(text: str) -> Block:
    try:
        lines = csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), delimiter="\t")
        return [line or [""] for line in lines] or [[""]]
    except csv.Error as error:
        raise InputError(f"That cannot be pasted: {error}.") from None


def _decimal_mark(block: Block, said: list[str]) -> str | None:
    """The one that the block shows. It is said where that decides what a number means."""
    cells = [cell for line in block for cell in line]
    if len(marks := decimal_marks(cells)) != 1:
        return None
    mark = marks.pop()
    if unclear := [cell for cell in cells if "," in cell + mark and is_ambiguous(cell)]:
        read = f"“{unclear[0]}” was read as {parse_number(unclear[0], mark):g}"
        said.append(f"{read}, because other pasted numbers use “{mark}” as the decimal mark.")
    return mark


def _turned(block: Block) -> Block:
    return [list(column) for column in zip_longest(*block, fillvalue="")]


def _check_width(block: Block, target: Target) -> None:
    width, room = max(map(len, block)), len(target.columns)
    if width > room:
        raise InputError(f"The block is {width} columns wide, but only {room} fit from that cell.")


def _too_tall(height: int, target: Target, advice: str = "") -> InputError:
    fault = f"The block has {height} rows, but only {len(target.rows)} fit from that cell."
    return InputError(f"{fault} {advice}".strip())


def _without_headings(block: Block) -> tuple[Block, list[str]]:
    """A first line of words above lines of numbers."""
    first, *rest = block
    if rest and any(first) and not any(map(is_number, first)) and all(map(is_number, rest[0])):
        return rest, ["The first line was read as headings, and was not pasted."]
    return block, []


def _paste_periods(data: Raw, table: PeriodTable, target: Target, block: Block) -> list[str]:
    if len(block) == 1 and len(table.series) == 1:
        block = _turned(block)  # a series that was copied from a row
    block, said = _without_headings(block)
    _check_width(block, target)
    if len(block) > len(target.rows):
        raise _too_tall(len(block), target, "Change the number of periods first.")
    mark = _decimal_mark(block, said)
    for key, cells in zip(target.columns, _turned(block), strict=False):
        place = table.series[key]
        values = (edits.period_value(place.column, cell, mark) for cell in cells)
        series.set_periods(data, place, dict(zip(target.rows, values, strict=False)))
    return said


def _is_whole_series(data: Raw, place: SeriesPlace, target: Target, block: Block) -> bool:
    """A cell that shows a number takes one for each item, unless only a series would fit."""
    shape, periods, cells = place.column.shape, len(data["period_hours"]), sum(map(len, block))
    if cells == 1:
        return False
    if shape is Shape.SERIES_BY_SCENARIO:
        raise InputError("Open that series, and paste a column for each scenario there.")
    if shape is not Shape.NUMBER_OR_SERIES or periods == 1:
        return shape is Shape.SERIES and periods > 1
    overflows = len(block) > len(target.rows) or len(block[0]) > len(target.columns)
    is_one_series = cells == periods and periods in (len(block), len(block[0]))
    return isinstance(value_at(data, place.path), list) or (is_one_series and overflows)


def _paste_series(data: Raw, table: ItemTable, target: Target, block: Block) -> list[str]:
    """Each column of the block is one item's series. Or each row is, if only that fits."""
    periods, column = len(data["period_hours"]), table.columns[target.columns[0]]
    block, said = _without_headings(block)
    if len(block) == periods:
        block = _turned(block)
        if len(block) == periods:
            said.append("Each column of the block was read as one series.")
    elif any(len(line) != periods for line in block):
        raise InputError(
            f"The case has {periods:,} periods, but the block has {len(block):,} rows and "
            f"{max(map(len, block)):,} columns. Open the series to paste a part of it."
        )
    mark = _decimal_mark(block, said)
    for row, line in zip(_rows_for(data, table, target, len(block), said), block, strict=False):
        values = [edits.period_value(column, cell, mark) for cell in line]
        set_value(data, table.cell(row, column), values)
    return said


def _rows_for(
    data: Raw, table: ItemTable, target: Target, height: int, said: list[str]
) -> list[int]:
    """The target's rows, and after them the new items that a block of this height needs."""
    missing, count = height - len(target.rows), table.row_count(data)
    if missing <= 0:
        return target.rows
    if not table.noun:
        raise _too_tall(height, target)
    if target.is_filtered:
        raise _too_tall(height, target, "Clear the search and the filters to add items.")
    if missing > MAX_ITEMS:
        raise InputError(f"A list holds at most {MAX_ITEMS:,} items.")
    for _ in range(missing):
        said += add_row(data, table)
    return [*target.rows, *range(count, count + missing)]
