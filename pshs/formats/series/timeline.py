"""From stamps to real, unbroken time: the date order, clock changes and gaps."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pshs.case.problems import InputError
from pshs.formats.series.options import ChoiceNeededError, SeriesOptions
from pshs.formats.series.stamps import Stamp

# One zone for each widespread rule of when clocks change.
_RULES = {
    "Europe/Berlin": "central Europe",
    "Europe/London": "Britain and Portugal",
    "Europe/Athens": "eastern Europe",
    "America/New_York": "North America",
    "Australia/Sydney": "Australia",
    "Pacific/Auckland": "New Zealand",
}
_ORDERS = {"dmy": "day first", "mdy": "month first"}
_NONE, _DAY = timedelta(), timedelta(days=1)


@dataclass(frozen=True)
class Row:
    stamp: Stamp
    text: str
    value: float | None


@dataclass
class Timeline:
    """Periods in order. `instants` ignore clock changes; `starts` are as on the wall."""

    order: str
    zone: str | None
    starts: list[datetime] = field(default_factory=list)
    instants: list[datetime] = field(default_factory=list)
    lengths: list[timedelta] = field(default_factory=list)
    values: list[float | None] = field(default_factory=list)
    repeats: list[datetime] = field(default_factory=list)
    gaps: list[tuple[datetime, timedelta]] = field(default_factory=list)

    @property
    def faults(self) -> tuple[int, timedelta, int]:
        """Repeats, missing time, and changes of length, which a clock change may explain."""
        changes = sum(earlier != later for earlier, later in pairwise(self.lengths))
        return len(self.repeats), sum((length for _, length in self.gaps), _NONE), changes

    @property
    def sound(self) -> bool:
        return bool(self.starts) and not any(self.faults)


def build(
    rows: list[Row], options: SeriesOptions, at_end: bool, in_utc: bool, notes: list[str]
) -> Timeline:
    """The reading with the fewest faults. Raises if two date orders are equally good."""
    orders = _possible_orders(rows, options)
    readings = [_best_zone(rows, order, options, at_end, in_utc) for order in orders]
    readings = sorted(
        (reading for reading in readings if reading.starts), key=lambda reading: reading.faults
    )
    if not readings:
        raise InputError("No row lies between the first and the last day chosen.")
    best = readings[0]
    if (
        len(readings) > 1
        and best.faults == readings[1].faults
        and best.starts != readings[1].starts
    ):
        first, second = (f"{reading.starts[0]:%d %B %Y}".lstrip("0") for reading in readings)
        raise ChoiceNeededError(
            f"The date in “{rows[0].text}” may be {first} or {second}.", "date_order", list(_ORDERS)
        )
    if options.date_order is None and any(row.stamp.either_order for row in rows):
        reason = (
            "the only order in which all are dates"
            if len(orders) == 1
            else "the order in which the times run on"
        )
        notes.append(f"Dates were read {_ORDERS[best.order]}, {reason}.")
    shifts = [instant - start for instant, start in zip(best.instants, best.starts, strict=True)]
    for start, (before, after) in zip(best.starts[1:], pairwise(shifts), strict=True):
        if before != after:
            where = f", as in {_RULES[best.zone]}" if best.zone and not options.timezone else ""
            notes.append(
                f"Clocks changed on {start:%Y-%m-%d}{where}: "
                f"that day has {24 + (after - before) / timedelta(hours=1):g} hours."
            )
    return best


def _possible_orders(rows: list[Row], options: SeriesOptions) -> list[str]:
    wanted = [options.date_order] if options.date_order else list(_ORDERS)
    impossible = {}
    for order in wanted if any(row.stamp.either_order for row in rows) else wanted[:1]:
        impossible[order] = next((row.text for row in rows if not _exists(row.stamp, order)), None)
    if all(impossible.values()):
        faults = "; ".join(
            f"read {_ORDERS[order]}, “{text}” is no date" for order, text in impossible.items()
        )
        raise InputError(f"The dates cannot be read: {faults}.")
    return [order for order, text in impossible.items() if not text]


def _exists(stamp: Stamp, order: str) -> bool:
    try:
        stamp.local(order)
    except ValueError:
        return False
    return True


def _best_zone(
    rows: list[Row], order: str, options: SeriesOptions, at_end: bool, in_utc: bool
) -> Timeline:
    if rows[0].stamp.local(order) > rows[-1].stamp.local(order):
        rows = rows[::-1]
    walls = [row.stamp.local(order) for row in rows]
    steps = Counter(later - earlier for earlier, later in pairwise(sorted(set(walls))))
    stated = [
        row.stamp.end.local(order) - wall
        if row.stamp.end and _exists(row.stamp.end, order)
        else None
        for row, wall in zip(rows, walls, strict=True)
    ]
    steps.update(length for length in stated if length and length > _NONE)
    step = min(steps, key=lambda length: (-steps[length], length), default=timedelta(hours=1))
    zones: list[str | None] = [options.timezone]
    if not (
        options.timezone
        or in_utc
        or step >= _DAY
        or all(row.stamp.offset is not None for row in rows)
    ):
        zones += _RULES
    tried = []
    for zone in zones:
        # An end stamp may be the clock's reading at the end, or just the start plus one period.
        for wall_shift, late in (
            ((_NONE, step), (step, _NONE))[: 1 + bool(zone)] if at_end else ((_NONE, _NONE),)
        ):
            placed = _place(
                rows, [wall - wall_shift for wall in walls], stated, zone, late, options
            )
            tried.append(
                _examine(Timeline(order, zone), sorted(placed, key=lambda entry: entry[0]), step)
            )
            if tried[-1].sound:
                return tried[-1]
    return min(tried, key=lambda reading: reading.faults)


Placed = tuple[datetime, datetime, timedelta | None, float | None]


def _place(
    rows: list[Row],
    walls: list[datetime],
    stated: list[timedelta | None],
    zone_name: str | None,
    late: timedelta,
    options: SeriesOptions,
) -> Iterator[Placed]:
    """Each row's instant, wall time, stated length and value."""
    try:
        zone = ZoneInfo(zone_name) if zone_name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"There is no time zone named {zone_name!r}. Try one like Europe/Berlin."
        ) from None
    seen: set[datetime] = set()
    with_offsets = all(row.stamp.offset is not None for row in rows)
    for row, wall, length in zip(rows, walls, stated, strict=True):
        offset = (row.stamp.offset if with_offsets else None) or _NONE
        if zone and not with_offsets:
            first, second = (zone.utcoffset(wall.replace(fold=fold)) or _NONE for fold in (0, 1))
            if first < second and row.value is None:
                continue  # The hour that a clock change skips, listed with no value.
            offset = second if wall in seen else first
            seen.add(wall)
        day = (wall - late).date()
        if (options.first_day or day) <= day <= (options.last_day or day):
            yield wall - offset - late, wall - late, length, row.value


def _examine(line: Timeline, placed: list[Placed], step: timedelta) -> Timeline:
    """Fill in the periods, with a missing one as a period that has no value."""
    for (instant, wall, stated, value), following in zip(placed, [*placed[1:], None], strict=False):
        room = (
            following[0] - instant
            if following
            else stated
            if stated and _NONE < stated < _DAY
            else step
        )
        if not room:
            line.repeats.append(wall)
            continue
        daily = step >= _DAY and following and following[1] - wall == step
        length = room if room == stated or daily else min(step, room)
        # A time off the grid is a misprint or a change of resolution, and not for us to guess at.
        if length < step and length != stated:
            line.repeats.append(wall)
        for at, span, own in [(_NONE, length, value), (length, room - length, None)][
            : 1 + (room > length)
        ]:
            line.starts.append(wall + at)
            line.instants.append(instant + at)
            line.lengths.append(span)
            line.values.append(own)
            if own is None:
                line.gaps.append((wall + at, span))
    return line
