"""A queue in which visitors take turns."""

import threading
from collections import OrderedDict, deque
from collections.abc import Callable
from dataclasses import dataclass

from pshs.jobs.runs.specs import Urgency

Lane = OrderedDict[str, deque["Entry"]]


@dataclass(frozen=True)
class Entry:
    run: str
    urgency: Urgency
    looks_short: bool
    work: Callable[[], object]


class FairQueue:
    """One job a visitor, round and round. Jobs that a visitor is waiting to see go first.

    A visitor has few of those, so a sweep is slowed but cannot be starved for long.
    """

    def __init__(self) -> None:
        self._lanes: dict[Urgency, Lane] = {urgency: OrderedDict() for urgency in sorted(Urgency)}
        self._lock = threading.Lock()

    def __len__(self) -> int:
        with self._lock:
            return sum(len(entries) for lane in self._lanes.values() for entries in lane.values())

    def put(self, visitor: str, entry: Entry) -> None:
        with self._lock:
            self._lanes[entry.urgency].setdefault(visitor, deque()).append(entry)

    def take(self, *, short_only: bool = False) -> Entry | None:
        """The next job, whose visitor then goes to the back."""
        with self._lock:
            for lane in self._lanes.values():
                for visitor, entries in lane.items():
                    entry = next((e for e in entries if e.looks_short or not short_only), None)
                    if entry:
                        entries.remove(entry)
                        lane.move_to_end(visitor)
                        if not entries:
                            del lane[visitor]
                        return entry
            return None

    def drop(self, visitor: str, run: str) -> None:
        with self._lock:
            for lane in self._lanes.values():
                if left := deque(entry for entry in lane.get(visitor, ()) if entry.run != run):
                    lane[visitor] = left
                else:
                    lane.pop(visitor, None)

    def place(self, visitor: str, run: str) -> int | None:
        """Where the run's next job stands, counting from 1."""
        with self._lock:
            ahead = 0
            for lane in self._lanes.values():
                turn = next((n for n, e in enumerate(lane.get(visitor, ())) if e.run == run), None)
                if turn is not None:
                    # Visitors ahead of this one have one more turn before it than those behind.
                    mine = list(lane).index(visitor)
                    turns = (turn + 1 if n < mine else turn for n in range(len(lane)))
                    return ahead + sum(map(min, map(len, lane.values()), turns)) + 1
                ahead += sum(map(len, lane.values()))
            return None
