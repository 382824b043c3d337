"""One tab of the Case page: its grids, the tools above them, and previews of its curves."""

from collections.abc import Collection
from typing import Any

from dash import html
from dash.development.base_component import Component

from pshs.case.fields import NonNegative, field
from pshs.case.groups import Group
from pshs.case.problems import Raw
from pshs.case.weather import WeatherSpec
from pshs.presenters.figures import curves
from pshs.presenters.figures.base import Figure
from pshs.web.editor import grids
from pshs.web.editor.draft import Content, Draft
from pshs.web.editor.marks import Marks
from pshs.web.editor.period_tables import table_named
from pshs.web.editor.tables import TABLES, TABS
from pshs.web.parts import components as ui
from pshs.web.parts import forms

FIRST_TAB = next(iter(TABS))
_MOST_PROBLEMS = 12


# By the key of the table that they follow: their titles, and what draws them. One a tab at most.
_PREVIEWS = {
    Group.EMISSION.key: (("Fuel curves", "Emission curves"), curves.unit_curves),
    Group.ONE_UNIT_PUMPING.key: (("Turbine curves", "Pump curves"), curves.flow_curves),
}


class WeatherForm(WeatherSpec):
    error: NonNegative = field("Forecast error", "%", "Of the capacity.", 15, le=100)


def sheet(name: str, draft: Draft) -> list[Component]:
    tab = TABS.get(name) or TABS[FIRST_TAB]
    cards: list[Component] = []
    for key in tab.tables:
        cards.append(_table_card(key, draft))
        if key in _PREVIEWS:
            titles, draw = _PREVIEWS[key]
            graphs = [ui.graph(each, id={"preview": n}) for n, each in enumerate(draw(draft.data))]
            cards.append(ui.columns(*map(ui.card, titles, graphs), kind="previews"))
    return [*cards, _table_card(tab.period_key, draft)]


def preview_figures(table_keys: Collection[str], data: Raw) -> list[Figure]:
    """The figures of the sheet that shows these tables."""
    drawings = [draw for key, (_, draw) in _PREVIEWS.items() if key in table_keys]
    return [figure for draw in drawings for figure in draw(data)]


def remarks(marks: Marks) -> Component | None:
    problems = marks.errors or marks.warnings
    if not problems:
        return None
    items = [html.Li(str(problem)) for problem in problems[:_MOST_PROBLEMS]]
    if len(problems) > _MOST_PROBLEMS:
        items.append(html.Li(f"… and {len(problems) - _MOST_PROBLEMS} more."))
    if marks.errors:
        return ui.notice(html.B("Fix this to solve:"), html.Ul(items), kind="bad")
    return ui.notice(html.B("Check that this is intended:"), html.Ul(items), kind="warn")


def grid_frame(key: str, draft: Draft, content: Content) -> html.Div:
    # By these, the scripts find a cell's table, and the version of the case that it shows.
    marker: Raw = {"data-table": key, "data-rows": len(content.rows), "data-seen": draft.version}
    grid = grids.grid(key, table_named(key, draft.data), content.columns, content.rows)
    return html.Div(grid, className="grid-frame", **marker)


def action_button(label: str, action: str, key: str, **props: Any) -> Component:
    """`assets/grids.js` sends its click in turn with what is typed in the grids."""
    props |= {"data-action": action, "data-of": key}
    return ui.button(label, {action: key}, size="xs", **props)


def card_style(key: str, content: Content) -> Raw:
    """A narrow table shares its line with the next. An empty one stays only to add an item."""
    listed = TABLES[key].path if key in TABLES and TABLES[key].noun else None
    if not content.rows and not listed:
        return {"display": "none"}
    heads_others = sum(table.path == listed for table in TABLES.values()) > 1
    width = sum(column.get("width") or column["minWidth"] for column in content.columns)
    return {
        "--width": "100%" if heads_others else f"{width}px",
        "--rows": min(len(content.rows), grids.MOST_ROWS_IN_VIEW),
        "--grid-display": "block" if content.rows else "none",
    }


def _table_card(key: str, draft: Draft) -> Component:
    table, content = table_named(key, draft.data), draft.content(key)
    title = html.Div([html.H2(table.title), html.Span(className="row-count")], className="titled")
    buttons = []
    if key in TABLES and (noun := TABLES[key].noun):
        delete = action_button(
            "Delete selected", "delete", key, className="with-rows", disabled=True
        )
        buttons = [action_button(f"Add {noun}", "add", key), delete]
    heading = ui.row(title, ui.row(*buttons), kind="spread")
    parts = heading, grid_frame(key, draft, content), _tools(key, draft.data)
    return ui.card(None, *parts, id={"card": key}, style=card_style(key, content))


def _tools(key: str, data: Raw) -> Component | None:
    if key == Group.TIME.key:
        ways = {"cut": "The total duration", "repeat": "The period length"}
        return ui.row(
            forms.box("Periods", "period-count", len(data["period_hours"]), size="xs", w=80),
            ui.select("What to keep", "period-way", ways, size="xs"),
            ui.button("Change periods", "change-periods", size="xs"),
        )
    if key == Group.SCENARIOS.key:
        inputs = [
            forms.field("weather.", WeatherForm, name, description=None, size="xs", w=145)
            for name in WeatherForm.model_fields
        ]
        return ui.row(*inputs, ui.button("Draw scenarios", "draw-scenarios", size="xs"))
    return None
