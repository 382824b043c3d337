"""Race the methods on the open case, and trace its trade-off curve in three ways."""

from functools import partial

import dash_mantine_components as dmc
from dash import ALL, html

from pshs.case.fields import Record
from pshs.case.problems import InputError, Raw
from pshs.formats.cases import bundled_case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import SCALARISATIONS, study_jobs, three_fronts
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import Part
from pshs.jobs.storage.drafts import case_of
from pshs.methods import METHODS, get_method
from pshs.methods.protocol import PublishedSettings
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
from pshs.web.live.answer import Frame, start
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import choose, id_text, on_click, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms
from pshs.web.parts.components import Child, Children
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import Kind, Plan, has
from pshs.web.state.workspace import Workspace

_FORMS = {"both": "Ours and as published", "ours": "Ours only"}
_CHOSEN_ELSEWHERE = {"scalarisation", *PublishedSettings.model_fields}


def plan(workspace: Workspace, form: Raw) -> Plan:
    """With `copy_for`, it is on a copy of the case that this method can handle."""
    case, settings, copy_for = workspace.case, workspace.solver_settings, form.get("copy_for")
    refused = refusals(case)
    selected = [name for name in form.get("rivals") or () if not refused.get(name)]
    if copy_for:
        case = simpler_case(case, copy_for)
    methods = {
        name: forms.read(get_method(name).SETTINGS, form, f"{name}.")
        for name, features in refusals(case).items()
        if name in [*selected, copy_for] and not features
    }
    if not methods:
        raise InputError(
            "Select a method that can handle this case, race one on a copy, or open a case that "
            "suits it."
        )
    seeds, both = forms.number("Seeds", form.get("seeds")), form.get("forms") != "ours"
    variants = plan_race(case, methods, seeds, settings, both_forms=both)
    return Plan(study_jobs(case, variants, settings), ", ".join(map(METHODS.__getitem__, methods)))


def plan_fronts(workspace: Workspace, form: Raw) -> Plan:
    options = forms.parse(FrontOptions, form, "front.")
    return Plan(three_fronts(workspace.case, options, workspace.solver_settings))


_CONTROLS = ("rivals", "seeds", "forms", *(f"{name}." for name in RIVALS))
RACE = Kind("methods", "Race", "/methods", plan, _CONTROLS, has_answer=has(Part.TRACE))
racing = Frame(RACE, "Run")
tracing = Frame(Kind("fronts", "Scalarisations", "/methods", plan_fronts, ("front.",)), "Trace")


@register_page("/methods", "Methods", "Watch the papers' algorithms approach the exact bound.")
def contents() -> list[Child]:
    rivals = dmc.CheckboxGroup(
        html.Div([_rival(name) for name in RIVALS], className="rivals"),
        id=view("rivals"),
        label="Race against the exact method",
        value=["genetic", "fmsg"],
    )
    settings = [
        html.Details(
            [html.Summary(f"Settings of {METHODS[name]}"), _form(name, get_method(name).SETTINGS)],
            id={"settings-of": name},
            hidden=True,
        )
        for name in RIVALS
    ]
    run = ui.row(
        ui.select("Forms", view("forms"), _FORMS),
        forms.box("Seeds", view("seeds"), USUAL_SEEDS, w=80),
        racing.controls(),
    )
    trace = [_form("front", FrontOptions), tracing.controls(), tracing.layout()]
    return [
        ui.card(None, rivals, *settings, run),
        racing.layout(),
        ui.card("Three ways to trace the trade-off curve", *trace),
        offer.mount(),
    ]


def _form(owner: str, model: type[Record]) -> html.Div:
    keys = [key for key in model.model_fields if key not in _CHOSEN_ELSEWHERE]
    controls = [forms.field(f"{owner}.", model, key, size="xs") for key in keys]
    return ui.row(*controls or [ui.hint("It has none.")], kind="fields")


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


@panel("rivals", controls=("rivals",))
def offer(workspace: Workspace) -> Update:
    found = {} if workspace.problems else refusals(workspace.case)
    selected = workspace.view.get("rivals") or ()
    update: dict[str, Raw] = {}
    for name in RIVALS:
        is_refused = bool(found.get(name))
        parts: dict[str, Raw] = {
            "rival": {"disabled": is_refused},
            "settings-of": {"hidden": is_refused or name not in selected},
            "refusal": {"children": race.refusal(found[name]) if found else ""},
            "copy-offer": {"hidden": not (is_refused and can_simplify(workspace.case, name))},
        }
        update |= {id_text({part: name}): props for part, props in parts.items()}
    return update


@on_click({"suits": ALL, "case": ALL})
def open_suited_case(workspace: Workspace, method: str, case: str) -> None:
    workspace.edit(bundled_case(case).to_dict(), opened=True)
    choose(workspace, {"rivals": list(dict.fromkeys([*workspace.view["rivals"], method]))})


@on_click({"race-copy": ALL})
def race_on_a_copy(workspace: Workspace, method: str) -> None:
    start(workspace, RACE, copy_for=method)


@racing.body()
def show_race(_: Workspace, run: Run | None) -> Children:
    if run is None:
        return ui.empty("Select some methods and press Run. Their curves appear as they work.")
    solves = answers.solves(run)
    found = read_race(solves)
    missing = left_out(case_of(run.notes.draft), solves.case)
    figure = partial(convergence, traces(solves), found.bound, solves.case.currency)
    table = ui.table(race.standings(found), "explained")
    details = [
        _detail(standing.entrant.title, found.results[standing.entrant.name][0])
        for standing in found.standings
        if standing.finished and standing.method in RIVALS
    ]
    return [
        ui.notice(race.on_a_copy(missing)) if missing else None,
        ui.chart("Convergence", figure, ui.hint(race.CURVES), kind="roomy", id="convergence"),
        ui.card("Standings", table, ui.hint(race.MEDIAN), *details),
    ]


def _detail(title: str, result: Result) -> html.Details:
    broken = first_of([str(violation) for violation in result.violations], 5)
    said = [html.P(text) for text in (*broken, *result.messages)]
    tables = map(ui.table, race.steps(result))
    return html.Details([html.Summary(f"{title}: its first run in detail"), *said, *tables])


@tracing.body()
def show_fronts(_: Workspace, run: Run | None) -> Children:
    if run is None:
        return ui.hint(
            "With on/off decisions, the conic and ε-constraint scalarisations reach "
            "efficient points that no weighted sum can."
        )
    points = {title: answers.front_points(run, kind) for kind, title in SCALARISATIONS.items()}
    figure = ui.figure_props(partial(fronts.scalarisations, run.notes.currency, points))
    return html.Div(ui.graph(id="three-fronts", **figure), className="roomy")
