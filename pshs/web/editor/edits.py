"""What typing does to a raw case."""

from collections.abc import Iterable

from pshs.case.columns import Column
from pshs.case.edit import set_value
from pshs.case.periods import SeriesPlace
from pshs.case.problems import InputError, Raw
from pshs.case.titles import from_page, page_unit
from pshs.formats.cells import from_cell
from pshs.web.editor import series
from pshs.web.editor.period_tables import PeriodTable, Table
from pshs.web.editor.tables import GONE, ItemTable, references


def set_cell(data: Raw, table: Table, row: int, key: str, cell: object) -> None:
    if key not in table.columns or row >= table.row_count(data) or isinstance(cell, list | dict):
        raise InputError(GONE)
    if isinstance(table, PeriodTable):
        series.set_periods(data, table.series[key], {row: period_value(table.columns[key], cell)})
    else:
        set_cells(data, table, [(row, key, cell)])


def set_cells(
    data: Raw, table: ItemTable, cells: Iterable[tuple[int, str, object]], mark: str | None = None
) -> None:
    """`mark` is the decimal mark, if the cells have shown it."""
    names = table.names(data)
    for row, key, cell in cells:
        column = table.columns[key]
        series.set_whole(data, SeriesPlace(table.item(row), column), _value(column, cell, mark))
    _follow_renames(data, table, names)


def period_value(column: Column, cell: object, mark: str | None = None) -> object:
    return _value(series.of_one_period(column), cell, mark)


def _value(column: Column, cell: object, mark: str | None) -> object:
    if isinstance(cell, str) and "%" in page_unit(column):
        cell = cell.strip().removesuffix("%")
    return from_page(column, from_cell(column, cell, mark))


def _follow_renames(data: Raw, table: ItemTable, before: list[str | None]) -> None:
    """An empty or a doubled name would lose track of what refers to the item, so it is refused."""
    names = table.names(data)
    renamed = {old: new for old, new in zip(before, names, strict=True) if old != new}
    for path, old in list(references(data, table.path)) if renamed else ():
        if old and old in renamed and before.count(old) == 1:
            if renamed[old] is None or names.count(renamed[old]) > 1:
                raise InputError(
                    f"“{old}” keeps its name, because other items refer to it. "
                    "To rename it, type a name that is not empty and not already in use."
                )
            set_value(data, path, renamed[old])
