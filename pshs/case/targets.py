"""Where in a case an imported series can go. The fields are found from their declarations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from pydantic import BaseModel

from pshs.case.columns import Column, columns_of
from pshs.case.declaration import Shape
from pshs.case.problems import NOUNS, InputError, Path, Raw, label, value_at
from pshs.case.schema import Case, Renewable
from pshs.case.time_series import TimeSeries

ALL_LOADS = "loads"
# A list's name alone stands for a new item in it, or for all loads together.
_WHOLE_LISTS = {
    ALL_LOADS: "Total load, shared among the buses",
    "markets": "Price of a new market",
    "renewables": "Forecast of a new wind or solar plant",
}
_MOST_LISTED = 8
# How the words of a column's title begin, in the languages of the operators that publish them.
_SUBJECTS = {
    "price": r"price|\w*preis|precio|prix|prezzo|preço|prijs|lmp|lbmp|rrp",
    "load": r"load|demand|consum|conso\b|\w*last\b|\w*verbrauch|carga|carico|需要|负荷",
    "wind": r"wind(?!ow)|onshore|offshore|[eé]oli|eóli|vind|風力|风电",
    "solar": r"sol[ae]r|solaire|pv|photovolt|fotovolt|太陽光|光伏",
    "inflow": r"inflow|zufluss|tilsig",
}
_FLOW_UNIT = re.compile(r"(m[3³]|l|ft[3³]?)/(s|sec|h|hr|d|day)$|^(cfs|cms|cumecs)$")


@dataclass(frozen=True)
class Target:
    path: Path  # in the raw case
    name: str  # as a workbook heads its column, such as markets.Grid.price_per_mwh
    title: str
    column: Column
    plant_kind: str = ""  # "wind" or "solar", for a field of such a plant

    @property
    def key(self) -> str:
        return "/".join(map(str, self.path))

    @property
    def is_whole_list(self) -> bool:
        return self.name in _WHOLE_LISTS

    @property
    def can_keep_peak(self) -> bool:
        """A price has a level of its own, and a new item has no peak yet."""
        is_new = self.is_whole_list and self.name != ALL_LOADS
        return not (is_new or "money" in self.column.unit)


def targets_of(data: Raw) -> list[Target]:
    """Of a valid raw case."""
    whole = [
        Target((table,), table, title, _first_series(table))
        for table, title in _WHOLE_LISTS.items()
    ]
    return [whole[0], *_fields(data, Case, (), "", ""), *whole[1:]]


def target_named(data: Raw, wanted: str) -> Target:
    """By its name or its key, or by the end of a name if only one has it, such as `inflow`."""
    targets = targets_of(data)
    found = [target for target in targets if wanted in (target.name, target.key)]
    found = found or [target for target in targets if target.name.endswith(f".{wanted}")]
    if len(found) == 1:
        return found[0]
    names = [target.name for target in found or targets]
    near = names if found else get_close_matches(wanted, names, _MOST_LISTED, 0.4) or names
    fault = "several places" if found else "no place"
    raise InputError(
        f"The case has {fault} for a series named {wanted!r}. "
        f"Try one of: {', '.join(near[:_MOST_LISTED])}."
    )


def likeliest_target(targets: list[Target], series: TimeSeries) -> Target | None:
    """By the series' unit and title. None if they do not say what it is."""
    subject = subject_of(series)
    if subject == "price":
        is_reserve = "reserve" in _words(series.column)
        field = "reserve_price_per_mw_h" if is_reserve else "price_per_mwh"
        if is_reserve and "down" in _words(series.column):
            field = "reserve_down_price_per_mw_h"
        fitting = [t for t in targets if t.path[0] == "markets" and t.column.name == field]
    elif subject in ("wind", "solar"):
        forecasts = [t for t in targets if t.column.name == "forecast_mw"]
        fitting = [t for t in forecasts if t.plant_kind == subject or t.is_whole_list]
    elif subject == "load":
        return next((t for t in targets if t.name == ALL_LOADS), None)
    else:
        fitting = [t for t in targets if t.column.name == subject]
    # Of several items, the one whose name is most like the title. Failing any, a new one.
    said = set(_words(series.column).split())
    return max(
        fitting,
        key=lambda t: (not t.is_whole_list, len(said & set(_words(t.name).split()))),
        default=None,
    )


def subject_of(series: TimeSeries) -> str:
    """One of `_SUBJECTS`, or empty. The file's name counts if the column's title says nothing."""
    if series.is_price:
        return "price" if series.unit.partition("/")[2] in ("", "MWh", "MW", "MW/h") else ""
    if _FLOW_UNIT.search(series.unit.lower()):
        return "inflow"
    for text in map(_words, (series.column, series.source)):
        named = [key for key, words in _SUBJECTS.items() if re.search(rf"\b({words})", text)]
        if "price" in named:
            return "" if series.unit else "price"
        if named:
            return named[0] if len(named) == 1 and series.unit in ("", "MW") else ""
    return ""


def _words(title: str) -> str:
    """WindOnshore and WIND_ONSHORE are both "wind onshore"."""
    return re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", title).lower()


def _first_series(table: str) -> Column:
    record = next(column.record for column in columns_of(Case) if column.name == table)
    return next(column for column in columns_of(record) if column.shape is Shape.SERIES)


def _fields(
    data: Raw, model: type[BaseModel], item: Path, name: str, owner: str
) -> Iterator[Target]:
    for column in columns_of(model):
        path = (*item, *column.path)
        title = f"{owner}: {column.title.lower()}" if owner else column.title
        if column.record:
            table = column.path[-1]
            for row, entry in enumerate(value_at(data, path) or ()):
                if "name" in entry:
                    noun = NOUNS.get(table, column.record.__name__)
                    prefix = f"{table}.{entry['name']}."
                    yield from _fields(
                        data, column.record, (*path, row), prefix, label(noun, entry["name"])
                    )
        elif column.shape is Shape.SERIES_BY_SCENARIO:
            for n, scenario in enumerate(data.get("scenarios", ())):
                called = scenario["name"]
                yield Target(
                    (*path, n), f"{name}{column.name}.{called}", f"{title}, {called}", column
                )
        elif column.shape in (Shape.SERIES, Shape.NUMBER_OR_SERIES) and path != ("period_hours",):
            kind = value_at(data, item).get("kind", "wind") if model is Renewable else ""
            yield Target(path, name + column.name, title, column, kind)
