"""The `pshs` command, with solves that wait at a gate until a test opens it.

A test that must catch a job running cannot lean on a solver being slow. Run as
`python -m tests.gated`, this module is imported again by each solver process, where it wraps the
solve. Only a case made by a `Gate` waits.
"""

import json
import sys
import time
from pathlib import Path
from typing import ClassVar

from pshs.cli import main

_MARK = "Waits for "


class Gate:
    shut: ClassVar = []  # so that a test that fails leaves no job waiting

    def __init__(self, folder):
        self.shut.append(self)
        self._file = Path(folder) / f"gate-{time.monotonic_ns()}"

    def holds(self, case, *, with_schedule=False, deaf=False):
        """The file of `case`, which waits before it is solved, or after reporting its schedule.

        A `deaf` one does not stop when asked, like a solver deep in one call.
        """
        rules = {"file": str(self._file), "with_schedule": with_schedule, "deaf": deaf}
        return json.dumps(case.to_dict() | {"source": _MARK + json.dumps(rules)}).encode()

    def open(self):
        self._file.touch()


def _install():
    from pshs.jobs.solving import tasks
    from pshs.methods.protocol import Progress, ignore

    real = tasks.solve_with

    def solve_with(case, *arguments, report=ignore, **options):
        if case.source.startswith(_MARK):
            rules = json.JSONDecoder().raw_decode(case.source.removeprefix(_MARK))[0]
            if rules["with_schedule"]:
                early = real(case, *arguments)
                report(Progress("improve", early.objective, early.bound, early))
            while not Path(rules["file"]).exists():
                time.sleep(0.02)
                if not rules["deaf"]:
                    options["session"].check_stop()
        return real(case, *arguments, report=report, **options)

    tasks.solve_with = solve_with
    # Most tests need no pandapower, and would wait seconds for each process to import it.
    tasks.Workbench.warm_up = lambda *_: None


if __name__ == "__main__":
    from pshs.jobs.runs import plans

    plans.first_jobs = dict  # Nor is the first page solved ahead.
    sys.exit(main())
elif __name__ == "__mp_main__":
    _install()
