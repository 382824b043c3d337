"""Which fields each grid shows, and where in the raw case each cell lives."""

from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from pshs.case import schema
from pshs.case.columns import Column, columns_of
from pshs.case.periods import series_paths
from pshs.case.problems import Path, value_at

Raw = dict[str, Any]
_MODELS: dict[str, type[BaseModel]] = {
    "loads": schema.Load,
    "reservoirs": schema.Reservoir,
    "markets": schema.Market,
    "renewables": schema.Renewable,
}


@dataclass(frozen=True)
class Table:
    """The items of the list at `path`, a row each. With no path: the case itself, as one row."""

    title: str
    path: Path
    model: type[BaseModel]
    fields: str  # names, or their beginnings
    noun: str = ""  # set on the one table of a list that adds and removes rows

    def columns(self, data: Raw) -> dict[str, Column]:
        own = [c for c in columns_of(self.model) if c.kind != "series" and c.name != "scenarios_mw"]
        wanted = (c for start in self.fields.split() for c in own if f"{c.name}.".startswith(start))
        return {column.name.replace(".", "/"): column for column in wanted}

    def row_count(self, data: Raw) -> int:
        return len(value_at(data, self.path) or ()) if self.path else 1

    def cell(self, row: int, key: str) -> Path:
        return (*self.path, row, *key.split("/")) if self.path else tuple(key.split("/"))


@dataclass(frozen=True)
class SeriesTable(Table):
    """A row for each period, and a column for each series under the lists in `fields`."""

    def columns(self, data: Raw) -> dict[str, Column]:
        found = {}
        is_ac = data.get("network") and data["network"].get("model", "ac") == "ac"
        for path in [("period_hours",), *series_paths(data)]:
            if path[0] not in self.fields.split() or (path[-1] == "q_mvar" and not is_ac):
                continue
            model = _MODELS.get(str(path[0]), schema.Case)
            column = next(c for c in columns_of(model) if c.name == path[:3][-1])
            title = column.title
            if len(path) > 1:
                scenario = value_at(data, ("scenarios", path[-1], "name")) if len(path) > 3 else ""
                title = f"{value_at(data, (*path[:2], 'name'))} {scenario or ''}".strip()
            found["/".join(map(str, path))] = replace(
                column, kind="number", title=title, default=None
            )
        # All active loads side by side, so that a block of them can be pasted.
        return dict(sorted(found.items(), key=lambda pair: pair[0].endswith("q_mvar")))

    def row_count(self, data: Raw) -> int:
        return len(data["period_hours"])

    def cell(self, row: int, key: str) -> Path:
        return (*(int(part) if part.isdigit() else part for part in key.split("/")), row)


def _series(title: str, lists: str) -> SeriesTable:
    return SeriesTable(title, (), schema.Case, lists)


def _split(path: Path, model: type[BaseModel], noun: str, **parts: str) -> dict[str, Table]:
    """A list with many fields, as several narrow tables."""
    return {
        title.lower(): Table(
            title.replace("_", " "), path, model, f"name. {fields}", noun * (not n)
        )
        for n, (title, fields) in enumerate(parts.items())
    }


TABS: dict[str, dict[str, Table]] = {
    "Loads": {
        "demand": _series("Load by period", "period_hours loads"),
        **_split(("loads",), schema.Load, "load", Loads="bus."),
    },
    "Units": {
        **_split(
            ("thermal_units",),
            schema.ThermalUnit,
            "unit",
            Thermal_units="bus. p_m q_m must_run condenser",
            Fuel_cost="fuel. fuel_points",
            Emission="emission.",
            Commitment="min_ initial_status start_costs outage",
            Ramps="initial_p ramp startup shutdown",
        ),
        "reserve": _series("Spinning reserve by period", "reserve_mw"),
    },
    "Storage": {
        **_split(
            ("reservoirs",), schema.Reservoir, "reservoir", Reservoirs="volume end_value spill"
        ),
        **_split(
            ("plants",),
            schema.Plant,
            "plant",
            Plants="bus. upper lower units. q_m",
            One_unit_generating="generate.",
            One_unit_pumping="pump.",
            Operation="idle initial offers reserve",
        ),
        "inflow": _series("Inflow by period", "reservoirs"),
    },
    "Network": {
        "network": Table("Network", (), schema.Case, "network.base network.model network.secure"),
        **_split(("network", "buses"), schema.Bus, "bus", Buses="v_ reference shunt base_kv"),
        **_split(
            ("network", "branches"),
            schema.Branch,
            "line",
            Lines="from_ to_ r_pu x_pu b_pu p_max s_max emergency",
            Transformers_and_angles="tap_ shift_ angle_ g_pu",
        ),
    },
    "Markets": {
        **_split(("markets",), schema.Market, "market", Markets="bus. buy sell q_m"),
        "prices": _series("Price by period", "markets"),
    },
    "Wind": {
        **_split(
            ("renewables",),
            schema.Renewable,
            "farm",
            Wind_and_solar_farms="bus. kind capacity curtailable q_m",
        ),
        **_split(("scenarios",), schema.Scenario, "scenario", Scenarios="probability"),
        "weather": _series("Power available by period", "renewables"),
    },
    "General": {
        "labels": Table("Labels", (), schema.Case, "name. currency volume_unit description source"),
        "pool": Table("Day-ahead pool", (), schema.Case, "pool."),
        "objective": Table("Objective", (), schema.Case, "weight emission_ shortfall"),
    },
}
TABLES = {name: table for tables in TABS.values() for name, table in tables.items()}
