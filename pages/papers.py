"""The five papers' tables and figures, recomputed."""

from dash import html

from pshs.case.problems import Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import study_jobs
from pshs.jobs.runs.run import Run
from pshs.presenters.papers.catalogue import CHARTS
from pshs.presenters.papers.tables import beside, by_period
from pshs.presenters.words import Table
from pshs.studies.papers.catalogue import PAPERS
from pshs.studies.variants import Solves
from pshs.web.live.answer import Frame
from pshs.web.live.wiring import view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import Kind, Plan
from pshs.web.state.workspace import Workspace

# A longer table would push the figures out of sight, so it follows them.
_MOST_ROWS_BEFORE_FIGURES = 30


def plan(workspace: Workspace, form: Raw) -> Plan:
    paper = PAPERS[form["paper"]]
    jobs = study_jobs(paper.case, paper.plan(), workspace.solver_settings)
    return Plan(jobs, paper.title, of_case=False)


def first_paper(_: Workspace) -> Raw:
    return {"paper": next(iter(PAPERS))}


PAPER = Kind("papers", "Paper", "/methods/papers", plan, ("paper",), first_paper, subject="paper")
frame = Frame(PAPER, "Recompute")


@register_page(
    "/methods/papers", "Papers", "Our numbers beside the printed ones, and why they differ."
)
def contents() -> list[Child]:
    titles = {name: paper.title for name, paper in PAPERS.items()}
    picker = ui.select("Paper", view("paper"), titles, className="long")
    return [ui.card(None, ui.row(picker, frame.controls())), frame.layout()]


@frame.body()
def show(workspace: Workspace, run: Run | None) -> Children:
    name = PAPER.form(workspace)["paper"]
    paper = PAPERS[name]
    solves = answers.solves(run) if run else Solves(paper.case, paper.plan(), {})
    found = paper.read(solves)
    left_out = {
        "Left out, because they break a limit or have no schedule": found.unverified,
        "Not judged, because they ran out of time": found.out_of_time,
    }
    warnings = [
        ui.notice(f"{why}: {len(names)} of the {len(solves.variants)} solves.", kind="warn")
        for why, names in left_out.items()
        if names
    ]
    short: list[html.Section] = []
    long: list[html.Section] = []
    for table in found.tables:
        card = _card(beside(table), table.note, "explained")
        (long if len(table.rows) > _MOST_ROWS_BEFORE_FIGURES else short).append(card)
    invitation = f"Press Recompute to fill in our numbers. It runs {len(solves.variants)} solves."
    return [
        None if run else ui.notice(invitation),
        ui.card("The system", html.P(paper.system), ui.hint(paper.about), *warnings),
        *short,
        ui.charts(CHARTS[name](solves), "half"),
        *long,
        *(_card(by_period(table), table.note, "by-period") for table in found.by_period),
    ]


def _card(table: Table, note: str, kind: str) -> html.Section:
    return ui.card(table.title, ui.hint(note) if note else None, ui.table(table, kind))
