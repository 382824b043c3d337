"""The grids with a row for each period: a tab's series side by side, or one field on its own."""

from dataclasses import dataclass, replace

from pshs.case.columns import Column
from pshs.case.declaration import Shape
from pshs.case.periods import SeriesPlace, series_places
from pshs.case.problems import InputError, Raw, value_at
from pshs.web.editor.tables import GONE, TABLES, TABS, ItemTable, Tab, is_ac, key_of, path_of

FIELD_PREFIX = "field:"  # of the key of the series editor's grid, before its field's path


@dataclass(frozen=True)
class PeriodTable:
    """A row for each period, and a column for each of some series."""

    title: str
    series: dict[str, SeriesPlace]  # by the key of their path. Each column's title is its heading.

    @property
    def columns(self) -> dict[str, Column]:
        return {key: place.column for key, place in self.series.items()}

    def row_count(self, data: Raw) -> int:
        return len(data["period_hours"])


Table = ItemTable | PeriodTable


def side_by_side(tab: Tab, data: Raw) -> PeriodTable:
    """The series that the case has on this tab."""
    fields = {table.path + column.path for table in tab.tables.values() for column in table.fields}
    places = [
        place
        for place in series_places(data, tab.model)
        if isinstance(value_at(data, place.path), list)
        and tuple(key for key in place.path if isinstance(key, str)) in fields
        and (place.column.unit != "MVAr" or is_ac(data))
    ]
    # So all active loads stand side by side, and a block of them can be pasted.
    places.sort(key=lambda place: place.column.declaration.shown_last)
    series = {key_of(place.path): _headed(place, _heading(place, data)) for place in places}
    return PeriodTable("By period", series)


def field_at(data: Raw, key: str) -> SeriesPlace:
    """The field, of an item or of the case, that can be set by period and whose path is `key`."""
    path = path_of(key)
    for table in TABLES.values():
        row = value_at(path, (len(table.path),)) if table.path else 0
        if isinstance(row, int) and row < table.row_count(data):
            for column in table.fields:
                if column.shape is not Shape.TIMELESS and table.cell(row, column) == path:
                    return SeriesPlace(table.item(row), column)
    raise InputError(GONE)


def one_field(data: Raw, place: SeriesPlace) -> PeriodTable:
    """The table of the series editor: one column, or one for each scenario."""
    places = [place]
    if place.column.shape is Shape.SERIES_BY_SCENARIO:
        places = [replace(place, scenario=n) for n in range(len(data.get("scenarios") or ()))]
        places = [_headed(each, _scenario_name(each, data)) for each in places]
    return PeriodTable(_heading(place, data), {key_of(each.path): each for each in places})


def table_named(key: str, data: Raw) -> Table:
    """`key` is that of a grid: an item table's, a tab's `period_key`, or the path of a field."""
    if key in TABLES:
        return TABLES[key]
    for tab in TABS.values():
        if key == tab.period_key:
            return side_by_side(tab, data)
    return one_field(data, field_at(data, key.removeprefix(FIELD_PREFIX)))


def _heading(place: SeriesPlace, data: Raw) -> str:
    if not place.item:
        return place.column.title
    name = value_at(data, (*place.item, "name"))
    if place.scenario is not None:
        return f"{name}: {_scenario_name(place, data)}"
    return f"{name}: {place.column.title.lower()}"


def _scenario_name(place: SeriesPlace, data: Raw) -> str:
    return str(value_at(data, ("scenarios", place.scenario or 0, "name")) or "")


def _headed(place: SeriesPlace, heading: str) -> SeriesPlace:
    return replace(place, column=replace(place.column, title=heading))
