"""A result as tables: one row a period."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from pshs.case.schema import Case
from pshs.formats.sheets import Cell, Row, Rows, csv_bytes, spread_over_sheets, workbook_bytes
from pshs.results.schema import MARGINAL_SERIES, Dispatch, Result, Summary

Columns = dict[str, Sequence[Cell]]


def period_columns(case: Case) -> dict[str, list[float]]:
    return {
        "period": list(range(1, case.periods + 1)),
        "start_h": list(accumulate(case.period_hours[:-1], initial=0.0)),
        "length_h": list(case.period_hours),
    }


def series_of(
    result: Result, dispatch: Dispatch, table: str
) -> Iterator[tuple[str, str, list[float]]]:
    """Item, name and values of each series. Prices are in money, and volumes at periods' ends."""
    for item, part in getattr(dispatch, table).items():
        for key, stored in part:
            values = result.in_money(stored) if key == MARGINAL_SERIES.get(table) else stored
            if key == "volume":
                yield item, "volume_end", stored[1:]
            elif values is not None:
                yield item, key, values


def to_csv(case: Case, result: Result) -> bytes:
    return csv_bytes(_rows(result, _labels(case), list(Dispatch.model_fields)))


def to_workbook(case: Case, result: Result) -> bytes:
    labels = _labels(case)
    if case.calendar:  # A spreadsheet can chart these, but they cannot tell a repeated hour apart.
        labels["local_time"] = case.calendar.edges[:-1]
    label_columns = len(labels) + bool(result.scenarios)
    sheets: dict[str, Rows] = spread_over_sheets("summary", _summary(case, result), 1)
    for table in Dispatch.model_fields:
        if getattr(result, table):
            sheets |= spread_over_sheets(table, _rows(result, labels, [table]), label_columns)
    return workbook_bytes(sheets)


def _labels(case: Case) -> Columns:
    labels: Columns = dict(period_columns(case))
    if case.calendar:
        labels["period_start"] = case.calendar.period_starts
    return labels


def _summary(case: Case, result: Result) -> list[Row]:
    rows: list[Row] = [["field", "value"]]
    for name in (*Summary.model_fields, *Summary.model_computed_fields):
        if name == "notices":
            continue  # Their texts are the messages.
        value = getattr(result, name)
        if isinstance(value, list):
            rows += [[name, str(entry)] for entry in value]
        else:
            rows.append([name, value])
    rows += [["currency", case.currency], ["volume_unit", case.volume_unit]]
    if case.calendar:
        rows += [["start", case.start], ["timezone", case.timezone]]
    return rows


def _rows(result: Result, labels: Columns, tables: list[str]) -> list[Row]:
    """A header, and under it the periods of each scenario in turn."""
    series = {name: _series(result, each, tables) for name, each in result.by_scenario.items()}
    # One scenario may have a series that another lacks, such as a shortfall.
    keys = list(dict.fromkeys(key for columns in series.values() for key in columns))
    titles = [".".join(key if len(tables) > 1 else key[1:]) for key in keys]
    periods = len(labels["period"])
    rows: list[Row] = [[*labels, *titles]]
    for columns in series.values():
        cells = [*labels.values(), *(columns.get(key, [None] * periods) for key in keys)]
        rows += map(list, zip(*cells, strict=True))
    if result.scenarios:
        names = ["scenario", *(name for name in series for _ in range(periods))]
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    return rows


def _series(
    result: Result, dispatch: Dispatch, tables: list[str]
) -> dict[tuple[str, ...], Sequence[Cell]]:
    return {
        (table, item, key): values
        for table in tables
        for item, key, values in series_of(result, dispatch, table)
    }
