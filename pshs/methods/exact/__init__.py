"""The exact method: a MILP over a valid relaxation, alternating with the true AC problem."""

import time
from dataclasses import replace

import numpy as np

from pshs.case.fields import NonNegative, Positive, field
from pshs.case.schema import Case
from pshs.case.weather import calmest
from pshs.methods.exact.binding import binding_limits
from pshs.methods.exact.fixed import Solution
from pshs.methods.exact.model import formulate
from pshs.methods.exact.model.core import Model
from pshs.methods.exact.readout import read_schedule
from pshs.methods.exact.search import Best, Memory, Search
from pshs.methods.goal import Goal
from pshs.methods.protocol import Progress, Report, Settings, ignore
from pshs.results.assemble import assemble
from pshs.results.schema import Result
from pshs.results.totals import expected_totals
from pshs.results.verifier import check_schedule

_PROBE_MW = 1e-4


class ExactSettings(Settings):
    window_h: Positive | None = field(
        "Rolling window", "h", "Solve this much at a time. Absent: the whole horizon at once.", None
    )
    look_ahead_h: NonNegative = field(
        "Look-ahead", "h", "What each rolling window sees beyond its end.", 24.0
    )


SETTINGS = ExactSettings


def unsupported(case: Case) -> list[str]:
    return []


def run(
    case: Case,
    settings: Settings,
    report: Report = ignore,
    goal: Goal | None = None,
    memory: Memory | None = None,
) -> Result:
    """Minimise the case's objective, or another `goal`, whose bound the result then omits."""
    wanted = goal or Goal.of(case)

    def judge(model: Model, solution: Solution) -> float | None:
        dispatches = read_schedule(model, solution)
        totals = expected_totals(case, dispatches)
        net = totals.cost - totals.revenue, totals.emission_kg
        if check_schedule(case, dispatches) or not wanted.admits(*net):
            return None
        return wanted.value(*net)

    def on_step(search: Search, improved: bool) -> None:
        if report is not ignore:
            best, bound = search.best, search.bound if np.isfinite(search.bound) else None
            result = result_of(best, best.solution) if best and improved else None
            report(Progress("search", best.value if best else None, bound, result))

    def result_of(best: Best, solution: Solution) -> Result:
        bound = search.bound if goal is None and np.isfinite(search.bound) else None
        return assemble(case, read_schedule(best.fixed.model, solution), bound, settings.gap)

    memory, began = memory or Memory(), time.perf_counter()
    if len(case.scenarios) > 1 and memory.hint is None:
        # The calmest weather asks most of the units, so its decisions suit every scenario.
        rough = settings.model_copy(update={"gap": 0.05, "time_limit": settings.time_limit / 4})
        calm = run(calmest(case), rough, goal=goal)
        memory.hint = calm if calm.verified else None
    search = Search(
        lambda outages: formulate(case, wanted, outages),
        judge,
        settings.gap,
        settings.time_limit - (time.perf_counter() - began),
        on_step,
        memory,
    )
    search.run()
    if search.best is None:
        return _no_schedule(case, search, settings)
    solution = _priced(search.best)
    result = result_of(search.best, solution)
    if goal is None:
        result.binding_limits = binding_limits(search.best.fixed.model, solution)
    if goal is None and result.status == "feasible":
        result.messages.append(
            f"The time limit of {settings.time_limit:g} s ended the search early."
            if search.out_of_time
            else "The gap stays open: the relaxation behind the bound is loose for this case, "
            "and no better schedule was found."
        )
    return result


def _priced(best: Best) -> Solution:
    """Take duals from a vertex: where a limit is just met, an interior one is arbitrarily large."""
    if best.fixed.model.lifted is None:
        for extra_load in (_PROBE_MW, 0.0):
            if vertex := best.fixed.solve_linearised(best.solution.x, extra_load):
                return replace(best.solution, duals=vertex.duals)
    return best.solution


def _no_schedule(case: Case, search: Search, settings: Settings) -> Result:
    if search.bound == np.inf:
        message = "No schedule exists: this is proved, as even a relaxation of the case has none."
        return Result(case=case.name, status="infeasible", weight=case.weight, messages=[message])
    within = f" within the time limit of {settings.time_limit:g} s" if search.out_of_time else ""
    message = f"No schedule was found{within}, but none is proved impossible."
    return Result(case=case.name, status="not_found", weight=case.weight, messages=[message])
