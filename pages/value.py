"""What a plant earns at given prices, and how many hours of storage it should have."""

from contextlib import suppress
from functools import partial

from dash import ALL, Input, ctx, html

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, SIZES, FileEnding, Part, ValueFileJob
from pshs.presenters import size, value
from pshs.presenters.figures import value as figures
from pshs.studies.investment import cost_questions
from pshs.studies.value.valuation import Valuation
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import choose, id_text, on_change, on_click, turn_to, view
from pshs.web.parts import components as ui
from pshs.web.parts import plant, valuing
from pshs.web.parts.components import Child, Children
from pshs.web.parts.valuing import VALUE, frame
from pshs.web.shell.menu import register_page
from pshs.web.shell.transfers import download
from pshs.web.state.shown import answer, current_run
from pshs.web.state.workspace import Workspace


@register_page("/invest", "Value", "What a plant earns by trading at your prices.")
def contents() -> list[Child]:
    actions = ui.row(
        ui.button("Report", {"value-file": ".html"}, main=True),
        ui.button("Workbook", {"value-file": ".xlsx"}),
        ui.button("Open as a case", "value-case"),
        kind="acts",
    )
    weeks = ui.select("", view("week"), {}, searchable=True, w=220, **ui.labelled("Week"))
    week = ui.card(
        None,
        ui.row(html.H2("A week in detail"), weeks, kind="spread"),
        ui.graph(id="value-detail"),
        ui.hint("Click a day on either heat map to see its week."),
        kind="tall",
    )
    sizing = html.Div(id="value-size", className="stack")
    results = [
        ui.row(html.H2(id="value-title"), actions, kind="spread"),
        html.Div(id="value-tiles", className="tiles"),
        html.Div(id="value-remarks", className="stack"),
        ui.columns(
            ui.card("Operation, with perfect foresight", ui.graph(id="value-operation")),
            ui.card("Prices", ui.graph(id="value-prices")),
            kind="pair",
        ),
        html.Div(id="value-money", className="columns"),
        week,
        ui.card("How much storage capacity?", plant.cost_boxes(), sizing),
        html.Div(id="value-basis", className="columns"),
    ]
    invitation = "Drop a download from SMARD, ENTSO-E, an ISO or your own spreadsheet, as it is."
    return [
        valuing.form(),
        frame.layout(
            html.Div(ui.empty(invitation), id="value-empty", hidden=True),
            html.Div(results, id="value-results", className="stack", hidden=True),
        ),
        *(each.mount() for each in (draw, draw_week, draw_size)),
    ]


def _drawn(workspace: Workspace) -> tuple[Run, Valuation] | None:
    run = answer(workspace, VALUE).drawn
    return (run, found) if run and (found := answers.valuation(run)) else None


def _version(workspace: Workspace) -> object:
    """The sizes that arrive later must not redraw a year of hours."""
    found = answer(workspace, VALUE)
    run = found.drawn
    return [found.is_awaited, run and [run.key_of(MAIN, Part.VALUATION), run.states[MAIN].active]]


@panel("value", key=_version)
def draw(workspace: Workspace) -> Update:
    if not (drawn := _drawn(workspace)):
        is_awaited = answer(workspace, VALUE).is_awaited
        return {"value-empty": {"hidden": is_awaited}, "value-results": {"hidden": True}}
    run, found = drawn
    about = filter(None, [value.span(found), found.prices.source, value.options_in_use(found)])
    remarks = [ui.notice(warning, kind="warn") for warning in found.warnings]
    title, months = figures.profit_by_month(found)
    money = [
        ui.card(title, ui.graph(months, id="value-months"), kind="wide half"),
        ui.card("Best days, with perfect foresight", ui.table(value.best_days_table(found))),
    ]
    said = html.Ul([html.Li(line) for line in value.assumptions(found) + found.notes])
    children = {
        "title": [value.title(found), html.Small(" · ".join(about))],
        "tiles": list(map(ui.tile, value.tiles(found, working=run.states[MAIN].active))),
        "remarks": [html.P(f"{value.foresight_caveat(found)} {value.verdict(found)}"), *remarks],
        "money": money if len(found.days) > 1 else None,
        "basis": [
            ui.card("Accounts", ui.table(value.comparison(found))),
            ui.card("Assumptions", said),
        ],
    }
    return {
        "value-empty": {"hidden": True},
        "value-results": {"hidden": False},
        **{f"value-{name}": {"children": content} for name, content in children.items()},
        "value-operation": ui.figure_props(partial(figures.operation_map, found)),
        "value-prices": ui.figure_props(partial(figures.price_map, found)),
    }


