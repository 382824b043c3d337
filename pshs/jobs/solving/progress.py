"""Publishes a running solve's trace and its best schedule, at a pace that a page can follow."""

import threading
from typing import Protocol

from pshs.case.problems import Raw
from pshs.jobs.runs.specs import Part
from pshs.methods.protocol import Progress
from pshs.methods.stopwatch import working_seconds
from pshs.results.schema import Result, Summary
from pshs.studies.variants import Trace, TracePoint

_EVERY_S = 0.25
_QUIET_S = 1.0  # with nothing new, the trace still grows this often, so that its clock runs on
_INTERIM_AFTER_S = 0.1  # sooner, drawing a schedule would only delay the final one
_MOST_LIMITS = 30
_MOST_TRACE_POINTS = 600


class Publish(Protocol):
    def __call__(self, part: Part, value: object, position: int | None = None) -> None:
        """`value` is JSON. `position` is that of a front's point."""


def summary_of(result: Result) -> Raw:
    """With its chief limits, less their periods, so that a sweep can say what stops its curve."""
    limits: list[Raw] = [
        limit.model_dump() | {"periods": []} for limit in result.binding_limits[:_MOST_LIMITS]
    ]
    summary = result.model_dump(mode="json", include=set(Summary.model_fields))
    return summary | {"binding_limits": limits}


class Ticker:
    """A solve's `report`. It has a thread of its own, as a solver can be silent for long.

    `water` is the starting water's part in the objective, which a trace leaves out.
    """

    def __init__(self, publish: Publish, water: float, *, schedules: bool) -> None:
        self._publish, self._water, self._schedules = publish, water, schedules
        self._began, self._published = working_seconds(), 0
        self._trace: Trace = []
        self._waiting: list[Result] = []
        self._has_shown, self._sending = False, threading.Lock()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> "Ticker":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()
        self._waiting.clear()  # The final schedule comes next, and nothing may follow it.

    def __call__(self, progress: Progress) -> None:
        values = (
            None if v is None else v + self._water for v in (progress.objective, progress.bound)
        )
        if progress.result and self._schedules:
            self._waiting.append(progress.result)
        self._trace.append(TracePoint(self._seconds(), progress.stage, *values))
        if not self._has_shown:  # Someone is waiting for the first, so it does not wait for a tick.
            self._publish_best()

    def publish_trace(self) -> None:
        trace = list(self._trace)
        self._published = len(trace)
        if trace and (now := self._seconds()) - trace[-1].seconds > _EVERY_S:
            trace.append(trace[-1]._replace(seconds=now))
        thinned = trace[: -1 : len(trace) // _MOST_TRACE_POINTS + 1] + trace[-1:]
        with self._sending:
            self._publish(Part.TRACE, thinned)

    def _publish_best(self) -> None:
        with self._sending:
            if (count := len(self._waiting)) and self._seconds() > _INTERIM_AFTER_S:
                self._publish(Part.SCHEDULE, self._waiting[count - 1].to_dict())
                self._publish(Part.BEST, summary_of(self._waiting[count - 1]))
                del self._waiting[:count]
                self._has_shown = True

    def _tick(self) -> None:
        due = _QUIET_S
        while not self._ended.wait(_EVERY_S):
            self._publish_best()
            if len(self._trace) > self._published or self._seconds() > due:
                self.publish_trace()
                due = self._seconds() + _QUIET_S

    def _seconds(self) -> float:
        return working_seconds() - self._began
