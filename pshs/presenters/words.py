"""Figures and tables as text, for a page, a report or a terminal to lay out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pshs.case.schema import Case
from pshs.results.phrases import amount, listing, when

ABSENT = "–"
NEGLIGIBLE = 0.005  # A smaller total is the solver's noise, and no share is taken of it.
_MOST_SPANS = 3
_SIZES = ((1e9, "bn"), (1e6, "M"))


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def money(value: float | None, digits: int = 6) -> str:
    return ABSENT if value is None else _with_minus_sign(amount(value, digits))


def short_money(value: float) -> str:
    """Such as "1.05 bn", "145 M" or "12,300"."""
    for size, word in ((1e9, "bn"), (1e6, "M")):
        if abs(value) >= 0.9995 * size:
            return f"{money(value / size, 3)} {word}"
    return money(round(value, 2), 3)


def sized_money(value: float, currency: str) -> tuple[str, str]:
    """A figure and its unit, such as "2.14" and "M€". Below a million it is written out."""
    for size, prefix in _SIZES:
        if abs(value) >= size:
            return money(value / size, 4), prefixed(prefix, currency)
    return money(round(value, 2), 5 if 100 <= abs(value) < 1000 else 4), currency


def prefixed(prefix: str, currency: str) -> str:
    """Such as "M€", "bn €" or "M NT$"."""
    is_symbol = len(currency) == 1 and not currency.isalpha()
    return prefix + currency if is_symbol and len(prefix) == 1 else f"{prefix} {currency}"


def mass_unit(kg: float) -> tuple[float, str]:
    """The kilograms in the unit that suits this mass, and its name."""
    return next((s for s in ((1e9, "Mt"), (1e3, "t")) if abs(kg) >= 10 * s[0]), (1.0, "kg"))


def mass(kg: float) -> str:
    size, unit = mass_unit(kg)
    return f"{amount(kg / size)} {unit}"


def pollutant(case: Case, *, lower: bool = False) -> str:
    """No field says what is emitted, so it is called CO₂ only if the case's own words do."""
    if re.search("CO[₂2]", f"{case.description} {case.source}"):
        return "CO₂"
    return "emission" if lower else "Emission"


def unit_name(unit: str) -> str:
    return re.sub(r"(?<=m)3\b", "³", unit)


def quantity(value: float, unit: str, digits: int = 4) -> str:
    """A unit such as "1000 m3" is multiplied out, so that two numbers do not run together."""
    if scaled := re.fullmatch(r"(\d+) +(.+)", unit):
        value, unit = value * int(scaled[1]), scaled[2]
        if abs(value) >= 1e6:
            value, unit = value / 1e6, f"million {unit}"
    return f"{money(value, digits)} {unit_name(unit)}".strip()


def horizon(case: Case) -> str:
    hours = sum(case.period_hours)
    return f"{amount(hours)} h" if hours < 72 else f"{amount(round(hours / 24, 1))} days"


def period_span(case: Case, period: int) -> str:
    """One period, counted from 1: "Sat 26 Oct 02:00–03:00", or "Period 3, 8–12 h"."""
    if calendar := case.calendar:
        is_long = case.period_hours[period - 1] >= 23
        end = f" to {calendar.label(period)}" if is_long else f"–{calendar.time_of(period)}"
        return calendar.label(period - 1) + end
    begin = sum(case.period_hours[: period - 1])
    return f"Period {period}, {amount(begin)}–{amount(begin + case.period_hours[period - 1])} h"


def clock_spans(case: Case, periods: Sequence[int]) -> str:
    """Periods, counted from 0, as the time axis names them: "during 01:00–05:00", "over 52 h"."""
    chosen, calendar = set(periods), case.calendar
    begins = [t for t in periods if t - 1 not in chosen]
    ends = [t + 1 for t in periods if t + 1 not in chosen]
    is_one_day = calendar is None or calendar.days[-1] == 0
    if len(begins) > (_MOST_SPANS if is_one_day else 1):
        return f"over {amount(sum(case.period_hours[t] for t in periods))} h"
    if calendar is None:
        hours = [
            "–".join(amount(sum(case.period_hours[:edge])) for edge in span)
            for span in zip(begins, ends, strict=True)
        ]
        return f"in hours {listing(hours)}"
    if not is_one_day:
        return when(case, [t + 1 for t in periods])
    times = [
        f"{calendar.time_of(begin)}–{calendar.time_of(end).replace('00:00', '24:00')}"
        for begin, end in zip(begins, ends, strict=True)
    ]
    return f"during {listing(times)}"


def signed_percent(share: float | None, decimals: int) -> str:
    return ABSENT if share is None else _with_minus_sign(f"{share:+z.{decimals}%}")


def change(now: float | None, before: float | None, digits: int = 3) -> str:
    if now is None or before is None or abs(now - before) <= 1e-7 * abs(before):
        return "no change"
    if max(abs(now), abs(before)) < NEGLIGIBLE:
        return "no change"
    text = ("+" if now > before else "-") + amount(abs(now - before), digits)
    if abs(before) >= NEGLIGIBLE:
        text += f" ({(now - before) / abs(before):+.1%})"
    return _with_minus_sign(text)


def duration(seconds: float, *, roughly: bool = False) -> str:
    """Such as "0.4 s", "42 s", "3 min 20 s" or "2 h 5 min". `roughly` keeps the first unit."""
    if seconds < 10 and not roughly:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    parts = [f"{hours} h", f"{minutes} min", f"{rest} s"]
    first = next((n for n, value in enumerate((hours, minutes)) if value), 2)
    return " ".join(parts[first : first + (1 if roughly else 2)])


def first_of(lines: Sequence[str], most: int) -> list[str]:
    """At most so many lines, and then a count of the rest."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[:most], f"… and {len(lines) - most} more."]


def _with_minus_sign(text: str) -> str:
    return text.replace("-", "−")
