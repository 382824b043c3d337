"""Six short guided lessons."""

import dash_mantine_components as dmc
from dash import html

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import study_jobs
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part, Urgency
from pshs.presenters.lessons import LESSONS, Lesson
from pshs.studies.lessons import read_contrast
from pshs.web.live.answer import Frame, start
from pshs.web.live.wiring import on_click, turn_to, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms
from pshs.web.parts.components import Child, Children
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import Kind, Plan
from pshs.web.state.shown import current_run
from pshs.web.state.workspace import Workspace

_DIALS = {f"lesson-{name}": lesson.dial.first for name, lesson in LESSONS.items()}
_FIRST = next(iter(LESSONS))


def _setting(form: Raw) -> tuple[Lesson, float]:
    lesson = LESSONS[form["lesson"]]
    return lesson, forms.number(lesson.dial.title, form[f"lesson-{form['lesson']}"])


def plan(workspace: Workspace, form: Raw) -> Plan:
    lesson, value = _setting(form)
    dial, experiment = lesson.dial, lesson.experiment
    if not dial.least <= value <= dial.most:
        raise InputError(f"{dial.title} must be from {dial.least:g} to {dial.most:g}.")
    variants, settings = experiment.plan(value), workspace.solver_settings
    jobs = study_jobs(experiment.case(), variants, settings, Urgency.AWAITED)
    return Plan(jobs, lesson.title, of_case=False)


LESSON = Kind(
    "lesson",
    "Lesson",
    "/lessons",
    plan,
    controls=("lesson",),
    defaults=lambda _: {"lesson": _FIRST, **_DIALS},
    subject="lesson",
    has_answer=lambda run: all(run.key_of(name, Part.SUMMARY) for name in run.jobs),
)
frame = Frame(LESSON, "Solve again")
frame.live(["lesson", *_DIALS])(lambda workspace, _: start(workspace, LESSON))


@register_page("/lessons", "Lessons", "Each lesson has its own case, so yours does not change.")
def contents() -> list[Child]:
    titles = [
        dmc.TabsTab(f"{n}. {lesson.title}", value=name)
        for n, (name, lesson) in enumerate(LESSONS.items(), 1)
    ]
    panels = [dmc.TabsPanel(_question(*named), value=named[0]) for named in LESSONS.items()]
    return [
        dmc.Tabs([dmc.TabsList(titles), *panels], id=view("lesson"), value=_FIRST),
        frame.layout(),
        ui.row(ui.button("Open this case in the Studio", "lesson-open"), frame.controls()),
    ]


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


@frame.body()
def show(_: Workspace, run: Run | None) -> Children:
    if run is None:
        return None
    lesson, value = _setting(run.notes.form)
    if not (contrast := read_contrast(value, answers.solves(run))):
        return None
    text, charts = lesson.answer(contrast)
    return [html.P(text, className="notice answer"), ui.charts(charts, "roomy")]


@on_click("lesson-open")
def open_in_studio(workspace: Workspace) -> None:
    if solved := answers.schedule(current_run(workspace, LESSON), MAIN):
        workspace.edit(solved.case.to_dict(), opened=True)
        turn_to(workspace, "/")
