"""A class presses Solve at once, on loopback, through the dashboard's own callbacks.

Each visitor edits `twelve-bus` differently in each round, so no answer is a stored one.
"""

import runpy
import statistics
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.measure import duration, header, row
from benchmarks.release import RELEASED, released_tree
from tests.servers import Program, Redis, Server, Worker, wait_until

_CASE = "twelve-bus"
_PATIENCE_S = 240
_BACK_ENDS = {"diskcache": False, "Celery": True}


@dataclass
class _Lesson:
    outcomes: Counter[str] = field(default_factory=Counter)
    rounds: list[float] = field(default_factory=list)
    pages: list[float] = field(default_factory=list)
    memory_mb: list[float] = field(default_factory=list)

    def cells(self) -> list[str]:
        return [
            ", ".join(f"{count} {outcome}" for outcome, count in self.outcomes.items()),
            ", ".join(map(duration, self.rounds)),
            duration(float(np.percentile(self.pages, 95))),
            f"{max(self.memory_mb):.0f} MB",
        ]


@contextmanager
def _deployment(program: Program, cluster: bool) -> Iterator[tuple[Server, list[int]]]:
    with ExitStack() as stack:
        folder, parts = Path(stack.enter_context(tempfile.TemporaryDirectory())), []
        settings = {"opening_case": _CASE}
        if cluster:
            redis = stack.enter_context(Redis(folder))
            settings["redis_url"], parts = redis.url, [redis]
            for name in "ab":
                worker = Worker(folder / name, redis, program=program, cores=1, opening_case=_CASE)
                parts.append(stack.enter_context(worker))
        server = stack.enter_context(Server(folder, program=program, **settings))
        yield server, [part.process.pid for part in (server, *parts)]


def _memory_mb(roots: list[int]) -> float:
    """Proportional set size, so that pages shared between processes count once."""
    total = 0
    for root in map(psutil.Process, roots):
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total / 1e6


def _solve(visitor: Any, peak: float, pause: float) -> str:
    """Edit, wait for the checked schedule, and fetch the charts and headline, as a page does."""

    def ended() -> dict[str, str] | None:
        status = visitor.status()
        return None if status["state"] in ("waiting", "running") else status

    try:
        visitor.turn("load", peak)
        status = wait_until(ended, _PATIENCE_S, pause)
        if status["state"] != "done":
            return "refused" if "very busy" in status["text"] else "error"
        # Both trees answer this query, so each is asked for the same work.
        board = visitor.get("api/board", tab=visitor.values["tab.data"]).json()
        headline = str(board["props"]["headline"])
        is_right = abs(visitor.peak_load() - peak) < 1e-3 and "'Verified'" in headline
    except Exception:  # whatever goes wrong is counted, not raised
        return "error"
    return "right" if is_right and not visitor.notices else "wrong"


def _teach(program: Program, cluster: bool, users: int, rounds: int) -> _Lesson:
    lesson, over = _Lesson(), threading.Event()
    # Each tree has its own callbacks, and so its own client.
    visit = runpy.run_path(str(program.tree / "tests" / "client.py"))["Visitor"]
    with _deployment(program, cluster) as (server, roots), ThreadPoolExecutor(users) as crowd:
        reader, *visitors = (visit(server.url) for _ in range(users + 1))

        def watch() -> None:
            while not over.wait(0.2):
                if len(lesson.pages) % 10 == 0:
                    lesson.memory_mb.append(_memory_mb(roots))
                for path in ("", "_dash-layout"):
                    began = time.perf_counter()
                    reader.get(path)
                    lesson.pages.append(time.perf_counter() - began)

        watcher, pauses = threading.Thread(target=watch), [0.5 if users < 100 else 3] * users
        watcher.start()
        for turn in range(rounds):
            peaks = 620 + 90 * (turn + rounds * np.arange(users)) / (users * rounds)
            began = time.perf_counter()
            lesson.outcomes.update(crowd.map(_solve, visitors, peaks.round(3).tolist(), pauses))
            lesson.rounds.append(time.perf_counter() - began)
        over.set()
        watcher.join()
        assert server.health().ok
    return lesson


def main() -> None:
    """A class of 30, here and at the released commit."""
    figures = ["Results", "Each round", "Pages, 95th percentile", "Memory"]
    header("Back end", *figures, f"Each round at {RELEASED}", "Share of its time")
    with released_tree() as tree:
        for name, cluster in _BACK_ENDS.items():
            ours, theirs = (
                _teach(each, cluster, 30, 3) for each in (Program(), Program(tree=tree))
            )
            share = statistics.median(ours.rounds) / statistics.median(theirs.rounds)
            row(name, *ours.cells(), ", ".join(map(duration, theirs.rounds)), f"{share:.2f}")


def crowd() -> None:
    """Ten classes at once."""
    header("Back end", "Results", "The round", "Pages, 95th percentile", "Memory")
    for name, cluster in _BACK_ENDS.items():
        row(name, *_teach(Program(), cluster, 300, 1).cells())
