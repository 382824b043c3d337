"""The drawer in which one field is edited period by period."""

from urllib.parse import quote

import dash_mantine_components as dmc
from dash import dcc, get_relative_path, html
from dash.development.base_component import Component

from pshs.case.declaration import Shape
from pshs.case.periods import SeriesPlace
from pshs.case.problems import Raw, value_at
from pshs.case.schema import Case
from pshs.case.titles import to_page
from pshs.presenters.figures import base
from pshs.web.editor import grids, series, sheets
from pshs.web.editor.draft import Draft
from pshs.web.editor.period_tables import FIELD_PREFIX, one_field
from pshs.web.editor.tables import key_of
from pshs.web.parts import components as ui


def drawer() -> list[Component]:
    closed = dmc.Drawer(
        id="series-editor",
        position="right",
        size="32rem",
        className="series-editor",
        closeOnEscape=False,  # Esc first ends the edit of a cell; the script closes it after that.
        closeButtonProps=ui.labelled("Close the series"),
        overlayProps={"backgroundOpacity": 0.25},
    )
    return [closed, dcc.Store(id="open-series")]


def body(draft: Draft, place: SeriesPlace) -> list[ui.Child]:
    key, column = FIELD_PREFIX + key_of(place.path), place.column
    tools: list[ui.Child] = []
    if column.shape is not Shape.PERIOD_LIST:
        verb = "Use one number" if column.shape is Shape.NUMBER_OR_SERIES else "Fill"
        tools += [
            dmc.TextInput(label="One value for all", id="series-number", size="xs", w=140),
            sheets.action_button(verb, "fill", key),
        ]
    if not column.required:
        tools.append(sheets.action_button("Clear all periods", "clear", key))
    return [
        ui.hint(column.meaning),
        html.Div(preview(draft, place), id={"series-preview": key}, className="stack"),
        ui.row(*tools),
        sheets.grid_frame(key, draft, draft.content(key)),
        html.P(["Type, or paste from a spreadsheet.", *_import_link(place)], className="hint"),
    ]


def _import_link(place: SeriesPlace) -> list[ui.Child]:
    is_one_series = place.column.shape in (Shape.SERIES, Shape.NUMBER_OR_SERIES)
    if not is_one_series or place.path == ("period_hours",):
        return []
    href = get_relative_path(f"/new?series={quote(key_of(place.path))}")
    return [" Or ", dcc.Link("import it from a file", href=href), "."]


def preview(draft: Draft, place: SeriesPlace) -> list[ui.Child]:
    """Its chart, and its error or what its form means."""
    error = draft.marks.error(place.path)
    remark = ui.notice(error, kind="bad") if error else ui.hint(_form(draft.data, place))
    figure = _figure(draft.data, place)
    return [ui.graph(figure) if figure else None, remark]


def _form(data: Raw, place: SeriesPlace) -> str:
    value, shape = value_at(data, place.path), place.column.shape
    if shape is Shape.PERIOD_LIST:
        return "Select each period in which it applies."
    if shape is Shape.SERIES_BY_SCENARIO and not data.get("scenarios"):
        return series.NO_SCENARIOS
    if isinstance(value, list):
        return "It has a value for each period."
    if any(held is not None for held in series.by_period(data, place)):
        form = "It is one number" if shape is Shape.NUMBER_OR_SERIES else "It is empty"
        return f"{form} now. Change any period to make it a series."
    others = "the same value" if shape is Shape.NUMBER_OR_SERIES else "0"
    return f"It is empty now. When a period has a value, the others start at {others}."


def _figure(data: Raw, place: SeriesPlace) -> base.Figure | None:
    lengths = [_number(hours) or 0 for hours in data["period_hours"]]
    if place.column.shape is Shape.PERIOD_LIST or min(lengths) <= 0:
        return None
    # The draft may have errors elsewhere, and the chart needs only its periods.
    clock = {key: data.get(key) for key in ("start", "timezone") if series.calendar_of_draft(data)}
    frame = Case.model_construct(period_hours=tuple(lengths), **clock)
    traces = []
    for n, each in enumerate(one_field(data, place).series.values()):
        values = list(map(_number, to_page(each.column, series.by_period(data, each))))
        if any(value is not None for value in values):
            colour = base.PALETTE[n % len(base.PALETTE)]
            traces.append(base.steps(each.column.title, frame, values, colour))
    if not traces:
        return base.blank("No values yet.")
    y_axis = base.axis(grids.unit_of(place.column, data), rangemode="tozero")
    return base.figure(traces, base.time_axis(frame), y_axis, showlegend=False)


def _number(value: object) -> float | None:
    return value if isinstance(value, int | float) and abs(value) < 1e30 else None
