"""One tab of the Case page: its grids, the tools above them, and previews of its curves."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from pshs.case.groups import Group
from pshs.case.problems import Raw
from pshs.case.weather import WeatherSpec
from pshs.presenters.figures import curves
from pshs.presenters.figures.base import Figure
from pshs.web.editor import grids
from pshs.web.editor.draft import Content, Draft
from pshs.web.editor.marks import Marks
from pshs.web.editor.period_tables import Table, table_named
from pshs.web.editor.tables import TABLES, TABS
from pshs.web.parts import components as ui
from pshs.web.parts import forms

FIRST_TAB = next(iter(TABS))
_MOST_PROBLEMS = 12


@dataclass(frozen=True)
class _Preview:
    titles: tuple[str, ...]
    draw: Callable[[Raw], tuple[Figure, ...]]


# By the key of the table that they follow. A tab has at most one.
_PREVIEWS = {
    Group.EMISSION.key: _Preview(("Fuel curves", "Emission curves"), curves.unit_curves),
    Group.ONE_UNIT_PUMPING.key: _Preview(("Turbine curves", "Pump curves"), curves.flow_curves),
}


def sheet(name: str, draft: Draft) -> list[Component]:
    tab = TABS.get(name) or TABS[FIRST_TAB]
    cards: list[Component] = []
    for key in tab.tables:
        cards.append(_table_card(key, draft))
        if key in _PREVIEWS:
            cards.append(_preview_cards(_PREVIEWS[key], draft.data))
    return [*cards, _table_card(tab.period_key, draft)]


def preview_figures(table_keys: Collection[str], data: Raw) -> list[Figure]:
    """The figures of the sheet that shows these tables."""
    previews = [preview for key, preview in _PREVIEWS.items() if key in table_keys]
    return [figure for preview in previews for figure in preview.draw(data)]


def remarks(marks: Marks) -> Component | None:
    problems = marks.errors or marks.warnings
    if not problems:
        return None
    items = [html.Li(str(problem)) for problem in problems[:_MOST_PROBLEMS]]
    if len(problems) > _MOST_PROBLEMS:
        items.append(html.Li(f"… and {len(problems) - _MOST_PROBLEMS} more."))
    if marks.errors:
        return ui.notice(html.B("Fix this to solve:"), html.Ul(items), kind="bad")
    return ui.notice(html.B("Check that this is meant:"), html.Ul(items), kind="warn")


def grid_frame(key: str, table: Table, content: Content) -> html.Div:
    # By this attribute, the scripts find a cell's table.
    marker: Raw = {"data-table": key, "data-rows": len(content.rows)}
    grid = grids.grid(key, table, content.columns, content.rows)
    return html.Div(grid, className="grid-frame", **marker)


def card_style(key: str, content: Content) -> Raw:
    """A narrow table shares its line with the next. An empty one stays only to add an item."""
    if not content.rows and not (key in TABLES and TABLES[key].noun):
        return {"display": "none"}
    width = sum(column.get("width") or column["minWidth"] for column in content.columns)
    return {
        "--width": "100%" if _heads_other_tables(key) else f"{width}px",
        "--rows": min(len(content.rows), grids.MOST_ROWS_IN_VIEW),
        "--grid-display": "block" if content.rows else "none",
    }


def _heads_other_tables(key: str) -> bool:
    if key not in TABLES or not TABLES[key].noun:
        return False
    return sum(table.path == TABLES[key].path for table in TABLES.values()) > 1


def _table_card(key: str, draft: Draft) -> Component:
    table, content = table_named(key, draft.data), draft.content(key)
    title = html.Div([html.H2(table.title), html.Span(className="row-count")], className="titled")
    heading = ui.row(title, ui.row(*_row_buttons(key)), kind="spread")
    return ui.card(
        None,
        heading,
        grid_frame(key, table, content),
        _tools(key, draft.data),
        id={"card": key},
        style=card_style(key, content),
    )


def _row_buttons(key: str) -> list[Component]:
    if key not in TABLES or not TABLES[key].noun:
        return []
    return [
        ui.button(f"Add {TABLES[key].noun}", {"add": key}, size="xs"),
        ui.button("Remove ticked", {"remove": key}, size="xs", className="with-rows"),
    ]


def _tools(key: str, data: Raw) -> Component | None:
    if key == Group.TIME.key:
        ways = {"cut": "Same hours, cut evenly", "repeat": "Same lengths, repeated"}
        return ui.row(
            forms.box("Periods", "period-count", len(data["period_hours"]), size="xs", w=80),
            ui.select("How", "period-way", ways, size="xs"),
            ui.button("Change periods", "change-periods", size="xs"),
        )
    if key == Group.SCENARIOS.key:
        inputs = [
            forms.field("weather.", WeatherSpec, name, description=None, size="xs", w=100)
            for name in WeatherSpec.model_fields
        ]
        return ui.row(*inputs, ui.button("Draw scenarios", "draw-scenarios", size="xs"))
    return None


def _preview_cards(preview: _Preview, data: Raw) -> Component:
    graphs = [ui.graph(figure, id={"preview": n}) for n, figure in enumerate(preview.draw(data))]
    return ui.columns(*map(ui.card, preview.titles, graphs), kind="previews")
