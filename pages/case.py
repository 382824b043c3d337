"""Every field of the case, as grids."""

import dash_mantine_components as dmc
from dash import (
    ALL,
    Input,
    NoUpdate,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    no_update,
    set_props,
)
from dash.development.base_component import Component

from pshs.case.groups import Group
from pshs.case.periods import period_lengths, with_periods
from pshs.case.problems import Raw
from pshs.case.weather import WeatherSpec, with_scenarios
from pshs.presenters.figures.base import Figure
from pshs.web.editor import edits, rows, rules, series_editor, sheets
from pshs.web.editor.draft import draft_of, marks_of
from pshs.web.editor.paste import Target, paste
from pshs.web.editor.period_tables import FIELD_PREFIX, table_named
from pshs.web.editor.tables import TABLES, TABS
from pshs.web.live.wiring import DRAFT, TAB, on_click, script, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms
from pshs.web.results import panel as results
from pshs.web.shell.menu import register_page
from pshs.web.state.tabs import editing, reading
from pshs.web.state.workspace import Workspace

series_editor.connect()

_GRIDS, _CARDS = {"grid": ALL}, {"card": ALL}
_ADDED = State("rules-added", "data")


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
        nothingFoundMessage="No such rule, or it is on show already.",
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
        dcc.Store(id="paste"),
        dcc.Store(id="rules-added", data=[]),
        dcc.Store(id="rule-wanted"),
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
    Output(_GRIDS, "rowData"),
    Output(_GRIDS, "columnDefs"),
    Output(_CARDS, "style"),
    Output({"preview": ALL}, "figure"),
    DRAFT,
    Input("rule-wanted", "data"),
    _ADDED,
    State(_GRIDS, "id"),
    State(_GRIDS, "columnDefs"),
    TAB,
    prevent_initial_call=True,
)
def refresh(
    _: object, __: object, added: list[str], shown: list[Raw], old: list[list[Raw]], tab: str
) -> tuple[list[list[Raw]], list[list[Raw] | NoUpdate], list[Raw], list[Figure]]:
    draft, keys = draft_of(reading(tab), added), [identity["grid"] for identity in shown]
    if Group.TIME.key in keys:
        set_props("period-count", {"value": str(len(draft.data["period_hours"]))})
    contents = [draft.content(key) for key in keys]
    return (
        [content.rows for content in contents],
        # New columns would end an edit in progress, so they are sent only when they differ.
        [
            no_update if new.columns == was else new.columns
            for new, was in zip(contents, old, strict=True)
        ],
        [
            sheets.card_style(k, c)
            for k, c in zip(keys, contents, strict=True)
            if not k.startswith(FIELD_PREFIX)
        ],
        sheets.preview_figures(keys, draft.data),
    )


@callback(Output("problems", "children"), DRAFT, TAB)
def list_problems(_: object, tab: str) -> Component | None:
    return sheets.remarks(marks_of(reading(tab)))


@callback(
    Output("add-rule", "data"),
    DRAFT,
    Input(view("sheet"), "value"),
    Input("rules-added", "data"),
    TAB,
)
def offer_rules(_: object, sheet: str, added: list[str], tab: str) -> list[Raw]:
    draft = draft_of(reading(tab), added)
    return rules.on_offer(draft.data, draft.marks, draft.added, sheet)


clientside_callback(
    script("addRule"),
    Input("add-rule", "value"),
    State("add-rule", "data"),
    State(view("sheet"), "value"),
    _ADDED,
    prevent_initial_call=True,
)
clientside_callback(
    script("keepEditedColumns"),
    Input(_GRIDS, "cellValueChanged"),
    _ADDED,
    prevent_initial_call=True,
)
clientside_callback(script("resetGrids"), DRAFT)
clientside_callback(script("searchGrids"), Input("item-search", "value"), prevent_initial_call=True)
clientside_callback(
    script("awaitNewRow"), Input({"add": ALL}, "n_clicks"), prevent_initial_call=True
)


@callback(Input(_GRIDS, "cellValueChanged"), TAB, prevent_initial_call=True)
def type_in(_: object, tab: str) -> None:
    if events := [event for event in ctx.triggered if event["value"]]:
        with editing(tab) as workspace:
            data = workspace.data
            for event in events:
                table = table_named(ctx.triggered_prop_ids[event["prop_id"]]["grid"], data)
                edits.set_changed_cells(data, table, event["value"])
            workspace.edit(data)


@callback(Input("paste", "data"), TAB, prevent_initial_call=True)
def paste_block(block: Raw | None, tab: str) -> None:
    if block:
        with editing(tab) as workspace:
            data, row_numbers = workspace.data, list(map(edits.row_of, block["rows"]))
            target = Target(block["columns"], row_numbers, block["filtered"])
            said = paste(data, table_named(block["table"], data), target, str(block["text"]))
            workspace.said += said
            workspace.edit(data)


@callback(
    Input({"add": ALL}, "n_clicks"),
    Input({"remove": ALL}, "n_clicks"),
    State(_GRIDS, "selectedRows"),
    State(_GRIDS, "id"),
    TAB,
    prevent_initial_call=True,
)
def change_rows(
    _: object, __: object, selections: list[list[Raw] | None], shown: list[Raw], tab: str
) -> None:
    if not (ctx.triggered_id and ctx.triggered[0]["value"]):
        return
    ((action, key),) = ctx.triggered_id.items()
    with editing(tab) as workspace:
        data = workspace.data
        if action == "add":
            rows.add_row(data, TABLES[key])
        else:
            ticked = selections[shown.index({"grid": key})] or []
            rows.remove_rows(data, TABLES[key], (edits.row_of(row["id"]) for row in ticked))
            set_props({"grid": key}, {"deselectAll": True})
        workspace.edit(data)


@on_click("change-periods", State("period-count", "value"), State("period-way", "value"))
def change_periods(workspace: Workspace, count: object, way: str) -> None:
    hours = period_lengths(
        workspace.case, forms.number("Periods", count), same_horizon=way == "cut"
    )
    workspace.edit(with_periods(workspace.case, hours))


@on_click("draw-scenarios")
def draw_scenarios(workspace: Workspace) -> None:
    spec = forms.parse(WeatherSpec, workspace.view, "weather.")
    workspace.edit(with_scenarios(workspace.case, **spec.model_dump()).to_dict())
