"""Panels: the parts of a page that follow its tab. All news reaches a page through them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from pshs.jobs.runs.run import Run
from pshs.jobs.storage.backend import digest, new_id
from pshs.presenters.figures.base import Drawing
from pshs.web.state.kinds import Kind
from pshs.web.state.workspace import Workspace

PANELS: dict[str, "Panel"] = {}


@dataclass(frozen=True)
class Chart:
    """One that `assets/charts.js` draws. It is sent only if its key has changed."""

    key: str = ""
    draw: Drawing = lambda: None
    keeps: str = ""  # It is not ready, so a figure whose key begins with this may stay.


Update = Mapping[str, dict[str, Any] | Chart]  # by component: its new props
Draw = Callable[[Workspace], Update]


@dataclass(frozen=True)
class Panel:
    name: str
    draw: Draw
    runs: tuple[Kind, ...]
    controls: tuple[str, ...]
    key: Callable[[Workspace], object]
    is_urgent: bool

    def version(self, workspace: Workspace) -> str:
        runs = [_progress(workspace.run(kind)) for kind in self.runs]
        reads = workspace.draft, runs, workspace.controls(*self.controls), self.key(workspace)
        return digest(reads)[:16]

    def mount(self) -> html.Div:
        """Its page holds this beside the components that it fills. A failure is told here."""
        token = new_id()
        marks: dict[str, Any] = {"data-mount": token}
        store = dcc.Store(id={"panel": self.name}, data=token)
        return html.Div([store, html.Div(id=f"{self.name}-failure")], className="mount", **marks)


def panel(
    name: str,
    *runs: Kind,
    controls: tuple[str, ...] = (),
    key: Callable[[Workspace], object] = lambda workspace: None,
    is_urgent: bool = False,
) -> Callable[[Draw], Panel]:
    """It is drawn again when the case, these runs, these controls or its `key` change.

    While a run goes on, only an urgent panel is drawn at every step of it.
    """

    def declare(draw: Draw) -> Panel:
        PANELS[name] = Panel(name, draw, runs, controls, key, is_urgent)
        return PANELS[name]

    return declare


def _progress(run: Run | None) -> object:
    return run and [run.id, [(state.active, state.keys) for state in run.states.values()]]
