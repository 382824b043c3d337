"""Putting an imported series into a case: at its time, in its unit, and with its source."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pshs.case.alignment import CLOSE_H, Aligned, Periods, aligned
from pshs.case.conversions import settled_currency, unit_factor
from pshs.case.declaration import Shape
from pshs.case.edit import set_value
from pshs.case.fields import Flag, Positive, Record, field
from pshs.case.parse import parse_case
from pshs.case.periods import resample, resample_counts, series_paths
from pshs.case.problems import NOUNS, InputError, Path, Raw, value_at
from pshs.case.schema import Case
from pshs.case.targets import ALL_LOADS, Target, subject_of, target_named
from pshs.case.time_series import TimeSeries

_Values = NDArray[np.float64]
_LONGEST_SOURCE = 5_000  # that a case accepts


class Placing(Record):
    periods: Literal["case", "series", "shared", "patch"] | None = field(
        "Periods", "", "Absent: the case's if it has dates and other series.", None
    )
    keep_peak: Flag = field("Keep the peak", "", "Scale it to the field's present peak.", False)
    exchange_rate: Positive | None = field(
        "Exchange rate", "", "The case's money for one of the file's.", None
    )
    relabel: Flag = field("Relabel", "", "The case takes the file's currency as it is.", False)


@dataclass(frozen=True)
class Placed:
    case: Case
    notes: list[str]  # what was assumed, and where the series and the case did not match


def place_series(case: Case, series: TimeSeries, target_name: str, how: Placing) -> Placed:
    before = case.to_dict()
    target = target_named(before, target_name)
    if how.keep_peak and (series.is_price or "money" in target.column.unit):
        raise InputError("A price cannot be scaled to the present peak. Use it as in the file.")
    paths = _paths(before, target)
    timed = aligned(case, series, how.periods or _usual_periods(case, before, paths))
    data, notes = timed.data, list(timed.notes)

    data["currency"], rate, said = settled_currency(
        case, series, target, how.exchange_rate, relabel=how.relabel
    )
    factor = 1.0 if how.keep_peak else rate * unit_factor(case, series, target, notes)
    notes += said
    values = _over_periods(timed, np.multiply(series.values, factor), target)
    if how.keep_peak:
        values = _with_peak(values, _present(before, paths, target))
        notes.append("The series was scaled to the present peak.")
    if np.isnan(values).any() and not (paths and target.name == ALL_LOADS):
        values = np.where(np.isnan(values), _present(data, paths, target), values)

    if not paths:
        _add_item(case, data, target, values, subject_of(series), notes)
    elif target.name == ALL_LOADS:
        _share_among_loads(case, data, values)
    else:
        _fill(data, target, values, notes)
    if series.source:
        credit = f"{target.title}: from {series.source}."
        data["source"] = f"{case.source} {credit}".strip()[:_LONGEST_SOURCE]
    return Placed(parse_case(data), notes)


def _paths(data: Raw, target: Target) -> list[Path]:
    """The series that it replaces. There are none for a new item."""
    if target.name == ALL_LOADS:
        return [(ALL_LOADS, row, "p_mw") for row in range(len(data.get(ALL_LOADS, ())))]
    return [] if target.is_whole_list else [target.path]


def _usual_periods(case: Case, data: Raw, replaced: list[Path]) -> Periods:
    """A first series sets the calendar, and a later one is fitted to it."""
    items = {path[:-1] for path in replaced if path[0] == ALL_LOADS}
    others = (p for p in series_paths(data) if p not in replaced and p[:-1] not in items)
    return "case" if case.start and any(value_at(data, path) for path in others) else "series"


def _over_periods(timed: Aligned, values: _Values, target: Target) -> _Values:
    """One for each period of the case, which is NaN where the series does not cover it."""
    edges = timed.lead_h + np.concatenate([[0], np.cumsum(timed.data["period_hours"])])
    covered = (edges[:-1] > -CLOSE_H) & (edges[1:] < sum(timed.hours) + CLOSE_H)
    hours = list(np.array(timed.data["period_hours"])[covered])
    skipped = [float(edges[:-1][covered][0])] if edges[:-1][covered][0] > CLOSE_H else []
    result = np.full(len(covered), np.nan)
    if target.column.kind == "whole":
        if any(value % 1 for value in values):
            raise InputError(f"“{target.title}” takes whole numbers, and the series has others.")
        result[covered] = resample_counts(list(values), timed.hours, skipped + hours)[
            len(skipped) :
        ]
    else:
        result[covered] = resample(list(values), timed.hours, skipped + hours)[len(skipped) :]
    return result


def _present(data: Raw, paths: list[Path], target: Target) -> _Values:
    """The sum of what stands at these places now, by period."""
    found = [value_at(data, path) for path in paths]
    found = [target.column.default if value is None else value for value in found]
    if not found or any(value is None or value == () for value in found):
        raise InputError(f"“{target.title}” has no present values to keep. Give it some first.")
    return np.sum([np.broadcast_to(value, len(data["period_hours"])) for value in found], axis=0)


def _with_peak(values: _Values, present: _Values) -> _Values:
    if present.max() <= 0 or np.nanmax(values) <= 0:
        raise InputError(
            "To keep the peak, both the case's series and the new one need one above 0."
        )
    return values * present.max() / np.nanmax(values)


def _listed(values: _Values) -> list[float]:
    return [float(f"{value:.10g}") for value in values]


def _fill(data: Raw, target: Target, values: _Values, notes: list[str]) -> None:
    listed = [int(value) for value in values] if target.column.kind == "whole" else _listed(values)
    if target.column.shape is Shape.SERIES_BY_SCENARIO and not value_at(data, target.path[:-1]):
        farm = value_at(data, target.path[:-2])
        farm["scenarios_mw"] = [farm["forecast_mw"]] * len(data["scenarios"])
        notes.append("The plant's other scenarios are its forecast.")
    set_value(data, target.path, listed)
    if target.column.name in ("forecast_mw", "scenarios_mw"):
        plant = value_at(data, target.path[:2])
        if (peak := max(listed)) > plant["capacity_mw"]:
            notes.append(
                f"The capacity of {plant['name']} was raised from {plant['capacity_mw']:g} MW to "
                f"the series' peak, {peak:g} MW."
            )
            plant["capacity_mw"] = peak
    # A farm's scenarios would hide its new forecast.
    if target.column.name == "forecast_mw" and value_at(data, target.path[:-1]).pop(
        "scenarios_mw", None
    ):
        notes.append("The plant's power by scenario was dropped, so that the forecast counts.")


def _add_item(
    case: Case, data: Raw, target: Target, values: _Values, subject: str, notes: list[str]
) -> None:
    """An item at the reference bus, with all that it needs."""
    table = target.name
    items = data[table] = list(data.get(table, ()))
    taken = {item["name"] for item in items}
    names = (f"{NOUNS[table]} {n}" for n in range(len(items) + 1, 2 * len(items) + 2))
    item: Raw = {"name": next(name for name in names if name not in taken)}
    if case.network:
        item["bus"] = next(bus.name for bus in case.network.buses if bus.reference)
    if table == "renewables":
        item["capacity_mw"] = max(*_listed(values), 1e-3)
        item["kind"] = "solar" if subject == "solar" else "wind"
        notes.append(
            f"It is a {item['kind']} plant, whose capacity was set to the series' peak, "
            f"{item['capacity_mw']:g} MW."
        )
    items.append(item | {target.column.name: _listed(values)})


def _share_among_loads(case: Case, data: Raw, total: _Values) -> None:
    """Each load keeps its share of the energy, and its ratio of reactive to active power."""
    hours, zeros = case.period_hours, [0] * case.periods
    active = np.array([np.dot(hours, load.p_mw) for load in case.loads])
    reactive = np.array([np.dot(hours, load.q_mvar or zeros) for load in case.loads])
    if active.sum() <= 0:
        active, reactive = np.ones(len(active)), np.zeros(len(active))
    shares = zip(data[ALL_LOADS], active / active.sum(), reactive / active.sum(), strict=True)
    for load, p_share, q_share in shares:
        for key, share in (("p_mw", p_share), ("q_mvar", q_share)):
            if load.get(key):
                load[key] = _listed(np.where(np.isnan(total), load[key], total * share))
