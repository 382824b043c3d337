"""Which columns are visible: those in use and the common ones. The rest are rules to add."""

from collections.abc import Collection

from pshs.case.columns import Column
from pshs.case.problems import Raw, value_at
from pshs.web.editor.marks import Marks
from pshs.web.editor.tables import TABLES, TABS, ItemTable, is_ac


def shown_columns(table_key: str, data: Raw, marks: Marks, added: Collection[str]) -> list[str]:
    """The keys of a table's columns. There are none if it would hold only its items' names."""
    table = TABLES[table_key]
    keys = [
        key
        for key, column in table.columns.items()
        if f"{table_key}:{key}" in added or _is_called_for(table, column, data, marks)
    ]
    if table.path and (not table.row_count(data) or (keys == ["name"] and not table.noun)):
        return []
    return keys


def _is_called_for(table: ItemTable, column: Column, data: Raw, marks: Marks) -> bool:
    cells = [table.cell(row, column) for row in range(table.row_count(data))]
    # A plain hydro plant has no pump, so not even the pump's required fields.
    applies = not column.may_lack_parent or any(value_at(data, c[:-1]) is not None for c in cells)
    if applies and (column.required or _is_common(column, data)):
        return True
    unused: tuple[object, ...] = (None, [], column.default)
    return any(value_at(data, cell) not in unused or marks.is_at(cell) for cell in cells)


def _is_common(column: Column, data: Raw) -> bool:
    if not column.declaration.common or (column.unit == "MVAr" and not is_ac(data)):
        return False
    listed = column.declaration.refers_to
    return listed is None or bool(value_at(data, listed))


def on_offer(data: Raw, marks: Marks, added: Collection[str], first_tab: str) -> list[Raw]:
    """A menu with a group for each table. A search also finds the columns that are visible."""
    menu = []
    for tab in sorted(TABS.values(), key=lambda tab: tab.name != first_tab):
        for table_key, table in tab.tables.items():
            shown = shown_columns(table_key, data, marks, added)
            items = [
                {
                    "value": f"{table_key}:{key}",
                    "label": column.title,
                    "about": column.meaning,
                    "tab": tab.name,
                    "words": [column.name, *column.declaration.also_called],
                    "visible": key in shown,
                }
                for key, column in table.columns.items()
                if key != "name"
            ]
            if items and table.row_count(data):
                menu.append({"group": f"{tab.name}: {table.title}", "items": items})
    return menu
