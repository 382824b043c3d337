"""This browser's running and recent jobs, from any of its tabs."""

import time

from dash import ALL, Input, clientside_callback, dcc, html

from pshs.case.problems import InputError
from pshs.jobs.queueing.manager import manager
from pshs.jobs.runs import answers, ledger
from pshs.jobs.runs.plans import can_continue
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part
from pshs.jobs.runs.status import status
from pshs.presenters.words import ABSENT, duration, money
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, on_click, script, turn_to
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.serving.guards import visitor
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import KINDS, SOLVE
from pshs.web.state.workspace import Workspace

_FIGURES = {"state": "State", "cost": "Best cost", "gap": "Gap", "time": "Time"}


@register_page(
    "/runs", "Runs", "What this browser is running, and what it ran recently, in any tab."
)
def contents() -> list[Child]:
    clock = dcc.Interval(id="run-list-clock", interval=1000)
    return [html.Div(id="run-list"), list_runs.mount(), update_figures.mount(), clock]


# Other tabs' runs bring this tab no news.
clientside_callback(script("askBoard"), Input("run-list-clock", "n_intervals"))


def _runs() -> list[Run]:
    return [run for run in ledger.recent(visitor()) if run.notes.slot in KINDS]


def _actions(run: Run) -> dict[str, str]:
    actions = {"open": "Open"} if KINDS[run.notes.slot].page else {}
    if run.active:
        actions["stop"] = "Stop and keep" if run.key_of(MAIN, Part.SCHEDULE) else "Cancel"
    elif can_continue(run):
        actions["continue"] = "Continue for longer"
    return actions


def _figures(run: Run) -> dict[str, str]:
    best = answers.best_summary(run, MAIN) if run.notes.slot == SOLVE.name else None
    cost, gap = (best.net_cost, best.gap) if best else (None, None)
    return {
        "begun": f"{duration(time.time() - run.created, roughly=True)} ago",
        "state": status(run).text or _verdict(run),
        "cost": ABSENT if cost is None else f"{money(cost)} {run.notes.currency}",
        "gap": ABSENT if gap is None else f"{gap:.2%}",
        "time": duration(run.seconds) if run.seconds else ABSENT,
    }


def _verdict(run: Run) -> str:
    states = run.states.values()
    if late := sum(state.out_of_time for state in states):
        which = f"{late} of {len(states)} solves" if len(states) > 2 else "It"
        return f"{which} reached the time limit."
    summary = answers.summary(run, MAIN) if run.notes.slot == SOLVE.name else None
    if summary and not summary.has_schedule:
        return "No schedule."
    if not KINDS[run.notes.slot].has_answer(run):
        return "No result: its page says why."
    return "Taken from a stored result." if all(state.reused for state in states) else "Done."


@panel("run-list", key=lambda _: [[run.id, _actions(run)] for run in _runs()])
def list_runs(_: Workspace) -> Update:
    table: Child = ui.empty(
        "Nothing has run recently. Solves and studies appear here as they start."
    )
    if runs := _runs():
        header = ["Run", *_FIGURES.values(), "Actions"]
        table = ui.card(None, ui.table_of("Runs", header, map(_cells, runs), "runs stacks"))
    return {"run-list": {"children": table}}


def _cells(run: Run) -> list[Children]:
    def figure(name: str) -> html.Span:
        return html.Span(figures[name], id={"run": run.id, "figure": name})

    notes, figures = run.notes, _figures(run)
    kind = KINDS[notes.slot].title + (f": {notes.about}" if notes.case_name and notes.about else "")
    what = [
        html.B(notes.case_name or notes.about or kind),
        html.Div([f"{kind}, ", figure("begun")], className="hint"),
    ]
    buttons = (
        ui.button(label, {"run": run.id, "action": action}, size="xs")
        for action, label in _actions(run).items()
    )
    return [what, *map(figure, _FIGURES), ui.row(*buttons)]


@panel("run-figures", key=lambda _: int(time.time()))
def update_figures(_: Workspace) -> Update:
    """Apart from the rows, so that no click or focus is lost while they stay the same."""
    update = {}
    for run in _runs():
        if run.active:
            run.watch("")
        for name, text in _figures(run).items():
            update[id_text({"run": run.id, "figure": name})] = {"children": text}
    return update


@on_click({"run": ALL, "action": ALL})
def act(workspace: Workspace, run_id: str, action: str) -> None:
    run = Run.load(run_id, visitor())
    if run is None or run.notes.slot not in KINDS:
        raise InputError("That run has expired.")
    if action == "stop":
        manager().cancel(run)
        return
    workspace.adopt(run)
    if action == "continue":
        workspace.continue_solve()
    turn_to(workspace, KINDS[run.notes.slot].page, run.notes.form)
