"""A case solved over the range of one parameter, or over a grid of two."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import product

import numpy as np
from pydantic import JsonValue

from pshs.case.edit import has_storage, without_storage
from pshs.case.fields import Name, Number, Record, Whole, field
from pshs.case.parse import parse_record
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.physics.network import Array
from pshs.results.schema import Status
from pshs.studies.front import has_trade_off
from pshs.studies.parameters import kind_of, parameter_named, parameters_in, with_parameters
from pshs.studies.plateau import Plateau, find_plateau
from pshs.studies.saving import baseline, storage_saving
from pshs.studies.solve import prepare
from pshs.studies.variants import OnResult, SettingValues, Solves, Variant, solve_variants

METRICS = {
    "cost_saving": "Saving from storage",
    "cost": "Cost",
    "emission_kg": "Emission",
    "objective": "Objective",
    "saving": "Saving in the objective",
}
USUAL_STEPS = 5
_STORAGE_PARAMETERS = ("efficiency", "reservoir", "plant")


class Axis(Record):
    parameter: Name = field("Parameter", "", "Which one to vary.")
    first: Number = field("From", "", "Its first value.")
    last: Number = field("To", "", "Its last value.")
    steps: Whole = field("Steps", "", "How many values.", USUAL_STEPS, ge=2, le=15)

    @property
    def values(self) -> list[float]:
        return [float(f"{value:.6g}") for value in np.linspace(self.first, self.last, self.steps)]


@dataclass(frozen=True)
class SweepPoint:
    """Its figures are None unless it has a verified schedule, and its status until it is solved.

    `cost` and `objective` are net of the starting water's worth. Against the case without
    storage, `saving` is the fall in the objective, and `cost_saving` that in the cost.
    """

    parameters: dict[str, float]
    status: Status | None = None
    objective: float | None = None
    cost: float | None = None
    emission_kg: float | None = None
    saving: float | None = None
    cost_saving: float | None = None
    out_of_time: bool = False
    baseline_out_of_time: bool = False  # the solve without storage


@dataclass(frozen=True)
class Sweep:
    """`points` runs through the last axis fastest."""

    axes: list[Axis]
    points: list[SweepPoint]
    # Where each figure flattens along an axis: the figure, the plateau and the other axis's value.
    # Empty unless all is solved.
    plateaus: Sequence[tuple[str, Plateau, dict[str, float]]] = ()

    def values(self, metric: str) -> Array:
        """One of the points' figures, with a dimension for each axis and NaN where it has none."""
        figures = np.array([getattr(point, metric) for point in self.points], dtype=float)
        return figures.reshape([axis.steps for axis in self.axes])

    @property
    def failed(self) -> int:
        """How many points were solved to the end, and have no verified schedule."""
        ended = (point for point in self.points if point.status and not point.out_of_time)
        return sum(point.objective is None for point in ended)

    def to_dict(self) -> Raw:
        axes = [{"parameter": axis.parameter, "values": axis.values} for axis in self.axes]
        return {"axes": axes, "points": [asdict(point) for point in self.points]}


def sweep(
    case: Case,
    *axes: str | Sequence[str | float],
    on_result: OnResult | None = None,
    **settings: JsonValue,
) -> Sweep:
    """Solve `case` exactly at each value of one or two parameters.

    An axis is a parameter's name, or (name, first, last), or (name, first, last, steps). With no
    axis, plant size is swept against reservoir size, or the load of a case with no plant.
    `settings` are `gap`, `time_limit` and `seed`.
    """
    parsed = []
    for axis in axes or usual_parameters(case):
        given = [axis] if isinstance(axis, str) else list(axis)
        if len(given) not in (1, 3, 4):
            raise InputError("An axis is a name, or a name with first, last and perhaps steps.")
        parsed.append(parse_axis(case, dict(zip(Axis.model_fields, given, strict=False))))
    variants = plan_sweep(case, parsed, settings)
    return read_sweep(parsed, solve_variants(case, variants, on_result))


def parameters_of(case: Case) -> list[str]:
    """Those that the case has something to vary for."""
    return list(parameters_in(case))


def usual_parameters(case: Case) -> list[str]:
    """The most relevant plant and its reservoir, or else the first parameter."""
    offered = parameters_of(case)
    first = {kind_of(key): key for key in reversed(offered)}
    return [first[kind] for kind in ("plant", "reservoir") if kind in first] or offered[:1]


def metrics_of(case: Case) -> dict[str, str]:
    """The titles of the figures that mean something for this case, the most telling first."""
    has_objective = has_trade_off(case) or case.seeks_benefit
    means_something = {
        "cost_saving": has_storage(case),
        "emission_kg": has_trade_off(case),
        "objective": has_objective,
        "saving": has_objective and has_storage(case),
    }
    return {name: title for name, title in METRICS.items() if means_something.get(name, True)}


