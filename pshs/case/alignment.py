"""Laying a series beside a case in time, and saying where the two do not match."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise
from statistics import mode
from typing import Literal

from pshs.case.calendar import later, local_time, start_text
from pshs.case.periods import sliced, with_periods
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.case.time_series import TimeSeries

# Whose periods the new case has. With "patch", present values stay where the series has none.
Periods = Literal["case", "series", "shared", "patch"]
CLOSE_H = 1e-4


class MismatchError(InputError):
    """The series does not fit the case as it is. Setting one of `options` settles that."""

    def __init__(self, fault: str, options: dict[str, str]) -> None:
        ways = ", or ".join(f"{way} ({flag})" for flag, way in options.items())
        super().__init__(f"{fault} You can {ways}.")
        self.fault, self.ways = fault, list(options.values())


@dataclass(frozen=True)
class Aligned:
    data: Raw  # the case over its new periods
    hours: list[float]  # of the series' periods
    lead_h: float  # by how much the series begins before the case
    notes: list[str]


def aligned(case: Case, series: TimeSeries, periods: Periods) -> Aligned:
    notes: list[str] = []
    if periods != "series" and _hours_into_day(case, series):
        case = _dated_beside(case, series)
        notes.append(f"The case had no dates, and now begins at midnight, {case.start}.")
    if not (case.start and series.start):
        return _by_row(case, series, periods)
    zone = case.timezone or series.timezone
    ours = local_time(case.start, zone)
    theirs, hours = _on_clock_of_case(case, series, notes)
    lead_h = _hours_between(theirs, ours)
    if periods == "series":
        data = _moved(case, ours, theirs, hours, notes)
        return Aligned(data | _calendar(theirs, zone), hours, 0.0, notes)
    data = case.to_dict() | _calendar(ours, zone)
    spans = (
        f"The series runs {_span(theirs, hours)}, and the case {_span(ours, case.period_hours)}."
    )
    return _within_case(Aligned(data, hours, lead_h, notes), periods, spans)


def _by_row(case: Case, series: TimeSeries, periods: Periods) -> Aligned:
    hours, notes = list(series.period_hours), []
    if series.start:
        notes.append(f"The case had no dates, and now begins with the series, at {series.start}.")
    elif case.calendar:
        begins = case.calendar.label(0)
        notes.append(f"The series has no dates, and was taken to begin with the case, {begins}.")
    else:
        notes.append("Neither has dates, so the series was taken to begin with period 1.")
    if periods == "series":
        if late_h := _hours_into_day(case, series):
            notes.append(
                "Its period 1 was taken as midnight, so its series keep their time of day."
            )
        data = _begun_later(case, late_h, hours, notes) | series.time_fields
        return Aligned(data, hours, 0.0, notes)
    data = case.to_dict() | series.time_fields | {"period_hours": list(case.period_hours)}
    spans = f"The series covers {sum(hours):g} h, and the case {sum(case.period_hours):g} h."
    return _within_case(Aligned(data, hours, 0.0, notes), periods, spans)


def _hours_into_day(case: Case, series: TimeSeries) -> float:
    """How far into an undated case the series begins. One of a day or more begins at midnight."""
    if case.start or not series.start or sum(case.period_hours) < 24 - CLOSE_H:
        return 0.0
    begins = local_time(series.start, series.timezone)
    return begins.hour + begins.minute / 60 + begins.second / 3600


def _dated_beside(case: Case, series: TimeSeries) -> Case:
    """From the midnight before or after the series' start, whichever the series covers more of."""
    assert series.start
    day = local_time(series.start, series.timezone).date()
    late_h, length = _hours_into_day(case, series), sum(series.period_hours)
    if length - (24 - late_h) > sum(case.period_hours) - late_h:
        day += timedelta(days=1)
    return case.model_copy(update={"start": f"{day}T00:00", "timezone": series.timezone})


def _on_clock_of_case(
    case: Case, series: TimeSeries, notes: list[str]
) -> tuple[datetime, list[float]]:
    """When the series begins, and the lengths of its periods."""
    assert series.start
    hours, zone = list(series.period_hours), case.timezone
    own = local_time(series.start, series.timezone)
    if zone is None:
        if series.timezone:
            notes.append(f"The case had no time zone, and now has the series', {series.timezone}.")
        return own, hours
    ours = local_time(start_text(own.replace(tzinfo=None)), zone)
    ends = [later(moment, sum(hours)).replace(tzinfo=None) for moment in (own, ours)]
    if series.timezone == zone:
        return own, hours
    if series.timezone and not (series.zone_is_guess and ends[0] == ends[1]):
        begins = own.astimezone(ours.tzinfo)
        notes.append(
            f"The series is in {series.timezone} and the case in {zone}. They were aligned by the "
            f"moment: its {own:%H:%M} is the case's {begins:%H:%M}."
        )
        return begins, hours
    notes.append(f"The series names no time zone, and was taken to be in the case's, {zone}.")
    edges = list(accumulate(hours, initial=0.0))
    if series.timezone is None and not any(length % 24 for length in hours):
        midnights = [ours + timedelta(hours=edge) for edge in edges]  # by the clock
        return ours, [_hours_between(first, last) for first, last in pairwise(midnights)]
    if series.timezone is None and any(
        later(ours, h).utcoffset() != ours.utcoffset() for h in edges
    ):
        notes.append(
            "Its clock does not change where the case's does, so the two agree only at its start. "
            "If it keeps standard time, give that as its zone, such as Etc/GMT-1 for UTC+1."
        )
    return ours, hours


