"""Why the schedule is what it is: binding limits, prices, water values and every number."""

from functools import partial

import dash_ag_grid as dag
from dash import html

from pshs.case.problems import Raw
from pshs.presenters.figures import schedule
from pshs.presenters.periods import period_labels
from pshs.presenters.shown import Shown
from pshs.presenters.why import Series, about_limits, every_series
from pshs.web.editor.grids import THEME
from pshs.web.live.panels import Update, panel
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child
from pshs.web.results import alerts
from pshs.web.shell.menu import register_page
from pshs.web.state.shown import scheduled, shown_version
from pshs.web.state.workspace import Workspace

_MOST_LIMITS = 10
_MOST_CELLS = 200_000
_ROWS_IN_SIGHT = 12


@register_page(
    "/why",
    "Why",
    "The limits that hold the schedule back, and what a little more power or water would be worth.",
)
def contents() -> list[Child]:
    limits = ui.card("Binding limits", html.Div(id="limits", className="stack"))
    reasons = ui.columns(limits, html.Div(id="why-worth", className="stack"), kind="reasons")
    return [alerts.frame(reasons, html.Div(id="why", className="stack")), explain.mount()]


@panel("why", key=shown_version)
def explain(workspace: Workspace) -> Update:
    if not (current := scheduled(workspace)):
        return {}
    worth = {"Price of one more MWh": schedule.prices, "Value of more water": schedule.water_values}
    running = {"Unit commitment": schedule.commitment, "Spinning reserve": schedule.reserve}
    first, second = (
        [
            ui.chart(title, partial(draw, current.case, current.result), kind=kind)
            for title, draw in charts.items()
        ]
        for charts, kind in ((worth, ""), (running, "roomy"))
    )
    return {
        "limits": {"children": _limits(current)},
        "why-worth": {"children": first},
        "why": {"children": [ui.columns(*second), _numbers(current)]},
    }


def _limits(current: Shown) -> list[Child]:
    limits = current.result.binding_limits
    about = about_limits(current.result, searching=current.improving)
    if not limits:
        return [html.P(about)]
    most = max(limit.saving for limit in limits)
    items = [
        html.Li(
            [
                html.Span(limit.sentence),
                html.Span(className="meter", style={"--share": limit.saving / most}),
            ]
        )
        for limit in limits[:_MOST_LIMITS]
    ]
    more = len(limits) - len(items)
    rest = ui.hint(f"… and {more} more, in the results' JSON download.") if more else None
    return [ui.hint(about), html.Ol(items, className="limits"), rest]


def _numbers(current: Shown) -> html.Section:
    series, periods = every_series(current.case, current.result), period_labels(current.case)
    if len(series) * len(periods) > _MOST_CELLS:
        text = "There are too many to show here. Download the results."
        return ui.card("Every number", html.P(text))
    lay_out = _row_a_series if len(series) > len(periods) else _row_a_period
    columns, rows = lay_out(series, periods)
    in_sight = min(len(rows), _ROWS_IN_SIGHT) + 2  # The header takes more than one.
    grid = dag.AgGrid(
        id="every-number",
        columnDefs=columns,
        rowData=rows,
        defaultColDef={"wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={"theme": THEME},
        style={"height": f"calc({in_sight} * var(--grid-row) + var(--grid-frame))"},
    )
    return ui.card("Every number", ui.hint("Series that are zero throughout are left out."), grid)


def _row_a_series(series: list[Series], periods: list[str]) -> tuple[list[Raw], list[Raw]]:
    searchable = {"filter": True, "floatingFilter": True, "suppressHeaderFilterButton": True}
    columns: list[Raw] = [
        {"field": "item", "headerName": "Item", "pinned": True, "width": 220, **searchable},
        {"field": "quantity", "headerName": "Quantity", "width": 230, **searchable},
    ]
    rows = [
        {"item": item, "quantity": quantity} | {str(t): v for t, v in enumerate(values)}
        for item, quantity, values in series
    ]
    return columns + _number_columns(periods, 112), rows


def _row_a_period(series: list[Series], periods: list[str]) -> tuple[list[Raw], list[Raw]]:
    first = {"field": "period", "headerName": "Period", "pinned": True, "sortable": False}
    rows = [
        {"period": period} | {str(n): each.values[t] for n, each in enumerate(series)}
        for t, period in enumerate(periods)
    ]
    titles = [f"{each.item}: {each.quantity}" for each in series]
    return [first | {"width": 170}, *_number_columns(titles, 160)], rows


def _number_columns(titles: list[str], width: int) -> list[Raw]:
    look = {"type": "rightAligned", "minWidth": width, "flex": 1}
    return [{"field": str(n), "headerName": title, **look} for n, title in enumerate(titles)]
