"""The five papers' tables and figures, recomputed."""

from typing import Any

from dash import Input, Output, State, callback, html, register_page

from pshs.web import components as ui
from pshs.web.components import TAB, view
from pshs.web.papers import PAPERS
from pshs.web.papers.parts import Answers
from pshs.web.workspace import Workspace, reading

register_page(
    __name__, path="/papers", name="Papers", title="Papers · pshs", order=9, group="Learn"
)
ui.connect_run_bar("papers")


def layout(**_: str) -> html.Div:
    picker = ui.select(
        "Paper",
        view("paper"),
        {name: paper.TITLE for name, paper in PAPERS.items()},
        className="long",
    )
    start = ui.button("Recompute", "recompute", main=True, className="run-on-open")
    return ui.page(
        "Papers",
        "Our numbers beside the printed ones, and why they differ.",
        ui.card(None, ui.row(picker, start, ui.run_bar("papers"))),
        html.Div(id="paper", className="stack"),
    )


@ui.on_click("recompute", State(view("paper"), "value"))
def recompute(workspace: Workspace, name: str) -> None:
    workspace.start("papers", PAPERS[name].jobs(), paper=name)


@callback(
    Output("paper", "children"),
    ui.news("papers"),
    Input(view("paper"), "value"),
    Input("ready", "data"),
    TAB,
)
def show(_: Any, name: str, __: Any, tab: str) -> Any:
    run, paper = reading(tab).run("papers"), PAPERS[name]
    if run is None or run.notes["paper"] != name:
        return ui.empty(f"Press Recompute. {paper.ABOUT}")
    answers = Answers(run)
    left_out = (
        f"Left out, as they break a limit or found no schedule: {', '.join(answers.unverified)}."
    )
    warning = ui.notice(left_out, kind="warn") if answers.unverified else None
    return [html.P(paper.ABOUT, className="hint"), warning, *paper.sections(answers)]
