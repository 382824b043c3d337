"""One or two parameters, swept."""

from dash import Input, Output, State, clientside_callback, dcc, html

from pshs.case.helpers import parse_form
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import study_jobs
from pshs.jobs.runs.run import Run
from pshs.presenters.sweep import blanks, chart, metric_titles, plateaus
from pshs.presenters.words import unit_name
from pshs.studies.parameters import kind_of, parameter_named, parameters_in
from pshs.studies.sweep import (
    USUAL_STEPS,
    Axis,
    plan_sweep,
    read_sweep,
    usual_parameters,
    usual_range,
)
from pshs.web.live.answer import Frame
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, script, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms
from pshs.web.parts.components import Child, Children
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import Kind, Plan, as_typed
from pshs.web.state.workspace import Workspace

# Share links hold the controls by these names, and a parameter's under the name "knob".
_SIDES = {"across": "X axis", "up": "Y axis"}
_CURVE = "none"


def _options(side: str, case: Case) -> dict[str, str]:
    """Of several plants or reservoirs, each is offered alone, and then all of them together."""
    offered = parameters_in(case)
    titles = {key: unit_name(each.label(case)) for key, each in offered.items()}
    for key in dict.fromkeys(kind_of(key) for key in offered if kind_of(key) not in offered):
        if (together := parameter_named(key)).read(case) is not None:
            titles[key] = f"{unit_name(together.label(case))}, changing all"
    return titles | {_CURVE: "None: draw a curve"} if side == "up" else titles


def _parameters(workspace: Workspace) -> dict[str, str]:
    """By side. A choice that is remembered from another case gives way."""
    case = workspace.case
    chosen: dict[str, str] = {}
    for side in _SIDES:
        key = workspace.view.get(f"{side}.knob")
        usual = (name for name in usual_parameters(case) if name not in chosen.values())
        chosen[side] = str(key) if key in _options(side, case) else next(usual, _CURVE)
    return chosen


def _usual_range(case: Case, key: str) -> Raw:
    """In the units that people type."""
    if key == _CURVE:
        return {"first": "", "last": ""}
    scale = parameter_named(key).shown_scale
    return {end: as_typed(scale * value) for end, value in usual_range(case, key).items()}


def _axis(case: Case, key: str, typed: Raw) -> Axis:
    scale = parameter_named(key).shown_scale
    ends = {end: typed[end] / scale for end in ("first", "last") if end in typed}
    return parse_form(Axis, usual_range(case, key) | typed | ends | {"parameter": key})


def plan(workspace: Workspace, form: Raw) -> Plan:
    case, settings, axes = workspace.case, workspace.solver_settings, []
    for side, key in _parameters(workspace).items():
        if key != _CURVE:
            try:
                axes.append(_axis(case, key, forms.read(Axis, form, f"{side}.")))
            except InputError as error:
                raise InputError(f"{_SIDES[side]}, {error}") from None
    about = " and ".join(parameter_named(axis.parameter).full_title for axis in axes)
    jobs = study_jobs(case, plan_sweep(case, axes, settings), settings)
    return Plan(jobs, about, {"axes": [axis.model_dump() for axis in axes]})


def defaults(workspace: Workspace) -> Raw:
    chosen = {} if workspace.problems else _parameters(workspace)
    return {f"{side}.knob": key for side, key in chosen.items()}


frame = Frame(Kind("sweep", "Sweep", "/sweeps", plan, ("across.", "up."), defaults), "Sweep")


@register_page(
    "/sweeps", "Sweeps", "Solve the case over a range of values, and watch the chart fill in."
)
def contents() -> list[Child]:
    axes = ui.row(*map(_axis_controls, _SIDES), kind="apart")
    start = ui.row(ui.select("Show", view("metric"), {}, w=210), frame.controls())
    return [ui.card(None, axes, start), frame.layout(), offer.mount()]


def _axis_controls(side: str) -> html.Div:
    def box(label: str, name: str, value: object, width: int) -> Child:
        spoken = ui.labelled(f"{_SIDES[side]} {label.lower()}")
        return forms.box(label, view(f"{side}.{name}"), value, w=width, **spoken)

    return ui.row(
        ui.select(_SIDES[side], view(f"{side}.knob"), {}, w=270, searchable=True),
        box("From", "first", None, 95),
        box("To", "last", None, 95),
        box("Steps", "steps", USUAL_STEPS, 70),
        dcc.Store(id=f"{side}-parameter"),
    )


for _side in _SIDES:
    clientside_callback(
        script("clearRange"),
        *(Output(view(f"{_side}.{end}"), "value") for end in ("first", "last")),
        Output(f"{_side}-parameter", "data"),
        Input(view(f"{_side}.knob"), "value"),
        State(f"{_side}-parameter", "data"),
    )


@panel("sweep-offer", controls=("across.knob", "up.knob", "metric"))
def offer(workspace: Workspace) -> Update:
    if workspace.problems:
        return {}
    case, titles = workspace.case, metric_titles(workspace.case)
    update = {"metric": ui.offer(titles, _metric(workspace, case), workspace.view.get("metric"))}
    for side, key in _parameters(workspace).items():
        chosen = workspace.view.get(f"{side}.knob")
        update[f"{side}.knob"] = ui.offer(_options(side, case), key, chosen)
        for end, text in _usual_range(case, key).items():
            update[f"{side}.{end}"] = {"placeholder": text, "disabled": key == _CURVE}
        update[f"{side}.steps"] = {"disabled": key == _CURVE}
    return {id_text(view(name)): props for name, props in update.items()}


def _metric(workspace: Workspace, case: Case) -> str:
    chosen, titles = workspace.view.get("metric"), metric_titles(case)
    return str(chosen) if chosen in titles else next(iter(titles))


@frame.body("metric")
def show(workspace: Workspace, run: Run | None) -> Children:
    if run is None:
        return ui.empty("Choose what to vary, and press Sweep.")
    solves = answers.solves(run)
    case, metric = solves.case, _metric(workspace, solves.case)
    found = read_sweep([Axis(**axis) for axis in run.notes.given["axes"]], solves)
    said = [*blanks(found, metric, finished=not run.active), *plateaus(case, found, metric)]
    title = metric_titles(case)[metric]
    card = ui.chart(title, lambda: chart(case, found, metric), kind="roomy", id="sweep")
    return [*map(ui.notice, said), card]