def usual_range(case: Case, parameter: str) -> dict[str, float]:
    """The `first` and `last` of an axis that gives none. Empty if the case has nothing to vary."""
    now = parameter_named(parameter).read(case)
    if now is None:
        return {}
    first, last = parameter_named(parameter).usual_range(now)
    return {"first": float(f"{first:.3g}"), "last": float(f"{last:.3g}")}


def parse_axis(case: Case, given: Raw) -> Axis:
    key = str(given.get("parameter"))
    parameter_named(key).value_in(case)
    return parse_record(Axis, usual_range(case, key) | given)


def plan_sweep(case: Case, axes: list[Axis], settings: SettingValues) -> dict[str, Variant]:
    keys = [axis.parameter for axis in axes]
    # A plain key changes every item, so it would undo the axis of one of them.
    overlap = any(kind_of(key) in keys for key in keys if key != kind_of(key))
    if not 1 <= len(keys) <= 2 or len(set(keys)) != len(keys) or overlap:
        raise InputError("Choose one parameter, or two different ones.")
    for axis in axes:
        if axis.first == axis.last:
            title = parameter_named(axis.parameter).full_title
            raise InputError(f"{title}: From and To must differ.")
        # A value that the case cannot take is refused now, and not after the first solves.
        for end in (axis.first, axis.last):
            with_parameters(case, {axis.parameter: end})
    prepare(case, "exact", settings)
    variants = {}
    for parameters in _grid(axes):
        if has_storage(case):
            own = _of_the_baseline(case, parameters)
            variants[_baseline_name(own)] = baseline(settings, own)
        variants[str(parameters)] = Variant(
            parameters=parameters, settings=settings, totals_only=True
        )
    return variants


def read_sweep(axes: list[Axis], solves: Solves) -> Sweep:
    points = [_point(parameters, solves) for parameters in _grid(axes)]
    if any(p.status is None or p.out_of_time or p.baseline_out_of_time for p in points):
        return Sweep(axes, points)
    plateaus = [
        (metric, *found)
        for axis in axes
        for metric in (["emission_kg"] if axis.parameter == "emission_price" else METRICS)
        if (found := _plateau_along(axis.parameter, metric, points, solves))
    ]
    return Sweep(axes, points, plateaus)


def _plateau_along(
    name: str, metric: str, points: list[SweepPoint], solves: Solves
) -> tuple[Plateau, dict[str, float]] | None:
    """Of a map's curves along this axis, the flat one with most of the other parameter."""
    curves: dict[tuple[tuple[str, float], ...], list[SweepPoint]] = {}
    for point in sorted(points, key=lambda point: point.parameters[name]):
        if getattr(point, metric) is not None:
            others = tuple(pair for pair in point.parameters.items() if pair[0] != name)
            curves.setdefault(others, []).append(point)
    for others, curve in sorted(curves.items(), reverse=True):
        results = [(p.parameters[name], solves.results[str(p.parameters)]) for p in curve]
        heights = [(-1 if metric.endswith("saving") else 1) * getattr(p, metric) for p in curve]
        if plateau := find_plateau(solves.case, name, results, heights, curve[-1].saving):
            return plateau, dict(others)
    return None


def _point(parameters: dict[str, float], solves: Solves) -> SweepPoint:
    result = solves.results.get(str(parameters))
    if result is None:
        return SweepPoint(parameters)
    if not result.verified:
        return SweepPoint(parameters, result.status, out_of_time=result.out_of_time)
    without = solves.results.get(_baseline_name(_of_the_baseline(solves.case, parameters)))
    saving = storage_saving(result, without)
    return SweepPoint(
        parameters,
        result.status,
        result.net_objective,
        result.net_cost,
        result.emission_kg,
        saving.amount if saving else None,
        (without.net_cost or 0.0) - (result.net_cost or 0.0) if saving and without else None,
        result.out_of_time,
        bool(without and without.out_of_time),
    )


def _grid(axes: list[Axis]) -> list[dict[str, float]]:
    names = [axis.parameter for axis in axes]
    combinations = product(*(axis.values for axis in axes))
    return [dict(zip(names, values, strict=True)) for values in combinations]


def _of_the_baseline(case: Case, parameters: dict[str, float]) -> dict[str, float]:
    """Those that change the case without storage. Points that differ in no other share it."""
    bare = without_storage(case)
    return {
        key: value
        for key, value in parameters.items()
        if kind_of(key) not in _STORAGE_PARAMETERS or parameter_named(key).read(bare) is not None
    }


def _baseline_name(parameters: dict[str, float]) -> str:
    return f"without storage {parameters}"
