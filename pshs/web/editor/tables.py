"""The grids of the Case page, from the fields' groups, and where in the raw case each cell is."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pydantic import BaseModel

from pshs.case.columns import Column, columns_of
from pshs.case.groups import Group
from pshs.case.problems import NOUNS, Path, Raw, value_at
from pshs.case.schema import Case
from pshs.case.titles import PAGE_NOUNS

GONE = "That cell is no longer there. Reload the page."
_UNGROUPED = Group.OBJECTIVE  # takes a field of the case itself that names no group


def key_of(path: Path) -> str:
    return "/".join(map(str, path))


def path_of(key: str) -> Path:
    return tuple(int(part) if part.isdecimal() else part for part in key.split("/"))


@dataclass(frozen=True)
class ItemTable:
    """The items of the list at `path`, a row each. With no path: the case itself, as one row."""

    title: str
    path: tuple[str, ...]
    fields: tuple[Column, ...]
    noun: str = ""  # set on the one table of a list that adds and removes rows

    @cached_property
    def columns(self) -> dict[str, Column]:
        return {key_of(column.path): column for column in self.fields}

    def row_count(self, data: Raw) -> int:
        return len(value_at(data, self.path) or ()) if self.path else 1

    def names(self, data: Raw) -> list[str | None]:
        return [item.get("name") for item in value_at(data, self.path) or ()] if self.path else []

    def item(self, row: int) -> Path:
        return (*self.path, row) if self.path else ()

    def cell(self, row: int, column: Column) -> Path:
        return (*self.item(row), *column.path)


@dataclass(frozen=True)
class Tab:
    """Each field has a column in one of the `tables`."""

    name: str
    model: type[BaseModel]
    tables: dict[str, ItemTable]

    @property
    def period_key(self) -> str:
        return "demand" if self.name == Group.LOADS.tab else f"{self.name.lower()}_by_period"


def is_ac(data: Raw) -> bool:
    return bool(data.get("network")) and data["network"].get("model", "ac") == "ac"


def tabs_of(model: type[BaseModel]) -> dict[str, Tab]:
    by_group: dict[Group, dict[tuple[str, ...], list[Column]]] = defaultdict(dict)
    names = {}
    for path, column, group in _fields(model):
        by_group[group].setdefault(path, []).append(column)
        if column.name == "name":
            names[path] = column
    tables: dict[str, dict[str, ItemTable]] = defaultdict(dict)
    for group in filter(by_group.__contains__, Group):
        if len(by_group[group]) != 1:
            raise TypeError(f"{group} must hold fields of exactly one kind of item.")
        ((path, columns),) = by_group[group].items()
        tables[group.tab][group.key] = _item_table(group.title, path, columns, names[path])
    return {name: Tab(name, model, own) for name, own in tables.items()}


def _fields(model: type[BaseModel]) -> Iterator[tuple[tuple[str, ...], Column, Group]]:
    """Each column, between the list whose items have it and the group that it falls in."""
    for column in columns_of(model):
        group = column.group or _UNGROUPED
        if column.record and column.path[-1] in NOUNS:
            for inner in columns_of(column.record):
                yield column.path, inner, inner.group or group
        elif len(column.options) != 1:  # with one option, there is nothing to edit
            yield (), column, group


def _item_table(title: str, path: tuple[str, ...], fields: list[Column], name: Column) -> ItemTable:
    columns = tuple(sorted(fields, key=lambda column: column.declaration.shown_last))
    if not path:
        return ItemTable(title, path, columns)
    if name not in columns:
        return ItemTable(title, path, (name, *columns))
    return ItemTable(title, path, columns, PAGE_NOUNS[path[-1]].lower())


def references(data: Raw, listed: Path) -> Iterator[tuple[Path, str | None]]:
    """Each cell that can name an item of this list, and the name in it."""
    for table in TABLES.values():
        for column in (each for each in table.fields if each.declaration.refers_to == listed):
            for row in range(table.row_count(data)):
                yield table.cell(row, column), value_at(data, table.cell(row, column))


TABS = tabs_of(Case)
TABLES = {key: table for tab in TABS.values() for key, table in tab.tables.items()}
