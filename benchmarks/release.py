"""The bundled cases beside the released commit, in turns."""

import io
import json
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measure import duration, header, row

RELEASED = "6da834b"
_ROOT = Path(__file__).parents[1]
# Each case with its turns, and its solves in a turn. Every solve compiles anew.
_CASES = {
    "twelve-bus": (5, 7),
    "ten-unit": (3, 3),
    "twelve-bus-24h": (3, 1),
    "ming-hu": (3, 1),
    "pool-market": (1, 1),
}
_TURN = """
import json, sys, time
import pshs

pshs.solve(pshs.load_case("ten-bus"))
case, times = pshs.load_case(sys.argv[1]), []
for _ in range(int(sys.argv[2])):
    began = time.perf_counter()
    result = pshs.solve(case)
    times.append(time.perf_counter() - began)
assert result.status == "optimal", result.messages
print(json.dumps([times, result.objective]))
"""


@contextmanager
def released_tree() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASED], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


def main() -> None:
    header("Case", "Objective", "Time", f"Objective at {RELEASED}", "Its time", "Share of its time")
    with released_tree() as released:
        for name, (turns, solves) in _CASES.items():
            rounds = [
                [_turn(tree, name, solves) for tree in (_ROOT, released)] for _ in range(turns)
            ]
            cells, medians = [], []
            for side in zip(*rounds, strict=True):
                medians.append(statistics.median(t for times, _ in side for t in times))
                cells += [f"{side[-1][1]:,.2f}", duration(medians[-1])]
            row(f"`{name}`", *cells, f"{medians[0] / medians[1]:.2f}")


def _turn(tree: Path, name: str, solves: int) -> tuple[list[float], float]:
    """Run in `tree`, whose pshs then comes first on the path."""
    command = [sys.executable, "-c", _TURN, name, str(solves)]
    times, objective = json.loads(subprocess.check_output(command, cwd=tree))
    return times, objective
