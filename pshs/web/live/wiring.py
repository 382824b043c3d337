"""What callbacks listen to: the tab, its case, its runs and its buttons."""

import json
from collections.abc import Callable
from typing import Concatenate, ParamSpec

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback

from pshs.web.state.tabs import editing
from pshs.web.state.workspace import Slot, Workspace

TAB = State("tab", "data")
DRAFT = Input("draft", "data")  # fires when the case changes
SHOWN = Input("shown", "data")  # fires when there is another schedule to draw

States = ParamSpec("States")
Action = Callable[Concatenate[Workspace, States], None]


def script(name: str) -> ClientsideFunction:
    """A function of the scripts in `assets`."""
    return ClientsideFunction("pshs", name)


def view(name: str) -> dict[str, str]:
    """The id of a control whose value belongs to the view: it is remembered, and shared."""
    return {"view": name}


def prop_id(identity: dict[str, str]) -> str:
    """As Dash writes such an id in the page."""
    return json.dumps(identity, separators=(",", ":"), sort_keys=True)


def run_status(slot: Slot) -> Input:
    """Fires when the state of the slot's run changes."""
    return Input(f"run-status-{slot}", "data")


def run_output(slot: Slot) -> Input:
    """Fires when the slot's run has something new to draw."""
    return Input(f"run-output-{slot}", "data")


def on_click(identity: str, *states: State) -> Callable[[Action[States]], Action[States]]:
    """Call `action(workspace, *states)` on a click, with the workspace open for editing."""

    def register(action: Action[...]) -> Action[...]:
        @callback(Input(identity, "n_clicks"), TAB, *states, prevent_initial_call=True)
        def clicked(clicks: int | None, tab: str, *values: object) -> None:
            # Dash also calls this when the button first appears.
            if clicks:
                with editing(tab) as workspace:
                    action(workspace, *values)

        return action

    return register


def connect_run_bar(slot: Slot, *companions: Slot) -> None:
    """Bring `components.run_bar` to life. It also follows, and cancels, the `companions`."""
    clientside_callback(
        script("describeRun"),
        Output(f"{slot}-status", "children"),
        Output(f"{slot}-progress", "value"),
        Output(f"{slot}-bar", "className"),
        Output(f"{slot}-cancel", "children"),
        *(run_status(name) for name in (slot, *companions)),
    )

    @on_click(f"{slot}-cancel")
    def cancel(workspace: Workspace) -> None:
        for name in (slot, *companions):
            workspace.cancel(name)
