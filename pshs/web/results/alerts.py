"""Why what is shown is not a schedule of the case as it stands, and what to do about it."""

from dash import ALL, Input, callback, ctx, dcc, get_relative_path, html

from pshs.case.edit import with_changes
from pshs.case.problems import InputError, Problem
from pshs.presenters import headline
from pshs.presenters.shown import Shown
from pshs.results.notices import Severity
from pshs.results.schema import Remedy
from pshs.web.live.wiring import TAB
from pshs.web.parts.components import Child, button, notice, row
from pshs.web.results import search
from pshs.web.state.shown import shown
from pshs.web.state.tabs import editing
from pshs.web.state.workspace import Workspace


def alerts(workspace: Workspace, current: Shown | None) -> list[Child]:
    found: list[Child] = [_errors(workspace.problems)] if workspace.problems else []
    if current is None:
        return found
    if current.stale and not _is_being_solved(workspace):
        advice = "" if workspace.problems else " Press Solve to bring them up to date."
        text = f"these results are from before your last edit.{advice}"
        found.append(notice(html.B("Stale: "), text, kind="warn stale-note"))
    result, ways_on = current.result, None
    if result.out_of_time and not result.has_schedule and not current.stale:
        ways_on = search.ways_on(workspace, current.case)
    for remark in headline.remarks(result, current.replay):
        if remark.severity == Severity.ERROR:
            found.append(notice(remark.text, ways_on, kind="bad"))
    if not current.stale:
        found += [_remedy(number, remedy) for number, remedy in enumerate(result.remedies)]
    return found


def _is_being_solved(workspace: Workspace) -> bool:
    run = workspace.run("solve")
    return run is not None and run.active and run.notes.draft == workspace.draft


def _errors(problems: list[Problem]) -> html.Div:
    count = f"{len(problems)} errors" if len(problems) > 1 else "an error"
    return notice(
        html.B(f"The case has {count}. "),
        html.Span(f"{problems[0]} ", className="elsewhere"),
        dcc.Link(
            "Fix it on the Case page.", href=get_relative_path("/case"), className="elsewhere"
        ),
        kind="bad",
    )


def _remedy(number: int, remedy: Remedy) -> html.Div:
    lead = html.B("Or: " if number else "The smallest change that gives one: ")
    apply = button("Apply", {"remedy": number}, main=not number, size="xs")
    return notice(row(html.Span([lead, " ".join(remedy.sentences)]), apply, kind="spread"))


def connect() -> None:
    @callback(Input({"remedy": ALL}, "n_clicks"), TAB, prevent_initial_call=True)
    def apply_remedy(clicks: list[int | None], tab: str) -> None:
        if not any(clicks):
            return
        with editing(tab) as workspace:
            current = shown(workspace)
            if current is None or current.stale:
                raise InputError("The case has changed since. Solve it again first.")
            remedy = current.result.remedies[ctx.triggered_id["remedy"]]
            changes = [(tuple(change.path), change.value) for change in remedy.changes]
            workspace.edit(with_changes(current.case, changes).to_dict())
            workspace.solve()
