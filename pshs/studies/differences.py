"""What differs between cases, field by field."""

from collections.abc import Iterator, Sequence
from typing import Any

from pshs.case.problems import NOUNS, label
from pshs.case.schema import Case
from pshs.results.phrases import amount

_ABSENT = "absent"
_LONGEST_SERIES_SHOWN = 8


def differences(cases: Sequence[Case]) -> list[tuple[str, list[str]]]:
    """Each field that is not the same in all, with its value in each. Items match by name."""
    flats = [dict(_fields(case.model_dump(mode="json"), "")) for case in cases]
    rows = []
    for key in dict.fromkeys(key for flat in flats for key in flat):
        values = [flat.get(key) for flat in flats]
        item = key.rpartition(", ")[0]
        # An item that some case lacks is one row, not one for each of its fields.
        if all(value == values[0] for value in values) or (
            item and not all(item in flat for flat in flats)
        ):
            continue
        rows += _series_rows(key, values) or [(key, list(map(_shown, values)))]
    return rows


def _fields(record: dict[str, Any], lead: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if key in NOUNS:
            for item in value:
                name = label(NOUNS[key], item.pop("name"))
                yield name, "present"
                yield from _fields(item, f"{name}, ")
        elif isinstance(value, dict):
            yield from _fields(value, f"{lead}{key}.")
        else:
            yield lead + key, value


def _series_rows(key: str, values: list[Any]) -> list[tuple[str, list[str]]]:
    """A series that differs in only a few periods is shown by those."""
    if not all(_is_series(value) and len(value) == len(values[0]) for value in values):
        return []
    changed = [t for t, own in enumerate(zip(*values, strict=True)) if len(set(own)) > 1]
    return (
        [(f"{key} in period {t + 1}", [amount(v[t], 6) for v in values]) for t in changed]
        if len(changed) <= 3
        else []
    )


def _is_series(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], int | float)


def _shown(value: Any) -> str:
    if _is_series(value) and len(value) > _LONGEST_SERIES_SHOWN:
        return (
            f"{len(value)} values, mean {amount(sum(value) / len(value))}, peak "
            f"{amount(max(value))}"
        )
    if isinstance(value, list | dict):
        return (
            ", ".join(map(_shown, value.values() if isinstance(value, dict) else value))[:120]
            or _ABSENT
        )
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        _ABSENT
        if value is None
        else amount(value, 6)
        if isinstance(value, int | float)
        else value[:120]
    )
