"""The schema as flat columns, for grids, workbooks and docs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from pshs.case.parse import nested_model


@dataclass(frozen=True)
class Column:
    """One field, with the fields of nested records spelled out: ("fuel", "linear")."""

    path: tuple[str, ...]
    kind: str  # number, whole, flag, text, choice, series, list or records
    title: str
    unit: str
    meaning: str
    default: Any
    required: bool
    options: tuple[str, ...] = ()
    record: type[BaseModel] | None = None

    @property
    def name(self) -> str:
        return ".".join(self.path)


def unit_label(unit: str, currency: object, volume_unit: object) -> str:
    """Put the case's own labels in for "money" and "volume"."""
    pieces = (piece.replace("volume", str(volume_unit)) for piece in unit.split("money"))
    return str(currency).join(pieces)


@cache
def columns_of(model: type[BaseModel]) -> tuple[Column, ...]:
    return tuple(_columns(model, (), "", ""))


def _columns(
    model: type[BaseModel], path: tuple[str, ...], lead: str, outer_unit: str
) -> Iterator[Column]:
    for name, info in model.model_fields.items():
        extra: Any = info.json_schema_extra
        unit, types = extra["unit"].replace("*", outer_unit), _types(info.annotation)
        record = nested_model(info.annotation)
        if record and tuple not in types:
            yield from _columns(record, (*path, name), str(info.title) if unit else "", unit)
            continue
        options = get_args(info.annotation) if get_origin(info.annotation) is Literal else ()
        if tuple in types:
            kind = "records" if record else "series" if extra["series"] else "list"
        else:
            kinds = {float: "number", int: "whole", bool: "flag", str: "text"}
            kind = next((kinds[each] for each in kinds if each in types), "choice")
        title = f"{lead} {str(info.title).lower()}" if lead else str(info.title)
        default = None if info.is_required() else info.default
        meaning = str(info.description)
        yield Column(
            (*path, name), kind, title, unit, meaning, default, info.is_required(), options, record
        )


def _types(annotation: Any) -> set[Any]:
    """Every type that an annotation mentions."""
    if get_origin(annotation) is Literal:
        return set()
    own = get_origin(annotation) or annotation
    return ({own} if isinstance(own, type) else set()).union(*map(_types, get_args(annotation)))
