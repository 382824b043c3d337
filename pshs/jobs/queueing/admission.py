"""Which job may start now: one for each core, and a short one beside those that hold them all."""

import threading
import time
from dataclasses import dataclass, field

EXTRA_PLACES = 3
# How long a job that looks short is waited for: before the spare process takes the next one, and
# before more processes are started, which costs as much as dozens of short jobs. In a crowd of
# small cases more would not help, so they are started sooner only if long jobs hold the cores.
_BEFORE_THE_SPARE_S, _BEFORE_MORE_S, _BEFORE_MORE_IN_A_CROWD_S = 1.0, 3.0, 10.0


@dataclass(eq=False)
class Place:
    """A running job's claim on the machine."""

    looks_short: bool
    began: float = field(default_factory=time.monotonic)

    def is_long(self, after_s: float) -> bool:
        return not self.looks_short or time.monotonic() - self.began > after_s


class Admission:
    """A short job shares the cores with long ones rather than wait for them.

    It does wait for another short one, which is about to end, so a crowd of them does not thrash.
    """

    def __init__(self, cores: int) -> None:
        self.cores, self.most = cores, cores + EXTRA_PLACES
        self._places: list[Place] = []
        self._lock = threading.Lock()

    def admits(self, looks_short: bool) -> bool:
        places = self.places()
        if len(places) < self.cores:
            return True
        patience = _BEFORE_THE_SPARE_S if len(places) == self.cores else self._before_more_s(places)
        has_room = len(places) < self.most and all(place.is_long(patience) for place in places)
        return looks_short and has_room

    def enter(self, looks_short: bool) -> Place:
        with self._lock:
            self._places.append(place := Place(looks_short))
        return place

    def leave(self, place: Place) -> None:
        with self._lock:
            self._places.remove(place)

    def places(self) -> list[Place]:
        with self._lock:
            return list(self._places)

    def processes_wanted(self) -> int:
        """One for each running job, and one that is ready for the next job to be admitted."""
        places = self.places()
        long_jobs = sum(place.is_long(self._before_more_s(places)) for place in places)
        return min(len(places) + 1, max(self.cores + 1, long_jobs + 1, len(places)), self.most)

    def _before_more_s(self, places: list[Place]) -> float:
        long_jobs = sum(place.is_long(_BEFORE_MORE_IN_A_CROWD_S) for place in places)
        return _BEFORE_MORE_S if long_jobs >= self.cores else _BEFORE_MORE_IN_A_CROWD_S