@panel("value-week", controls=("week",), key=_version)
def draw_week(workspace: Workspace) -> Update:
    """Until one is chosen, it is the week of the best day."""
    if not (drawn := _drawn(workspace)):
        return {}
    (_, found), chosen = drawn, workspace.view.get("week")
    weeks = figures.weeks(found.case)
    week = (
        str(chosen)
        if chosen in weeks
        else figures.week_of(found.case, value.best_days(found)[0].date)
    )
    return {
        id_text(view("week")): {"data": ui.choices(weeks), "placeholder": weeks[week]},
        "value-detail": ui.figure_props(partial(figures.week, found, week)),
    }


@on_change(Input("value-operation", "clickData"), Input("value-prices", "clickData"))
def pick_week(workspace: Workspace, *_: object) -> None:
    if drawn := _drawn(workspace):
        with suppress(KeyError, IndexError, TypeError, ValueError):
            day = ctx.triggered[0]["value"]["points"][0]["x"]
            choose(workspace, {"week": figures.week_of(drawn[1].case, day)})


@panel("value-size", VALUE, controls=("cost.",))
def draw_size(workspace: Workspace) -> Update:
    return {"value-size": {"children": _sizes(workspace)}}


def _sizes(workspace: Workspace) -> Children:
    try:
        costs = plant.costs(workspace)
    except InputError as error:
        return ui.notice(str(error), kind="bad lines")
    if costs is None or not (drawn := _drawn(workspace)):
        return ui.hint("Give both costs, in the prices' currency, to find the best hours.")
    run, found = drawn
    found = found.model_copy(update={"costs": costs, "sizes": answers.sizes(run)})
    questions = [ui.notice(question, kind="warn") for question in cost_questions(costs)]
    curve = ui.figure_props(partial(size.curve_chart, found)) if found.sizes[1:] else None
    chart = ui.graph(id="value-curve", **curve) if curve else None
    if _has_sizes(run):
        said = html.P(size.hours_answer(found), className="answer")
        return [*questions, said, chart, ui.table(size.hours_table(found))]
    doing = "Trying other sizes…" if run.active or SIZES not in run.jobs else "Not all were tried."
    return [*questions, html.P(doing, className="answer"), chart]


def _has_sizes(run: Run) -> bool:
    return SIZES in run.jobs and run.states[SIZES].is_complete


@on_click({"value-file": ALL})
def write_file(workspace: Workspace, ending: FileEnding) -> None:
    run, costs = current_run(workspace, VALUE), plant.costs(workspace)
    keys: Raw = {Part.VALUATION: run.key_of(MAIN, Part.VALUATION)}
    if costs and _has_sizes(run):
        keys[Part.SIZES] = run.key_of(SIZES, Part.SIZES)
    given = costs.model_dump() if costs else {}
    job = ValueFileJob(ending=ending, results=keys, costs=given, time_limit=workspace.time_limit)
    download(workspace, job)


@on_click("value-case")
def open_as_case(workspace: Workspace) -> None:
    if found := answers.valuation(current_run(workspace, VALUE)):
        workspace.edit(found.case.to_dict(), opened=True)
        workspace.said.append("The plant and its prices are now the open case. Undo goes back.")
        turn_to(workspace, "/")
