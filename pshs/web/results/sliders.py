"""The what-if sliders. Each reads its value from the case, and edits the case when released."""

import math

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, clientside_callback, dcc, html

from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.jobs.storage.drafts import case_of, problems_of
from pshs.presenters.story import no_effect
from pshs.presenters.words import mass_unit, quantity
from pshs.studies.parameters import (
    PARAMETERS,
    Parameter,
    kind_of,
    parameter_named,
    parameters_in,
    with_parameters,
)
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, on_change, on_click, script, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child
from pshs.web.state.kinds import SOLVE
from pshs.web.state.shown import shown
from pshs.web.state.workspace import Workspace

_ITEMS = {"efficiency": "plant", "reservoir": "reservoir", "plant": "plant"}  # what each acts on


def layout() -> html.Div:
    stores = [dcc.Store(id=name) for name in ("knobs-wanted", "knob-move", "knobs-set")]
    parts = [*map(_slider, PARAMETERS), html.Div(id="cap"), *stores, _sliders.mount()]
    return html.Div(parts, id="knobs", className="knobs")


def _slider(name: str) -> html.Div:
    title = PARAMETERS[name].title
    label = html.Div([html.Span(title), html.B(id={"knob-text": name})], className="knob-label")
    control = dmc.Slider(
        id={"knob": name}, thumbLabel=title, updatemode="mouseup", size="sm", thumbSize=18
    )
    note = html.P(id={"knob-note": name}, className="knob-note", role="status")
    parts = [label, _item_picker(name) if name in _ITEMS else None, control, note]
    return html.Div(parts, id={"knob-box": name}, className=f"knob knob-{name}", hidden=True)


def _item_picker(name: str) -> Child:
    label = ui.labelled(f"{PARAMETERS[name].title}: which {_ITEMS[name]}")
    return ui.select("", view(f"item.{name}"), {}, size="xs", display="none", **label)


def scale(parameter: Parameter, case: Case, origin: Case) -> Raw:
    """Value, range and step. The range follows the case as opened, so that it stays put."""
    now = parameter.value_in(case)
    ends = parameter.usual_range(parameter.read(origin) or now)
    now, low, high = (value * parameter.shown_scale for value in (now, *ends))
    step = 10.0 ** math.floor(math.log10((high - low) / 15))
    lowest = round(math.floor(min(low, now) / step + 1e-9) * step, 10)
    highest = round(math.ceil(max(high, now) / step - 1e-9) * step, 10)
    limits = {"min": lowest or (step if low else 0), "max": highest, "step": step}
    text = quantity(now, parameter.unit_in(case), 3)
    return {"value": float(f"{now:.6g}"), **limits, "text": text}


@panel("sliders", SOLVE, controls=("item.",), key=lambda workspace: workspace.moved_at)
def _sliders(workspace: Workspace) -> Update:
    """They are disabled while the case has errors. One that the case lacks is None."""
    knobs: Raw = {}
    wanted = {"draft": workspace.draft, "moved_at": workspace.moved_at, "knobs": knobs}
    update: dict[str, Raw] = {"knobs-wanted": {"data": wanted}, "cap": {"children": None}}
    if workspace.problems:
        return update
    case, current = workspace.case, shown(workspace)
    origin = case if problems_of(workspace.origin) else case_of(workspace.origin)
    is_final = current and not (current.stale or current.improving)
    idle, note = (current and is_final and no_effect(current.solved, current.before)) or ("", "")
    offered = parameters_in(case)
    for name in PARAMETERS:
        items = {key: each.item for key, each in offered.items() if kind_of(key) == name}
        chosen = workspace.view.get(f"item.{name}")
        key = str(chosen) if chosen in items else next(iter(items), "")
        knobs[name] = scale(offered[key], case, origin) | {"parameter": key} if key else None
        if key and key == idle:
            knobs[name]["note"] = note
        if name in _ITEMS:
            update[id_text(view(f"item.{name}"))] = _picker_props(items, key, chosen)
    return update | {"cap": {"children": _cap(case)}}


def _picker_props(items: dict[str, str], key: str, chosen: object) -> Raw:
    if not items.get(key):
        return {"display": "none"}
    return {"display": "block", **ui.offer(items, key, chosen)}


def _cap(case: Case) -> Child:
    """A picked point sets it, and it holds whatever the sliders do."""
    if case.emission_cap_kg is None:
        return None
    kg, unit = mass_unit(case.emission_cap_kg)
    words = [html.Span("Emission cap"), html.B(quantity(case.emission_cap_kg / kg, unit))]
    remove = ui.button("Remove the cap", "remove-cap", size="compact-xs")
    return html.Div([html.Div(words, className="knob-label"), remove])


@on_click("remove-cap")
def _remove_cap(workspace: Workspace) -> None:
    workspace.edit(workspace.case.model_copy(update={"emission_cap_kg": None}).to_dict())


@on_change(Input("knob-move", "data"))
def _turn(workspace: Workspace, move: Raw) -> None:
    key, value, at = str(move.get("name")), move.get("value"), move.get("at")
    if isinstance(at, int | float):
        if at < workspace.moved_at:  # A later move has overtaken it.
            return
        workspace.moved_at = at
    if kind_of(key) not in PARAMETERS or not isinstance(value, int | float):
        raise InputError("That is not a slider's value.")
    value = float(f"{value / parameter_named(key).shown_scale:.10g}")
    workspace.edit(with_parameters(workspace.case, {key: value}).to_dict())


clientside_callback(
    script("setKnobs"),
    Output("knobs-set", "data"),  # Without an output, a new page would not call it.
    Input("knobs-wanted", "data"),
    State({"panel": "sliders"}, "data"),
)
clientside_callback(script("moveKnob"), Input({"knob": ALL}, "value"), State({"knob": ALL}, "id"))
