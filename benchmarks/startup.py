"""Whole processes, from start to exit."""

import subprocess
import sys
from functools import partial

from benchmarks.measure import duration, header, row, timed, verdict


def main() -> None:
    header("Command", "Time", "Times an empty Python", "Target")

    def run(*arguments: str) -> float:
        return timed(
            partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True),
            5,
        )[0]

    empty = run("-c", "pass")
    for arguments, limit in ((["--help"], 0.3), (["solve", "twelve-bus"], 2)):
        seconds = run("-m", "pshs", *arguments)
        row(
            f"`pshs {' '.join(arguments)}`",
            duration(seconds),
            f"{seconds / empty:.0f}×",
            verdict(f"{limit} s", seconds < limit),
        )
