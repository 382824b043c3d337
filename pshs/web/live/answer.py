"""The frame around every answer: its Start and Cancel, and whether it is current and complete."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from dash import Input, Output, callback, ctx, dcc, html

from pshs.case.problems import InputError
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.states import Phase
from pshs.jobs.runs.status import RunStatus, status
from pshs.web.live.panels import Panel, Update, panel
from pshs.web.live.wiring import CONTEXT, DRAFT, Action, on_click, view, workspace_of
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.state.kinds import SOLVE, Kind
from pshs.web.state.shown import Answer, answer, changed_since
from pshs.web.state.workspace import Workspace


def start(workspace: Workspace, kind: Kind, **given: object) -> None:
    """Inputs that are refused are kept, and the frame says what is wrong with them."""
    try:
        workspace.start(kind, **given)
    except InputError as error:
        form = _inputs(workspace, kind)
        workspace.refused[kind.name] = {"message": str(error), "form": form, "given": given}


def _inputs(workspace: Workspace, kind: Kind) -> list[object]:
    """A refusal holds until one of these changes."""
    return [workspace.draft, workspace.runs.get(SOLVE.name), kind.form(workspace)]


def run_bar(name: str) -> html.Div:
    parts = [
        html.Progress(id=f"{name}-progress", max="1", **ui.labelled("Progress")),
        html.Span(id=f"{name}-status", role="status"),
        ui.button("Cancel", f"{name}-cancel", className="cancel"),
    ]
    return html.Div(parts, id=f"{name}-bar", className="run")


def bar_props(name: str, now: RunStatus | None) -> Update:
    state = "" if now is None else "active" if now.state.is_active else now.state
    return {
        f"{name}-status": {"children": now.text if now else ""},
        f"{name}-progress": {"value": str(now.share if now else 0)},
        f"{name}-bar": {"className": f"run {state}".strip()},
        # Once there is a schedule to keep, nothing is lost by ending the run.
        f"{name}-cancel": {"children": "Stop" if now and now.schedule else "Cancel"},
    }


def stale_notice(workspace: Workspace, kind: Kind, found: Answer, button: str) -> Child:
    """Not while the answer to the present inputs is on its way."""
    latest = found.latest
    if not found.stale or (latest and latest.active and not changed_since(workspace, kind, latest)):
        return None
    advice = f" Press {button} to update them." if button and not workspace.problems else ""
    text = f"these results are from before you changed {found.stale}.{advice}"
    return ui.notice(html.B("Stale: "), text, kind="warn stale-note")


class Frame:
    """`button` names its Start button. With none, its page starts it."""

    def __init__(self, kind: Kind, button: str = "") -> None:
        self.kind, self._button, self._is_live = kind, button, False
        key = self._state_key
        self._panels = [panel(f"{kind.name}-state", controls=kind.controls, key=key)(self._state)]
        on_click(f"{kind.name}-cancel")(lambda workspace: workspace.cancel(kind))
        if button:
            on_click(f"{kind.name}-start")(self._start)

    def controls(self) -> html.Div:
        name = self.kind.name
        button = ui.button(self._button, f"{name}-start", main=True) if self._button else None
        is_hidden = self._is_live or not button
        return html.Div(
            [button, run_bar(name)], id=f"{name}-controls", className="row start", hidden=is_hidden
        )

    def layout(self, *children: Child) -> html.Div:
        """`children` are for the page's own panels to fill. They are dimmed with the rest."""
        name = self.kind.name
        parts = [
            html.Div(id=f"{name}-notices", className="stack", role="status"),
            html.Div(id=f"{name}-body", className="stack dims"),
            html.Div(list(children), className="stack dims"),
            *(each.mount() for each in self._panels),
            dcc.Store(id=f"{name}-asked"),
        ]
        return html.Div(parts, id=f"{name}-answer", className="frame")

    def body(
        self, *controls: str, key: Callable[[Workspace], object] = lambda workspace: None
    ) -> Callable[[Callable[[Workspace, Run | None], Children]], Panel]:
        """For `draw(workspace, run)`. The run is None while there is nothing to draw."""

        def declare(draw: Callable[[Workspace, Run | None], Children]) -> Panel:
            name, reads = f"{self.kind.name}-body", (*controls, self.kind.subject)

            @panel(name, self.kind, controls=tuple(filter(None, reads)), key=key)
            def update(workspace: Workspace) -> Update:
                return {name: {"children": draw(workspace, answer(workspace, self.kind).drawn)}}

            self._panels.append(update)
            return update

        return declare

    def live(self, controls: Sequence[str]) -> Callable[[Action], Action]:
        """For `begin(workspace, is_edit)`, called when the page opens or its inputs change."""
        self._is_live = True

        def register(begin: Action) -> Action:
            inputs = [Input(view(name), "value") for name in controls]

            @callback(Output(f"{self.kind.name}-asked", "data"), *inputs, DRAFT, *CONTEXT)
            def follow(*arguments: Any) -> None:
                with workspace_of(arguments) as workspace:
                    latest = answer(workspace, self.kind).latest
                    if latest is None or changed_since(workspace, self.kind, latest):
                        begin(workspace, isinstance(ctx.triggered_id, dict))

            return begin

        return register

    def _start(self, workspace: Workspace) -> None:
        start(workspace, self.kind, **workspace.given(self.kind) if self._is_live else {})

    def _state_key(self, workspace: Workspace) -> object:
        run, kind = workspace.run(self.kind), self.kind
        now = run and [status(run).model_dump(), kind.has_answer(run)]
        return [now, workspace.refused.get(kind.name), _inputs(workspace, kind)]

    def _state(self, workspace: Workspace) -> Update:
        found, name = answer(workspace, self.kind), self.kind.name
        now = status(found.latest) if found.latest else None
        notices = list(filter(None, self._notices(workspace, found)))
        is_working = bool(now and now.state.is_active)
        looks = {"stale": found.stale or found.is_awaited, "working": is_working}
        # A live answer starts by itself, and needs its button only when something went wrong.
        has_button = self._button and (notices or not self._is_live)
        row = ui.classes("row start", {"bare": not has_button})
        return {
            **bar_props(name, now),
            f"{name}-controls": {"hidden": not (has_button or is_working), "className": row},
            f"{name}-notices": {"children": notices},
            f"{name}-answer": {"className": ui.classes("frame", looks)},
        }

    def _notices(self, workspace: Workspace, found: Answer) -> Iterator[Child]:
        refused = workspace.refused.get(self.kind.name)
        if refused and refused["form"] == _inputs(workspace, self.kind):
            yield ui.notice(refused["message"], kind="bad lines")
            return
        yield from shortcomings(found)
        yield stale_notice(workspace, self.kind, found, self._button)


def shortcomings(found: Answer) -> Iterator[Child]:
    """Of a run that has ended."""
    run, drawn = found.latest, found.drawn
    if run is None or run.active:
        return
    now, total = status(run), len(run.jobs)
    done = Counter(state.state for state in run.states.values())[Phase.DONE]
    if done < total:
        kept = "" if drawn is None else " What you had before is kept."
        if drawn is run:
            count = f": {done} of {total} solves finished" if total > 2 else ""
            kept = f" The results are incomplete{count}."
        yield ui.notice(now.text + kept, kind="bad lines" if now.state == Phase.FAILED else "warn")
    if late := sum(state.out_of_time for state in run.states.values()):
        which = f"{late} of {total} solves" if total > 1 else "It"
        text = f"{which} reached the time limit, so the results may not be the best possible."
        advice = " You can raise the limit under Settings."
        yield ui.notice(html.B("Out of time: "), text + advice, kind="warn")
