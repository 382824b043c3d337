"""This browser's running and recent jobs, from any of its tabs."""

from dash import (
    ALL,
    Input,
    Output,
    State,
    callback,
    ctx,
    dcc,
    get_relative_path,
    html,
    no_update,
    register_page,
    set_props,
)

from pshs.case.problems import InputError, Raw
from pshs.jobs.queueing.launch import manager
from pshs.jobs.runs import ledger
from pshs.jobs.runs.run import Run
from pshs.jobs.storage.backend import digest
from pshs.web.live.wiring import TAB
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.parts.run_list import FIGURES, KINDS, RunRow, run_row
from pshs.web.serving.guards import visitor
from pshs.web.state.tabs import editing

register_page(__name__, path="/runs", name="Runs", title="Runs · pshs", order=9, group="Studies")

_FIGURES = {"run": ALL, "figure": ALL}


def layout(**_: str) -> html.Div:
    return ui.page(
        "Runs",
        "What this browser has running, and what it ran lately, in any tab.",
        html.Div(id="run-list"),
        dcc.Store(id="run-list-shape"),
        dcc.Interval(id="run-list-clock", interval=1000),
    )


def _table(rows: list[RunRow]) -> Child:
    if not rows:
        return ui.empty("Nothing has run lately. Solves and studies appear here as they start.")
    header = ["Run", *FIGURES.values(), "Actions"]
    return ui.card(None, ui.table_of("Runs", header, map(_cells, rows), "runs"))


def _cells(row: RunRow) -> list[Children]:
    def figure(name: str) -> html.Span:
        title: ui.Props = {"data-title": FIGURES.get(name, "")}
        return html.Span(row.figures[name], id={"run": row.id, "figure": name}, **title)

    what = [html.B(row.case), html.Div([f"{row.kind}, ", figure("begun")], className="hint")]
    buttons = (
        ui.button(label, {"run": row.id, "action": action}, size="xs")
        for action, label in row.actions.items()
    )
    return [what, *map(figure, FIGURES), ui.row(*buttons)]


@callback(
    Output("run-list", "children"),
    Output("run-list-shape", "data"),
    Input("run-list-clock", "n_intervals"),
    Input("runs", "data"),
    State("run-list-shape", "data"),
    State(_FIGURES, "id"),
    State(_FIGURES, "children"),
)
def show(
    _: object, __: object, drawn: str | None, cells: list[Raw], texts: list[str]
) -> tuple[object, str]:
    """Only figures are changed while the rows stay the same, so that no click or focus is lost."""
    rows = {run.id: run_row(run) for run in ledger.recent(visitor())}
    shape = digest([[row.id, row.actions] for row in rows.values()])
    if shape != drawn:
        return _table(list(rows.values())), shape
    for cell, text in zip(cells, texts, strict=True):
        if (now := rows[cell["run"]].figures[cell["figure"]]) != text:
            set_props(cell, {"children": now})
    return no_update, shape


@callback(Input({"run": ALL, "action": ALL}, "n_clicks"), TAB, prevent_initial_call=True)
def act(_: list[int | None], tab: str) -> None:
    if not any(trigger["value"] for trigger in ctx.triggered):
        return
    run, action = Run.load(ctx.triggered_id["run"], visitor()), ctx.triggered_id["action"]
    if run is None or run.notes.slot not in KINDS:
        raise InputError("That run has expired.")
    if action == "stop":
        manager().cancel(run)
        return
    with editing(tab) as workspace:
        slot = workspace.adopt(run)
        if action == "continue":
            workspace.continue_solve()
    if run.notes.paper:
        set_props("opened-view", {"data": {"paper": run.notes.paper, "quiet": True}})
    set_props("url", {"href": get_relative_path(KINDS[slot][1])})
