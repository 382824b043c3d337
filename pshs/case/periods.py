"""The series of a raw case, and cutting them into other periods."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pshs.case.edit import set_value
from pshs.case.fields import MAX_PERIODS
from pshs.case.problems import InputError, Path, value_at
from pshs.case.schema import Case

SERIES = {
    "loads": ("p_mw", "q_mvar"),
    "reservoirs": ("inflow",),
    "markets": ("price_per_mwh",),
    "renewables": ("forecast_mw",),
}


def series_paths(data: dict[str, Any]) -> Iterator[Path]:
    """Where a case can hold a series, whether or not it does."""
    yield ("reserve_mw",)
    for table, names in SERIES.items():
        for row, item in enumerate(data.get(table) or ()):
            yield from ((table, row, name) for name in names)
            yield from (
                (table, row, "scenarios_mw", n) for n in range(len(item.get("scenarios_mw") or ()))
            )


def resample(
    values: Sequence[float], hours: Sequence[float], new_hours: Sequence[float]
) -> list[float]:
    """Means over other periods, which keeps the energy. Past its end the series repeats."""
    edges, new_edges = (np.concatenate([[0], np.cumsum(h)]) for h in (hours, new_hours))
    energy = np.concatenate([[0], np.cumsum(np.multiply(values, hours))])
    rounds, within = np.divmod(new_edges, edges[-1])
    means = np.diff(rounds * energy[-1] + np.interp(within, edges, energy)) / new_hours
    return [float(f"{mean:.10g}") for mean in np.clip(means, min(values), max(values))]


def with_periods(case: Case, new_hours: Sequence[float]) -> dict[str, Any]:
    """The raw case over other periods. An outage covers each new period that it touches."""
    data, hours = case.to_dict(), case.period_hours
    for path in list(series_paths(data)):
        if (values := value_at(data, path)) is not None:
            set_value(data, path, resample(values, hours, new_hours))
    for unit in data.get("thermal_units", ()):
        if outages := set(unit.get("outage_periods", ())):
            out = resample([t + 1 in outages for t in range(len(hours))], hours, new_hours)
            unit["outage_periods"] = [t + 1 for t, share in enumerate(out) if share > 1e-6]
    return data | {"period_hours": list(new_hours)}


def period_lengths(case: Case, count: object, *, same_horizon: bool) -> list[float]:
    """`count` periods: the same hours cut evenly, or the same lengths repeated or cut off."""
    if isinstance(count, bool) or not isinstance(count, int) or not 1 <= count <= MAX_PERIODS:
        raise InputError(f"The number of periods must be a whole number from 1 to {MAX_PERIODS:,}.")
    if same_horizon:
        return [sum(case.period_hours) / count] * count
    return [case.period_hours[t % case.periods] for t in range(count)]
