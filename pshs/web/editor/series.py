"""Reading and setting, period by period, a field that may be a series, a number or absent."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pshs.case.calendar import Calendar, calendar_of
from pshs.case.columns import Column
from pshs.case.declaration import Shape
from pshs.case.edit import set_value
from pshs.case.periods import SeriesPlace
from pshs.case.problems import InputError, Raw, value_at
from pshs.case.schema import Case
from pshs.case.titles import column_at

NO_SCENARIOS = "The case has no scenarios yet. Add or draw some first."


def of_one_period(column: Column) -> Column:
    """A list of periods is a checkbox for each."""
    if column.shape is Shape.PERIOD_LIST:
        return replace(column, kind="flag", unit="")
    return replace(column, kind="number")


def by_period(data: Raw, place: SeriesPlace) -> list[Any]:
    """What holds in each period, whatever form it has. None where nothing does."""
    periods, value = len(data["period_hours"]), value_at(data, place.path)
    if place.column.shape is Shape.PERIOD_LIST:
        listed = set(value) if isinstance(value, list) else set()
        return [period in listed for period in range(1, periods + 1)]
    if value is None:
        value = _stand_in(data, place)
    if isinstance(value, list):
        return value[:periods] + [None] * (periods - len(value))
    return [value] * periods


def _stand_in(data: Raw, place: SeriesPlace) -> object:
    if other := place.column.declaration.absent_as:
        sibling = (*place.item, *place.column.path[:-1], other)
        value = value_at(data, sibling)
        column, _ = column_at(Case, sibling)
        return column.default if value is None and column else value
    return place.column.default if isinstance(place.column.default, int | float) else None


def set_periods(data: Raw, place: SeriesPlace, changes: Mapping[int, object]) -> None:
    """Periods count from 0. Clearing the last value of an optional series removes it."""
    values, shape = by_period(data, place), place.column.shape
    if all(value is None for value in values):
        # No number stands for "no limit", so the other periods take the one that was given.
        given = next(iter(changes.values())) if shape is Shape.NUMBER_OR_SERIES else 0
        values = [given] * len(values)
    for period, value in changes.items():
        values[period] = value
    if shape is Shape.PERIOD_LIST:
        if not all(isinstance(value, bool | None) for value in values):
            raise InputError(f"{place.column.title} takes yes or no, or 1 or 0, for each period.")
        values = [period for period, is_listed in enumerate(values, 1) if is_listed]
    elif shape is Shape.SERIES_BY_SCENARIO:
        _give_each_scenario_a_series(data, place)
    elif not place.column.required and None in changes.values() and not any(values):
        set_whole(data, place, None)
        return
    set_value(data, place.path, values)


def _give_each_scenario_a_series(data: Raw, place: SeriesPlace) -> None:
    if not value_at(data, place.path[:-1]):
        forecast = [value or 0 for value in by_period(data, place)]
        set_value(data, place.path[:-1], [list(forecast) for _ in data["scenarios"]])


def set_whole(data: Raw, place: SeriesPlace, value: object) -> None:
    """One value for every period, as a number where the field takes one. None removes it."""
    shape, periods = place.column.shape, len(data["period_hours"])
    if value is None:
        if place.path == ("period_hours",):
            raise InputError("Every period needs a length.")
        _remove(data, place)
        return
    if shape is Shape.SERIES:
        value = [value] * periods
    elif shape is Shape.SERIES_BY_SCENARIO:
        if not data.get("scenarios"):
            raise InputError(NO_SCENARIOS)
        value = [[value] * periods for _ in data["scenarios"]]
    set_value(data, place.path, value)


def _remove(data: Raw, place: SeriesPlace) -> None:
    """The field, and the records inside its item that this leaves empty."""
    path = place.path
    set_value(data, path, None)
    while len(path) > len(place.item) and value_at(data, path) in (None, {}):
        value_at(data, path[:-1]).pop(path[-1], None)
        path = path[:-1]


def calendar_of_draft(data: Raw) -> Calendar | None:
    """None also while the start, the zone or a length has an error."""
    if not data.get("start"):
        return None
    try:
        return calendar_of(data["start"], data.get("timezone"), tuple(data["period_hours"]))
    except (ValueError, TypeError, KeyError, OverflowError, OSError):
        return None
