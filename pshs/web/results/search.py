"""A long solve on the page: its progress, and what to try when its time runs out."""

from dash import ALL, Input, callback, ctx, html, set_props

from pshs.case.edit import with_changes
from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import can_continue, longer_than, time_cap_text
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN
from pshs.jobs.storage.drafts import case_of
from pshs.presenters.figures.base import Figure
from pshs.presenters.figures.search import closing_in
from pshs.presenters.words import money
from pshs.studies.variants import Trace
from pshs.web.live.wiring import TAB
from pshs.web.parts.components import Child, Props, button, card, plot, row
from pshs.web.state.tabs import editing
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
        ways = [html.Span(f"More time cannot be had: {time_cap_text()}")]
    if case.is_ac:
        ways.append(button("Use the DC model", {"retry": "dc"}, size="xs"))
    return row(*ways, kind="ways")


def _continue_button(workspace: Workspace, run: Run) -> Child:
    """For a solve that has a schedule, but was stopped or ran out of time."""
    if run.notes.draft != workspace.draft or not can_continue(run):
        return None
    return button("Continue for longer", {"retry": "continue"}, size="xs")


def _words(trace: Trace, currency: str, running: bool) -> str:
    seconds, _, best, bound = trace[-1]
    when = "so far" if running else f"in {seconds:.0f} s"
    found = f"No schedule found {when}."
    if best is not None:
        found = f"The best schedule found {when} comes to {money(best)} {currency}."
    if bound is None:
        return found
    return f"{found} None can be below {money(bound)} {currency}."


def trace_worth_showing(run: Run) -> Trace:
    """Of a search that takes a while, unless it has ended on the optimum."""
    if (summary := answers.summary(run, MAIN)) and summary.status == "optimal":
        return []
    trace = [step for step in answers.trace(run, MAIN) if step.stage != "remedy"]
    return trace if trace and trace[-1].seconds >= _WORTH_SHOWING_S else []


def figure(run: Run, trace: Trace) -> Figure:
    case = case_of(run.notes.draft)
    name = "Cost" if case.weight == 1 and not case.seeks_benefit else "Objective"
    return closing_in(trace, f"{name} ({case.currency})")


def props(workspace: Workspace) -> dict[str, Props]:
    """The words of `progress_card`, and the button beside the headline, by component."""
    run, words, onward = workspace.run("solve"), "", None
    if run and (trace := trace_worth_showing(run)):
        words = _words(trace, case_of(run.notes.draft).currency, run.states[MAIN].active)
        onward = None if trace[-1].objective is None else _continue_button(workspace, run)
    return {"search-words": {"children": words}, "search-onward": {"children": onward}}


def connect() -> None:
    @callback(Input({"retry": ALL}, "n_clicks"), TAB, prevent_initial_call=True)
    def retry(clicks: list[int | None], tab: str) -> None:
        if not any(clicks):
            return
        with editing(tab) as workspace:
            if ctx.triggered_id["retry"] == "continue":
                workspace.continue_solve()
                return
            if ctx.triggered_id["retry"] == "dc":
                workspace.edit(
                    with_changes(workspace.case, [(("network", "model"), "dc")]).to_dict()
                )
            else:
                longer = longer_than(workspace.time_limit)
                workspace.settings = workspace.settings | {"time_limit": longer}
                set_props("time-limit", {"value": longer})
            workspace.solve()
