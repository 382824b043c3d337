"""Scenarios for wind and solar, drawn around their forecasts."""

import numpy as np

from pshs.case.fields import MAX_SCENARIOS, NonNegative, Record, Whole, field
from pshs.case.parse import parse_case, parse_record
from pshs.case.problems import InputError
from pshs.case.schema import Case, Renewable


class WeatherSpec(Record):
    count: Whole = field("Scenarios", "", "They are equally likely.", 10, ge=1, le=MAX_SCENARIOS)
    error: NonNegative = field(
        "Forecast error", "", "Standard deviation, as a share of capacity.", 0.15, le=1
    )
    memory_h: NonNegative = field("Correlation time", "h", "How long an error lasts.", 6.0)
    seed: Whole = field("Seed", "", "The same seed gives the same scenarios.", 0, ge=0, lt=2**32)


def with_scenarios(case: Case, count: int = 10, error: float = 0.15, **options: object) -> Case:
    """`case` with `count` synthetic scenarios in place of any that it has.

    Each farm's error is a first-order autoregressive process, clipped to what the farm can give.
    `options` are `seed` and `memory_h`.
    """
    spec = parse_record(WeatherSpec, {"count": count, "error": error} | options)
    if not case.renewables:
        raise InputError("The case has no wind or solar plant to draw scenarios for.")
    data, rng = case.to_dict(), np.random.default_rng(spec.seed)
    for farm, raw in zip(case.renewables, data["renewables"], strict=True):
        if farm.forecast_mw is None:
            raise InputError(f"{farm.name} needs a forecast to draw scenarios from.")
        raw["scenarios_mw"] = _draw(farm, case, spec, rng)
    data["scenarios"] = [
        {"name": f"S{n + 1}", "probability": 1 / spec.count} for n in range(spec.count)
    ]
    return parse_case(data)


def _draw(
    farm: Renewable, case: Case, spec: WeatherSpec, rng: np.random.Generator
) -> list[list[float]]:
    """The farm's available power in each scenario."""
    kept = np.exp(-np.array(case.period_hours) / max(spec.memory_h, 1e-9))
    errors = rng.standard_normal((case.periods, spec.count))
    for t in range(1, case.periods):
        errors[t] = kept[t] * errors[t - 1] + np.sqrt(1 - kept[t] ** 2) * errors[t]
    forecast = np.array(farm.forecast_mw)
    if farm.kind == "solar":
        errors[forecast <= 0] = 0  # no error makes the sun shine at night
    power = forecast + spec.error * farm.capacity_mw * errors.T
    return np.clip(power.round(2), 0, farm.capacity_mw).tolist()


def as_certain(case: Case, scenario: int) -> Case:
    """The case in which one scenario is known to come."""
    return _with_forecasts(case, [farm.available_mw(scenario) for farm in case.renewables])


def calmest(case: Case) -> Case:
    """The case in which each farm gives, in each period, the least of any scenario."""
    scenarios = range(len(case.probabilities))
    least = [np.min([farm.available_mw(n) for n in scenarios], axis=0) for farm in case.renewables]
    return _with_forecasts(case, [tuple(series.tolist()) for series in least])


def mean_weather(case: Case) -> Case:
    """The case in which each farm gives its expected output."""
    scenarios = range(len(case.probabilities))
    means = [
        np.average([farm.available_mw(n) for n in scenarios], 0, case.probabilities)
        for farm in case.renewables
    ]
    mean = _with_forecasts(case, [tuple(series.tolist()) for series in means])
    farms = [
        farm.model_copy(update={"min_mw": _mean_must_take(case, original)}) if farm.min_mw else farm
        for farm, original in zip(mean.renewables, case.renewables, strict=True)
    ]
    return mean.model_copy(update={"renewables": tuple(farms)})


def _mean_must_take(case: Case, farm: Renewable) -> tuple[float, ...]:
    """Less than `min_mw` where a scenario gives less than that."""
    available = [farm.available_mw(n) for n in range(len(case.probabilities))]
    return tuple(np.average(np.minimum(available, farm.min_mw), 0, case.probabilities).tolist())


def _with_forecasts(case: Case, forecasts: list[tuple[float, ...]]) -> Case:
    farms = tuple(
        farm.model_copy(update={"forecast_mw": forecast, "scenarios_mw": ()})
        for farm, forecast in zip(case.renewables, forecasts, strict=True)
    )
    return case.model_copy(update={"renewables": farms, "scenarios": ()})
