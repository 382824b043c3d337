"""What a plant earns at the prices in a file, and how large its store should be."""

from contextlib import suppress
from typing import Any

from dash import Input, Output, State, callback, dcc, html, no_update, register_page
from dash.exceptions import PreventUpdate

from pshs.case.problems import InputError, Raw
from pshs.formats.series.options import SeriesOptions
from pshs.jobs.runs import answers
from pshs.jobs.runs.reports import PricesReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, SIZES, FileEnding, Part
from pshs.presenters import size, value
from pshs.presenters.figures import value as figures
from pshs.presenters.figures.base import Figure
from pshs.studies.investment import cost_questions
from pshs.studies.value.valuation import Valuation
from pshs.web.live.wiring import TAB, connect_run_bar, on_click, run_output
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace
from pshs.web.value import answer, fields, form

register_page(
    __name__, path="/value", name="Value", title="Value · pshs", order=4.1, group="Studies"
)
connect_run_bar("value")
form.connect()

_DOWNLOADS: dict[str, FileEnding] = {"value-report": ".html", "value-workbook": ".xlsx"}


def layout(**_: str) -> html.Div:
    actions = ui.row(
        ui.button("Report", "value-report", main=True),
        ui.button("Workbook", "value-workbook"),
        ui.button("Open as a case", "value-case"),
    )
    week = ui.card(
        None,
        ui.row(
            html.H2("A week in detail"),
            ui.select("", "value-week", {}, searchable=True, w=220, **ui.labelled("Week")),
            kind="spread",
        ),
        ui.graph(id="value-detail"),
        ui.hint("Click a day on either heat map to see its week."),
        kind="tall",
    )
    sizing = ui.card(
        "How large a store?",
        form.COSTS.layout(),
        html.Div(id="value-size", className="stack"),
    )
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
        sizing,
        html.Div(id="value-basis", className="columns"),
    ]
    waiting = ui.empty(
        "Drop a download from SMARD, ENTSO-E, an ISO or your own spreadsheet, just as it is.",
        form.sample_buttons(),
    )
    return ui.page(
        "Value",
        "What a plant earns by trading at your prices.",
        form.layout(),
        ui.run_bar("value"),
        html.Div(waiting, id="value-trouble", className="stack", role="status"),
        html.Div(results, id="value-results", className="outcome", hidden=True),
        dcc.Store(id="value-drawn"),
        dcc.Store(id="value-key"),
    )


@callback(
    Output("value-drawn", "data"),
    Output("prices-reading", "children"),
    Output("value-trouble", "children"),
    Output("value-results", "hidden"),
    Output("value-results", "className"),
    Output("value-key", "data"),
    run_output("value"),
    State("prices-upload", "data"),
    State("value-drawn", "data"),
    State("value-key", "data"),
    TAB,
)
def follow(_: object, chosen: object, drawn: Raw | None, drawn_key: str, tab: str) -> list[object]:
    """Until a new valuation has figures, the last one stays, dimmed."""
    run = reading(tab).run("value")
    if run is None or (job := form.job_of(run)) is None:
        raise PreventUpdate
    if chosen is None:
        form.restore(job)
    report, key = answers.report(run, PricesReport), run.key_of(MAIN, Part.VALUATION)
    now = drawn
    controls: object = no_update
    if report:
        first = next(iter(report.columns), None)
        now = {
            "read": [job.name, job.upload[-8:], job.options, report.option],
            "first column": first,
        }
        controls = no_update if now == drawn else form.reading_controls(job, report)
    if key:
        return [now, controls, None, False, "outcome", no_update if key == drawn_key else key]
    if run.states[MAIN].active:
        return [now, controls, None, no_update, "outcome stale", no_update]
    return [now, controls, _trouble(report), True, "outcome", no_update]


def _trouble(report: PricesReport | None) -> Child:
    """Without a report, the run's bar says why there is none."""
    if report and report.question:
        title = SeriesOptions.model_fields[report.option].title
        example = f", such as {report.choices[0]}" if report.choices else ""
        return ui.notice(f"{report.question} Answer under “{title}” above{example}.", kind="warn")
    return ui.notice(report.error, kind="bad lines") if report and report.error else None


def _current(tab: str) -> tuple[Run, Valuation]:
    run = reading(tab).run("value")
    if run is None or (found := answers.valuation(run)) is None:
        raise PreventUpdate
    return run, found


