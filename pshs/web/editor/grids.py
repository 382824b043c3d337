"""A table of the raw case as AG Grid's columns and rows. `assets/grids.js` has the functions."""

from collections.abc import Sequence

import dash_ag_grid as dag

from pshs.case.columns import Column, unit_label
from pshs.case.declaration import Shape
from pshs.case.problems import Path, Raw, value_at
from pshs.case.titles import page_unit, to_page
from pshs.formats.cells import entry_hint, to_cell
from pshs.web.editor import series
from pshs.web.editor.marks import Marks
from pshs.web.editor.period_tables import PeriodTable, Table
from pshs.web.editor.sparklines import sparkline
from pshs.web.editor.tables import ItemTable, key_of

THEME = {"function": "gridTheme(themeQuartz)"}
MOST_ROWS_IN_VIEW = 13  # A longer table scrolls, and its columns have filters.
_FILTER_WIDTH = 20


def grid(key: str, table: Table, columns: list[Raw], rows: list[Raw]) -> dag.AgGrid:
    options: Raw = {
        "theme": THEME,
        "stopEditingWhenCellsLoseFocus": True,
        # An editor opened by Tab selects its text late, over what has been typed by then.
        "suppressStartEditOnTab": True,
        "enterNavigatesVerticallyAfterEdit": True,
        "suppressMovableColumns": True,
        "suppressScrollOnNewData": True,
        "tooltipShowDelay": 300,
        "animateRows": False,
        "suppressOverlays": ["noRows", "noMatchingRows"],
        "context": {"key": key, "hasItems": isinstance(table, ItemTable) and bool(table.path)},
    }
    if isinstance(table, ItemTable):
        options["popupParent"] = {"function": "pageBody()"}  # A short grid would cut off a menu.
    if isinstance(table, ItemTable) and table.noun:
        options["rowSelection"] = {"mode": "multiRow", "selectAll": "filtered"}
        options["selectionColumnDef"] = {"pinned": "left", "width": 40}
    return dag.AgGrid(
        id={"grid": key},
        columnDefs=columns,
        rowData=rows,
        getRowId="params.data.id",
        defaultColDef={"sortable": False, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions=options,
        eventListeners={
            "modelUpdated": ["fitGrid(params)"],
            "cellKeyDown": ["openSparkline(params)"],
            "cellEditingStopped": ["catchUp()"],
            "selectionChanged": ["offerDelete(params)"],
        },
        style={"height": "100%"},
    )


def item_columns(table: ItemTable, keys: Sequence[str], data: Raw) -> list[Raw]:
    definitions = []
    rows, has_periods = table.row_count(data), len(data["period_hours"]) > 1
    for key in keys:
        column = table.columns[key]
        definition = _column(key, column, data)
        if table.path:
            definition |= {"sortable": True, "comparator": {"function": "compareCells"}}
            # The search is of each item's labels, so all of its tables keep the same rows.
            definition["getQuickFilterText"] = {"function": "params.data['?']"}
        if rows > MOST_ROWS_IN_VIEW:
            definition |= _filter(key, column)
            definition["minWidth"] += _FILTER_WIDTH
        if key == "name" and table.path:
            definition |= {"pinned": "left", "width": _name_width(table, data), "flex": None}
        varies = column.shape is not Shape.TIMELESS
        if column.shape is Shape.SERIES_BY_SCENARIO or (varies and has_periods):
            definition |= _timed(table, key, data)
            definition["headerTooltip"] += " Press Shift+Enter to set it for each period."
        definitions.append(definition)
    return definitions


def period_columns(table: PeriodTable, data: Raw) -> list[Raw]:
    labels: list[Raw] = [{"field": "period", "headerName": "Period", "pinned": "left", "width": 86}]
    if series.calendar_of_draft(data):
        labels.append(
            {"field": "begins", "headerName": "Start time", "pinned": "left", "width": 195}
        )
    for key, column in table.columns.items():
        labels.append(_column(key, series.of_one_period(column), data))
    return labels


def unit_of(column: Column, data: Raw) -> str:
    return unit_label(page_unit(column), data.get("currency", "$"), data.get("volume_unit", "MWh"))


def _column(key: str, column: Column, data: Raw) -> Raw:
    title = f"{column.title} ({unit})" if (unit := unit_of(column, data)) else column.title
    is_wide = len(title) > 20 or column.name in ("name", "start", "timezone")
    definition: Raw = {
        "field": key,
        "headerName": title,
        "headerTooltip": f"{column.meaning} {entry_hint(column)}".strip(),
        "editable": True,
        "valueSetter": {"function": "typeIn(params)"},
        "cellDataType": "boolean" if column.kind == "flag" else False,
        "tooltipValueGetter": {"function": f"params.data['!{key}'] || params.data['^{key}']"},
        "cellClassRules": {
            "cell-error": f"params.data['!{key}']",
            "cell-warning": f"params.data['^{key}']",
        },
        "flex": 1,
        "minWidth": 150 if is_wide else 75 if len(title) < 6 else 115,
        "maxWidth": 320,
    }
    if column.kind in ("records", "ranges") or column.name in ("description", "source"):
        # Such a text is often longer than its cell.
        definition["tooltipValueGetter"]["function"] += " || params.value"
        definition |= {"flex": 2, "minWidth": 180, "maxWidth": 900}
    if column.kind in ("number", "whole", "series"):
        definition |= {
            "type": "rightAligned",
            "valueFormatter": {"function": "shortNumber(params.value)"},
        }
    if column.kind == "choice":
        definition |= {
            "cellEditor": "agSelectCellEditor",
            "cellEditorParams": {"values": column.options},
        }
    return definition


def _name_width(table: ItemTable, data: Raw) -> int:
    longest = max((len(str(name)) for name in table.names(data)), default=0)
    return min(max(8 * longest + 30, 110), 190)


def _filter(key: str, column: Column) -> Raw:
    if column.kind not in ("number", "whole", "series"):
        return {"filter": "agTextColumnFilter"}
    return {
        "filter": "agNumberColumnFilter",
        "filterParams": {"defaultOption": "greaterThan"},
        "filterValueGetter": {"function": f"peakOf(params.data['{key}'])"},
    }


def _timed(table: ItemTable, key: str, data: Raw) -> Raw:
    """A cell that opens in the series editor."""
    column = table.columns[key]
    definition: Raw = {
        "cellRenderer": "SeriesCell",
        "type": "rightAligned",
        "editable": {"function": f"!isSparkline(params.data['{key}'])"},
        "suppressKeyboardEvent": {
            "function": "params.event.shiftKey && params.event.key === 'Enter'"
        },
    }
    values = (value_at(data, table.cell(row, column)) for row in range(table.row_count(data)))
    if column.shape is not Shape.PERIOD_LIST and any(isinstance(value, list) for value in values):
        definition |= {"flex": 2, "minWidth": 200, "maxWidth": 420}
    return definition


def item_rows(table: ItemTable, keys: Sequence[str], data: Raw, marks: Marks) -> list[Raw]:
    """Beside a cell's value, "!" before its key holds its error, and "^" its warning.

    "?" holds the words by which the row is found, and "@" the path of its item.
    """
    rows = []
    for number in range(table.row_count(data) if keys else 0):
        item = table.item(number)
        row: Raw = {"id": str(number), "@": key_of(item)}
        if item:
            row["?"] = " ".join(v for v in value_at(data, item).values() if isinstance(v, str))
        for key in keys:
            column = table.columns[key]
            path = table.cell(number, column)
            row[key] = _item_cell(data, path, column)
            _mark(row, key, path, marks)
        rows.append(row)
    return rows


def _item_cell(data: Raw, path: Path, column: Column) -> object:
    """A default is shown only where it applies: not inside a record that is absent."""
    value = value_at(data, path)
    if value is None and not (column.may_lack_parent and value_at(data, path[:-1]) is None):
        value = column.default
    value = to_page(column, value)
    if not isinstance(value, list | tuple) or column.shape in (Shape.TIMELESS, Shape.PERIOD_LIST):
        return to_cell(column, value)
    if len(value) == 1 and not isinstance(value[0], list):
        return value[0]
    return sparkline(list(value)) if value else None


def period_rows(table: PeriodTable, data: Raw, marks: Marks) -> list[Raw]:
    count = table.row_count(data) if table.series else 0
    rows: list[Raw] = [{"id": str(t), "period": t + 1} for t in range(count)]
    if calendar := series.calendar_of_draft(data):
        for t, row in enumerate(rows):
            row["begins"] = calendar.label(t)
    for key, place in table.series.items():
        for t, (row, value) in enumerate(zip(rows, series.by_period(data, place), strict=True)):
            row[key] = to_page(place.column, value)
            if place.column.shape is not Shape.PERIOD_LIST:
                _mark(row, key, (*place.path, t), marks)
    return rows


def _mark(row: Raw, key: str, path: Path, marks: Marks) -> None:
    if error := marks.error(path):
        row[f"!{key}"] = error
    elif warning := marks.warning(path):
        row[f"^{key}"] = warning
