"""Time series from the files that grid operators and spreadsheets write."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import numpy as np

from pshs.case.fields import MAX_PERIODS
from pshs.case.periods import resample
from pshs.case.problems import InputError
from pshs.formats.numbers import decimal_marks, is_ambiguous, parse_number
from pshs.formats.series import timeline
from pshs.formats.series.options import ChoiceNeededError, SeriesOptions
from pshs.formats.series.stamps import Stamp, parse_clock, parse_stamp
from pshs.formats.series.table import Table, is_number

_HOUR = timedelta(hours=1)
_MOST_ROWS = 10 * MAX_PERIODS
_PREFIXES = {"k": 1e-3, "m": 1.0, "g": 1e3}
_END = re.compile(r"(?<![a-z])(end|ending|ende|bis|until|to|he)(?![a-z])", re.IGNORECASE)
_HOUR_NUMBER = re.compile(
    r"hour|hr|he|stunde|hour[ _]?(ending|beginning)|hr[ _]?end", re.IGNORECASE
)
_BLANK = re.compile(r"[-–—?.]*|n/?[ae]|#n/a|nan|null|none|n\.a\.", re.IGNORECASE)
_PER_ENERGY = re.compile(r"([^\s(\[/_]*) ?(?:/|[_ ]per[_ ]) ?([kmg])whr?(?![a-z])", re.IGNORECASE)
_POWER = re.compile(r"(?<![a-z])([kmg])w(hr?)?(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class TimeSeries:
    period_hours: list[float]
    values: list[float]
    unit: str
    start: str | None
    messages: list[str]


def read_series(table: Table, options: SeriesOptions) -> TimeSeries:
    """One column as values over unbroken periods, with power in MW. Says what it inferred."""
    notes = list(table.notes)
    for condition in options.where:
        title, equals, value = condition.partition("=")
        if not equals:
            raise InputError(f"Rows are picked as COLUMN=VALUE, not {condition!r}.")
        table = table.where(title, value)
    if len(table.rows) > _MOST_ROWS:
        raise InputError(
            f"{table.name} has more than the limit of {_MOST_ROWS:,} rows for one series."
        )
    column = table.column(options.column)
    rows, title, at_end = _stamped_rows(table, column, options, notes)
    in_utc = bool(re.search(r"utc|gmt", title, re.IGNORECASE))
    line = timeline.build(rows, options, at_end, in_utc, notes)
    _refuse_repeats(line, table)
    hours, values, start = _without_gaps(line, table.header[column], options, notes)
    values, unit = _in_megawatts(values, hours, table.header[column], notes)
    if length := options.resample_h:
        count = math.ceil(sum(hours) / length - 1e-9)
        _check_count(count)
        new_hours = [length] * (count - 1) + [round(sum(hours) - length * (count - 1), 9)]
        values, hours = resample(values, hours, new_hours), new_hours
    _check_count(len(hours))
    return TimeSeries(hours, values, unit, start if title else None, notes)


def _check_count(periods: int) -> None:
    if periods > MAX_PERIODS:
        raise InputError(
            f"That is {periods:,} periods, and the limit is {MAX_PERIODS:,}. "
            "Choose fewer days, or resample."
        )


def _stamped_rows(
    table: Table, column: int, options: SeriesOptions, notes: list[str]
) -> tuple[list[timeline.Row], str, bool]:
    """The rows, the title of their time column, and whether their stamps mark ends."""
    stamp_of, title, marks_end = _time_reader(table, column, notes)
    mark, rows, skipped = _decimal_mark(table, column, options), [], []
    for number, cells in enumerate(table.rows):
        stamp, text = stamp_of(number, cells)
        cell = cells[column]
        if stamp is None:
            if is_number(cell) and re.search(r"\d", text):
                raise InputError(
                    f"{table.name}: “{text[:60]}” in column {title} is not a date and time."
                )
            skipped += (
                []
                if cell == table.header[column]
                else [next(str(c) for c in cells if c is not None)[:40]]
            )
            continue
        value = (
            parse_number(cell, mark)
            if isinstance(cell, str)
            else float(cell)
            if is_number(cell)
            else None
        )
        if value is None and cell is not None and not _BLANK.fullmatch(str(cell)):
            raise InputError(
                f"{table.name}: “{str(cell)[:40]}” at {text} is not a number with “{mark}” "
                "as its decimal mark."
            )
        rows.append(timeline.Row(stamp, text, value))
    if not any(row.value is not None for row in rows):
        raise InputError(f"{table.name}: the column {table.header[column]} holds no numbers.")
    notes += [
        f"Skipped {len(skipped)} row(s) with no time, such as “{first}”." for first in skipped[:1]
    ]
    at_end = options.stamps == "end" if options.stamps else marks_end and rows[0].stamp.end is None
    notes += ["Each time was taken as the end of its period, as the header says."] * (
        at_end and not options.stamps
    )
    return rows, title, at_end


Reader = Callable[[int, list[Any]], tuple[Stamp | None, str]]


def _time_reader(table: Table, column: int, notes: list[str]) -> tuple[Reader, str, bool]:
    header, sample = table.header, table.rows[:50]

    def mostly(test: Callable[[Any], Any]) -> list[int]:
        return [
            n
            for n in range(len(header))
            if n != column and 2 * sum(bool(test(row[n])) for row in sample) > len(sample)
        ]

    dated = sorted(
        mostly(parse_stamp),
        key=lambda n: (bool(_END.search(header[n])), "utc" not in header[n].lower()),
    )
    if not dated:
        if others := [
            n
            for n in mostly(
                lambda cell: (
                    cell and not is_number(cell) and re.search(r"\d.*[:/.-].*\d", str(cell))
                )
            )
            if not parse_clock(sample[0][n])
        ]:
            raise InputError(
                f"{table.name}: “{sample[0][others[0]]}” in column {header[others[0]]} is "
                "not a date that can be read. Use 2025-03-30 14:00."
            )
        if clocks := mostly(parse_clock):
            notes.append("There are times but no dates, so the rows were taken as one day.")
            return (
                _joined(None, clocks[0], parse_clock),
                header[clocks[0]],
                bool(_END.search(header[clocks[0]])),
            )
        notes.append("There is no column of times, so each row was taken as one hour.")
        return (
            lambda number, cells: (
                Stamp(2001, 1, 1, number * _HOUR, timedelta()),
                f"row {number + 1}",
            ),
            "",
            False,
        )
    timed = [
        n for n in dated if any((stamp := parse_stamp(row[n])) and stamp.clock for row in sample)
    ]
    clocks = sorted(mostly(parse_clock), key=lambda n: bool(_END.search(header[n])))
    counted = [n for n in mostly(is_number) if _HOUR_NUMBER.fullmatch(header[n])]
    if not timed and clocks:
        return (
            _joined(dated[0], clocks[0], parse_clock),
            header[clocks[0]],
            bool(_END.search(header[clocks[0]])),
        )
    if not timed and counted:

        def hour(cell: Any) -> tuple[timedelta, None] | None:
            return (int(cell) * _HOUR, None) if re.fullmatch(r"[0-9]{1,2}", str(cell)) else None

        from_one = not any(str(cell) in ("0", "00") for cell in table.cells(counted[0]))
        return _joined(dated[0], counted[0], hour), header[counted[0]], from_one
    own = (timed or dated)[0]
    end = next(
        (
            n
            for n in timed
            if n != own
            and _END.search(header[n])
            and ("utc" in header[n].lower()) == ("utc" in header[own].lower())
        ),
        None,
    )

    def read(number: int, cells: list[Any]) -> tuple[Stamp | None, str]:
        stamp = parse_stamp(cells[own])
        return replace(
            stamp, end=parse_stamp(cells[end])
        ) if stamp and end is not None else stamp, str(cells[own])

    return read, header[own], bool(_END.search(header[own]))


def _joined(date_column: int | None, time_column: int, clock_of: Callable[[Any], Any]) -> Reader:
    def read(number: int, cells: list[Any]) -> tuple[Stamp | None, str]:
        day = Stamp(2001, 1, 1) if date_column is None else parse_stamp(cells[date_column])
        clock, text = (
            clock_of(cells[time_column]),
            " ".join(str(cells[n]) for n in (date_column, time_column) if n is not None),
        )
        return replace(day, clock=clock[0], offset=clock[1]) if day and clock else None, text

    return read


def _decimal_mark(table: Table, column: int, options: SeriesOptions) -> str:
    if options.decimal:
        return options.decimal
    texts = [cell for cell in table.cells(column) if isinstance(cell, str)]
    shown, doubtful = decimal_marks(texts), next(filter(is_ambiguous, texts), None)
    if len(shown) > 1:
        examples = [
            next(text for text in texts if decimal_marks([text]) == {mark}) for mark in ".,"
        ]
        raise InputError(
            f"{table.name}: the column mixes decimal marks, as in {examples[0]} and {examples[1]}."
        )
    if not shown and doubtful:
        shown = decimal_marks(
            cell for row in table.rows[:2000] for cell in row if isinstance(cell, str)
        )
        # Where commas part the cells, a point in a number is a decimal point.
        shown = shown or ({"."} if table.delimiter == "," and "." in doubtful else set())
    if len(shown) != 1 and doubtful:
        readings = " or ".join(f"{parse_number(doubtful, mark):g}" for mark in ".,")
        raise ChoiceNeededError(
            f"The value “{doubtful}” may mean {readings}.", "decimal", [".", ","]
        )
    return next(iter(shown), ".")


def _refuse_repeats(line: timeline.Timeline, table: Table) -> None:
    if not line.repeats:
        return
    fault = (
        f"The time {line.repeats[0]:%Y-%m-%d %H:%M} comes more than once, or out of step with "
        "the rest."
    )
    if choices := [
        f"{title}={value}" for title, values in table.groupings().items() for value in values
    ]:
        raise ChoiceNeededError(f"{fault} The file holds several series.", "where", choices)
    raise InputError(
        f"{fault} No known clock change explains it. Give the time zone, or mend the file."
    )


def _without_gaps(
    line: timeline.Timeline, title: str, options: SeriesOptions, notes: list[str]
) -> tuple[list[float], list[float], str]:
    if line.gaps:
        hours = line.faults[1] / _HOUR
        fault = (
            f"{title} has no value from {line.gaps[0][0]:%Y-%m-%d %H:%M}; "
            f"{hours:g} h are missing in all."
        )
        if options.gaps == "refuse":
            raise ChoiceNeededError(
                f"{fault} Pick days without a gap, or bridge it.", "gaps", ["interpolate"]
            )
        notes.append(f"{fault} Gaps inside were interpolated, and gaps at the ends cut off.")
    known = [n for n, value in enumerate(line.values) if value is not None]
    if not known:
        raise InputError(f"{title} has no value on the days chosen.")
    step = min(line.lengths[n] for n in known)
    lengths: list[float] = []
    middles = np.cumsum([length / _HOUR for length in line.lengths]) - [
        length / _HOUR / 2 for length in line.lengths
    ]
    for n in range(known[0], known[-1] + 1):
        pieces = 1 if line.values[n] is not None else max(round(line.lengths[n] / step), 1)
        _check_count(len(lengths) + pieces if pieces > 1 else 0)
        lengths += [line.lengths[n] / _HOUR / pieces] * pieces
    centres = middles[known[0]] - lengths[0] / 2 + np.cumsum(lengths) - np.array(lengths) / 2
    given = [line.values[n] or 0.0 for n in known]
    values = np.interp(centres, middles[known], given).round(9).tolist() if line.gaps else given
    return lengths, values, f"{line.starts[known[0]]:%Y-%m-%d %H:%M}"


def _in_megawatts(
    values: list[float], hours: list[float], title: str, notes: list[str]
) -> tuple[list[float], str]:
    if found := _PER_ENERGY.search(title):
        factor, unit = 1 / _PREFIXES[found[2].lower()], f"{found[1]}/MWh"
        notes += [f"Prices per {found[2]}Wh were converted to prices per MWh."] * (factor != 1)
        return [value * factor for value in values], unit
    if found := _POWER.search(title):
        factor = _PREFIXES[found[1].lower()]
        notes += [
            f"Values in {found[0]}{' per period' * bool(found[2])} were converted to MW."
        ] * bool(found[2] or factor != 1)
        return [
            value * factor / (h if found[2] else 1) for value, h in zip(values, hours, strict=True)
        ], "MW"
    brackets = re.findall(r"[(\[]([^()\[\]]{1,20})[)\]]", title)
    return values, brackets[-1] if brackets else ""
