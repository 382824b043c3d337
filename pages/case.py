"""Every field of the case, as grids."""

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, clientside_callback, ctx, dcc, html, set_props
from dash.development.base_component import Component

from pshs.case.groups import Group
from pshs.case.periods import period_lengths, with_periods
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.case.weather import with_scenarios
from pshs.jobs.storage.store import UnavailableError
from pshs.web.editor import changes, rules, series_editor, sheets
from pshs.web.editor.draft import draft_of
from pshs.web.editor.period_tables import FIELD_PREFIX, field_at, one_field
from pshs.web.editor.rows import UNDO
from pshs.web.editor.tables import TABS
from pshs.web.live.wiring import DRAFT, TAB, on_change, on_click, script, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms
from pshs.web.results import panel as results
from pshs.web.shell.menu import register_page
from pshs.web.state.notifications import notify
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

_ADDED, _SHEET = State("rules-added", "data"), State(view("sheet"), "value")


@register_page(
    "/case",
    "Case",
    "Type in a cell, or paste a block from a spreadsheet. Hover over a heading to see its meaning.",
)
def contents() -> list[ui.Child]:
    tabs = dmc.Tabs(
        dmc.TabsList([dmc.TabsTab(name, value=name) for name in TABS]),
        id=view("sheet"),
        value=sheets.FIRST_TAB,
    )
    search = dmc.TextInput(
        id="item-search", placeholder="Search by name, bus or group", **ui.labelled("Search")
    )
    add_rule = dmc.Select(
        id="add-rule",
        placeholder="Add a rule",
        searchable=True,
        selectFirstOptionOnChange=True,
        nothingFoundMessage="No rule matches. Only the items in this case have rules.",
        renderOption={"function": "ruleOption"},
        filter={"function": "matchingRules"},
        maxDropdownHeight="60vh",
        comboboxProps={"width": "min(26rem, 94vw)", "position": "bottom-end", "shadow": "md"},
        **ui.labelled("Add a rule"),
    )
    return [
        html.Div([tabs, search, add_rule], className="sheet-bar"),
        html.Div(id="problems", role="status"),
        html.Div(id="sheet", className="sheet"),
        html.H2("Results", className="section"),
        results.layout(),
        *series_editor.drawer(),
        dcc.Store(id="rules-added", data=[]),
        *(dcc.Store(id=name) for name in ("changes", "changes-done", "grid-contents")),
    ]


@callback(
    Output("sheet", "children"),
    Output("item-search", "value"),
    Input(view("sheet"), "value"),
    _ADDED,
    TAB,
)
def show_sheet(sheet: str, added: list[str], tab: str) -> tuple[list[Component], str]:
    return sheets.sheet(sheet, draft_of(reading(tab), added)), ""


@callback(
    Output("grid-contents", "data"),
    Output("problems", "children"),
    Output("add-rule", "data"),
    DRAFT,
    Input("changes-done", "data"),
    Input("rules-added", "data"),
    Input({"grid": ALL}, "id"),  # A new grid may have been drawn just before an edit arrived.
    _SHEET,
    TAB,
)
def refresh(
    _: object, __: object, added: list[str], grids: list[Raw], sheet: str, tab: str
) -> tuple[Raw, Component | None, list[Raw]]:
    """The script passes the contents to the grids when that disturbs no edit."""
    workspace, keys = reading(tab), [identity["grid"] for identity in grids]
    draft, tables = draft_of(workspace, added), {}
    for key in keys:
        content = draft.content(key)
        style = None if key.startswith(FIELD_PREFIX) else sheets.card_style(key, content)
        tables[key] = {"rows": content.rows, "columns": content.columns, "style": style}
    if "draft.data" in ctx.triggered_prop_ids:
        for number, figure in enumerate(sheets.preview_figures(keys, draft.data)):
            set_props({"preview": number}, {"figure": figure})
        if Group.TIME.key in keys:
            set_props("period-count", {"value": str(len(draft.data["period_hours"]))})
    return (
        {"tables": tables, "seen": draft.version, "done": workspace.moved_at},
        sheets.remarks(draft.marks),
        rules.on_offer(draft.data, draft.marks, draft.added, sheet),
    )


clientside_callback(script("showContents"), Input("grid-contents", "data"))
# Without an output, a page that is drawn anew would not call it.
clientside_callback(script("forgetChanges"), Output("changes", "data"), Input("changes", "id"))
clientside_callback(script("resetGrids"), DRAFT)
clientside_callback(script("searchGrids"), Input("item-search", "value"), prevent_initial_call=True)
clientside_callback(
    script("addRule"), Input("add-rule", "value"), State("add-rule", "data"), _SHEET
)
# A closed editor's grid would otherwise be refreshed with each edit.
clientside_callback(
    script("forgetSeries"), Input("series-editor", "opened"), State("open-series", "data")
)


@on_change(Input("changes", "data"))
def make_changes(workspace: Workspace, waiting: list[Raw]) -> None:
    """Each request repeats those not yet confirmed, so none is lost or overtaken."""
    new = [change for change in waiting if change["at"] > workspace.moved_at]
    workspace.moved_at = max(workspace.moved_at, waiting[-1]["at"])
    set_props("changes-done", {"data": workspace.moved_at})
    for change in new:
        try:
            changes.apply(workspace, change)
        except (InputError, UnavailableError) as error:
            notify(str(error), bad=True)


@callback(
    Output("series-editor", "opened"),
    Output("series-editor", "title"),
    Output("series-editor", "children"),
    Input("open-series", "data"),
    TAB,
    prevent_initial_call=True,
)
def open_series(opened: Raw | None, tab: str) -> tuple[bool, str, list[ui.Child]]:
    if not opened:
        return False, "", []
    draft = draft_of(reading(tab))
    place = field_at(draft.data, str(opened["field"]))
    return True, one_field(draft.data, place).title, series_editor.body(draft, place)


@callback(
    Output({"series-preview": ALL}, "children"),
    DRAFT,
    State({"series-preview": ALL}, "id"),
    TAB,
    prevent_initial_call=True,
)
def refresh_series(_: object, previews: list[Raw], tab: str) -> list[list[ui.Child]]:
    """The editor has one preview while it is open."""
    if not previews:
        return []
    draft = draft_of(reading(tab))
    try:
        place = field_at(draft.data, previews[0]["series-preview"].removeprefix(FIELD_PREFIX))
    except InputError:  # An undo took its item away.
        set_props("series-editor", {"opened": False})
        return [[]]
    set_props("series-editor", {"title": one_field(draft.data, place).title})
    return [series_editor.preview(draft, place)]


def _valid_case(workspace: Workspace) -> Case:
    if workspace.problems:
        raise InputError("First fix the errors that are listed above the tables.")
    return workspace.case


@on_click("change-periods", State("period-count", "value"), State("period-way", "value"))
def change_periods(workspace: Workspace, count: object, way: str) -> None:
    case = _valid_case(workspace)
    hours = period_lengths(case, forms.number("Periods", count), same_horizon=way == "cut")
    workspace.edit(with_periods(case, hours))


@on_click("draw-scenarios")
def draw_scenarios(workspace: Workspace) -> None:
    case, form = _valid_case(workspace), forms.parse(sheets.WeatherForm, workspace.view, "weather.")
    drawn = with_scenarios(case, error=form.error / 100, **form.model_dump(exclude={"error"}))
    if case.scenarios:
        workspace.said.append(f"The new scenarios replace the old ones. {UNDO}")
    workspace.edit(drawn.to_dict())
