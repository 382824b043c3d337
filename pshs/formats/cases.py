"""Opening and saving a case, in whichever format its file name says."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pshs.case.parse import parse_case
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.folders import bundled_folder
from pshs.formats.imported import Imported
from pshs.formats.pandapower_tables import is_network
from pshs.formats.text import check_size, decode_any, format_json, parse_json, read_bytes

if TYPE_CHECKING:
    from pshs.results.schema import Result

DEFAULT_CASE = "twelve-bus"
PERIOD_FORMATS = (".m", ".pp.json", ".pandapower.json")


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
    """Open a bundled case by name, a dict shaped like a case file, or a file.

    A file may be a case (.json, .xlsx), a MATPOWER case (.m) or a pandapower network (.json).
    What an import leaves out is listed in the case's `source`. Raises `InputError`, with every
    problem by item and field.
    """
    return (
        parse_case(path_or_name) if isinstance(path_or_name, dict) else open_case(path_or_name).case
    )


def open_case(path_or_name: str | os.PathLike[str]) -> Imported:
    path = Path(path_or_name)
    if not os.path.isfile(path) and not path.suffix and len(path.parts) == 1:
        return Imported(bundled_case(path.name))
    return read_case(read_bytes(path), path.name)


def read_case(content: bytes, name: str) -> Imported:
    check_size(content, name)
    suffix = Path(name).suffix.lower()
    if suffix == ".m":
        from pshs.formats import matpower

        return matpower.read(decode_any(content, name)[0], name)
    if suffix in (".xlsx", ".xlsm", ".xls"):
        from pshs.formats import workbook

        return workbook.read(content, name)
    if suffix in (".csv", ".tsv", ".mat", ".p", ".pkl", ".pickle", ".raw"):
        raise InputError(
            f"{name} is not a case. Cases are .json, .xlsx or .m files; "
            "a .csv can be imported as a time series."
        )
    data = parse_json(content, name)
    if is_network(data):
        from pshs.formats import pandapower_import

        return pandapower_import.read(data, name)
    return Imported(parse_case(data))


def write_case(
    case: Case, name: str, result: "Result | None" = None, period: int = 1
) -> tuple[bytes, list[str]]:
    """The content of the file `name`, and what it leaves out. Some formats hold one period."""
    from pshs.formats import matpower, pandapower_export, snapshot, workbook

    lower = name.lower()
    if lower.endswith(PERIOD_FORMATS):
        shot = snapshot.snapshot(case, result, period)
        text = (
            matpower.write(shot, Path(name).stem)
            if lower.endswith(".m")
            else pandapower_export.write(shot)
        )
        return text.encode(errors="replace"), shot.notes
    if lower.endswith(".xlsx"):
        return workbook.write(case), []
    if lower.endswith(".json"):
        return (format_json(case.to_dict()) + "\n").encode(), []
    raise InputError(f"{name}: the name must end in .json, .xlsx, .m or (for pandapower) .pp.json.")
