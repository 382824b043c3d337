"""The `point` of `GET /api/board`, which shows a point of the curve and changes nothing."""

from pshs.jobs.runs.specs import MAIN
from pshs.web.state.kinds import FRONT, SOLVE
from pshs.web.state.workspace import Workspace


def show_point(workspace: Workspace, position: str) -> None:
    """In this request's snapshot of the solve, the point's answer stands for all of its own."""
    if not position.isdecimal():
        return
    front, solve = workspace.run(FRONT), workspace.run(SOLVE)
    if front and solve and (parts := front.states["points"].points.get(int(position[:9]))):
        for name, state in solve.states.items():
            state.parts = parts if name == MAIN else {}
