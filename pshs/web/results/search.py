"""A long solve on the page: its progress, and what to try when its time runs out."""

from functools import partial

from dash import ALL, html

from pshs.case.edit import with_changes
from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import can_continue, longer_than, time_cap_text
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN
from pshs.jobs.storage.backend import digest
from pshs.jobs.storage.drafts import case_of
from pshs.presenters.figures.base import Figure
from pshs.presenters.figures.search import closing_in
from pshs.presenters.words import money
from pshs.studies.variants import Trace
from pshs.web.live.panels import Chart, Update
from pshs.web.live.wiring import on_click
from pshs.web.parts.components import Child, button, card, plot, row
from pshs.web.shell.header import show_settings
from pshs.web.state.kinds import SOLVE
from pshs.web.state.workspace import Workspace

_WORTH_SHOWING_S = 2.5


def progress_card() -> html.Section:
    words = html.Div(
        [
            html.H2("The search"),
            html.P(id="search-words", className="hint"),
        ]
    )
    return card(None, words, plot("search"), kind="search", id="search-card")


def ways_on(workspace: Workspace, case: Case) -> html.Div:
    """Buttons for a solve that ran out of time with no schedule."""
    now, longer = workspace.time_limit, longer_than(workspace.time_limit)
    ways: list[Child] = [button(f"Try for {longer:g} s", {"retry": "longer"}, main=True, size="xs")]
    if longer <= now:
        ways = [html.Span(f"The time limit cannot be raised: {time_cap_text()}")]
    if case.is_ac:
        ways.append(button("Use the DC model", {"retry": "dc"}, size="xs"))
    return row(*ways, kind="ways")


def _words(trace: Trace, currency: str, running: bool) -> str:
    seconds, _, best, bound = trace[-1]
    when = "so far" if running else f"in {seconds:.0f} s"
    found = f"No schedule found {when}."
    if best is not None:
        found = f"The best schedule found {when} has an objective of {money(best)} {currency}."
    if bound is None:
        return found
    return f"{found} No schedule can be below {money(bound)} {currency}."


def _trace_worth_showing(run: Run) -> Trace:
    """Of a search that takes a while, unless it has ended on the optimum."""
    if (summary := answers.summary(run, MAIN)) and summary.status == "optimal":
        return []
    trace = [step for step in answers.trace(run, MAIN) if step.stage != "remedy"]
    return trace if trace and trace[-1].seconds >= _WORTH_SHOWING_S else []


def _figure(run: Run, trace: Trace) -> Figure:
    case = case_of(run.notes.draft)
    name = "Cost" if case.weight == 1 and not case.seeks_benefit else "Objective"
    return closing_in(trace, f"{name} ({case.currency})")


def update(workspace: Workspace) -> Update:
    """The words and the chart of `progress_card`, and the button beside the headline."""
    run, words, chart, onward = workspace.run(SOLVE), "", Chart(), None
    if run and (trace := _trace_worth_showing(run)):
        is_running = run.states[MAIN].active
        words = _words(trace, run.notes.currency, is_running)
        chart = Chart(digest([run.id, trace[-1], is_running])[:16], partial(_figure, run, trace))
    best = answers.best_summary(run, MAIN) if run and can_continue(run) else None
    if run and best and best.has_schedule and run.notes.draft == workspace.draft:
        onward = button("Continue for longer", {"retry": "continue"}, size="xs")
    return {
        "search": chart,
        "search-words": {"children": words},
        "search-onward": {"children": onward},
    }


@on_click({"retry": ALL})
def _retry(workspace: Workspace, way: str) -> None:
    if way == "continue":
        workspace.continue_solve()
    elif way == "dc":
        case = with_changes(workspace.case, [(("network", "model"), "dc")])
        workspace.edit(case.to_dict(), solve=True)
    else:
        workspace.settings = workspace.settings | {"time_limit": longer_than(workspace.time_limit)}
        show_settings(workspace)
        workspace.solve()
