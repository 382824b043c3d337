"""Opening a case by name, file or raw values."""

import os
from pathlib import Path
from typing import Any

from pshs.case.parse import parse_case
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.folders import bundled_folder
from pshs.formats.text import parse_json, read_bytes

DEFAULT_CASE = "twelve-bus"


def bundled_names() -> list[str]:
    names = (path.stem for path in bundled_folder("data").glob("*.json"))
    return sorted(names, key=lambda name: (not name.startswith(DEFAULT_CASE), name))


def bundled_case(name: str) -> Case:
    """A bundled case. Unlike `load_case`, it is safe to call with a visitor's text."""
    if name not in bundled_names():
        known = ", ".join(bundled_names())
        raise InputError(f"There is no file or bundled case named {name!r}. Bundled: {known}.")
    return load_case(bundled_folder("data") / f"{name}.json")


def load_case(path_or_name: str | os.PathLike[str] | dict[str, Any]) -> Case:
    """Open a case file, a bundled case by name, or a dict shaped like a case file.

    Raises `InputError`, listing every problem by item and field.
    """
    if isinstance(path_or_name, dict):
        return parse_case(path_or_name)
    path = Path(path_or_name)
    if not os.path.isfile(path) and not path.suffix and len(path.parts) == 1:
        return bundled_case(path.name)
    return parse_case(parse_json(read_bytes(path), path.name))
