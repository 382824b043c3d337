"""The errors and warnings of a draft, by the cell that they belong to."""

from collections.abc import Sequence
from dataclasses import replace

from pshs.case.problems import InputError, Path, Problem, Raw, value_at
from pshs.case.schema import Case
from pshs.case.titles import titled
from pshs.formats.cells import typed_number
from pshs.studies.cautions import reservoir_cautions


class Marks:
    def __init__(self, errors: Sequence[Problem] = (), warnings: Sequence[Problem] = ()) -> None:
        self.errors, self.warnings = errors, warnings
        self._warnings = {warning.path: str(warning) for warning in reversed(warnings)}
        self._at = {error.path: str(error) for error in reversed(errors)}
        self._within: dict[Path, str] = {}
        for error in errors:
            for depth in range(len(error.path)):
                self._within.setdefault(error.path[: depth + 1], str(error))

    def is_at(self, path: Path) -> bool:
        """Whether the fault is in this very cell, and not just in the record around it."""
        return path in self._within or path in self._warnings

    def error(self, path: Path) -> str | None:
        """Of the cell, of a value inside it, or of the record or the series that it is in."""
        return self._within.get(path) or self._at.get(path[:-1])

    def warning(self, path: Path) -> str | None:
        return self._warnings.get(path)


def explained(data: Raw, problem: Problem) -> Problem:
    """In the page's words. For text such as "1,200", the number parser says how to write it."""
    problem, typed = titled(Case, problem), value_at(data, problem.path)
    if isinstance(typed, str) and "," in typed and " number, not " in problem.message:
        try:
            typed_number(typed)
        except InputError as error:
            return replace(problem, message=str(error))
    return problem


def warnings_of(case: Case) -> list[Problem]:
    return [
        Problem(text, ("reservoirs", row, "volume_start"))
        for row, reservoir in enumerate(case.reservoirs)
        for text in reservoir_cautions(case, reservoir)
    ]
