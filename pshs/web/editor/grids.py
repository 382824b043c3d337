"""A table of the raw case as AG Grid's columns and rows, with each error at its cell."""

from collections.abc import Sequence
from typing import Any

import dash_ag_grid as dag

from pshs.case.columns import Column, unit_label
from pshs.case.problems import Path, Problem, value_at
from pshs.formats.cells import entry_hint, to_cell
from pshs.web.editor.tables import Raw, SeriesTable, Table

_MOST_ROWS_IN_VIEW = 13
THEME = {"function": "gridTheme(themeQuartz)"}


def grid(name: str, table: Table, data: Raw, problems: Sequence[Problem]) -> dag.AgGrid:
    options: dict[str, Any] = {
        "theme": THEME,
        "stopEditingWhenCellsLoseFocus": True,
        "enterNavigatesVerticallyAfterEdit": True,
        "suppressMovableColumns": True,
        "suppressScrollOnNewData": True,
        "tooltipShowDelay": 300,
        "animateRows": False,
        "localeText": {"noRowsToShow": "None yet"},
    }
    if table.noun:
        options["rowSelection"] = {"mode": "multiRow", "headerCheckbox": False}
        options["selectionColumnDef"] = {"pinned": "left", "width": 44, "headerName": "✓"}
    return dag.AgGrid(
        id={"grid": name},
        columnDefs=column_defs(table, data),
        rowData=row_data(table, data, problems),
        getRowId="params.data.id",
        defaultColDef={"sortable": False, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions=options,
        style=size(table, data),
    )


def size(table: Table, data: Raw) -> dict[str, Any]:
    rows = min(max(table.row_count(data), 1), _MOST_ROWS_IN_VIEW)
    return {"height": f"calc({rows} * var(--grid-row) + var(--grid-frame))"}


def column_defs(table: Table, data: Raw) -> list[dict[str, Any]]:
    definitions = [_column_def(key, column, data) for key, column in table.columns(data).items()]
    if isinstance(table, SeriesTable):
        definitions.insert(
            0, {"field": "period", "headerName": "Period", "pinned": "left", "width": 80}
        )
    return definitions


def _column_def(key: str, column: Column, data: Raw) -> dict[str, Any]:
    unit = unit_label(column.unit, data.get("currency", "$"), data.get("volume_unit", "MWh"))
    wide = column.kind == "records" or key in ("description", "source")
    definition: dict[str, Any] = {
        "field": key,
        "headerName": f"{column.title} ({unit})" if unit else column.title,
        "headerTooltip": f"{column.meaning} {entry_hint(column)}".strip(),
        "editable": True,
        "cellDataType": "boolean" if column.kind == "flag" else False,
        "tooltipField": f"!{key}",
        "cellClassRules": {"cell-error": f"params.data['!{key}']"},
        "flex": 2 if wide else 1,
        "minWidth": 180 if wide else 105 + 45 * (len(column.title + unit) > 26),
        "maxWidth": 900 if wide else 240,
    }
    if key == "name":
        definition |= {"pinned": "left", "width": 130, "flex": None}
    if column.kind in ("number", "whole"):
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


def row_data(table: Table, data: Raw, problems: Sequence[Problem]) -> list[dict[str, Any]]:
    columns, rows = table.columns(data), []
    errors = _errors(problems)
    for number in range(table.row_count(data)):
        row: dict[str, Any] = {"id": str(number), "period": number + 1}
        for key, column in columns.items():
            path = table.cell(number, key)
            value = value_at(data, path)
            # A default is shown only where it applies: not inside a record that is absent.
            if value is None and (len(column.path) == 1 or _applies(data, path)):
                value = column.default
            row[key] = to_cell(column, value)
            if errors and (message := errors.get(path) or errors.get((*path[:-1], "*"))):
                row[f"!{key}"] = message
        rows.append(row)
    return rows


def _applies(data: Raw, path: Path) -> bool:
    return path[-2] in ("fuel", "emission") or value_at(data, path[:-1]) is not None


def _errors(problems: Sequence[Problem]) -> dict[Path, str]:
    """Messages by every path that holds the fault. "*" stands for whatever lies inside it."""
    errors: dict[Path, str] = {}
    for problem in problems:
        errors.setdefault((*problem.path, "*"), str(problem))
        for depth in range(len(problem.path)):
            errors.setdefault(problem.path[: depth + 1], str(problem))
    return errors
