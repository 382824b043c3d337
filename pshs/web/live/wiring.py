"""The callbacks that change a tab: each gets its workspace, with the controls' values."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from dash import (
    ALL,
    ClientsideFunction,
    Input,
    State,
    callback,
    ctx,
    get_relative_path,
    set_props,
    strip_relative_path,
)

from pshs.case.problems import Raw
from pshs.web.state.tabs import editing
from pshs.web.state.workspace import Workspace

Id = str | dict[str, Any]
Action = Callable[..., None]

TAB = State("tab", "data")
DRAFT = Input("draft", "data")  # fires when the case changes
# What `workspace_of` reads. They come last among a callback's arguments.
CONTEXT = (State({"view": ALL}, "value"), State("controls", "data"), State("url", "pathname"), TAB)


def script(name: str) -> ClientsideFunction:
    """A function of the scripts in `assets`."""
    return ClientsideFunction("pshs", name)


def view(name: str) -> dict[str, str]:
    """The id of a control whose value belongs to the view: it is remembered, and shared."""
    return {"view": name}


def id_text(identity: Id) -> str:
    """As Dash writes it in the page."""
    if isinstance(identity, str):
        return identity
    return json.dumps(identity, separators=(",", ":"), sort_keys=True)


def visible_controls() -> Raw:
    return {each["id"]["view"]: each.get("value") for each in ctx.states_list[-len(CONTEXT)]}


@contextmanager
def workspace_of(arguments: tuple[Any, ...]) -> Iterator[Workspace]:
    """Open for editing. The page's own controls count first, as their store may lag behind."""
    *_, remembered, path, tab = arguments
    with editing(tab) as workspace:
        workspace.view = (remembered or {}) | visible_controls()
        workspace.page = f"/{strip_relative_path(path) or ''}"
        yield workspace


def on_change(*dependencies: Input | State) -> Callable[[Action], Action]:
    """Call `action(workspace, *values)` when an input changes."""
    inputs = sum(isinstance(each, Input) for each in dependencies)

    def register(action: Action) -> Action:
        @callback(*dependencies, *CONTEXT, prevent_initial_call=True)
        def changed(*arguments: Any) -> None:
            # Dash also calls this when an input first appears, with no value.
            if any(value is not None and value != [] for value in arguments[:inputs]):
                with workspace_of(arguments) as workspace:
                    action(workspace, *arguments[: len(dependencies)])

        return action

    return register


def on_click(identity: Id, *states: State) -> Callable[[Action], Action]:
    """Call `action(workspace, *states)`. For a family of buttons, the id's values come first."""

    def register(action: Action) -> Action:
        @callback(Input(identity, "n_clicks"), *states, *CONTEXT, prevent_initial_call=True)
        def clicked(*arguments: Any) -> None:
            # When a family is drawn again, Dash names all of it, with the clicks that it had.
            if len(ctx.triggered) == 1 and ctx.triggered[0]["value"]:
                which = [] if isinstance(identity, str) else [ctx.triggered_id[k] for k in identity]
                with workspace_of(arguments) as workspace:
                    action(workspace, *which, *arguments[1 : 1 + len(states)])

        return action

    return register


def choose(workspace: Workspace, values: Raw) -> None:
    """Set controls of the page that is open."""
    workspace.view |= values
    for name, value in values.items():
        set_props(view(name), {"value": value})


def turn_to(workspace: Workspace, page: str, values: Raw | None = None) -> None:
    """Go to another page, with its controls at these values."""
    set_props("controls", {"data": workspace.view | (values or {})})
    set_props("url", {"href": get_relative_path(page)})
