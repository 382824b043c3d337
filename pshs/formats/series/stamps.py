"""Dates and times as files spell them."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from pshs.formats.series import words
from pshs.formats.series.zones import ABBREVIATIONS
from pshs.formats.sheets import Cell

ZERO, SECOND, MINUTE = timedelta(), timedelta(seconds=1), timedelta(minutes=1)
HOUR, DAY = timedelta(hours=1), timedelta(days=1)

# By their first letters, in the languages of western Europe.
_MONTH_NAMES = (
    "jan,ene,gen,jän feb,fév,fev mar,mär,mrz,mrt,maa apr,abr,avr may,mai,mag,mei,maj jun,juin,giu "
    "jul,juil,lug aug,ago,aoû,aou sep,set oct,okt,ott,out nov dec,dez,dic,déc,des"
)
_MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES.split(), 1)
    for name in names.split(",")
}
_NAME = r"[^\W\d_]{3,10}"
_DATE = (
    r"(?:[^\W\d_]{2,10}[.,]{0,2} )??(?:"  # a day of the week
    r"(?P<first>\d{1,4})(?P<mark>[./-]) ?(?P<middle>\d{1,2})(?P=mark) ?(?P<last>\d{4}|\d{1,2})\.?"
    rf"|(?P<day>\d{{1,2}})\.?(?:[ /-]| de )?(?P<month>{_NAME})\.?(?:[ /-]|, | de )?"
    r"(?P<year>\d{4}|\d{2})"
    rf"|(?P<month2>{_NAME})\.?[ -](?P<day2>\d{{1,2}})(?:, ?|[ -])(?P<year2>\d{{4}}))"
)
_ZONE = r" ?\(?(?P<zone>[a-z]{1,4})?(?P<offset>[+-]\d\d?(?::?\d\d)?)?\)?"
_TIME = (
    r"(?:he? ?)?(?P<hour>\d{1,2})"
    r"(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d{1,9})?))?| ?h)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)?(?: uhr)?\*?" + _ZONE
)
_STAMP = re.compile(rf"{_DATE}(?:(?:t|,? |[:_]){_TIME})?")
_CLOCK = re.compile(_TIME)
_MONTH = re.compile(
    r"(?P<year>\d{4})[-/m](?P<month>\d\d)"
    rf"|(?P<month2>\d\d?(?=/)|{_NAME})\.?[ /-](?P<year2>\d{{4}})"
)
_STAMP_INTERVAL = re.compile(r" (?:[-–~]|to|bis) |(?<=[\dz])/(?=\d{4}-)")
_CLOCK_INTERVAL = re.compile(r" ?[–~〜] ?| (?:-|to|bis|a|à) |[-_](?=h?\d\d?(?:[:.h]\d\d)?h?$)")
# Other ways to write the same, each with its usual spelling.
_RESPELLINGS = [
    (re.compile(pattern), usual)
    for pattern, usual in (
        (r"^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일] ?(?:\(.\))? ?", r"\1-\2-\3 "),
        (r"[時时시点] ?(\d\d)[分분]", r":\1"),
        (r"[時时시点]", ":00"),
        (r"^(\d{4})(\d\d)(\d\d)[t :_](\d\d):?(\d\d)(?::?(\d\d))?", r"\1-\2-\3 \4:\5"),
        (r"\[.*\]$", ""),
    )
]
_NUMBERED = re.compile(r"(?P<word>[^\W\d]*)[ ._]?(?P<number>\d{1,6})(?:\.0+)? ?(?P<mark>\D?)")
_QUARTER = re.compile(r"h(0?[1-9]|[12]\d)q([1-4])")
_NUMBER_WORDS = words.HOUR | words.PERIOD | {"", "p", "q", "t"}


class Clock(NamedTuple):
    """A time of day, with its offset from UTC and the end of its interval if it has them."""

    since_midnight: timedelta
    offset: timedelta | None = None
    end: timedelta | None = None


class Stamp(NamedTuple):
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
        return datetime(self.year, month, day) + (self.clock or ZERO)

    def exists(self, order: str) -> bool:
        try:
            self.local(order)
        except ValueError:
            return False
        return True

    def length(self, order: str) -> timedelta | None:
        """Of an interval, by the local clock. One that ends at 00:59 lasts until 01:00."""
        if not (self.end and self.end.exists(order)):
            return None
        length = self.end.local(order) - self.local(order)
        for short in (SECOND, MINUTE):
            if not (length + short) % (5 * MINUTE):
                return length + short
        return length if length > ZERO else None

    def at(self, clock: Clock) -> "Stamp":
        """This day at that time."""
        start = Stamp(*self[:3], clock.since_midnight, clock.offset, self.either_order)
        if clock.end is None:
            return start
        # Within the hour, an end before the start is a clock that was put back.
        is_next_day = clock.end + HOUR < clock.since_midnight
        return start._replace(
            end=start._replace(clock=clock.end + DAY if is_next_day else clock.end)
        )


def stamp_of(moment: datetime) -> Stamp:
    return Stamp(moment.year, moment.month, moment.day, _since_midnight(moment.time()))


def parse_stamp(cell: Cell) -> Stamp | None:
    """A month, a date, a date with a time, or an interval between two of them."""
    if isinstance(cell, datetime):
        return stamp_of(cell)
    if isinstance(cell, date):
        return Stamp(cell.year, cell.month, cell.day)
    return _text_stamp(cell) if isinstance(cell, str) and 6 <= len(cell) <= 120 else None


def parse_day(given: object) -> date:
    """One day, in any spelling that leaves no doubt. The ValueError says what it must be."""
    if isinstance(given, date):
        return date(given.year, given.month, given.day)  # It may be a datetime.
    text = str(given).strip()
    with suppress(ValueError):
        return date.fromisoformat(text)
    stamp, days = parse_stamp(text), []
    # With two digits for the year, 24/03/31 may also begin with it.
    is_doubtful = stamp and stamp.either_order and not re.search(r"\d{4}", text)
    if stamp and not (stamp.clock or stamp.end or is_doubtful or _month(_tidy(text))):
        days = sorted({stamp.local(way).date() for way in ("dmy", "mdy") if stamp.exists(way)})
    if len(days) > 1:
        raise ValueError(f"must show which number is the month: write {days[0]} or {days[1]}")
    if not days:
        raise ValueError("must be a date such as 2025-03-30 or 30.03.2025")
    return days[0]


def parse_clock(cell: Cell) -> Clock | None:
    """A time of day, or an interval such as 00 - 01."""
    if isinstance(cell, time | timedelta):
        return Clock(_since_midnight(cell))
    if isinstance(cell, datetime) and cell.year <= 1904:  # a spreadsheet's 24:00
        return Clock(_since_midnight(cell.time()) or DAY)
    return _text_clock(cell) if isinstance(cell, str) and len(cell) < 60 else None


def parse_period_number(cell: Cell) -> int | None:
    """Such as 3, HE03, 3時, H3Q2 for a quarter, or 3B for the hour that comes twice."""
    if quarter := _QUARTER.fullmatch(words.plain(cell)):
        return 4 * (int(quarter[1]) - 1) + int(quarter[2])
    found = _NUMBERED.fullmatch(words.plain(cell))
    if found and found["word"].strip("_") in _NUMBER_WORDS and found["mark"] in "abhx*時时시":
        return int(found["number"])
    return None


def _since_midnight(cell: time | timedelta) -> timedelta:
    if isinstance(cell, time):
        cell = timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    # A spreadsheet's times are fractions of a day, and rarely hit the second.
    return timedelta(seconds=round(cell.total_seconds()))


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def _respelled(text: str) -> str:
    for pattern, usual in _RESPELLINGS:
        text = pattern.sub(usual, text)
    return text.strip()


@lru_cache(maxsize=1024)  # Dates repeat, and so does a period's end as the next one's start.
def _text_stamp(text: str) -> Stamp | None:
    start_text, *end_text = _STAMP_INTERVAL.split(_tidy(text), maxsplit=1)
    start = _single_stamp(start_text)
    if start is None or not end_text:
        return start
    if end := _single_clock(end_text[0]):
        if start.clock is None:  # 30/03/2025 - 14:00
            return start.at(end)
        return start.at(Clock(start.clock, start.offset, end.since_midnight))
    return start._replace(end=_single_stamp(end_text[0]))


@lru_cache(maxsize=1024)
def _text_clock(text: str) -> Clock | None:
    text = _respelled(_tidy(text))
    if text.count(":") > 2 and (zoned := _single_clock(text)):  # 14:00:00-05:00
        return zoned
    start_text, *end_text = _CLOCK_INTERVAL.split(text, maxsplit=1)
    start = _single_clock(start_text)
    if start and end_text:
        end = _single_clock(end_text[0])
        return end and start._replace(end=end.since_midnight)
    # Without a date before it or an end after it, 12.30 is a number.
    return start if re.search(r":|\dh\d|[ap]\.? ?m", text) else None


def _single_clock(text: str) -> Clock | None:
    found = _CLOCK.fullmatch(text)
    return _matched_clock(found) if found else None


def _single_stamp(text: str) -> Stamp | None:
    if not (found := _STAMP.fullmatch(text) or _STAMP.fullmatch(_respelled(text))):
        return _month(text)
    either_order = False
    if not found["first"]:
        month = _month_number(found["month"] or found["month2"])
        year, day = int(found["year"] or found["year2"]), int(found["day"] or found["day2"])
    elif len(found["first"]) == 4:
        year, month, day = int(found["first"]), int(found["middle"]), int(found["last"])
    else:
        day, month, year = int(found["first"]), int(found["middle"]), int(found["last"])
        either_order = found["mark"] != "."  # Nobody writes the month first between dots.
    if not month:
        return None
    if year < 100:
        year += 2000 if year < 70 else 1900
    if not found["hour"]:
        return Stamp(year, month, day, either_order=either_order)
    if clock := _matched_clock(found):
        return Stamp(year, month, day, clock.since_midnight, clock.offset, either_order)
    return None


def _month(text: str) -> Stamp | None:
    if not (found := _MONTH.fullmatch(text)):
        return None
    month = _month_number(found["month"] or found["month2"])
    return Stamp(int(found["year"] or found["year2"]), month, 1) if 1 <= month <= 12 else None


def _month_number(name: str) -> int:
    return int(name) if name.isdecimal() else _MONTHS.get(name[:4], _MONTHS.get(name[:3], 0))


def _matched_clock(found: re.Match[str]) -> Clock | None:
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    if hour > (12 if found["half"] else 25) or minute > 59:
        return None
    if found["half"] == "a":
        hour %= 12
    elif found["half"] == "p":
        hour = hour % 12 + 12
    second = round(float(found["second"].replace(",", "."))) if found["second"] else 0
    return Clock(timedelta(seconds=3600 * hour + 60 * minute + second), _matched_offset(found))


def _matched_offset(found: re.Match[str]) -> timedelta | None:
    if not found["offset"]:
        return ABBREVIATIONS.get(found["zone"])
    sign, digits = found["offset"][0], found["offset"][1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
    offset = timedelta(hours=int(hours), minutes=int(minutes))
    return -offset if sign == "-" else offset
