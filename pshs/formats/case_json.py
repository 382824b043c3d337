"""A whole case as JSON, which is pshs's own format."""

from pshs.case.parse import parse_case
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.formats.imported import Imported, Source
from pshs.formats.text import format_json


def read(source: Source) -> Imported:
    if isinstance(source.json, dict) and {"status", "method"} <= source.json.keys():
        raise InputError(f"{source.name} holds the results of a solve. Open its case instead.")
    return Imported(parse_case(source.json))


def write(case: Case) -> bytes:
    return (format_json(case.to_dict()) + "\n").encode()
