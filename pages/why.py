"""Why the schedule is what it is: binding limits, prices, water values and every number."""

import dash_ag_grid as dag
from dash import Output, callback, html, register_page

from pshs.case.problems import Raw
from pshs.jobs.runs.specs import MAIN
from pshs.presenters.figures import schedule
from pshs.presenters.periods import period_labels
from pshs.presenters.shown import Shown
from pshs.presenters.why import Series, about_limits, every_series
from pshs.web.editor.grids import THEME
from pshs.web.live.wiring import DRAFT, SHOWN, TAB, run_output
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.results.alerts import alerts
from pshs.web.state.shown import scheduled, shown
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

register_page(__name__, path="/why", name="Why", title="Why · pshs", order=3)

_MOST_LIMITS = 10
_MOST_CELLS = 200_000
_ROWS_IN_SIGHT = 12


def layout(**_: str) -> html.Div:
    return ui.page(
        "Why",
        "What holds the schedule back, and what power and water are worth, with modes fixed.",
        html.Div(id="why-alerts", className="stack"),
        ui.columns(
            ui.card(
                "Limits that bind",
                html.Div(id="limits", className="stack"),
                id="limits-card",
                hidden=True,
            ),
            html.Div(id="why-worth", className="stack"),
            kind="reasons",
        ),
        html.Div(id="why", className="stack"),
    )


@callback(
    Output("why-alerts", "children"),
    Output("limits", "children"),
    Output("limits-card", "hidden"),
    run_output("solve"),
    DRAFT,
    TAB,
)
def rank_limits(_: object, __: object, tab: str) -> tuple[Children, Children, bool]:
    """Apart from the charts, as it also changes when a search ends with the same schedule."""
    workspace = reading(tab)
    current, searching = shown(workspace), _is_searching(workspace)
    notes = alerts(workspace, current)
    if current and current.result.has_schedule:
        return notes, _limits(current, searching=searching), False
    text = "The reasons appear once the case is solved."
    if searching:
        text = "The search is still running. The reasons appear with its first schedule."
    return notes or ui.empty(text), None, True


def _is_searching(workspace: Workspace) -> bool:
    run = workspace.run("solve")
    return run is not None and run.states[MAIN].active


def _limits(current: Shown, *, searching: bool) -> list[Child]:
    limits = current.result.binding_limits
    about = about_limits(current.result, searching=searching)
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


@callback(Output("why-worth", "children"), Output("why", "children"), SHOWN, TAB)
def explain(_: object, tab: str) -> tuple[Children, Children]:
    if not (current := scheduled(reading(tab))):
        return None, None
    case, result = current.case, current.result
    worth = {
        "Price of one more MWh": schedule.prices(case, result),
        "Value of more water": schedule.water_values(case, result),
    }
    running = {
        "Who runs when": schedule.commitment(case, result),
        "Spinning reserve": schedule.reserve(case, result),
    }
    cards = [ui.card(title, ui.graph(figure)) for title, figure in worth.items() if figure]
    return cards, [ui.charts(running, "roomy"), _numbers(current)]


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
