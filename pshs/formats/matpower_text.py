"""The assignments in a MATPOWER case file. The file is read as data, and never run."""

import re
from typing import Any

import numpy as np

from pshs.case.problems import InputError

# A string, a comment, or a continuation with the rest of its line.
_NOISE = re.compile(r"""(?<![\w\])}.'])'(?:[^'\n]|'')*'|"[^"\n]*"|[%#][^\n]*|\.\.\.[^\n]*\n?""")
_BETWEEN = re.compile(r"[\s;,]*")
_HEADER = re.compile(r"function\s+(?:\[\s*)?(\w+)(?:\s*\])?\s*=\s*(\w+)(?:\s*\([^)\n]*\))?")
_CLOSING = re.compile(r"(?:endfunction|end|return)\b")
_ASSIGNMENT = re.compile(
    r"(\w+)\.([\w.]+)[ \t]*=[ \t\r]*(\[[^\]]*\]|\{[^}]*\}|[^;,\n]*)[ \t\r]*(?:[;,\n]|$)"
)
_NUMBER = re.compile(
    r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[edED][+-]?\d+)?|[iI]nf|NaN|nan)", re.ASCII
)
_STRING = re.compile(r"\0(\d+)\0")


def read_fields(text: str, name: str) -> dict[str, Any]:
    """Each field's number, string, matrix or list of strings, and the function's name as "name"."""
    code, strings = _without_noise(text)
    fields: dict[str, Any] = {}
    position, variable = 0, "mpc"

    def place(at: int) -> str:
        # A continuation has become "\r", so that lines still count.
        return f"{name}, line {code.count(chr(10), 0, at) + code.count(chr(13), 0, at) + 1}"

    while (position := _BETWEEN.match(code, position).end()) < len(code):  # type: ignore[union-attr]
        if not fields and (found := _HEADER.match(code, position)):
            variable, fields["name"] = found.groups()
        elif (found := _ASSIGNMENT.match(code, position)) and found[1] == variable:
            try:
                fields[found[2]] = _value(found[3].strip(), strings)
            except ValueError as error:
                raise InputError(f"{place(position)}, {variable}.{found[2]}: {error}") from None
        elif not (found := _CLOSING.match(code, position)):
            statement = _STRING.sub("'…'", code[position : position + 60].split("\n")[0].strip())
            raise InputError(
                f"{place(position)}: “{statement}” is MATLAB code, not plain data, and "
                "might change "
                "the tables. pshs never runs a case file. In MATPOWER, run "
                "savecase('plain.m', loadcase('yours.m')) and open plain.m."
            )
        position = found.end()
    return fields


def _without_noise(text: str) -> tuple[str, list[str]]:
    lines, depth = text.replace("\0", " ").splitlines(), 0
    for number, line in enumerate(lines):
        depth += line.strip() == "%{"
        lines[number] = "" if depth else line
        depth -= depth > 0 and line.strip() == "%}"
    strings: list[str] = []

    def replace(found: re.Match[str]) -> str:
        if found[0][0] in "'\"":
            strings.append(found[0][1:-1].replace("''", "'"))
            return f"\0{len(strings) - 1}\0"
        return "\r" if found[0][0] == "." else ""

    return _NOISE.sub(replace, "\n".join(lines)), strings


def _value(source: str, strings: list[str]) -> Any:
    if source.startswith("{"):
        return [strings[int(number)] for number in _STRING.findall(source)]
    if found := _STRING.fullmatch(source):
        return strings[int(found[1])]
    if source.startswith("[") != source.endswith("]"):
        raise ValueError("its brackets do not match. The file may be cut short.")
    rows = [
        words
        for row in re.split(r"[;\n]", source.strip("[]"))
        if (words := row.replace(",", " ").split())
    ]
    for number, words in enumerate(rows, 1):
        if odd := next((word for word in words if not _NUMBER.fullmatch(word)), None):
            raise ValueError(f"{odd[:30]!r} in row {number} is not a plain number.")
    if not source.startswith("["):
        if sum(map(len, rows)) != 1:
            raise ValueError("needs one plain number.")
        return float(rows[0][0].lower().replace("d", "e"))
    return [
        np.array([word.lower().replace("d", "e") for word in words], dtype=float) for words in rows
    ]
