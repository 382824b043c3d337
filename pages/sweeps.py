"""One or two parameters, swept."""

from dash import ALL, Input, Output, State, callback, html, register_page, set_props
from dash.exceptions import PreventUpdate

from pshs.case.problems import Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Notes
from pshs.presenters.sweep import blanks, chart, metric_titles, plateaus
from pshs.presenters.words import money
from pshs.studies.parameters import PARAMETERS
from pshs.studies.sweep import (
    METRICS,
    USUAL_STEPS,
    parameters_of,
    parse_axis,
    plan_sweep,
    read_sweep,
    usual_parameters,
    usual_range,
)
from pshs.web.live.wiring import DRAFT, TAB, connect_run_bar, on_click, run_output, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Children
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

register_page(
    __name__, path="/sweeps", name="Sweeps", title="Sweeps · pshs", order=5, group="Studies"
)
connect_run_bar("sweep")

_SIDES = {"across": "plant", "up": "reservoir"}  # until the case is known
_CURVE = "none"


def layout(**_: str) -> html.Div:
    start = ui.row(
        ui.select("Show", view("metric"), METRICS, w=210),
        ui.button("Sweep", "start-sweep", main=True, className="run-on-open"),
        ui.run_bar("sweep"),
    )
    setup = ui.card(None, ui.row(*map(_axis_controls, _SIDES), kind="apart"), start)
    return ui.page(
        "Sweeps",
        "Solve the case over a range, and watch the picture fill in.",
        setup,
        html.Div(id="sweep-result", className="stack"),
    )


def _axis_controls(side: str) -> html.Div:
    title, options = side.capitalize(), _options(side, list(PARAMETERS))
    return ui.row(
        ui.select(title, view(f"{side}.knob"), options, value=_SIDES[side], w=210),
        ui.number("From", view(f"{side}.first"), None, w=95, **ui.labelled(f"{title} from")),
        ui.number("To", view(f"{side}.last"), None, w=95, **ui.labelled(f"{title} to")),
        ui.number(
            "Steps", view(f"{side}.steps"), USUAL_STEPS, w=70, **ui.labelled(f"{title} steps")
        ),
    )


def _options(side: str, parameters: list[str]) -> dict[str, str]:
    titles = {name: PARAMETERS[name].title for name in parameters}
    return titles | {_CURVE: "Nothing: a curve"} if side == "up" else titles


@callback(
    *(Output(view(name), "data") for name in ("across.knob", "up.knob", "metric")),
    *(Input(view(name), "value") for name in ("across.knob", "up.knob", "metric")),
    DRAFT,
    TAB,
)
def offer(across: str, up: str, metric: str, _: object, tab: str) -> list[object]:
    """Only what the case has. A choice that is remembered from another case gives way."""
    workspace = reading(tab)
    if workspace.problems:
        raise PreventUpdate
    case = workspace.case
    offered, usual, metrics = parameters_of(case), usual_parameters(case), metric_titles(case)
    if across not in offered and usual:
        across = usual[0]
        _choose("across", across)
    if up not in (*offered, _CURVE):
        _choose("up", next((name for name in usual if name != across), _CURVE))
    if metric not in metrics:
        set_props(view("metric"), {"value": next(iter(metrics))})
    return [*(ui.choices(_options(side, offered)) for side in _SIDES), ui.choices(metrics)]


def _choose(side: str, parameter: str) -> None:
    for control, value in (("knob", parameter), ("first", ""), ("last", "")):
        set_props(view(f"{side}.{control}"), {"value": value})


def suggest_range(parameter: str, _: object, tab: str) -> list[str]:
    workspace = reading(tab)
    if parameter not in PARAMETERS or workspace.problems:
        return ["", ""]
    return [money(end) for end in usual_range(workspace.case, parameter).values()] or ["", ""]


for _side in _SIDES:
    _ends = (Output(view(f"{_side}.{end}"), "placeholder") for end in ("first", "last"))
    callback(*_ends, Input(view(f"{_side}.knob"), "value"), DRAFT, TAB)(suggest_range)


@on_click("start-sweep", State({"view": ALL}, "id"), State({"view": ALL}, "value"))
def start(workspace: Workspace, controls: list[Raw], values: list[object]) -> None:
    case, axes = workspace.case, []
    for side in _SIDES:
        given = ui.field_values(controls, values, "view", f"{side}.")
        # Share links hold the parameter's control under the name "knob".
        if (parameter := given.pop("knob", None)) != _CURVE:
            axes.append(parse_axis(case, given | {"parameter": parameter}))
    variants = plan_sweep(case, axes, workspace.solver_settings)
    workspace.study("sweep", case, variants, Notes(axes=axes))


@callback(
    Output("sweep-result", "children"),
    run_output("sweep"),
    Input(view("metric"), "value"),
    DRAFT,
    TAB,
)
def show(_: object, metric: str, __: object, tab: str) -> Children:
    workspace = reading(tab)
    if (run := workspace.run("sweep")) is None:
        return ui.empty("Choose what to vary, and press Sweep.")
    solves = answers.solves(run)
    found = read_sweep(run.notes.axes, solves)
    titles = metric_titles(solves.case)
    metric = metric if metric in titles else next(iter(titles))
    said = [*blanks(found, metric, finished=not run.active), *plateaus(solves.case, found)]
    graph = ui.graph(chart(solves.case, found, metric), id="sweep")
    card = ui.card(titles[metric], graph, kind="roomy")
    return [ui.stale_notice(workspace, run), *map(ui.notice, said), card]
