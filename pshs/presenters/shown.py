"""A schedule on show, with what a page or a report says beside it."""

import math
from dataclasses import dataclass

from pydantic import BaseModel

from pshs.case.schema import Case
from pshs.results.schema import Result
from pshs.studies.variants import Solved


class ReplayVerdict(BaseModel):
    """What pandapower made of a schedule, in words."""

    text: str
    violations: list[str]


@dataclass(frozen=True)
class Shown:
    solved: Solved
    previous: Solved | None = None  # the schedule before the last edit
    baseline: Result | None = None  # of the case without its plants
    replay: ReplayVerdict | None = None
    key: str = ""  # names the result, for a job that is to examine it
    working: bool = False  # the baseline or the replay may still come
    improving: bool = False  # the search goes on
    stale: bool = False  # the case has been edited since

    @property
    def case(self) -> Case:
        return self.solved.case

    @property
    def result(self) -> Result:
        return self.solved.result

    @property
    def is_verified(self) -> bool:
        return self.result.verified and not (self.replay and self.replay.violations)

    @property
    def before(self) -> Solved | None:
        """The previous schedule, if it has the same hours and money, and so can be compared."""
        if self.previous is None or not self.previous.result.verified:
            return None
        now, then = self.case, self.previous.case
        same_hours = math.isclose(sum(now.period_hours), sum(then.period_hours))
        same_start = now.start == then.start or None in (now.start, then.start)
        return (
            self.previous if same_hours and same_start and now.currency == then.currency else None
        )
