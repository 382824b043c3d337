"""What a paper's module declares, and what running it gives."""

import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from pshs.case.schema import Case
from pshs.formats.cases import bundled_case
from pshs.studies.papers.by_period import PeriodTable
from pshs.studies.variants import Solves, Variant

_CLOSE = 1e-4


class Row(NamedTuple):
    """One printed figure beside ours.

    `reason` says why the two differ, and is shown only if they do. Give `if_lower` or `if_higher`
    in its place for a reason that holds only when ours is so.
    """

    what: str
    printed: float | None
    ours: float | None
    reason: str = ""
    if_lower: str = ""
    if_higher: str = ""
    seeds: tuple[float, ...] | None = None
    out_of_time: bool = False  # it rests on a solve that was cut short

    def over_seeds(self, values: Iterable[float | None]) -> "Row":
        """With the median of a random method's figures as ours. None is a run that has none."""
        found = tuple(value for value in values if value is not None)
        return self._replace(ours=statistics.median(found) if found else None, seeds=found)

    @property
    def difference(self) -> float | None:
        """As a share of the printed figure."""
        if not self.printed or self.ours is None:
            return None
        return (self.ours - self.printed) / abs(self.printed)

    @property
    def verdict(self) -> str:
        if self.out_of_time:
            return "No verdict: a solve ran out of time."
        if self.ours is None:
            return ""
        if self.printed is None:
            return self.reason
        decimals = len(repr(float(self.printed)).partition(".")[2])
        if round(self.ours, decimals) == self.printed:
            return "The same, to the digits printed."
        if abs(self.ours - self.printed) <= _CLOSE * abs(self.printed):
            return f"Within {_CLOSE:.2%}."
        if self.ours < self.printed:
            return self.if_lower or self.reason or "Ours is lower."
        return self.if_higher or self.reason or "Ours is higher."


@dataclass(frozen=True)
class PrintedTable:
    title: str
    rows: list[Row]
    digits: int = 7
    note: str = ""


@dataclass(frozen=True)
class Reproduction:
    """A paper's tables so far. A solve that is `unverified` is used in none of them.

    One that is `out_of_time` is not listed as unverified, and gives its rows no verdict.
    """

    tables: list[PrintedTable]
    by_period: list[PeriodTable]
    unverified: list[str]
    out_of_time: list[str]


@dataclass(frozen=True)
class Paper:
    """`plan` has the quickest solves first. `tables` and `by_period` work with none finished."""

    title: str
    about: str
    case_name: str
    plan: Callable[[], dict[str, Variant]]
    tables: Callable[[Solves], list[PrintedTable]]
    by_period: Callable[[Solves], list[PeriodTable]] = lambda solves: []
    system: str = ""

    @property
    def case(self) -> Case:
        return bundled_case(self.case_name)

    def read(self, solves: Solves) -> Reproduction:
        ended = {name: each for name, each in solves.results.items() if not each.out_of_time}
        late = [name for name in solves.results if name not in ended]
        unverified = [name for name, result in ended.items() if not result.verified]
        tables = self.tables(solves)
        if late:
            explains_blanks = not unverified and len(solves.results) == len(solves.variants)
            pairs = zip(tables, self.tables(replace(solves, results=ended)), strict=True)
            tables = [_marked(table, sure, explains_blanks) for table, sure in pairs]
        return Reproduction(tables, self.by_period(solves), unverified, late)


def _marked(table: PrintedTable, sure: PrintedTable, explains_blanks: bool) -> PrintedTable:
    """`sure` is the table without the solves that ran out of time. A row that differs uses one."""
    rows = [
        row._replace(out_of_time=row != other or (explains_blanks and row.ours is None))
        for row, other in zip(table.rows, sure.rows, strict=True)
    ]
    return replace(table, rows=rows)
