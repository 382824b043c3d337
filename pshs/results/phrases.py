"""Numbers, periods and times as people write them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pshs.case.calendar import Calendar
from pshs.case.schema import Case

if TYPE_CHECKING:
    from pshs.results.schema import Uncertainty

_MOST_RUNS, _MOST_DATED_RUNS = 5, 3


def amount(value: float, digits: int = 4) -> str:
    """About `digits` significant figures, with whole numbers kept whole: 12,300 or 0.0214."""
    if not value:
        return "0"
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 9)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def when(case: Case, periods: Sequence[int]) -> str:
    """Periods, counted from 1, such as "in periods 2–4" or "on Sat 26 Oct 01:00–04:00"."""
    calendar, runs = case.calendar, _runs(periods)
    if calendar is None:
        return f"in {period_list(periods)}"
    if len(runs) > _MOST_DATED_RUNS:
        first, last = calendar.label(periods[0] - 1), calendar.label(periods[-1])
        hours = sum(case.period_hours[period - 1] for period in periods)
        return f"for {amount(hours)} h between {first} and {last}"
    phrases, named_date = [], None
    for run in runs:
        begin, end = run[0] - 1, run[-1]
        date, times = calendar.date_of(begin), _times_within_a_day(calendar, begin, end)
        if times is None:
            phrases.append(f"from {calendar.label(begin)} to {calendar.label(end)}")
        else:
            phrases.append(times if date == named_date else f"on {date} {times}")
        named_date = date if times else None
    return listing(phrases)


def period_name(case: Case, period: int) -> str:
    """One period, counted from 1, such as "period 3" or "Sat 26 Oct 02:00"."""
    return case.calendar.label(period - 1) if case.calendar else f"period {period}"


def period_list(periods: Sequence[int]) -> str:
    """For example "period 3", "periods 2–4 and 6" or "40 periods"."""
    runs = _runs(periods)
    if len(runs) > _MOST_RUNS:
        return f"{len(periods)} periods"
    names = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    noun = "periods" if len(periods) > 1 else "period"
    return f"{noun} {listing(names)}"


def _runs(periods: Sequence[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for period in periods:
        if runs and period == runs[-1][-1] + 1:
            runs[-1].append(period)
        else:
            runs.append([period])
    return runs


def _times_within_a_day(calendar: Calendar, begin: int, end: int) -> str | None:
    """Such as "22:00–24:00". None if the two edges have no day in common."""
    days = (calendar.edges[end].date() - calendar.edges[begin].date()).days
    if days == 0:
        return f"{calendar.time_of(begin)}–{calendar.time_of(end)}"
    if days == 1 and calendar.time_of(end) == "00:00":
        return f"{calendar.time_of(begin)}–24:00"
    return None


def listing(names: Sequence[str]) -> str:
    """For example "A", "A and B" or "A, B and C"."""
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def forecast_value(uncertainty: "Uncertainty") -> str:
    """The value of a perfect forecast, as a range where the gaps leave one."""
    least, most = uncertainty.perfect_forecast_value, uncertainty.perfect_forecast_most
    if least is None:
        return "not calculated"
    if most is None:
        return f"at least {amount(least, 3)}"
    low, high = amount(round(least, 2), 3), amount(round(most, 2), 3)
    return low if low == high else f"{low} to {high}"
