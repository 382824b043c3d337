"""The five papers' tables and figures, recomputed."""

from dash import Input, Output, State, callback, dcc, html, register_page

from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Notes
from pshs.presenters.papers.catalogue import CHARTS
from pshs.presenters.papers.tables import beside, by_period
from pshs.presenters.words import Table, first_of
from pshs.studies.papers.catalogue import PAPERS
from pshs.studies.variants import Solves
from pshs.web.live.wiring import TAB, connect_run_bar, on_click, run_output, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Children
from pshs.web.state.tabs import editing, reading
from pshs.web.state.workspace import Workspace

register_page(
    __name__, path="/papers", name="Papers", title="Papers · pshs", order=9, group="Learn"
)
connect_run_bar("papers")

# The picker opens on the first paper, and is then set to the one that the view remembers.
_RESTORING_MS = 300
# A longer table would push the figures out of sight, so it follows them.
_MOST_ROWS_BEFORE_FIGURES = 30


def layout(**_: str) -> html.Div:
    picker = ui.select(
        "Paper",
        view("paper"),
        {name: paper.title for name, paper in PAPERS.items()},
        className="long",
    )
    start = ui.button("Recompute", "recompute")
    return ui.page(
        "Papers",
        "Our numbers beside the printed ones, and why they differ.",
        ui.card(None, ui.row(picker, start, ui.run_bar("papers"))),
        dcc.Interval(id="paper-restored", interval=_RESTORING_MS, max_intervals=1),
        html.Div(id="paper", className="stack"),
    )


@on_click("recompute", State(view("paper"), "value"))
def recompute(workspace: Workspace, name: str) -> None:
    workspace.study("papers", PAPERS[name].case, PAPERS[name].plan(), Notes(paper=name))


# Having no output, it is called on every page, where the first two inputs are absent.
@callback(
    Input(view("paper"), "value", allow_optional=True),
    Input("paper-restored", "n_intervals", allow_optional=True),
    Input("ready", "data"),
    TAB,
    prevent_initial_call=True,
)
def open_paper(name: str, restored: int | None, ready: object, tab: str) -> None:
    """Its solves start by themselves, unless the tab has them already, or has cancelled them."""
    if ready and restored:
        with editing(tab) as workspace:
            if (run := workspace.run("papers")) is None or run.notes.paper != name:
                recompute(workspace, name)


@callback(
    Output("paper", "children"),
    run_output("papers"),
    Input(view("paper"), "value"),
    Input("ready", "data"),
    TAB,
)
def show(_: object, name: str, __: object, tab: str) -> Children:
    run, paper = reading(tab).run("papers"), PAPERS[name]
    has_run = run is not None and run.notes.paper == name
    solves = answers.solves(run) if run and has_run else Solves(paper.case, paper.plan(), {})
    found, warning = paper.read(solves), None
    if left_out := "; ".join(first_of(found.unverified, 6)):
        text = f"Left out, as they break a limit or found no schedule: {left_out}"
        warning = ui.notice(text, kind="warn")
    short: list[html.Section] = []
    long: list[html.Section] = []
    for table in found.tables:
        card = _card(beside(table), table.note, "explained")
        (long if len(table.rows) > _MOST_ROWS_BEFORE_FIGURES else short).append(card)
    return [
        ui.card("The system", html.P(paper.system), ui.hint(paper.about), warning),
        *short,
        ui.charts(CHARTS[name](solves), "half"),
        *long,
        *(_card(by_period(table), table.note, "by-period") for table in found.by_period),
    ]


def _card(table: Table, note: str, kind: str) -> html.Section:
    return ui.card(table.title, ui.hint(note) if note else None, ui.table(table, kind))
