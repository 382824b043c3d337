"""Why what is shown is not a final schedule of the case as it stands, and what to do about it."""

from dash import ALL, dcc, get_relative_path, html

from pshs.case.edit import with_changes
from pshs.case.problems import InputError, Problem
from pshs.case.schema import Case
from pshs.case.titles import titled
from pshs.presenters import headline
from pshs.presenters.shown import Shown
from pshs.results.notices import Severity
from pshs.results.schema import Remedy
from pshs.web.live.answer import shortcomings, stale_notice
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import on_click
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, button, notice, row
from pshs.web.results import search
from pshs.web.state.kinds import SOLVE
from pshs.web.state.shown import answer, shown, shown_version
from pshs.web.state.workspace import Workspace


def alerts(workspace: Workspace, current: Shown | None) -> list[Child]:
    found: list[Child] = [_errors(workspace.problems)] if workspace.problems else []
    if current is None:
        return found
    if stale := stale_notice(workspace, SOLVE, answer(workspace, SOLVE), "Solve"):
        found.append(stale)
    result, ways_on = current.result, None
    if result.out_of_time and not result.has_schedule and not current.stale:
        ways_on = search.ways_on(workspace, current.case)
    for remark in headline.remarks(result, current.replay):
        if remark.severity == Severity.ERROR:
            found.append(notice(remark.text, ways_on, kind="bad"))
    if not current.stale:
        found += [_remedy(number, remedy) for number, remedy in enumerate(result.remedies)]
    changed = {change.path[0] for remedy in result.remedies for change in remedy.changes}
    is_capped = current.case.emission_cap_kg is not None and "emission_cap_kg" not in changed
    if is_capped and result.status == "infeasible" and not current.stale:
        found.append(notice("The case has an emission cap. Without it, there may be a schedule."))
    return found


def frame(*children: Child) -> html.Div:
    """For a page that is about the schedule, and has no headline to say how final that is."""
    parts = [
        html.Div(id="schedule-notices", className="stack", role="status"),
        html.Div(list(children), id="schedule-body", className="stack dims", hidden=True),
        _state.mount(),
    ]
    return html.Div(parts, id="schedule", className="frame working")


@panel("schedule", key=shown_version)
def _state(workspace: Workspace) -> Update:
    current, found = shown(workspace), answer(workspace, SOLVE)
    notices, is_drawn = alerts(workspace, current), bool(current and current.is_verified)
    is_working = bool(found.latest and found.latest.active)
    if is_drawn or current is None:
        notices += shortcomings(found)
    if is_drawn and current and current.improving:
        notices.append(notice("The search is still running. This is its best schedule so far."))
    if not (notices or is_drawn):
        notices.append(ui.empty("Solving…" if is_working else "Press Solve to see this page."))
    looks = {"stale": current and current.stale, "working": is_working}
    return {
        "schedule": {"className": ui.classes("frame", looks)},
        "schedule-notices": {"children": notices},
        "schedule-body": {"hidden": not is_drawn},
    }


def _errors(problems: list[Problem]) -> html.Div:
    count = f"{len(problems)} errors" if len(problems) > 1 else "an error"
    return notice(
        html.B(f"The case has {count}. "),
        html.Span(f"{titled(Case, problems[0])} ", className="elsewhere"),
        dcc.Link(
            "Fix it on the Case page.", href=get_relative_path("/case"), className="elsewhere"
        ),
        kind="bad",
    )


def _remedy(number: int, remedy: Remedy) -> html.Div:
    lead = html.B("Or: " if number else "The smallest change that gives a schedule: ")
    apply = button("Apply", {"remedy": number}, main=not number, size="xs")
    return notice(row(html.Span([lead, " ".join(remedy.sentences)]), apply, kind="spread"))


@on_click({"remedy": ALL})
def _apply_remedy(workspace: Workspace, number: int) -> None:
    current = shown(workspace)
    if current is None or current.stale or number >= len(current.result.remedies):
        raise InputError("The case has changed since that advice. Solve it again first.")
    changes = [(tuple(each.path), each.value) for each in current.result.remedies[number].changes]
    workspace.edit(with_changes(current.case, changes).to_dict(), solve=True)
