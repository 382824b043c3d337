"""Starting a case from a few numbers, and adding a load shape or a plant to one."""

from itertools import count

import numpy as np

from pshs.case.fields import Name, Positive, Record, Whole, field
from pshs.case.helpers import storage_plant
from pshs.case.parse import parse_case
from pshs.case.periods import resample, with_periods
from pshs.case.problems import Raw
from pshs.case.schema import Case

# A synthetic weekday, hour by hour, as a share of its peak.
DAY_SHAPE = (
    *(0.62, 0.58, 0.56, 0.55, 0.56, 0.61, 0.72, 0.84, 0.91, 0.93, 0.94, 0.94),
    *(0.92, 0.90, 0.89, 0.89, 0.92, 0.98, 1.00, 0.98, 0.92, 0.84, 0.75, 0.67),
)
# Name, share of the peak, and cost per MWh at no load and at full load.
_FLEET = (("Base", 0.6, 12, 22), ("Middle", 0.35, 26, 48), ("Peak", 0.3, 70, 130))


class StarterSpec(Record):
    name: Name = field("Name", "", "The name of the new case.", "my-case")
    periods: Whole = field("Periods", "", "The number of periods in the day.", 24, ge=1, le=288)
    peak_mw: Positive = field("Peak load", "MW", "The highest load of a typical weekday.", 1000.0)
    power_mw: Positive = field(
        "Plant", "MW", "Its power, the same for pumping and generating.", 150.0
    )
    storage_hours: Positive = field("Storage", "h", "Hours of generation at full power.", 8.0)
    efficiency: Positive = field(
        "Round-trip efficiency",
        "",
        "Energy generated, relative to energy used for pumping.",
        0.78,
        le=1,
    )


def starter_case(spec: StarterSpec) -> Case:
    """A single bus with three thermal units and one plant."""
    hours = [24 / spec.periods] * spec.periods
    load = resample(np.multiply(DAY_SHAPE, spec.peak_mw).tolist(), [1] * 24, hours)
    units = [
        _starter_unit(name, share * spec.peak_mw, low, high) for name, share, low, high in _FLEET
    ]
    return parse_case(
        {
            "name": spec.name,
            "description": "A weekday on one bus, with three thermal units and a plant.",
            "source": "Synthetic: the load shape and the units' costs are invented.",
            "period_hours": hours,
            "loads": [{"name": "Demand", "p_mw": load}],
            "thermal_units": units,
            **storage_plant(spec.power_mw, spec.storage_hours, spec.efficiency),
        }
    )


def _starter_unit(name: str, size_mw: float, low: float, high: float) -> Raw:
    """Its marginal cost rises evenly from `low` at no load to `high` at full load."""
    fuel = {"linear": low, "quadratic": round((high - low) / 2 / size_mw, 9)}
    return {"name": name, "p_max_mw": size_mw, "must_run": True, "fuel": fuel}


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
    added = storage_plant(
        power_mw,
        storage_hours,
        efficiency,
        name=_free_plant_name(case),
        bus=bus if case.network else None,
    )
    data = case.to_dict()
    for table, items in added.items():
        data[table] = [*data.get(table, ()), *items]
    return parse_case(data)


def _free_plant_name(case: Case) -> str:
    taken = {plant.name for plant in case.plants}
    if "Storage" not in taken:
        return "Storage"
    return next(f"Storage {n}" for n in count(2) if f"Storage {n}" not in taken)
