"""Where a job stands, and where the parts of its answer are stored."""

from enum import StrEnum

from pydantic import BaseModel

from pshs.case.migrations import FORMATS
from pshs.jobs.runs.specs import Part

PartKeys = dict[Part, str]


class Phase(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def is_active(self) -> bool:
        return self in (Phase.WAITING, Phase.RUNNING)


class Ending(BaseModel, frozen=True):
    state: Phase
    message: str = ""
    out_of_time: bool = False  # a time limit cut its answer short

    @classmethod
    def failure(cls, message: str) -> "Ending":
        return cls(state=Phase.FAILED, message=message)


RUN_AGAIN = " Please run it again."
CANCELLED_BY_HAND = Ending(state=Phase.CANCELLED, message="Cancelled.")


class JobState(BaseModel):
    format: int = FORMATS["job state"]
    state: Phase = Phase.WAITING
    message: str = ""
    out_of_time: bool = False
    parts: PartKeys = {}
    points: dict[int, PartKeys] = {}  # a front's parts, by position
    began: float = 0.0
    beat: float = 0.0  # when its supervisor last gave a sign of life
    reused: bool = False

    @property
    def active(self) -> bool:
        return self.state.is_active

    @property
    def is_complete(self) -> bool:
        return self.state == Phase.DONE and not self.out_of_time

    @property
    def all_parts(self) -> list[PartKeys]:
        return [self.parts, *self.points.values()]

    @property
    def keys(self) -> list[str]:
        return [key for parts in self.all_parts for key in parts.values()]

    def ended(self, ending: Ending) -> "JobState":
        return self.model_copy(update=dict(ending))