def _within_case(found: Aligned, periods: Periods, spans: str) -> Aligned:
    data, notes = found.data, found.notes
    edges = list(accumulate(data["period_hours"], initial=found.lead_h))
    total = sum(found.hours)
    covered = [
        t for t, (a, b) in enumerate(pairwise(edges)) if a > -CLOSE_H and b < total + CLOSE_H
    ]
    take = {"--periods series": "give the case the series' periods"}
    if not covered:
        raise MismatchError(f"{spans} They have no period in common.", take)
    count, lead_h = len(edges) - 1, found.lead_h
    if len(covered) < count:
        part = f"{spans} The series covers only {len(covered):,} of the case's {count:,} periods"
        if periods == "case":
            others = {
                "--periods shared": "cut the case to those",
                "--periods patch": "keep its present values in the rest",
            }
            raise MismatchError(f"{part}.", others | take)
        if periods == "shared":
            notes.append(f"{part}, and the case was cut to those.")
            data, lead_h = sliced(data, covered[0], covered[-1] + 1), edges[covered[0]]
        else:
            notes.append(f"{part}. The rest keep their values.")
    elif total > edges[-1] - edges[0] + CLOSE_H:
        notes.append(f"{spans} The rest of the series was not used.")
    return Aligned(data, found.hours, lead_h, notes + _other_step(found.hours, data, lead_h))


def _other_step(hours: list[float], data: Raw, lead_h: float) -> list[str]:
    edges = {round(edge, 3) for edge in accumulate(hours, initial=0.0)}
    case_edges = [round(edge, 3) for edge in accumulate(data["period_hours"], initial=lead_h)]
    begin, end = max(case_edges[0], 0), min(case_edges[-1], max(edges))
    inside = {edge for edge in case_edges if 0 < edge < max(edges)}
    if max(data["period_hours"]) - min(data["period_hours"]) > CLOSE_H:
        if not any(begin < edge < end for edge in edges.symmetric_difference(case_edges)):
            return []
        return ["The case's periods differ in length, so each takes its mean of the series."]
    theirs, ours = mode(hours), mode(data["period_hours"])
    steps = f"The series has periods of {_length(theirs)} and the case of {_length(ours)}"
    if theirs < ours - CLOSE_H:
        return [f"{steps}, so its values were averaged."]
    if theirs > ours + CLOSE_H:
        return [f"{steps}, so each of its values holds for several."]
    if not inside <= edges:
        return ["The series' periods begin at other times than the case's, so they were averaged."]
    return []


def _moved(
    case: Case, ours: datetime, theirs: datetime, hours: list[float], notes: list[str]
) -> Raw:
    """The raw case over the series' periods. Its own series keep their time, and repeat."""
    horizon, late_h = sum(case.period_hours), _hours_between(ours, theirs)
    if late_h >= horizon or late_h <= -sum(hours):
        notes.append(
            f"The case ran {_span(ours, case.period_hours)}, and was moved to the series' dates. "
            "Any other series in it are still those of its old dates, at the same time of day."
        )
        late_h = (theirs.replace(tzinfo=None) - ours.replace(tzinfo=None)) / timedelta(hours=1) % 24
    return _begun_later(case, late_h, hours, notes)


def _begun_later(case: Case, late_h: float, hours: list[float], notes: list[str]) -> Raw:
    notes += _repeated_or_cut(case, hours, late_h)
    if (skipped := late_h % sum(case.period_hours)) < CLOSE_H:
        return with_periods(case, hours)
    return sliced(with_periods(case, [skipped, *hours]), 1, len(hours) + 1)


def _repeated_or_cut(case: Case, hours: list[float], late_h: float) -> list[str]:
    horizon, notes = sum(case.period_hours), []
    if late_h < -CLOSE_H or late_h + sum(hours) > horizon + CLOSE_H:
        notes.append(f"Any other series of the case cover {horizon:g} h, and were repeated.")
    elif sum(hours) < horizon - CLOSE_H:
        notes.append(f"The case was cut from {horizon:g} h to the series' {sum(hours):g} h.")
    if abs(mode(hours) - mode(case.period_hours)) > CLOSE_H:
        old, new = _length(mode(case.period_hours)), _length(mode(hours))
        notes.append(f"Its periods of {old} became periods of {new}.")
    return notes


def _calendar(start: datetime, zone: str | None) -> Raw:
    return {"start": start_text(start), "timezone": zone}


def _hours_between(first: datetime, last: datetime) -> float:
    if first.tzinfo:
        first, last = first.astimezone(UTC), last.astimezone(UTC)
    return (last - first) / timedelta(hours=1)


def _span(start: datetime, hours: list[float] | tuple[float, ...]) -> str:
    return f"from {start:%Y-%m-%d %H:%M} to {later(start, sum(hours)):%Y-%m-%d %H:%M}"


def _length(hours: float) -> str:
    return f"{60 * hours:.3g} minutes" if hours < 1 else f"{hours:g} h"
