"""A control for each of a method's own settings, and the settings that they hold."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from pshs.case.fields import Record
from pshs.case.problems import Raw
from pshs.methods.protocol import PublishedSettings
from pshs.web.live.wiring import view
from pshs.web.parts import components as ui

_CHOSEN_ELSEWHERE = {"scalarisation", *PublishedSettings.model_fields}
# Not a checkbox, as a view remembers and shares only a control's `value`.
_FLAG = {"on": "On", "off": "Off"}


def settings_form(owner: str, model: type[Record]) -> html.Div:
    controls = [
        _control(f"{owner}.{key}", info)
        for key, info in model.model_fields.items()
        if key not in _CHOSEN_ELSEWHERE
    ]
    return ui.row(*controls or [ui.hint("It has none.")], kind="fields")


def _control(name: str, info: FieldInfo) -> Component:
    if info.annotation is not bool:
        return ui.field_input(view(name), info, size="xs")
    return ui.select(
        str(info.title),
        view(name),
        _FLAG,
        value="on" if info.default else "off",
        description=info.description,
        inputWrapperOrder=["label", "input", "description"],
        size="xs",
    )


def settings_from(
    owner: str, model: type[Record], controls: Sequence[Raw], values: Sequence[object]
) -> Raw:
    flags = {key for key, info in model.model_fields.items() if info.annotation is bool}
    held = ui.field_values(controls, values, "view", f"{owner}.")
    return {key: value == "on" if key in flags else value for key, value in held.items()}
