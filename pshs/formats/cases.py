"""Opening and saving a case, in whichever format its file name says."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from pshs.case.parse import parse_case
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.folders import bundled_folder
from pshs.formats.days import Day, Days, chosen_days
from pshs.formats.imported import Imported, Source
from pshs.formats.registry import FORMATS, format_to_read, format_to_write
from pshs.formats.text import check_size, read_bytes
from pshs.formats.wrong_files import refuse_wrong_file

if TYPE_CHECKING:
    from pshs.results.schema import Result

OPENING_CASE = "twelve-bus-day"
PERIOD_FORMATS = tuple(
    suffix for each in FORMATS if each.one_period for suffix in each.write_suffixes
)


def bundled_names() -> list[str]:
    names = (path.stem for path in bundled_folder("data").glob("*.json"))
    return sorted(names, key=lambda name: (name != OPENING_CASE, "twelve" not in name, name))


def bundled_case(name: str) -> Case:
    """A bundled case. Unlike `load_case`, it is safe to call with a visitor's text."""
    return load_case(_bundled_path(name))


def _bundled_path(name: str) -> Path:
    if name not in bundled_names():
        known = ", ".join(bundled_names())
        raise InputError(f"There is no file or bundled case named {name!r}. Bundled: {known}.")
    return bundled_folder("data") / f"{name}.json"


def load_case(
    path_or_name: str | os.PathLike[str] | Raw, *, first_day: Day = None, last_day: Day = None
) -> Case:
    """Open a bundled case by name, a dict shaped like a case file, or a file.

    A file may be a case (.json, .xlsx), or a system from MATPOWER (.m), PSS/E (.raw), pandapower
    or PGLib-UC (.json). Tables in the RTS-GMLC layout are a folder or a .zip, of which the days
    from `first_day` to `last_day` are read. What an import leaves out is listed in the case's
    `source`. Raises `InputError`, with every problem by item and field.
    """
    days = chosen_days(first_day, last_day)
    if not isinstance(path_or_name, dict):
        return open_case(path_or_name, days).case
    if days:
        raise InputError("Days can be chosen only from RTS-GMLC tables. A dict is read whole.")
    return parse_case(path_or_name)


def open_case(path_or_name: str | os.PathLike[str], days: Days | None = None) -> Imported:
    path = Path(path_or_name)
    is_a_name = not os.path.isfile(path) and not path.suffix and len(path.parts) == 1
    if os.path.isdir(path) and not (is_a_name and path.name in bundled_names()):
        source = Source(b"", path.resolve().name, days, folder=path)
        return format_to_read(source).read(source)
    if is_a_name:
        path = _bundled_path(path.name)
    return read_case(read_bytes(path), path.name, days)


def read_case(content: bytes, name: str, days: Days | None = None) -> Imported:
    check_size(content, name)
    refuse_wrong_file(content, name, "case")
    source = Source(content, name, days)
    return format_to_read(source).read(source)


def write_case(
    case: Case, name: str, result: "Result | None" = None, period: int = 1
) -> tuple[bytes, list[str]]:
    """The content of the file `name`, and what it leaves out. Some formats hold one period."""
    return format_to_write(name).write(case, name, result, period)
