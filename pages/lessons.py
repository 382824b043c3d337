"""Six short guided lessons."""

import dash_mantine_components as dmc
from dash import (
    Input,
    Output,
    State,
    callback,
    dcc,
    get_relative_path,
    html,
    register_page,
    set_props,
)
from dash.exceptions import PreventUpdate

from pshs.case.problems import InputError
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Notes
from pshs.jobs.runs.specs import MAIN
from pshs.presenters.lessons import LESSONS, Lesson
from pshs.studies.lessons import read_contrast
from pshs.web.live.wiring import TAB, connect_run_bar, on_click, run_output, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Children
from pshs.web.state.tabs import editing, reading
from pshs.web.state.workspace import Workspace

register_page(
    __name__, path="/lessons", name="Lessons", title="Lessons · pshs", order=7, group="Learn"
)
connect_run_bar("lesson")
_DIALS = {name: Input(view(f"lesson-{name}"), "value") for name in LESSONS}


def layout(**_: str) -> html.Div:
    titles = [
        dmc.TabsTab(f"{n}. {lesson.title}", value=name)
        for n, (name, lesson) in enumerate(LESSONS.items(), 1)
    ]
    panels = [
        dmc.TabsPanel(_question(name, lesson), value=name) for name, lesson in LESSONS.items()
    ]
    return ui.page(
        "Lessons",
        "Each has a case of its own, so yours stays as it is.",
        dmc.Tabs([dmc.TabsList(titles), *panels], id=view("lesson"), value=next(iter(LESSONS))),
        dcc.Store(id="lesson-asked"),
        html.Div(id="lesson-answer", className="stack", role="status"),
        ui.row(ui.button("Open this case in the Studio", "lesson-open"), ui.run_bar("lesson")),
    )


def _question(name: str, lesson: Lesson) -> html.Div:
    title, least, most, step, first = lesson.dial
    marks = [{"value": value, "label": f"{value:g}"} for value in (least, most)]
    slider = dmc.Slider(
        id=view(f"lesson-{name}"),
        min=least,
        max=most,
        step=step,
        value=first,
        marks=marks,
        thumbLabel=title,
        labelAlwaysOn=True,
        updatemode="mouseup",
    )
    words = html.Div([html.H2(lesson.question), html.P(f"Try it: {lesson.task}")])
    return html.Div(
        [words, html.Div([html.B(title), slider], className="dial")], className="question"
    )


@callback(
    Output("lesson-asked", "data"),
    inputs={
        "name": Input(view("lesson"), "value"),
        "ready": Input("ready", "data"),
        "dials": _DIALS,
        "tab": TAB,
    },
)
def work_out(name: str, ready: bool | None, dials: dict[str, float], tab: str) -> None:
    if not ready:
        return
    dial, experiment, value = LESSONS[name].dial, LESSONS[name].experiment, float(dials[name])
    if not dial.least <= value <= dial.most:
        raise InputError(f"{dial.title} must be from {dial.least:g} to {dial.most:g}.")
    with editing(tab) as workspace:
        notes = Notes(lesson=name, value=value)
        workspace.study("lesson", experiment.case(), experiment.plan(value), notes)


@callback(
    Output("lesson-answer", "children"), run_output("lesson"), State(view("lesson"), "value"), TAB
)
def answer(_: object, name: str, tab: str) -> Children:
    run = reading(tab).run("lesson")
    if run is None or run.active or run.notes.lesson != name:
        raise PreventUpdate
    if not (contrast := read_contrast(run.notes.value, answers.solves(run))):
        raise PreventUpdate
    if not (contrast.main.result.has_schedule and contrast.rival.result.has_schedule):
        text = "There is no schedule at this setting: the system cannot carry it."
        return ui.notice(text, kind="warn")
    text, charts = LESSONS[name].answer(contrast)
    return [html.P(text, className="notice answer"), ui.charts(charts, "roomy")]


@on_click("lesson-open")
def open_in_studio(workspace: Workspace) -> None:
    if (run := workspace.run("lesson")) and (solved := answers.schedule(run, MAIN)):
        workspace.edit(solved.case.to_dict(), opened=True)
        set_props("url", {"href": get_relative_path("/")})
