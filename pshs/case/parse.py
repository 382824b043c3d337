"""From raw JSON values to a checked case, with every error reported at once."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from pshs.case.checks import find_contradictions
from pshs.case.problems import InputError, Path, Problem, locate
from pshs.case.schema import FORMAT, Case

Model = TypeVar("Model", bound=BaseModel)

_EXPECTATIONS = {
    "float_type": "must be a number",
    "float_parsing": "must be a number",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "tuple_type": "must be a list",
    "list_type": "must be a list",
    "model_type": "must be an object with named fields",
    "dict_type": "must be an object with named fields",
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "literal_error": "must be {expected}",
    "value_error": "{error}",
}
_REMARKS = {
    "missing": "is missing.",
    "string_too_short": "must not be empty.",
    "string_too_long": "is longer than the limit of {max_length} characters.",
    "too_short": "needs at least {min_length} entry.",
    "too_long": "has more than the limit of {max_length:,} entries.",
}


def parse_case(data: Any) -> Case:
    """Check `data` and return it as a case, or raise `InputError` with all its problems."""
    if not isinstance(data, dict):
        raise InputError("A case must be a JSON object with keys such as period_hours and loads.")
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        newer = f"is {version}, but this pshs reads up to {FORMAT}. Upgrade pshs to open it."
        raise InputError([locate(data, ("format",), newer)])
    problems: list[Problem] = []
    try:
        case = Case.model_validate(data)
    except ValidationError as error:
        problems = list(_describe(Case, data, error))
        case = _salvage(Case, data, (), [problem.path for problem in problems])
    found = find_contradictions(case, partial=bool(problems))
    problems += [locate(data, path, message) for path, message in found]
    if problems:
        raise InputError(problems)
    return case


def parse_record(model: type[Model], data: Any) -> Model:
    """Validate any other record, with errors worded as for a case."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(_describe(model, data, error)) from None


def nested_model(annotation: Any) -> type[BaseModel] | None:
    """The record type inside an annotation such as `tuple[Bus, ...]` or `Mode | None`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(nested_model, get_args(annotation))), None)


def _describe(model: type[BaseModel], data: Any, error: ValidationError) -> Iterator[Problem]:
    details = error.errors(include_url=False)
    parents = {detail["loc"][:n] for detail in details for n in range(len(detail["loc"]))}
    for detail in details:
        # A list whose entries all failed is also reported as too short, which misleads.
        if not (detail["type"] == "too_short" and detail["loc"] in parents):
            yield locate(data, detail["loc"], _word(model, detail))


def _word(model: type[BaseModel], detail: Mapping[str, Any]) -> str:
    kind, context, given = detail["type"], detail.get("ctx", {}), detail["input"]
    if kind == "extra_forbidden":
        return _unknown_key(model, detail["loc"])
    if kind in _REMARKS:
        return _REMARKS[kind].format(**context)
    if given is None:
        return "is empty."
    shown = repr(given) if isinstance(given, str | float | bool) or _is_short(given) else "that"
    shown = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}.get(shown, shown)[:60]
    if shown in ("NaN", "Infinity", "-Infinity"):
        kind = "finite_number"
    if kind in _EXPECTATIONS:
        return f"{_EXPECTATIONS[kind].format(**context)}, not {shown}."
    return f"{detail['msg']}."


def _is_short(value: object) -> bool:
    return isinstance(value, int) and abs(value) < 10**30


def _unknown_key(model: type[BaseModel], path: Path) -> str:
    for key in path[:-1]:
        if isinstance(key, str) and key in model.model_fields:
            model = nested_model(model.model_fields[key].annotation) or model
    nearest = difflib.get_close_matches(str(path[-1])[:100].lower(), model.model_fields, 1, 0.0)
    return "is not a known key." + (f" Did you mean {nearest[0]}?" if nearest else "")


def _salvage(model: type[Model], data: Any, path: Path, faults: Sequence[Path]) -> Model:
    """Keep the sound fields, so that cross-checks can run. Reading a faulty one raises."""
    if not faults:
        return model.model_validate(data)
    record = model.model_construct()
    if not isinstance(data, dict):
        record.__dict__.clear()
        return record
    for name, info in model.model_fields.items():
        here = (*path, name)
        inside = [fault for fault in faults if fault[: len(here)] == here]
        child, value = nested_model(info.annotation), data.get(name)
        if here in inside or (inside and child is None):
            record.__dict__.pop(name, None)
        elif child and isinstance(value, dict):
            record.__dict__[name] = _salvage(child, value, here, inside)
        elif child and value:
            by_row: dict[str | int, list[Path]] = {}
            for fault in inside:
                by_row.setdefault(fault[len(here)], []).append(fault)
            record.__dict__[name] = tuple(
                _salvage(child, row, (*here, i), by_row.get(i, [])) for i, row in enumerate(value)
            )
        elif name in data:
            record.__dict__[name] = value
    return record
