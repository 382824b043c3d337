"""From a method's schedule to a verified result."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pshs.case.schema import Case
from pshs.results.pool import settle
from pshs.results.schema import Dispatch, Result, Stage, Status
from pshs.results.totals import expected_totals, round_trip_efficiency
from pshs.results.verifier import check_schedule

# Solver tolerances let a bound and an objective cross or part by this share.
_ROUNDING = 1e-6


def relative_gap(objective: float, bound: float) -> float:
    return (objective - bound) / max(abs(objective), 1)


def assemble(
    case: Case, dispatches: Sequence[Dispatch], bound: float | None = None, wanted_gap: float = 0.0
) -> Result:
    """Total and verify a schedule. Its status comes from the verifier, never from the method."""
    violations = check_schedule(case, dispatches)
    totals = expected_totals(case, dispatches)
    objective, gap, messages = totals.objective(case), None, []
    if bound is not None and relative_gap(objective, bound) < -10 * _ROUNDING:
        bound = None
        if not violations:
            messages.append("No bound is given: rounding put it above a verified schedule.")
    if bound is not None:
        bound = min(bound, objective)
        gap = relative_gap(objective, bound)
    status: Status = "feasible"
    if violations:
        status = "violated"
    elif gap is not None and gap <= max(wanted_gap, _ROUNDING):
        status = "optimal"
    mean = _expectation(case, dispatches) if case.scenarios else dispatches[0]
    return Result(
        case=case.name,
        status=status,
        weight=case.weight,
        objective=objective,
        bound=bound,
        gap=gap,
        round_trip_efficiency=round_trip_efficiency(case, mean),
        violations=violations,
        messages=messages,
        scenarios={s.name: d for s, d in zip(case.scenarios, dispatches, strict=False)},
        settlement=settle(case, dispatches) if case.pool else None,
        **totals.stated,
        **{table: getattr(mean, table) for table in Dispatch.model_fields},
    )


def stage_of(name: str, result: Result) -> Stage:
    totals = result.model_dump(include={"objective", "cost", "emission_kg"})
    return Stage(name=name, violations=len(result.violations), **totals)


def _expectation(case: Case, dispatches: Sequence[Dispatch]) -> Dispatch:
    def mean(nodes: Sequence[Any]) -> Any:
        first = nodes[0]
        if isinstance(first, dict):
            return {key: mean([node[key] for node in nodes]) for key in first}
        if first is None or isinstance(first[0], int):
            return first
        return (np.array(case.probabilities) @ np.array(nodes)).tolist()

    return Dispatch.model_validate(mean([dispatch.model_dump() for dispatch in dispatches]))
