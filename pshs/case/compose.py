"""Starting a case from a few numbers, and adding series, a load shape or a plant to one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pshs.case.fields import Name, Positive, Record, Whole, field
from pshs.case.helpers import storage_plant
from pshs.case.parse import parse_case
from pshs.case.periods import resample, with_periods
from pshs.case.problems import InputError
from pshs.case.schema import Case

# A synthetic weekday, hour by hour, as a share of its peak.
DAY_SHAPE = (
    *(0.62, 0.58, 0.56, 0.55, 0.56, 0.61, 0.72, 0.84, 0.91, 0.93, 0.94, 0.94),
    *(0.92, 0.90, 0.89, 0.89, 0.92, 0.98, 1.00, 0.98, 0.92, 0.84, 0.75, 0.67),
)
# Name, share of the peak, and cost per MWh at no load and at full load.
_FLEET = (("Base", 0.6, 12, 22), ("Middle", 0.35, 26, 48), ("Peak", 0.3, 70, 130))
ALL_LOADS = "loads"
SERIES_FIELDS = {
    "loads": "p_mw",
    "markets": "price_per_mwh",
    "renewables": "forecast_mw",
    "reservoirs": "inflow",
}


class StarterSpec(Record):
    name: Name = field("Name", "", "Of the new case.", "my-case")
    periods: Whole = field("Periods", "", "That the day is cut into.", 24, ge=1, le=288)
    peak_mw: Positive = field("Peak load", "MW", "Of a typical weekday.", 1000.0)
    power_mw: Positive = field("Plant", "MW", "Pumping and generating.", 150.0)
    storage_hours: Positive = field("Storage", "h", "At full power.", 8.0)
    efficiency: Positive = field("Round trip", "", "Energy out over energy in.", 0.78, le=1)


def starter_case(spec: StarterSpec) -> Case:
    """A single bus with three thermal units and one plant."""
    hours = [24 / spec.periods] * spec.periods
    units = [
        {
            "name": name,
            "p_max_mw": (size := share * spec.peak_mw),
            "must_run": True,
            "fuel": {"linear": low, "quadratic": round((high - low) / 2 / size, 9)},
        }
        for name, share, low, high in _FLEET
    ]
    return parse_case(
        {
            "name": spec.name,
            "description": "A weekday on one bus, with three thermal units and a plant.",
            "source": "Synthetic: the load shape and the units' costs are invented.",
            "period_hours": hours,
            "loads": [
                {
                    "name": "Demand",
                    "p_mw": resample(
                        np.multiply(DAY_SHAPE, spec.peak_mw).tolist(), [1] * 24, hours
                    ),
                }
            ],
            "thermal_units": units,
            **storage_plant(spec.power_mw, spec.storage_hours, spec.efficiency),
        }
    )


def with_day_shape(case: Case) -> Case:
    """Twenty-four hours of a synthetic weekday, with each load's present peak as its peak."""
    data = with_periods(case, [1] * 24)
    for load, raw in zip(case.loads, data.get("loads", ()), strict=True):
        peak = int(np.abs(load.p_mw).argmax())
        for key in ("p_mw", "q_mvar"):
            if values := getattr(load, key):
                raw[key] = np.multiply(DAY_SHAPE, values[peak]).round(9).tolist()
    return parse_case(
        data | {"source": f"{case.source[:4900]} The daily load shape is synthetic.".strip()}
    )


def with_plant(
    case: Case, power_mw: float, storage_hours: float, efficiency: float, bus: str | None
) -> Case:
    """Its store is in MWh of output, whatever unit the case's other reservoirs have."""
    data, taken = case.to_dict(), {plant.name for plant in case.plants}
    name = next(
        name
        for n in range(len(taken) + 1)
        if (name := f"Storage {n + 1}" if n else "Storage") not in taken
    )
    added = storage_plant(
        power_mw, storage_hours, efficiency, name=name, bus=bus if case.network else None
    )
    return parse_case(data | {key: [*data.get(key, ()), *items] for key, items in added.items()})


def with_series(
    case: Case,
    table: str,
    row: int | None,
    hours: Sequence[float],
    values: Sequence[float],
    *,
    keep_periods: bool,
    keep_peak: bool,
) -> Case:
    """Put a series on one item, on all loads (no `row`), or on a new market or farm (no `row`).

    Unless `keep_periods`, the case takes the series' periods, and its other series repeat.
    """
    if keep_periods and sum(hours) < sum(case.period_hours) - 1e-6:
        raise InputError(
            f"The series covers {sum(hours):g} h, less than the case's "
            f"{sum(case.period_hours):g} h."
        )
    data = case.to_dict() if keep_periods else with_periods(case, hours)
    series = np.array(resample(values, hours, case.period_hours) if keep_periods else values)
    key, items = SERIES_FIELDS[table], data.setdefault(table, [])
    if row is None and not (table == ALL_LOADS and items):
        items.append(_new_item(case, table, float(series.max())))
        row, keep_peak = -1, False
    targets = items if row is None else [items[row]]
    originals = getattr(case, table) if row is None else getattr(case, table)[row : row + 1]
    if keep_peak:
        before = np.sum([getattr(item, key) or [0] for item in originals], axis=0).max()
        if before <= 0 or series.max() <= 0:
            raise InputError(
                "To keep the peak, both the case's series and the new one need one above 0."
            )
        series = series * before / series.max()
    if table == ALL_LOADS and originals:
        _spread(case, originals, targets, series)
    else:
        targets[0] |= {key: series.round(9).tolist()} | (
            {"scenarios_mw": []} if table == "renewables" else {}
        )
    return parse_case(data)


def _new_item(case: Case, table: str, peak: float) -> dict[str, Any]:
    bus = (
        next((bus.name for bus in case.network.buses if bus.reference), None)
        if case.network
        else None
    )
    noun = {"loads": "Load", "markets": "Market", "renewables": "Farm"}[table]
    extra = {"capacity_mw": max(peak, 1e-3)} if table == "renewables" else {}
    return {"name": f"{noun} {len(getattr(case, table)) + 1}", "bus": bus} | extra


def _spread(case: Case, loads: Sequence[Any], targets: list[dict[str, Any]], total: Any) -> None:
    """Each load keeps its share of the energy, and its ratio of reactive to active power."""
    energies = np.array(
        [
            [
                np.dot(case.period_hours, getattr(load, key) or [0] * case.periods)
                for key in ("p_mw", "q_mvar")
            ]
            for load in loads
        ]
    )
    if energies[:, 0].sum() <= 0:
        energies = np.tile([1.0, 0.0], (len(loads), 1))
    for target, shares in zip(targets, energies / energies[:, 0].sum(), strict=True):
        target["p_mw"] = (total * shares[0]).round(9).tolist()
        if target.get("q_mvar"):
            target["q_mvar"] = (total * shares[1]).round(9).tolist()
