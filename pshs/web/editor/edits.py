"""What typing, pasting and the row buttons do to a raw case."""

import csv
import io
from collections.abc import Iterable
from itertools import count
from typing import Any

from pshs.case.edit import set_value
from pshs.case.fields import MAX_ITEMS
from pshs.case.problems import NOUNS, InputError, Path, value_at
from pshs.formats.cells import from_cell
from pshs.formats.numbers import decimal_marks
from pshs.web.editor.tables import Raw, SeriesTable, Table

_REFERENCES = {"buses": ("bus", "from_bus", "to_bus"), "reservoirs": ("upper", "lower", "spill_to")}


def set_cell(
    data: Raw, table: Table, row: Any, key: Any, cell: Any, mark: str | None = None
) -> None:
    column = table.columns(data).get(key)
    in_range = isinstance(row, int) and 0 <= row < table.row_count(data)
    if column is None or not in_range or isinstance(cell, list | dict):
        raise InputError("That cell is no longer there. Reload the page.")
    path, value = table.cell(row, key), from_cell(column, cell, mark)
    if isinstance(table, SeriesTable):
        _set_in_series(data, path, value, required=column.required)
        return
    if key == "name" and table.path and value is not None:
        _follow_rename(data, table.path, value_at(data, path), value)
    set_value(data, path, value)
    if value is None:
        _prune(data, path, keep=len(table.path) + 1 if table.path else 0)


def _set_in_series(data: Raw, path: Path, value: Any, *, required: bool) -> None:
    periods = len(data["period_hours"])
    values = [*(value_at(data, path[:-1]) or ()), *[0] * periods][:periods]
    values[int(path[-1])] = value
    emptied = value is None and not required and len(path) < 5 and not any(values)
    set_value(data, path[:-1], None if emptied else values)


def _prune(data: Raw, path: Path, keep: int) -> None:
    """Remove a cleared field, and the records that this leaves empty."""
    while len(path) > keep and value_at(data, path) in (None, {}):
        value_at(data, path[:-1]).pop(path[-1], None)
        path = path[:-1]


def _follow_rename(data: Raw, items: Path, old: Any, new: str) -> None:
    names = [item.get("name") for item in value_at(data, items)]
    if old is None or names.count(old) > 1 or new in names:
        return
    lists = [*(data.get(name) for name in NOUNS), value_at(data, ("network", "branches"))]
    for item in (item for entries in lists for item in entries or ()):
        item.update(
            {key: new for key in _REFERENCES.get(str(items[-1]), ()) if item.get(key) == old}
        )


def paste(data: Raw, table: Table, row: int, key: str, text: str) -> None:
    """Paste a block copied from a spreadsheet, with its top left corner at the given cell."""
    try:
        block = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), delimiter="\t"))
    except csv.Error as error:
        raise InputError(f"That cannot be pasted: {error}.") from None
    keys = list(table.columns(data))
    keys = keys[keys.index(key) :] if key in keys else keys
    width, extra_rows = max(map(len, block), default=0), row + len(block) - table.row_count(data)
    if width > len(keys):
        raise InputError(
            f"The block is {width} columns wide, but only {len(keys)} fit from that cell."
        )
    if extra_rows > 0 and not table.noun:
        advice = " Change the number of periods first." * isinstance(table, SeriesTable)
        fits = len(block) - extra_rows
        raise InputError(
            f"The block has {len(block)} rows, but only {fits} fit from that cell.{advice}"
        )
    if extra_rows > MAX_ITEMS:
        raise InputError(f"A list holds at most {MAX_ITEMS:,} items.")
    for _ in range(extra_rows):
        add_row(data, table)
    columns = table.columns(data)
    numeric = (
        c for cells in block for k, c in zip(keys, cells, strict=False) if columns[k].kind != "text"
    )
    marks = decimal_marks(numeric)
    mark = marks.pop() if len(marks) == 1 else None
    for offset, cells in enumerate(block):
        for column, cell in zip(keys, cells, strict=False):
            set_cell(data, table, row + offset, column, cell, mark)


def add_row(data: Raw, table: Table) -> None:
    """Add an item that is sound as it stands, so that the case goes on solving."""
    kind, items = str(table.path[-1]), value_at(data, table.path) or []
    if kind == "plants" and not data.get("reservoirs"):
        data["reservoirs"] = [{"name": "Upper"} | _template(data, "reservoirs")]
    taken = {str(item.get("name")) for item in items}
    lead = "" if kind == "buses" else f"{table.noun.capitalize()} "
    name = next(f"{lead}{n}" for n in count(len(items) + 1) if f"{lead}{n}" not in taken)
    set_value(data, table.path, [*items, {"name": name} | _template(data, kind)])
    if kind == "scenarios":
        for farm in data.get("renewables") or ():
            if series := farm.get("scenarios_mw"):
                series.append(list(series[-1]))


def remove_rows(data: Raw, table: Table, rows: Iterable[int]) -> None:
    gone = set(rows)
    if not gone:
        raise InputError(f"Tick the box beside each {table.noun} to remove.")
    lists = [value_at(data, table.path)]
    if table.path == ("scenarios",):
        lists += [farm.get("scenarios_mw") for farm in data.get("renewables") or ()]
    for items in filter(None, lists):
        items[:] = [item for row, item in enumerate(items) if row not in gone]
    network = data.get("network")
    if network is not None and not (network.get("buses") or network.get("branches")):
        del data["network"]


def _template(data: Raw, kind: str) -> Raw:
    buses = [bus.get("name") for bus in value_at(data, ("network", "buses")) or ()]
    place, zeros = {"bus": buses[0]} if buses else {}, [0] * len(data["period_hours"])
    reactive = {"q_min_mvar": -50, "q_max_mvar": 50} if buses else {}
    upper = value_at(data, ("reservoirs", -1, "name"))
    templates: dict[str, Raw] = {
        "loads": place | {"p_mw": zeros},
        "thermal_units": place | reactive | {"p_max_mw": 100, "fuel": {"linear": 30}},
        "reservoirs": {"volume_max": 1000, "volume_start": 500},
        "plants": place
        | {
            "upper": upper,
            "generate": {"p_max_mw": 50, "flow": {"linear": 1}},
            "pump": {"p_max_mw": 50, "flow": {"linear": 0.78}},
        },
        "buses": {"reference": not buses},
        "branches": {
            "from_bus": value_at(buses, (0,)),
            "to_bus": value_at(buses, (-1,)),
            "r_pu": 0.02,
            "x_pu": 0.1,
        },
        "markets": place | {"price_per_mwh": zeros, "buy_max_mw": 0, "sell_max_mw": 0},
        "renewables": place | {"capacity_mw": 50, "forecast_mw": zeros},
        "scenarios": {"probability": 0.1 if data.get("scenarios") else 1},
    }
    return templates[kind]
