"""The drawer in which one field is edited period by period."""

from urllib.parse import quote

import dash_mantine_components as dmc
from dash import (
    ALL,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    no_update,
    set_props,
)
from dash.development.base_component import Component

from pshs.case.declaration import Shape
from pshs.case.periods import SeriesPlace
from pshs.case.problems import InputError, Raw, value_at
from pshs.case.schema import Case
from pshs.presenters.figures import base
from pshs.web.editor import edits, grids, series, sheets
from pshs.web.editor.draft import Draft, draft_of
from pshs.web.editor.period_tables import FIELD_PREFIX, field_at, one_field
from pshs.web.editor.tables import key_of, meaning_of
from pshs.web.live.wiring import DRAFT, TAB, on_click, script
from pshs.web.parts import components as ui
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

_FIELD = State("open-series", "data")  # `assets/series_cells.js` sets it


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


def _body(draft: Draft, place: SeriesPlace) -> list[ui.Child]:
    key, column = FIELD_PREFIX + key_of(place.path), place.column
    is_ticked = column.shape is Shape.PERIOD_LIST
    tools: list[ui.Child] = []
    if not is_ticked:
        verb = "Use one number" if column.shape is Shape.NUMBER_OR_SERIES else "Fill"
        tools += [
            dmc.TextInput(label="One value for all", id="series-number", size="xs", w=140),
            ui.button(verb, "series-fill", size="xs"),
        ]
    if not column.required:
        tools.append(ui.button("Remove", "series-remove", size="xs"))
    return [
        ui.hint(meaning_of(column)),
        html.Div(_preview(draft, place), id={"series-preview": key}, className="stack"),
        ui.row(*tools),
        sheets.grid_frame(key, one_field(draft.data, place), draft.content(key)),
        html.P(["Type, or paste from a spreadsheet.", *_import_link(place)], className="hint"),
    ]


def _import_link(place: SeriesPlace) -> list[ui.Child]:
    if place.column.shape not in (Shape.SERIES, Shape.NUMBER_OR_SERIES):
        return []
    if place.path == ("period_hours",):
        return []
    href = get_relative_path(f"/new?series={quote(key_of(place.path))}")
    return [" Or ", dcc.Link("import it from a file", href=href), "."]


def _preview(draft: Draft, place: SeriesPlace) -> list[ui.Child]:
    """Its chart, and its error or what its form means."""
    error = draft.marks.error(place.path)
    remark = ui.notice(error, kind="bad") if error else ui.hint(_form(draft.data, place))
    figure = _figure(draft.data, place)
    return [ui.graph(figure) if figure else None, remark]


def _form(data: Raw, place: SeriesPlace) -> str:
    value, shape = value_at(data, place.path), place.column.shape
    if shape is Shape.PERIOD_LIST:
        return "Tick each period."
    if shape is Shape.SERIES_BY_SCENARIO and not data.get("scenarios"):
        return "The case has no scenarios yet. Add or draw some first."
    if isinstance(value, list):
        return "It has a value for each period."
    if any(held is not None for held in series.by_period(data, place)):
        form = "It is one number" if shape is Shape.NUMBER_OR_SERIES else "It is not given"
        return f"{form} now. Change any period to make it a series."
    others = "the same value" if shape is Shape.NUMBER_OR_SERIES else "0"
    return f"It is not given now. Once a period has a value, the others start at {others}."


def _figure(data: Raw, place: SeriesPlace) -> base.Figure | None:
    lengths = [_number(hours) or 0 for hours in data["period_hours"]]
    if place.column.shape is Shape.PERIOD_LIST or min(lengths) <= 0:
        return None
    # The draft may have errors elsewhere, and the chart needs only its periods.
    clock = {key: data.get(key) for key in ("start", "timezone") if series.calendar_of_draft(data)}
    frame = Case.model_construct(period_hours=tuple(lengths), **clock)
    traces = []
    for n, each in enumerate(one_field(data, place).series.values()):
        values = list(map(_number, series.by_period(data, each)))
        if any(value is not None for value in values):
            colour = base.PALETTE[n % len(base.PALETTE)]
            traces.append(base.steps(each.column.title, frame, values, colour))
    if not traces:
        return base.blank("No values yet.")
    y_axis = base.axis(grids.unit_of(place.column, data), rangemode="tozero")
    return base.figure(traces, base.time_axis(frame), y_axis, showlegend=False)


def _number(value: object) -> float | None:
    return value if isinstance(value, int | float) and abs(value) < 1e30 else None


def connect() -> None:
    @callback(
        Output("series-editor", "opened"),
        Output("series-editor", "title"),
        Output("series-editor", "children"),
        Input("open-series", "data"),
        TAB,
        prevent_initial_call=True,
    )
    def show(opened: Raw | None, tab: str) -> tuple[bool, object, list[ui.Child]]:
        if not opened:
            return False, no_update, []
        draft = draft_of(reading(tab))
        place = field_at(draft.data, str(opened["field"]))
        return True, one_field(draft.data, place).title, _body(draft, place)

    # A closed editor's grid would otherwise be refreshed with each edit.
    clientside_callback(
        script("forgetSeries"), Input("series-editor", "opened"), _FIELD, prevent_initial_call=True
    )

    @callback(
        Output({"series-preview": ALL}, "children"),
        DRAFT,
        State({"series-preview": ALL}, "id"),
        TAB,
        prevent_initial_call=True,
    )
    def refresh(_: object, previews: list[Raw], tab: str) -> list[list[ui.Child]]:
        if not previews:
            return []
        draft = draft_of(reading(tab))
        try:
            place = field_at(draft.data, previews[0]["series-preview"].removeprefix(FIELD_PREFIX))
        except InputError:  # An undo took its item away.
            set_props("series-editor", {"opened": False})
            return [[]]
        set_props("series-editor", {"title": one_field(draft.data, place).title})
        return [_preview(draft, place)]

    @on_click("series-fill", _FIELD, State("series-number", "value"))
    def fill(workspace: Workspace, opened: Raw, text: str | None) -> None:
        data = workspace.data
        place = field_at(data, str(opened["field"]))
        value = edits.period_value(place.column, text, None)
        if not isinstance(value, int | float):
            raise InputError("Type the number that is to hold throughout, such as 1500 or 0.25.")
        series.set_whole(data, place, value)
        workspace.edit(data)

    @on_click("series-remove", _FIELD)
    def remove(workspace: Workspace, opened: Raw) -> None:
        data = workspace.data
        series.set_whole(data, field_at(data, str(opened["field"])), None)
        workspace.edit(data)
