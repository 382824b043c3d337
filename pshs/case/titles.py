"""Errors in the words of a page, which shows the fields' titles and not their keys."""

import re
from dataclasses import replace

from pydantic import BaseModel

from pshs.case.columns import Column, columns_of
from pshs.case.declaration import Shape, nested_models
from pshs.case.problems import NOUNS, Path, Problem

# What the user wrote is in quotes, and is left alone.
_QUOTED_OR_KEY = re.compile(r"'[^']*'|[a-z0-9]+(?:_[a-z0-9]+)+")
_POSITIONS = {
    Shape.SERIES: ("period",),
    Shape.NUMBER_OR_SERIES: ("period",),
    Shape.SERIES_BY_SCENARIO: ("scenario", "period"),
}


def column_at(model: type[BaseModel], path: Path) -> tuple[Column | None, Path]:
    """The column that holds `path`, and the rest of the path within its value."""
    for column in columns_of(model):
        if path[: len(column.path)] == column.path:
            rest = path[len(column.path) :]
            if column.record and column.path[-1] in NOUNS and rest:
                return column_at(column.record, rest[1:])
            return column, rest
    return None, path


def titled(model: type[BaseModel], problem: Problem) -> Problem:
    """A problem of a `model`, with its field and any that it mentions named by their titles."""
    titles: dict[str, str | None] = {}
    record = model
    for key in problem.path:
        if isinstance(key, str):
            titles |= {name: info.title for name, info in record.model_fields.items()}
            record = nested_models(record).get(key, record)

    def title_of(found: re.Match[str]) -> str:
        return f"“{titles[found[0]]}”" if titles.get(found[0]) else found[0]

    column, rest = column_at(model, problem.path)
    if column is None:  # a whole record, such as a curve, or a key that is not known
        field = titles.get(str(problem.path[-1])) if problem.path else None
    else:
        nouns = (*_POSITIONS.get(column.shape, ("entry",)), *["number"] * len(rest))
        numbers = [key + 1 for key in rest if isinstance(key, int)]
        within = [f"{noun} {number}" for noun, number in zip(nouns, numbers, strict=False)]
        within += [str(titles.get(key) or key).lower() for key in rest if isinstance(key, str)]
        field = f"{column.title} ({', '.join(within)})" if within else column.title
    message = _QUOTED_OR_KEY.sub(title_of, problem.message)
    return replace(problem, message=message, field=field or problem.field)
