"""A clock for timing methods, which leaves out the warm-up that only a first run has."""

import sys
import time
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from numba.core.event import TimingListener


def working_seconds() -> float:
    """As `time.perf_counter`, but it stands still while numba compiles or loads a kernel."""
    if "numba" not in sys.modules:  # Importing it takes longer than many solves.
        return time.perf_counter()
    compiling = _compiler_timer()
    return time.perf_counter() - (compiling.duration if compiling.done else 0.0)


@cache
def _compiler_timer() -> "TimingListener":
    from numba.core import event

    timer = event.TimingListener()
    event.register("numba:compiler_lock", timer)
    return timer
