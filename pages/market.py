"""The open case's schedule, settled: in its day-ahead pool, or at its own prices."""

from functools import partial

from dash import ALL, html

from pshs.case.problems import Raw
from pshs.formats.cases import bundled_case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import study_jobs
from pshs.jobs.runs.run import Run
from pshs.presenters import market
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
from pshs.web.live.answer import Frame
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, on_click, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.results import alerts
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import Kind, Plan
from pshs.web.state.shown import scheduled, shown_version
from pshs.web.state.workspace import Workspace


def plan(workspace: Workspace, _: Raw) -> Plan:
    case, settings = workspace.case, workspace.solver_settings
    return Plan(study_jobs(case, plan_market(case, settings), settings))


cases = Frame(Kind("market", "Market cases", "/market", plan), "Compare the cases")


@register_page("/market", "Market", "Who pays for the schedule, and who gains from it.")
def contents() -> list[Child]:
    slider = ui.period_slider("hour", "Period of the offer stack", max=24, value=12)
    period = html.Div([html.B(id="stack-title"), slider], className="period")
    pool = ui.columns(
        ui.card("Clearing price", ui.graph(id="clearing"), kind="roomy"),
        ui.card("Offer stack", period, ui.graph(id="stack")),
    )
    clear = (
        ui.button(f"Clear for {title.lower()}", {"objective": name})
        for name, title in OBJECTIVES.items()
    )
    return [
        ui.row(
            html.Div(ui.row(*clear), id="market-objectives", hidden=True),
            ui.button("Open pool-market", "open-pool"),
        ),
        alerts.frame(
            html.Div(id="market-headline", className="stack"),
            html.Div(pool, id="market-pool", hidden=True),
            html.Div(id="market-charts", className="stack"),
            ui.card("With and without", cases.controls(), cases.layout(), id="market-cases-card"),
        ),
        settle.mount(),
        draw_pool.mount(),
    ]


@on_click({"objective": ALL})
def clear_for(workspace: Workspace, objective: str) -> None:
    workspace.edit(cleared_for(objective).apply(workspace.case).to_dict(), solve=True)


@on_click("open-pool")
def open_pool(workspace: Workspace) -> None:
    workspace.edit(bundled_case("pool-market").to_dict(), opened=True)


@panel("settlement", key=shown_version)
def settle(workspace: Workspace) -> Update:
    has_offers = not workspace.problems and workspace.case.thermal_units
    update = {"market-objectives": {"hidden": not has_offers}}
    if not (current := scheduled(workspace)):
        return update
    case, solved = current.case, current.solved
    why = " At weight 0, cost does not count, so there are none." if case.weight == 0 else ""
    headline: list[Child] = [ui.empty(f"This schedule has no prices to settle it at.{why}")]
    charts: list[Child] = []
    if settled := settlement_of(solved):
        tiles = list(map(ui.tile, market.tiles(solved, settled)))
        headline = [ui.notice(market.basis(solved)), html.Div(tiles, className="tiles")]
        accounts = ui.table(market.accounts(solved, settled))
        charts = [
            ui.charts(market.charts(solved, settled), "half"),
            ui.card(f"Accounts in {case.currency}", accounts, kind="long-table"),
        ]
    return {
        **update,
        "market-headline": {"children": headline},
        "market-charts": {"children": charts},
        "market-cases-card": {"hidden": not settled or only_trades(case)},
    }


@panel("pool", controls=("hour",), key=shown_version)
def draw_pool(workspace: Workspace) -> Update:
    current = scheduled(workspace)
    if not (current and is_pooled(current.case) and (settled := settlement_of(current.solved))):
        return {"market-pool": {"hidden": True}}
    case, hour = current.case, workspace.view.get("hour")
    period = ui.chosen_period(hour, case.periods)
    return {
        "market-pool": {"hidden": False},
        id_text(view("hour")): ui.period_props(hour, case.periods),
        "clearing": ui.figure_props(partial(clearing_price, case, settled)),
        "stack": ui.figure_props(partial(offer_stack, case, current.result, settled, period)),
        "stack-title": {"children": period_title(case, period)},
    }


@cases.body()
def show_cases(_: Workspace, run: Run | None) -> Children:
    if run is None:
        return ui.hint(
            "Solves the case without storage, without wind and solar, and for any other objective."
        )
    return ui.table(market.side_by_side(read_market(answers.solves(run)), run.active))
