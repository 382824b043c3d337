"""Compact controls for the figures of a plant and of its costs."""

from collections.abc import Sequence

import dash_mantine_components as dmc
from dash import ALL, Input, State
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from pshs.case.declaration import declaration_of
from pshs.case.helpers import parse_form
from pshs.case.problems import Raw
from pshs.studies.investment import Costs
from pshs.web.live.wiring import view
from pshs.web.parts import components as ui

_PAUSE_MS = 400
VIEW_IDS = State({"view": ALL}, "id")
VIEW_VALUES = State({"view": ALL}, "value")


def label_of(info: FieldInfo) -> str:
    """Money has no symbol here, as it is in the currency of the prices."""
    unit = declaration_of(info).unit.replace("money/", "per ").replace("money", "")
    return f"{info.title} ({unit})" if unit else str(info.title)


def live_number(identity: ui.Id, info: FieldInfo, **props: object) -> Component:
    """For a form with no button: its value counts after a pause in typing."""
    return number(identity, info, debounce=_PAUSE_MS, **props)


def number(identity: ui.Id, info: FieldInfo, **props: object) -> Component:
    props = _described(info) | props
    value = props.pop("value", None if info.is_required() else info.default)
    return ui.number(label_of(info), identity, value, **props)


def text(identity: ui.Id, info: FieldInfo, **props: object) -> dmc.TextInput:
    """Its value counts once it is left, or on Enter."""
    props = _described(info) | {"value": ""} | props
    return dmc.TextInput(id=identity, label=label_of(info), debounce=True, **props)


class CostForm:
    """One page's controls for `Costs`. Their values are remembered."""

    def __init__(self, page: str) -> None:
        self._ids = [view(f"{page}-cost.{name}") for name in Costs.model_fields]
        self.inputs = [Input(identity, "value") for identity in self._ids]
        self.states = [State(identity, "value") for identity in self._ids]

    def layout(self) -> Component:
        return ui.row(*map(live_number, self._ids, Costs.model_fields.values()), kind="fields")


def costs_in(values: Sequence[object]) -> Costs | None:
    """None until both costs are given. `values` are those of a `CostForm`."""
    given = filled(dict(zip(Costs.model_fields, values, strict=True)))
    return parse_form(Costs, given) if {"cost_per_kw", "cost_per_kwh"} <= given.keys() else None


def filled(values: Raw) -> Raw:
    return {name: value for name, value in values.items() if value not in ("", None)}


def _described(info: FieldInfo) -> ui.Props:
    return {"description": info.description, "inputWrapperOrder": ["label", "input", "description"]}
