"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

_SPACES = str.maketrans({"−": "-", "'": " ", "’": " "})
_GROUPS = {".": "[, ]", ",": "[. ]"}
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}({group})\d{{3}}(?:\1\d{{3}})*|\d+)(?:\{mark}\d*)?|\{mark}\d+)"
        r"(?:[eE][+-]?\d{1,3})?",
        re.ASCII,
    )
    for mark, group in _GROUPS.items()
}


def parse_number(text: str, mark: str) -> float | None:
    """`text` as a number with this decimal mark, or None if it is none."""
    text = unicodedata.normalize("NFKC", text).strip().translate(_SPACES)
    if len(text) > 60 or not _PATTERNS[mark].fullmatch(text):
        return None
    value = float(re.sub(_GROUPS[mark], "", text).replace(",", "."))
    return value if math.isfinite(value) else None


def cell_number(cell: object, mark: str) -> float | None:
    """The number that a cell holds, as text or as such."""
    if isinstance(cell, str):
        return parse_number(cell, mark)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return None


def is_number(cell: object) -> bool:
    """With either decimal mark."""
    if isinstance(cell, str):
        return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some text can be read with only: "1,5" shows one, "1,500" none."""
    shown = set()
    for text in texts:
        readable = [mark for mark in _PATTERNS if parse_number(text, mark) is not None]
        if len(readable) == 1:
            shown.add(readable[0])
    return shown


def is_ambiguous(text: str) -> bool:
    readings = {parse_number(text, mark) for mark in _PATTERNS}
    return len(readings - {None}) > 1