@callback(
    *(Output(f"value-{part}", "children") for part in ("title", "tiles", "remarks", "money")),
    Output("value-basis", "children"),
    Output("value-operation", "figure"),
    Output("value-prices", "figure"),
    Input("value-key", "data"),
    TAB,
    prevent_initial_call=True,
)
def draw(_: object, tab: str) -> list[object]:
    run, found = _current(tab)
    about = filter(None, [value.span(found), found.prices.source, value.options_in_use(found)])
    heading = [value.title(found), html.Small(" · ".join(about))]
    remarks = [ui.notice(warning, kind="warn") for warning in found.warnings]
    title, months = figures.profit_by_month(found)
    money = [
        ui.card(title, ui.graph(months, id="value-months"), kind="wide half"),
        ui.card("Best days, with perfect foresight", ui.table(value.best_days_table(found))),
    ]
    said = html.Ul([html.Li(line) for line in value.assumptions(found) + found.notes])
    return [
        heading,
        list(map(ui.tile, value.tiles(found, working=run.states[MAIN].active))),
        [html.P(f"{value.foresight_caveat(found)} {value.verdict(found)}"), *remarks],
        money if len(found.days) > 1 else None,
        [ui.card("Accounts", ui.table(value.comparison(found))), ui.card("Assumptions", said)],
        figures.operation_map(found),
        figures.price_map(found),
    ]


@callback(
    Output("value-week", "data"),
    Output("value-week", "value"),
    Input("value-key", "data"),
    State("value-week", "data"),
    State("value-week", "value"),
    TAB,
    prevent_initial_call=True,
)
def list_weeks(_: object, listed: object, chosen: str | None, tab: str) -> tuple[object, str]:
    """With other prices, it starts from the week of the best day."""
    _, found = _current(tab)
    weeks = ui.choices(figures.weeks(found.case))
    if weeks != listed or chosen is None:
        chosen = figures.week_of(found.case, value.best_days(found)[0].date)
    return weeks, chosen


def pick_week(click: Raw, tab: str) -> str:
    with suppress(KeyError, IndexError, TypeError, ValueError):
        return figures.week_of(_current(tab)[1].case, click["points"][0]["x"])
    raise PreventUpdate


for _map in ("value-operation", "value-prices"):
    _week = Output("value-week", "value", allow_duplicate=True)
    callback(_week, Input(_map, "clickData"), TAB, prevent_initial_call=True)(pick_week)


@callback(
    Output("value-detail", "figure"),
    Input("value-week", "value"),
    Input("value-key", "data"),
    TAB,
    prevent_initial_call=True,
)
def draw_week(week: str | None, _: object, tab: str) -> Figure:
    _, found = _current(tab)
    if week not in figures.weeks(found.case):
        raise PreventUpdate
    return figures.week(found, week)


@callback(Output("value-size", "children"), run_output("value"), *form.COSTS.inputs, TAB)
def draw_size(_: object, *rest: Any) -> Children:
    *given, tab = rest
    try:
        costs = fields.costs_in(given)
    except InputError as error:
        return ui.notice(str(error), kind="bad lines")
    if costs is None:
        return ui.hint("Give both costs, in the prices' currency, to find the best hours.")
    run = reading(tab).run("value")
    if run is None or (found := answer.sized(run, costs)) is None:
        raise PreventUpdate
    questions = [ui.notice(question, kind="warn") for question in cost_questions(costs)]
    chart = ui.graph(size.curve_chart(found), id="value-curve") if found.sizes[1:] else None
    if answer.is_done(run, SIZES):
        said = html.P(size.hours_answer(found), className="answer")
        return [*questions, said, chart, ui.table(size.hours_table(found))]
    doing = "Trying other sizes…" if run.active or SIZES not in run.jobs else "Not all were tried."
    return [*questions, html.P(doing, className="answer"), chart]


def _connect_download(button: str, ending: FileEnding) -> None:
    @on_click(button, *form.COSTS.states)
    def download(workspace: Workspace, *costs: object) -> None:
        answer.download(workspace, ending, fields.costs_in(costs))


for _button, _ending in _DOWNLOADS.items():
    _connect_download(_button, _ending)
on_click("value-case")(answer.open_as_case)
