"""Adding and deleting the items of a raw case."""

from collections.abc import Iterable
from itertools import count

from pshs.case.declaration import Shape
from pshs.case.edit import set_value
from pshs.case.periods import series_places
from pshs.case.problems import InputError, Raw, value_at
from pshs.case.schema.common import BUSES
from pshs.web.editor.tables import TABLES, ItemTable, references

UNDO = "Press Undo to restore what was deleted."


def add_row(data: Raw, table: ItemTable) -> list[str]:
    """Add a valid item, so that the case goes on solving. Returns what must be said about it."""
    kind, items = table.path[-1], value_at(data, table.path) or []
    if kind in ("branches", "links") and len(value_at(data, BUSES) or ()) < 2:
        raise InputError(f"A {table.noun} connects two buses. Add the buses first.")
    if kind == "plants" and not data.get("reservoirs"):
        data["reservoirs"] = [{"name": "Upper"} | _template(data, "reservoirs")]
    taken, lead = table.names(data), "" if kind == "buses" else f"{table.noun.capitalize()} "
    name = next(f"{lead}{n}" for n in count(len(items) + 1) if f"{lead}{n}" not in taken)
    item = {"name": name} | _required(data, table) | _template(data, kind)
    set_value(data, table.path, [*items, item])
    if kind == "scenarios":
        for by_scenario in _series_by_scenario(data):
            by_scenario.append(list(by_scenario[-1]))
    if kind != "buses" or items:
        return []
    for path, _ in references(data, BUSES):
        set_value(data, path, name)
    # AC would need each unit's reactive limits, which must not be made up.
    model = data["network"].setdefault("model", "dc").upper()
    return [f"All devices are now connected to the new bus. The network model is {model}."]


def remove_rows(data: Raw, table: ItemTable, rows: Iterable[int]) -> list[str]:
    gone, names = set(rows), table.names(data)
    if not gone or max(gone) >= len(names):
        raise InputError(f"Select each {table.noun} to delete, with the box beside its name.")
    what = f"{len(gone)} rows" if len(gone) > 1 else f"{table.noun} “{names[min(gone)] or ''}”"
    by_scenario = _series_by_scenario(data) if table.path == ("scenarios",) else []
    for entries in (value_at(data, table.path), *by_scenario):
        entries[:] = [entry for row, entry in enumerate(entries) if row not in gone]
    if table.path == BUSES and len(gone) == len(names):
        del data["network"]
        for path, _ in references(data, BUSES):
            value_at(data, path[:-1]).pop(path[-1], None)
        what += ". No bus is left, so the network and its lines were deleted too"
    return [f"Deleted {what}. {UNDO}"]


def have_moved(seen: Raw, data: Raw) -> bool:
    """Whether a row or a period of the version `seen` has gone, or is now in another place."""
    for table in (table for table in TABLES.values() if table.noun):
        before, now = table.names(seen), table.names(data)
        changed = [old for old, new in zip(before, now, strict=False) if old != new]
        if len(now) < len(before) or any(old in now and before.count(old) == 1 for old in changed):
            return True
    return len(seen["period_hours"]) != len(data["period_hours"])


def _series_by_scenario(data: Raw) -> list[list[list[float]]]:
    """The values of the fields that hold one series for each scenario."""
    return [value_at(data, place.path[:-1]) for place in series_places(data) if place.scenario == 0]


def _required(data: Raw, table: ItemTable) -> Raw:
    """Some value for each required field, so that a list needs no template."""
    item: Raw = {}
    named = count()
    for column in table.fields:
        if not column.required or column.name == "name" or len(column.path) > 1:
            continue
        if listed := column.declaration.refers_to:
            # The first item and then the last, so that two ends differ.
            item[column.name] = value_at(data, (*listed, -next(named), "name"))
        else:
            is_series = column.shape is Shape.SERIES
            item[column.name] = [0] * len(data["period_hours"]) if is_series else 100
    return item


def _template(data: Raw, kind: str) -> Raw:
    """Likely values for a new item of the list named `kind`."""
    buses = TABLES["buses"].names(data)
    connection = {"bus": buses[0]} if buses else {}
    reactive = {"q_min_mvar": -50, "q_max_mvar": 50} if buses else {}
    zeros = [0] * len(data["period_hours"])
    templates: dict[str, Raw] = {
        "loads": connection,
        "thermal_units": {**connection, **reactive, "fuel": {"linear": 30}},
        "reservoirs": {"volume_max": 1000, "volume_start": 500},
        "plants": {
            **connection,
            "upper": value_at(data, ("reservoirs", -1, "name")),
            "generate": {"p_max_mw": 50, "flow": {"linear": 1}},
            "pump": {"p_max_mw": 50, "flow": {"linear": 0.78}},
        },
        "buses": {"reference": not buses},
        "branches": {"r_pu": 0.02, "x_pu": 0.1},
        "markets": {**connection, "buy_max_mw": 0, "sell_max_mw": 0},
        "renewables": {**connection, "capacity_mw": 50, "forecast_mw": zeros},
        "scenarios": {"probability": 0.1 if data.get("scenarios") else 1},
    }
    return templates.get(kind, {})
