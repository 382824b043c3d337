"""Six short guided lessons."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    Input,
    Output,
    State,
    callback,
    dcc,
    get_relative_path,
    html,
    no_update,
    register_page,
    set_props,
)

from pshs.case.problems import InputError
from pshs.web import components as ui
from pshs.web.components import TAB, view
from pshs.web.lessons import LESSONS, Lesson
from pshs.web.shown import solved
from pshs.web.workspace import Workspace, editing, reading

register_page(
    __name__, path="/lessons", name="Lessons", title="Lessons · pshs", order=7, group="Learn"
)
ui.connect_run_bar("lesson")
_VALUES = [Input(view(f"lesson-{name}"), "value") for name in LESSONS]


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
    least, most, step, first = lesson.scale
    marks: Any = [{"value": value, "label": f"{value:g}"} for value in (least, most)]
    slider = dmc.Slider(
        id=view(f"lesson-{name}"),
        min=least,
        max=most,
        step=step,
        value=first,
        marks=marks,
        thumbLabel=lesson.control,
        labelAlwaysOn=True,
        updatemode="mouseup",
    )
    words = html.Div([html.H2(lesson.question), html.P(f"Try it: {lesson.task}")])
    return html.Div(
        [words, html.Div([html.B(lesson.control), slider], className="dial")], className="question"
    )


def _chosen(name: str, values: tuple[Any, ...]) -> tuple[Lesson, float]:
    lesson, value = LESSONS[name], values[list(LESSONS).index(name)]
    if not lesson.scale[0] <= value <= lesson.scale[1]:
        raise InputError(
            f"{lesson.control} must be from {lesson.scale[0]:g} to {lesson.scale[1]:g}."
        )
    return lesson, float(value)


@callback(
    Output("lesson-asked", "data"),
    Input(view("lesson"), "value"),
    Input("ready", "data"),
    *_VALUES,
    TAB,
)
def work_out(name: str, ready: bool | None, *rest: Any) -> None:
    if ready:
        lesson, value = _chosen(name, rest[:-1])
        with editing(rest[-1]) as workspace:
            workspace.start("lesson", lesson.jobs(value), lesson=name, value=value)


@callback(
    Output("lesson-answer", "children"), ui.news("lesson"), State(view("lesson"), "value"), TAB
)
def answer(_: Any, name: str, tab: str) -> Any:
    run = reading(tab).run("lesson")
    own, rival = solved(run), solved(run, "rival")
    if not (run and own and rival and run.notes["lesson"] == name) or run.active:
        return no_update
    if not (own.result.has_schedule and rival.result.has_schedule):
        return ui.notice(
            "There is no schedule at this setting: the system cannot carry it.", kind="warn"
        )
    text, figures = LESSONS[name].answer(own, rival, run.notes["value"])
    charts = (ui.chart(title, figure, "roomy") for title, figure in figures.items() if figure)
    return [html.P(text, className="notice answer"), ui.columns(*charts)]


@ui.on_click("lesson-open")
def open_in_studio(workspace: Workspace) -> None:
    if own := solved(workspace.run("lesson")):
        workspace.edit(own.case.to_dict(), opened=True)
        set_props("url", {"href": get_relative_path("/")})
