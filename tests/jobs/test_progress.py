"""What a solve publishes, and in what order."""

import threading

from pshs.jobs.runs.specs import DRAFT, Part, SolveJob
from pshs.jobs.solving import progress, tasks
from pshs.jobs.storage.store import encode
from pshs.methods.protocol import Progress
from tests.build import case, solved, unit


def test_an_interim_schedule_never_follows_the_final_one(monkeypatch):
    problem = case([5], unit("A", 10))
    final = solved(problem)
    interim = final.model_copy(update={"status": "feasible", "bound": None})

    def solve_with(*_, report, **__):
        # It comes too early to be drawn, and its turn comes just as the solve ends.
        monkeypatch.setattr(progress, "_INTERIM_AFTER_S", float("inf"))
        report(Progress("improve", interim.objective, None, interim))
        monkeypatch.setattr(progress, "_INTERIM_AFTER_S", 0)
        return final

    monkeypatch.setattr(tasks, "solve_with", solve_with)
    published = {}
    bench = tasks.Workbench(published.__setitem__)
    inputs = {DRAFT: encode(problem.to_dict())}
    assert bench.perform(SolveJob(checked=True), "visitor", inputs, threading.Event())
    assert published[Part.SCHEDULE] == final.to_dict()
    assert published[Part.SUMMARY]["status"] == "optimal"
