"""Race the methods on the open case, and trace its front in three ways."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, no_update, register_page

from pshs.case.parse import parse_record
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.formats.cases import bundled_case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import SCALARISATIONS, three_fronts
from pshs.jobs.storage.drafts import case_of
from pshs.methods import METHODS, get_method
from pshs.presenters import race
from pshs.presenters.figures import fronts
from pshs.presenters.figures.convergence import convergence
from pshs.presenters.words import first_of
from pshs.results.schema import Result
from pshs.studies.front import FrontOptions
from pshs.studies.race import (
    RIVALS,
    SUITED_CASES,
    USUAL_SEEDS,
    plan_race,
    read_race,
    refusals,
    traces,
)
from pshs.studies.simpler import can_simplify, left_out, simpler_case
from pshs.web.live.wiring import DRAFT, TAB, connect_run_bar, on_click, run_output, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Children
from pshs.web.parts.settings_form import settings_form, settings_from
from pshs.web.state.tabs import editing, reading
from pshs.web.state.workspace import Workspace

register_page(
    __name__, path="/methods", name="Methods", title="Methods · pshs", order=8, group="Learn"
)
connect_run_bar("methods")
connect_run_bar("fronts")

_CONTROLS = State({"view": ALL}, "id"), State({"view": ALL}, "value")
_RACE = (
    State(view("rivals"), "value"),
    State(view("seeds"), "value"),
    State(view("forms"), "value"),
    *_CONTROLS,
)
_FORMS = {"both": "Ours and as published", "ours": "Ours only"}


def layout(**_: str) -> html.Div:
    settings = [
        html.Details(
            [
                html.Summary(f"Settings of {METHODS[name]}"),
                settings_form(name, get_method(name).SETTINGS),
            ],
            id={"settings-of": name},
            hidden=True,
        )
        for name in RIVALS
    ]
    start = ui.button("Run", "race", main=True, className="run-on-open")
    setup = ui.card(
        None,
        dmc.CheckboxGroup(
            html.Div([_rival(name) for name in RIVALS], className="rivals"),
            id=view("rivals"),
            label="Race against the exact method",
            value=["genetic", "fmsg"],
        ),
        *settings,
        ui.row(
            ui.select("Forms", view("forms"), _FORMS),
            ui.number("Seeds", view("seeds"), USUAL_SEEDS, w=80),
            start,
            ui.run_bar("methods"),
        ),
    )
    trace = ui.card(
        "Three ways to trace the front",
        settings_form("front", FrontOptions),
        ui.row(ui.button("Trace", "trace-fronts", main=True), ui.run_bar("fronts")),
        html.Div(id="fronts", className="stack"),
    )
    return ui.page(
        "Methods",
        "Watch the papers' algorithms close in on the exact bound.",
        setup,
        html.Div(id="race-results", className="stack"),
        trace,
    )


def _rival(name: str) -> html.Div:
    """Its box, what it says of the open case, and the bundled cases that suit it."""
    title = METHODS[name]
    on_a_copy = ui.button(
        "Race on a copy", {"race-copy": name}, size="xs", **ui.labelled(f"Race on a copy: {title}")
    )
    openers = [
        ui.button(
            case,
            {"suits": name, "case": case},
            size="xs",
            **ui.labelled(f"Open {case} for {title}"),
        )
        for case in SUITED_CASES.get(name, ())
    ]
    return html.Div(
        [
            dmc.Checkbox(label=title, value=name, id={"rival": name}),
            html.Span(id={"refusal": name}, className="refusal"),
            html.Div(on_a_copy, id={"copy-offer": name}, className="copy", hidden=True),
            html.Div([html.Span("Open"), *openers] if openers else [], className="suits"),
        ],
        className="rival",
    )


@callback(
    Output({"rival": ALL}, "disabled"),
    Output({"settings-of": ALL}, "hidden"),
    Output({"refusal": ALL}, "children"),
    Output({"copy-offer": ALL}, "hidden"),
    DRAFT,
    Input(view("rivals"), "value"),
    TAB,
)
def offer(
    _: object, ticked: list[str], tab: str
) -> tuple[list[bool], list[bool], list[str], list[bool]]:
    workspace = reading(tab)
    found = {} if workspace.problems else refusals(workspace.case)
    refused = {name: features for name, features in found.items() if features}
    return (
        [name in refused for name in RIVALS],
        [name not in ticked or name in refused for name in RIVALS],
        [race.refusal(found[name]) if found else "" for name in RIVALS],
        [not (name in refused and can_simplify(workspace.case, name)) for name in RIVALS],
    )


@callback(
    Output(view("rivals"), "value"),
    Input({"suits": ALL, "case": ALL}, "n_clicks"),
    State(view("rivals"), "value"),
    TAB,
    prevent_initial_call=True,
)
def open_suited_case(clicks: list[int | None], ticked: list[str], tab: str) -> object:
    if not any(clicks):
        return no_update
    with editing(tab) as workspace:
        workspace.edit(bundled_case(ctx.triggered_id["case"]).to_dict(), opened=True)
    return list(dict.fromkeys([*ticked, ctx.triggered_id["suits"]]))


@on_click("race", *_RACE)
def start_race(workspace: Workspace, *chosen: Any) -> None:
    _race(workspace, workspace.case, *chosen)


@callback(Input({"race-copy": ALL}, "n_clicks"), TAB, *_RACE, prevent_initial_call=True)
def race_on_a_copy(clicks: list[int | None], tab: str, ticked: list[str], *chosen: Any) -> None:
    if any(clicks):
        name = ctx.triggered_id["race-copy"]
        with editing(tab) as workspace:
            _race(workspace, simpler_case(workspace.case, name), [*ticked, name], *chosen)


def _race(
    workspace: Workspace,
    case: Case,
    ticked: list[str],
    seeds: object,
    forms: str,
    controls: list[Raw],
    values: list[object],
) -> None:
    methods = {
        name: settings_from(name, get_method(name).SETTINGS, controls, values)
        for name, features in refusals(case).items()
        if name in ticked and not features
    }
    if not methods:
        raise InputError(
            "Tick a method that can handle this case, race one on a copy, or open a case that "
            "suits it."
        )
    plan = plan_race(case, methods, seeds, workspace.solver_settings, both_forms=forms != "ours")
    workspace.study("methods", case, plan)


@callback(Output("race-results", "children"), run_output("methods"), DRAFT, TAB)
def show_race(_: object, __: object, tab: str) -> Children:
    workspace = reading(tab)
    if (run := workspace.run("methods")) is None:
        return ui.empty("Tick some methods and press Run. Their curves appear here as they work.")
    solves = answers.solves(run)
    found = read_race(solves)
    missing = left_out(case_of(run.notes.draft), solves.case)
    figure = convergence(traces(solves), found.bound, solves.case.currency)
    table = ui.table(race.standings(found), "explained")
    details = [
        _detail(standing.entrant.title, found.results[standing.entrant.name][0])
        for standing in found.standings
        if standing.finished and standing.method in RIVALS
    ]
    return [
        ui.stale_notice(workspace, run),
        ui.notice(race.on_a_copy(missing)) if missing else None,
        ui.card(
            "Convergence", ui.graph(figure, id="convergence"), ui.hint(race.CURVES), kind="roomy"
        ),
        ui.card("Standings", table, ui.hint(race.MEDIAN), *details),
    ]


def _detail(title: str, result: Result) -> html.Details:
    broken = first_of([str(violation) for violation in result.violations], 5)
    said = [html.P(text) for text in (*broken, *result.messages)]
    tables = map(ui.table, race.steps(result))
    return html.Details([html.Summary(f"{title}: its first run in detail"), *said, *tables])


@on_click("trace-fronts", *_CONTROLS)
def start_fronts(workspace: Workspace, controls: list[Raw], values: list[object]) -> None:
    options = parse_record(FrontOptions, settings_from("front", FrontOptions, controls, values))
    workspace.start("fronts", three_fronts(workspace.case, options, workspace.solver_settings))


@callback(Output("fronts", "children"), run_output("fronts"), DRAFT, TAB)
def show_fronts(_: object, __: object, tab: str) -> Children:
    workspace = reading(tab)
    if (run := workspace.run("fronts")) is None:
        return ui.hint(
            "With on/off decisions, the conic and ε-constraint scalarisations reach "
            "efficient points that no weighted sum can."
        )
    points = {title: answers.front_points(run, kind) for kind, title in SCALARISATIONS.items()}
    figure = fronts.scalarisations(case_of(run.notes.draft).currency, points)
    chart = html.Div(ui.graph(figure, id="three-fronts"), className="roomy")
    return [ui.stale_notice(workspace, run), chart]
