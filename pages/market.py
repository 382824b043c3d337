"""The open case's schedule, settled: in its day-ahead pool, or at its own prices."""

from functools import partial

from dash import Input, Output, callback, html, no_update, register_page

from pshs.formats.cases import bundled_case
from pshs.jobs.runs import answers
from pshs.presenters import market
from pshs.presenters.figures.base import Figure, blank
from pshs.presenters.figures.market import clearing_price, offer_stack
from pshs.presenters.periods import period_title
from pshs.studies.earnings import only_trades
from pshs.studies.market import (
    OBJECTIVES,
    cleared_for,
    is_pooled,
    plan_market,
    read_market,
    settlement_of,
)
from pshs.web.live.wiring import DRAFT, SHOWN, TAB, connect_run_bar, on_click, run_output, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Children
from pshs.web.results.alerts import alerts
from pshs.web.state.shown import scheduled, shown
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

register_page(
    __name__, path="/market", name="Market", title="Market · pshs", order=6, group="Studies"
)
connect_run_bar("market")


def layout(**_: str) -> html.Div:
    slider = ui.period_slider("hour", "Period of the offer stack", max=24, value=12)
    stack = ui.card(
        "Offer stack",
        html.Div([html.B(id="stack-title"), slider], className="period"),
        ui.graph(id="stack"),
        id="stack-card",
    )
    compare = ui.card(
        "With and without",
        ui.row(
            ui.button("Compare the cases", "compare-market", main=True, className="run-on-open"),
            ui.run_bar("market"),
        ),
        html.Div(id="market-cases", className="stack"),
        id="market-cases-card",
    )
    clear = (ui.button(f"Clear for {title.lower()}", name) for name, title in OBJECTIVES.items())
    switch = ui.row(
        html.Div(ui.row(*clear), id="market-objectives"),
        ui.button("Open pool-market", "open-pool"),
    )
    body = [
        html.Div(id="market-tiles", className="tiles"),
        ui.columns(ui.live_chart("clearing", "Price", kind="roomy"), stack),
        html.Div(id="market-charts", className="stack"),
        compare,
    ]
    return ui.page(
        "Market",
        "Who pays and who gains from the schedule.",
        switch,
        html.Div(id="market-alerts", className="stack"),
        html.Div(body, id="market-body", className="stack", hidden=True),
    )


def clear_for(objective: str, workspace: Workspace) -> None:
    workspace.edit(cleared_for(objective).apply(workspace.case).to_dict())
    workspace.solve()


for _objective in OBJECTIVES:
    on_click(_objective)(partial(clear_for, _objective))


@on_click("open-pool")
def open_pool(workspace: Workspace) -> None:
    workspace.edit(bundled_case("pool-market").to_dict(), opened=True)


@callback(
    Output("market-alerts", "children"),
    Output("market-body", "hidden"),
    Output("market-tiles", "children"),
    Output("clearing", "figure"),
    Output("market-charts", "children"),
    Output(view("hour"), "max"),
    Output("stack-card", "hidden"),
    Output("market-cases-card", "hidden"),
    Output("market-objectives", "hidden"),
    SHOWN,
    DRAFT,
    TAB,
)
def show(_: object, __: object, tab: str) -> list[object]:
    workspace = reading(tab)
    current = shown(workspace)
    notes = alerts(workspace, current)
    no_offers = bool(workspace.problems) or not workspace.case.thermal_units
    nothing = [True, [], blank(), [], no_update, True, True, no_offers]
    if current is None or not current.result.has_schedule:
        return [notes or ui.empty("The market appears once the case is solved."), *nothing]
    case, solved = current.case, current.solved
    if (settled := settlement_of(solved)) is None:
        why = " At weight 0 no money is left in them." if case.weight == 0 else ""
        return [[*notes, ui.empty(f"This schedule has no prices to settle it at.{why}")], *nothing]
    accounts = ui.table(market.accounts(solved, settled))
    return [
        [*notes, ui.notice(market.basis(solved))],
        False,
        list(map(ui.tile, market.tiles(solved, settled))),
        clearing_price(case, settled),
        [
            ui.charts(market.charts(solved, settled), "half"),
            ui.card(f"Accounts in {case.currency}", accounts, kind="long-table"),
        ],
        case.periods,
        not is_pooled(case),
        only_trades(case),
        no_offers,
    ]


@callback(
    Output("stack", "figure"),
    Output("stack-title", "children"),
    SHOWN,
    Input(view("hour"), "value"),
    TAB,
)
def draw_stack(_: object, hour: int, tab: str) -> tuple[Figure, str]:
    current = scheduled(reading(tab))
    if not (current and is_pooled(current.case) and (settled := settlement_of(current.solved))):
        return blank(), ""
    period = ui.chosen_period(hour, current.case.periods)
    figure = offer_stack(current.case, current.result, settled, period)
    return figure, period_title(current.case, period)


@on_click("compare-market")
def compare(workspace: Workspace) -> None:
    case = workspace.case
    workspace.study("market", case, plan_market(case, workspace.solver_settings))


@callback(Output("market-cases", "children"), run_output("market"), DRAFT, TAB)
def show_cases(_: object, __: object, tab: str) -> Children:
    workspace = reading(tab)
    if (run := workspace.run("market")) is None:
        return ui.hint(
            "Solves the case without its plants, without its farms, and for any other objective."
        )
    table = market.side_by_side(read_market(answers.solves(run)))
    return [ui.stale_notice(workspace, run), ui.table(table)]
