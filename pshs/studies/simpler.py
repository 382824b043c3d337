"""A copy of a case without the features that a method refuses.

A field that `needs` such a feature goes back to its default. The few features that lie in a case's
shape, or whose field cannot just be left out, have a step of their own.
"""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from pshs.case.declaration import CoveredBy, Shape, declarations_of, models_in
from pshs.case.edit import with_changes
from pshs.case.features import Feature
from pshs.case.fields import Record, records_in
from pshs.case.problems import InputError, Path
from pshs.case.schema import Case
from pshs.case.varying import is_series
from pshs.methods import METHODS, get_method
from pshs.methods.features import features_of
from pshs.physics.curves import fuel_rate, unit_flow
from pshs.results.phrases import listing

Changes = Iterator[tuple[Path, object]]
_NETWORKS = {Feature.AC, Feature.DC}
# Taking one feature away can bare another, as a plant does its reservoir.
_MOST_PASSES = 6
_LIST_STEPS = {Feature.PLANTS, Feature.LOOSE_WATER}


def simpler_case(case: Case, method: str) -> Case:
    """Raises `InputError` if no copy suits the method."""
    for _ in range(_MOST_PASSES):
        if not (refused := _refused(case, method)):
            return case
        if refused & _NETWORKS and _takes_single_bus(case, method):
            case = case.model_copy(update={"network": None})
        else:
            # A step that rewrites a whole list would undo the changes inside it, so it goes alone.
            whole = refused & _LIST_STEPS
            case = with_changes(case, _without(case, {min(whole, key=str)} if whole else refused))
    if features := get_method(method).unsupported(case):
        raise InputError(f"{METHODS[method]} cannot handle {listing(features)}, in any copy.")
    return case


def can_simplify(case: Case, method: str) -> bool:
    """Whether `simpler_case` is worth trying. This is quick, as it makes no copy."""
    refused = _refused(case, method)
    if refused & _NETWORKS and _takes_single_bus(case, method):
        case = case.model_copy(update={"network": None})
    if Feature.PLANT in refused:
        case = case.model_copy(update={"plants": (), "reservoirs": ()})
    refused = _refused(case, method)
    declared = {d.needs for model in models_in(Case) for d in declarations_of(model).values()}
    return refused <= declared | _STEPS.keys()


def left_out(case: Case, copy: Case) -> list[str]:
    """What the case has and its copy lacks, in the words of a refusal."""
    missing = features_of(case) - features_of(copy)
    return [feature.value for feature in Feature if feature in missing]


def _refused(case: Case, method: str) -> set[Feature]:
    return set(map(Feature, get_method(method).unsupported(case)))


def _takes_single_bus(case: Case, method: str) -> bool:
    return Feature.SINGLE_BUS not in _refused(case.model_copy(update={"network": None}), method)


def _without(case: Case, refused: Collection[Feature]) -> Changes:
    """Inner records come first, so that no change leads into a list that another has emptied."""
    changes = [
        change for feature, step in _STEPS.items() if feature in refused for change in step(case)
    ]
    kept = features_of(case).difference(refused)
    for path, record in records_in(case):
        for name, declared in declarations_of(type(record)).items():
            needs = declared.needs
            covering = set(needs.features) if isinstance(needs, CoveredBy) else {needs}
            if covering.intersection(refused) and not covering & kept:
                changes += _reset(path, record, name)
    yield from sorted(changes, key=lambda change: -len(change[0]))


def _reset(path: Path, record: Record, name: str) -> Changes:
    default = type(record).model_fields[name].get_default(call_default_factory=True)
    if getattr(record, name) != default:
        yield (*path, name), default


def _mean_of_each_series(case: Case) -> Changes:
    for path, record in records_in(case):
        for name, declared in declarations_of(type(record)).items():
            if declared.shape is Shape.NUMBER_OR_SERIES and is_series(getattr(record, name)):
                mean = np.average(getattr(record, name), weights=case.period_hours)
                yield (*path, name), float(mean)


def _straight_fuel_curves(case: Case) -> Changes:
    for i, unit in enumerate(case.thermal_units):
        if unit.fuel_points:
            line = _line(lambda p, u=unit: fuel_rate(u, p), unit.least_mw, unit.greatest_mw)
            yield ("thermal_units", i, "fuel"), line


def _flows_at_the_first_head(case: Case) -> Changes:
    for i, plant in enumerate(case.plants):
        volume = case.reservoir(plant.upper).volume_start
        for name, mode in (("generate", plant.generate), ("pump", plant.pump)):
            if mode and mode.flow is None:
                line = _line(
                    lambda p, m=mode, v=volume: unit_flow(m, p, v), mode.p_min_mw, mode.p_max_mw
                )
                yield ("plants", i, name, "flow"), line


def _line(curve: Callable[..., float], low_mw: float, high_mw: float) -> dict[str, float]:
    """Through the curve's two ends, or through zero if they are one."""
    low, high = float(curve(low_mw)), float(curve(high_mw))
    if low_mw == high_mw:
        return {"linear": high / high_mw} if high_mw else {"constant": high}
    slope = (high - low) / (high_mw - low_mw)
    return {"constant": low - slope * low_mw, "linear": slope}


def _first_plant(case: Case) -> Changes:
    yield ("plants",), case.to_dict()["plants"][:1]


def _reservoirs_in_use(case: Case) -> Changes:
    used = {name for plant in case.plants for name in (plant.upper, plant.lower)}
    kept = [lake for lake in case.to_dict()["reservoirs"] if lake["name"] in used]
    for lake in kept:
        if lake.get("spill_to") not in used:
            lake.pop("spill_to", None)
            lake.pop("spill_delay_h", None)
    yield ("reservoirs",), kept


def _no_reservoirs(case: Case) -> Changes:
    yield ("reservoirs",), []


_STEPS: dict[Feature, Callable[[Case], Changes]] = {
    Feature.BY_PERIOD: _mean_of_each_series,
    Feature.FUEL_POINTS: _straight_fuel_curves,
    Feature.HEAD: _flows_at_the_first_head,
    Feature.PLANT: _no_reservoirs,
    Feature.PLANTS: _first_plant,
    Feature.LOOSE_WATER: _reservoirs_in_use,
}
