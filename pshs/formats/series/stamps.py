"""Dates and times as files spell them."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Any

_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan",
            "feb",
            "mar,mär,mrz",
            "apr",
            "may,mai",
            "jun",
            "jul",
            "aug",
            "sep",
            "oct,okt",
            "nov",
            "dec,dez",
        ],
        1,
    )
    for name in names.split(",")
}
_ZONE_HOURS = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "wet": 0,
    "west": 1,
    "bst": 1,
    "cet": 1,
    "mez": 1,
    "cest": 2,
    "mesz": 2,
}
_ZONE_HOURS |= {
    "eet": 2,
    "eest": 3,
    "est": -5,
    "edt": -4,
    "cst": -6,
    "cdt": -5,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
}
_DATE = (
    r"(?:[a-z]{2,9}[.,]{1,2} )??(?:"
    r"(?P<a>\d{1,4})(?P<mark>[./-])(?P<b>\d{1,2})(?P=mark)(?P<c>\d{4}|\d{1,2})"
    r"|(?P<day>\d{1,2})\.?[ -](?P<month>[a-zä]{3,9})\.?[ -](?P<year>\d{4}|\d{2})"
    r"|(?P<month2>[a-z]{3,9})\.? (?P<day2>\d{1,2}),? (?P<year2>\d{4}))"
)
_TIME = (
    r"(?P<hour>\d{1,2})(?:[:.](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?|(?= "
    r"?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?)?(?: uhr)?"
    r" ?\(?(?P<zone>[a-z]{1,4})?(?P<offset>[+-]\d\d(?::?\d\d)?)?\)?"
)
_STAMP = re.compile(rf"{_DATE}(?:(?:t|,? ){_TIME})?")
_CLOCK = re.compile(_TIME)


@dataclass(frozen=True)
class Stamp:
    """With `either_order`, `day` and `month` are as they came, and may be meant the other way."""

    year: int
    month: int
    day: int
    clock: timedelta | None = None
    offset: timedelta | None = None
    either_order: bool = False
    end: "Stamp | None" = None

    def local(self, order: str) -> datetime:
        """Raises ValueError if there is no such date in this order."""
        swap = self.either_order and order == "mdy"
        month, day = (self.day, self.month) if swap else (self.month, self.day)
        if not 1800 < self.year < 2400:
            raise ValueError(self.year)
        return datetime(self.year, month, day) + (self.clock or timedelta())


def parse_stamp(cell: Any) -> Stamp | None:
    """A date, a date with a time, or an interval between two of them."""
    if isinstance(cell, date):
        clock = parse_clock(cell.time()) if isinstance(cell, datetime) else None
        return Stamp(cell.year, cell.month, cell.day, clock and clock[0])
    if not isinstance(cell, str) or not 6 <= len(cell) <= 120:
        return None
    first, *rest = re.split(r" (?:[-–]|to|bis) ", " ".join(cell.lower().split()), maxsplit=1)
    stamp = _single(first)
    if stamp is None or not rest:
        return stamp
    clock = parse_clock(rest[0])
    return replace(stamp, end=replace(stamp, clock=clock[0]) if clock else _single(rest[0]))


def parse_clock(cell: Any) -> tuple[timedelta, timedelta | None] | None:
    """A time of day with its offset from UTC, if it has one. Of an interval, the start."""
    if isinstance(cell, time):
        cell = timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    if isinstance(cell, timedelta):
        # A spreadsheet's times are fractions of a day, and rarely hit the second.
        return timedelta(seconds=round(cell.total_seconds())), None
    text = (
        re.split(r" ?– ?| - |-(?=\d\d?:\d\d$)", cell.lower())[0]
        if isinstance(cell, str) and len(cell) < 60
        else ""
    )
    found = _CLOCK.fullmatch(text)
    return _clock(found) if found and (":" in text or found["half"]) else None


def _single(text: str) -> Stamp | None:
    if not (found := _STAMP.fullmatch(text)):
        return None
    if found["a"]:
        a, month, c = int(found["a"]), int(found["b"]), int(found["c"])
        (year, day), either = ((a, c), False) if len(found["a"]) == 4 else ((c, a), True)
    else:
        month, either = _MONTHS.get((found["month"] or found["month2"])[:3], 0), False
        year, day = int(found["year"] or found["year2"]), int(found["day"] or found["day2"])
    clock = _clock(found) if found["hour"] else (None, None)
    if clock is None or not month:
        return None
    # Nobody writes the month first between dots.
    return Stamp(
        year + 2000 * (year < 100), month, day, clock[0], clock[1], either and found["mark"] != "."
    )


def _clock(found: re.Match[str]) -> tuple[timedelta, timedelta | None] | None:
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    if hour > (12 if found["half"] else 24) or minute > 59:
        return None
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    offset = None
    if digits := (found["offset"] or "").replace(":", ""):
        offset = int(digits[0] + "1") * timedelta(
            hours=int(digits[1:3]), minutes=int(digits[3:] or 0)
        )
    elif found["zone"] in _ZONE_HOURS:
        offset = timedelta(hours=_ZONE_HOURS[found["zone"]])
    return timedelta(
        hours=hour, minutes=minute, seconds=round(float((found["second"] or "0").replace(",", ".")))
    ), offset
