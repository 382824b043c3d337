"""The what-if sliders. Each reads its value from the case, and edits the case when released."""

import math

import dash_mantine_components as dmc
from dash import ALL, Input, State, callback, clientside_callback, html

from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.jobs.storage.drafts import case_of, problems_of
from pshs.presenters.shown import Shown
from pshs.presenters.story import no_effect
from pshs.presenters.words import quantity
from pshs.studies.parameters import PARAMETERS, with_parameters
from pshs.web.live.wiring import TAB, script
from pshs.web.state.tabs import editing
from pshs.web.state.workspace import Workspace


def layout() -> html.Div:
    def slider(name: str) -> html.Div:
        label = html.Div(
            [html.Span(PARAMETERS[name].title), html.B(id={"knob-text": name})],
            className="knob-label",
        )
        control = dmc.Slider(
            id={"knob": name},
            thumbLabel=PARAMETERS[name].title,
            updatemode="mouseup",
            size="sm",
            thumbSize=18,
        )
        note = html.P(id={"knob-note": name}, className="knob-note", role="status")
        return html.Div(
            [label, control, note],
            id={"knob-box": name},
            className=f"knob knob-{name}",
            hidden=True,
        )

    return html.Div([*map(slider, PARAMETERS)], id="knobs", className="knobs")


def scale(name: str, case: Case, origin: Case) -> Raw | None:
    """Value, range and step. The range follows the case as opened, so that it stays put."""
    parameter = PARAMETERS[name]
    now = parameter.read(case)
    if now is None:
        return None
    low, high = parameter.usual_range(parameter.read(origin) or now)
    step = 10.0 ** math.floor(math.log10((high - low) / 15))
    low, high = (
        math.floor(min(low, now) / step + 1e-9) * step,
        math.ceil(max(high, now) / step - 1e-9) * step,
    )
    unit = parameter.unit_in(case)
    limits = {
        "min": round(low, 10) or (0 if parameter.usual_range(now)[0] == 0 else step),
        "max": round(high, 10),
        "step": step,
    }
    return {"value": float(f"{now:.6g}"), **limits, "text": quantity(now, unit, 3)}


def settings(workspace: Workspace, current: Shown | None) -> dict[str, Raw | None]:
    """By slider, or nothing while the case has errors. One that the case lacks has None."""
    if workspace.problems:
        return {}
    case = workspace.case
    origin = case if problems_of(workspace.origin) else case_of(workspace.origin)
    knobs = {name: scale(name, case, origin) for name in PARAMETERS}
    if current and not (current.stale or current.picked or current.improving):
        name, note = no_effect(current.solved, current.before) or ("", "")
        if knob := knobs.get(name):
            knob["note"] = note
    return knobs


def connect() -> None:
    # In the browser, so that a slider that is being set is told apart from one being moved.
    knobs = {"knob": ALL}
    clientside_callback(script("moveKnob"), Input(knobs, "value"), State(knobs, "id"))

    @callback(Input("knob-move", "data"), TAB, prevent_initial_call=True)
    def turn(move: Raw, tab: str) -> None:
        name, value = move.get("name"), move.get("value")
        if name not in PARAMETERS or not isinstance(value, int | float):
            raise InputError("That is not a slider's value.")
        with editing(tab, by=name) as workspace:
            workspace.edit(with_parameters(workspace.case, {name: value}).to_dict())
