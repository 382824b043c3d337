"""What the papers' modules share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pshs.case.edit import with_changes
from pshs.case.problems import Path
from pshs.formats.cases import bundled_case
from pshs.jobs.backend import backend
from pshs.jobs.runs import Run
from pshs.results.schema import Result
from pshs.web import components as ui
from pshs.web.shown import Solved, solved, summaries

Row = tuple[str, float | None, float | None, str]


def draft(name: str, *changes: tuple[Path, Any]) -> str:
    return backend().save_draft(with_changes(bundled_case(name), changes).to_dict())


@dataclass
class Answers:
    """A paper's run so far. A schedule that breaks a limit is not used, and is counted."""

    run: Run

    @cached_property
    def _summaries(self) -> dict[str, Result]:
        return summaries(self.run)

    @property
    def unverified(self) -> list[str]:
        return [name for name, result in self._summaries.items() if not result.verified]

    def summary(self, name: str) -> Result | None:
        result = self._summaries.get(name)
        return result if result and result.verified else None

    def total(self, name: str, key: str = "objective") -> float | None:
        return getattr(self.summary(name), key, None)

    def schedule(self, name: str) -> Solved | None:
        return solved(self.run, name) if self.summary(name) else None

    def named(self, **titles: str) -> list[Any]:
        """(title, case, result) of each job that has a schedule."""
        found = ((title, self.schedule(name)) for name, title in titles.items())
        return [(title, own.case, own.result) for title, own in found if own]


def beside(title: str, rows: Sequence[Row], digits: int = 7) -> Any:
    """The printed figures beside ours, with the reason for each difference."""

    def cells(what: str, printed: float | None, ours: float | None, reason: str) -> list[str]:
        apart = (
            f"{ours / printed - 1:+z.2%}".replace("-", "−") if printed and ours is not None else "–"
        )
        return [what, ui.money(printed, digits), ui.money(ours, digits), apart, reason]

    header = ["", "Printed", "Ours", "Difference", "Why"]
    return ui.card(
        title, ui.table(["Figure", *header[1:]], [cells(*row) for row in rows], title, "explained")
    )


def charts(**figures: Any) -> Any:
    return ui.columns(
        *(ui.chart(title, figure, "half") for title, figure in figures.items() if figure)
    )
