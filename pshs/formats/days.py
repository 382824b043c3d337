"""The days to read, from a source that has more of them than a case needs."""

from dataclasses import dataclass
from datetime import date, timedelta

from pshs.case.problems import InputError

Day = date | str | None


@dataclass(frozen=True)
class Days:
    """From the first to the last, both included."""

    first: date
    last: date

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"

    @property
    def count(self) -> int:
        return (self.last - self.first).days + 1

    def each(self) -> list[date]:
        return [self.first + timedelta(n) for n in range(self.count)]


def chosen_days(first_day: Day, last_day: Day) -> Days | None:
    """Either one alone is that one day."""
    if not (first_day or last_day):
        return None
    given = {"First day": first_day, "Last day": last_day}
    ends = [_date(day, title) for title, day in given.items() if day]
    days = Days(ends[0], ends[-1])
    if days.last < days.first:
        raise InputError(f"The last day, {days.last}, is before the first, {days.first}.")
    return days


def days_from(first_day: Day, count: object) -> Days:
    if not first_day:
        raise InputError("Choose the first day.")
    first = _date(first_day, "First day")
    if not (isinstance(count, int) and 1 <= count <= (date.max - first).days):
        raise InputError("The number of days must be a whole number, from 1.")
    return Days(first, first + timedelta(count - 1))


def _date(day: Day, title: str) -> date:
    # Opening a case should not wait for the whole reader of series.
    from pshs.formats.series.stamps import parse_day

    try:
        return parse_day(day)
    except ValueError as error:
        raise InputError(f"{title}: {error}, not {str(day)[:30]!r}.") from None
