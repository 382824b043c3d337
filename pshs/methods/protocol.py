"""What every solution method takes, reports and returns."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from pydantic import JsonValue, ValidationInfo, field_validator, model_validator

from pshs.case.fields import Flag, NonNegative, Positive, Record, Whole, field
from pshs.case.schema import Case
from pshs.methods.stopwatch import working_seconds
from pshs.results.notices import Code, Notice
from pshs.results.schema import Result


class Settings(Record):
    """Settings that all methods share. Each method's own class adds to them."""

    seed: Whole = field("Seed", "", "Makes a random method repeatable.", 0, ge=0, lt=2**32)
    time_limit: Positive = field(
        "Time limit", "s", "After this, the best schedule so far is returned.", 60.0
    )
    gap: NonNegative = field(
        "Gap", "", "`exact` stops when its relative gap to the bound is this small.", 0.001, le=1
    )


class PublishedSettings(Settings):
    """The settings of a paper's method.

    Each departure from the paper that the method can run without is a setting. `DEPARTURES` gives
    its name and the value that turns it off, and `as_published` takes all of those values.
    """

    DEPARTURES: ClassVar[Mapping[str, JsonValue]] = {}

    as_published: Flag = field(
        "As published", "", "Turns off every departure that the method can run without.", False
    )

    @model_validator(mode="before")
    @classmethod
    def _turn_off_departures(cls, given: object) -> object:
        if isinstance(given, Mapping) and given.get("as_published") is True:
            return {**cls.DEPARTURES, **given}
        return given

    @field_validator("*")
    @classmethod
    def _refuse_departure(cls, value: object, info: ValidationInfo) -> object:
        published = cls.DEPARTURES.get(info.field_name or "", value)
        if info.data.get("as_published") and value != published:
            raise ValueError(f"is a departure, so with as_published it is {json.dumps(published)}")
        return value


def departures_of(settings: type[Settings]) -> Mapping[str, JsonValue]:
    return settings.DEPARTURES if issubclass(settings, PublishedSettings) else {}


def time_limit_notice(seconds: float) -> Notice:
    return Notice.of(Code.TIME_LIMIT, f"The time limit of {seconds:g} s ended the search early.")


class Clock:
    """Watches the time limit. Once it has been seen to expire, `notices` says so."""

    def __init__(self, settings: Settings) -> None:
        self._limit, self._began = settings.time_limit, working_seconds()
        self.notices: list[Notice] = []

    @property
    def expired(self) -> bool:
        if working_seconds() - self._began > self._limit:
            self.notices = [time_limit_notice(self._limit)]
        return bool(self.notices)


@dataclass(frozen=True)
class Progress:
    """One step of a running method. `result` is set when there is a new best schedule."""

    stage: str
    objective: float | None = None
    bound: float | None = None
    result: Result | None = None


Report = Callable[[Progress], None]


def ignore(progress: Progress) -> None:
    """The report of a caller who is not watching."""


def best_result(results: Iterable[Result]) -> Result:
    """The verified result of least objective, or failing any, the least broken."""

    def rank(result: Result) -> tuple[bool, int, float, float | None]:
        excess = sum(violation.amount for violation in result.violations)
        return not result.verified, len(result.violations), excess, result.objective

    return min(results, key=rank)


class Method(Protocol):
    """A module that solves cases."""

    @property
    def SETTINGS(self) -> type[Settings]: ...  # noqa: N802

    def unsupported(self, case: Case) -> list[str]:
        """The features of `case` that the method cannot handle."""

    def run(self, case: Case, settings: Any, report: Report) -> Result: ...
