"""The lessons' experiments: a prepared case, one thing to change, and a solve to compare with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from pshs.case.compose import StarterSpec, starter_case
from pshs.case.edit import with_changes
from pshs.case.schema import Case
from pshs.formats.cases import bundled_case
from pshs.results.schema import Result
from pshs.studies.variants import Solved, Solves, Trace, Variant

# Synthetic, hour by hour, as a share of the farm's capacity.
_NIGHT_WIND = (
    *(0.95, 1, 1, 0.95, 0.9, 0.8, 0.6, 0.4, 0.3, 0.2, 0.15, 0.1),
    *(0.1, 0.1, 0.1, 0.1, 0.15, 0.2, 0.25, 0.3, 0.45, 0.6, 0.75, 0.9),
)
# These spread ten-bus's points along its front, which it crosses mostly between 1 and 0.8.
_FRONT_WEIGHTS = (0.99, 0.97, 0.96, 0.95, 0.93, 0.9, 0.85, 0.8, 0.6, 0.0)


@dataclass(frozen=True)
class Contrast:
    """The solve at the learner's `value`, and the one that it is compared with."""

    value: float
    main: Solved
    rival: Solved
    main_trace: Trace
    rival_trace: Trace
    context: list[Result]


@dataclass(frozen=True)
class Experiment:
    case: Callable[[], Case]
    main: Callable[[float], Variant]
    rival: Callable[[float], Variant]
    context: Mapping[str, Variant] = field(default_factory=dict)  # the same at every value

    def plan(self, value: float) -> dict[str, Variant]:
        return {"main": self.main(value), "rival": self.rival(value), **self.context}


def read_contrast(value: float, solves: Solves) -> Contrast | None:
    """None until both solves have finished."""
    main, rival = solves.solved("main"), solves.solved("rival")
    if main is None or rival is None:
        return None
    others = (result for name, result in solves.results.items() if name not in ("main", "rival"))
    context = [result for result in others if not result.out_of_time]
    return Contrast(value, main, rival, solves.trace("main"), solves.trace("rival"), context)


def _weekday() -> Case:
    return starter_case(StarterSpec(name="weekday"))


def _windy_night() -> Case:
    forecast = [500 * share for share in _NIGHT_WIND]
    farm = {"name": "Wind", "capacity_mw": 500, "forecast_mw": forecast}
    source = "Synthetic: the load shape, the wind and the units' costs are invented."
    return with_changes(
        _weekday(), [(("name",), "windy-night"), (("source",), source), (("renewables",), [farm])]
    )


def _fuel_only() -> Case:
    return with_changes(bundled_case("twelve-bus"), [(("weight",), 1.0)])


PLANT_SIZE = Experiment(
    _weekday,
    lambda power: Variant(parameters={"plant": power}),
    lambda _: Variant(without="storage"),
)
EFFICIENCY = Experiment(
    _weekday,
    lambda percent: Variant(parameters={"efficiency": percent}),
    lambda _: Variant(without="storage"),
)
WEIGHT = Experiment(
    lambda: bundled_case("ten-bus"),
    lambda weight: Variant(parameters={"weight": weight}),
    lambda _: Variant(parameters={"weight": 1.0}),
    {f"weight {w}": Variant(parameters={"weight": w}, totals_only=True) for w in _FRONT_WEIGHTS},
)
PEAK_LOAD = Experiment(
    _fuel_only,
    lambda peak: Variant(parameters={"load": peak}),
    lambda peak: Variant(parameters={"load": peak}, without="network"),
)
WIND = Experiment(
    _windy_night,
    lambda capacity: Variant(parameters={"renewables": capacity}),
    lambda capacity: Variant(parameters={"renewables": capacity}, without="storage"),
)
GENERATIONS = Experiment(
    lambda: bundled_case("twelve-bus"),
    lambda count: Variant(method="genetic", settings={"generations": round(count)}),
    lambda _: Variant(),
)
