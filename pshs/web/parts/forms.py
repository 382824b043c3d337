"""Boxes for the fields of a record, and reading what was typed in them.

Numbers are typed as text, and read on the server by the parser that grid cells use.
"""

from collections.abc import Iterator
from operator import ge, gt, le, lt
from typing import Any, get_args, get_origin

import dash_mantine_components as dmc
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from pshs.case.declaration import declaration_of
from pshs.case.fields import Record
from pshs.case.helpers import SHARES, Spec, parse_form
from pshs.case.problems import InputError, Raw
from pshs.formats.cells import typed_number, typed_numbers
from pshs.web.live.wiring import Id, view
from pshs.web.parts.components import select
from pshs.web.state.kinds import as_typed

LIVE: Raw = {"debounce": 400}  # for a form with no button: a value counts after a pause in typing
WHEN_LEFT: Raw = {"debounce": True}  # or on Enter
_IN_PERCENT = (*SHARES, "gap")
# Not a checkbox, as a view remembers and shares only a control's `value`.
_FLAG = {"off": "No", "on": "Yes"}
_BOUNDS = {"gt": (gt, "above"), "ge": (ge, "at least"), "lt": (lt, "below"), "le": (le, "at most")}


def box(label: str, identity: Id, value: object = None, **props: Any) -> dmc.TextInput:
    props = {"autoComplete": "off", **props}
    return dmc.TextInput(label=label, id=identity, value=_text(value), **props)


def field(prefix: str, model: type[Record], key: str, **props: Any) -> Component:
    """The control named `prefix` + `key`, labelled and explained from its declaration."""
    info, identity = model.model_fields[key], view(prefix + key)
    order = ["label", "input", "description"]
    props = {"description": info.description, "inputWrapperOrder": order, **props}
    if info.annotation is bool:
        props.pop("debounce", None)
        return select(
            _label(key, info), identity, _FLAG, value="on" if info.default else "off", **props
        )
    default = None if info.is_required() else shown_value(key, info.default)
    return box(_label(key, info), identity, props.pop("value", default), **props)


def shown_value(key: str, value: object) -> object:
    return 100 * value if key in _IN_PERCENT and isinstance(value, int | float) else value


def number(label: str, typed: object) -> float:
    try:
        value = typed_number(typed)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    return int(value) if value.is_integer() else value


def read(model: type[Record], form: Raw, prefix: str) -> Raw:
    """The fields that have been filled in, in the record's own units."""
    return {
        key: _value(key, info, form[prefix + key])
        for key, info in model.model_fields.items()
        if form.get(prefix + key) not in (None, "")
    }


def parse(model: type[Spec], form: Raw, prefix: str) -> Spec:
    return parse_form(model, read(model, form, prefix))


def _label(key: str, info: FieldInfo) -> str:
    """Money has no symbol here, as it is in the currency of the case or the prices."""
    unit = declaration_of(info).unit.replace("money/", "per ").replace("money", "")
    unit = "%" if key in _IN_PERCENT else unit
    return f"{info.title} ({unit})" if unit else str(info.title)


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return " ".join(map(_text, value))
    return "" if value is None else str(as_typed(value))


def _value(key: str, info: FieldInfo, typed: object) -> object:
    title, types = str(info.title), set(_types(info.annotation))
    if bool in types:
        return typed == "on"
    if not types & {int, float}:
        return typed
    if get_origin(info.annotation) is tuple:
        try:
            return typed_numbers(typed)
        except InputError as error:
            raise InputError(f"{title}: {error}") from None
    if key not in _IN_PERCENT:
        return number(title, typed)
    percent = number(title, str(typed).strip().removesuffix("%"))
    if key == "efficiency" and 0 < percent <= 1:
        raise InputError(f"{title}: is in percent. Did you mean {100 * percent:g}?")
    # The record's own error would speak of a share of 1.
    for rule in info.metadata:
        for name, (holds, words) in _BOUNDS.items():
            if (bound := getattr(rule, name, None)) is not None and not holds(percent, 100 * bound):
                raise InputError(f"{title}: must be {words} {100 * bound:g}%, not {percent:g}%.")
    return round(percent / 100, 12)


def _types(annotation: object) -> Iterator[object]:
    if isinstance(annotation, type):
        yield annotation
    for inner in get_args(annotation):
        yield from _types(inner)
