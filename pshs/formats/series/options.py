"""What a reader of a time series can be told, what it says, and how it asks."""

import shlex
from dataclasses import dataclass
from dataclasses import field as default
from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator

from pshs.case.fields import Name, Positive, Record, Whole, field
from pshs.case.problems import InputError
from pshs.formats.series.stamps import parse_day

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "spaces": " "}
_MOST_OFFERED = 3
_Day = Annotated[date, BeforeValidator(parse_day)]


class TableOptions(Record):
    """How a file becomes tables."""

    column: Name | None = field("Column", "", "A header, or a unique part of one.", None)
    encoding: Name | None = field("Encoding", "", "Of a text file, such as cp932.", None)
    delimiter: Literal["tab", "semicolon", "bar", "comma", "spaces"] | None = field(
        "Delimiter", "", "Between the cells of a text file.", None
    )
    header_row: Whole | None = field("Header row", "", "Empty rows do not count.", None, ge=1)
    layout: Literal["down", "across"] | None = field("Time runs", "", "In the table.", None)


class SeriesOptions(TableOptions):
    part: Name | None = field("Table", "", "A sheet, a zip's file, or one of several tables.", None)
    where: tuple[str, ...] = field("Rows", "", "COLUMN=VALUE, to pick from a long table.", ())
    time_column: Name | None = field("Time column", "", "If there are several.", None)
    date_order: Literal["dmy", "mdy"] | None = field("Date order", "", "Day or month first.", None)
    timezone: Name | None = field("Time zone", "", "Of local time, such as Europe/Berlin.", None)
    stamps: Literal["start", "end"] | None = field("Stamps", "", "What a time marks.", None)
    period_hours: Positive | None = field(
        "Period", "h", "Of a row that is numbered, or has no time.", None, ge=1 / 3600, le=8784
    )
    decimal: Literal[".", ","] | None = field("Decimal mark", "", "Point or comma.", None)
    unit: Name | None = field("Unit", "", "Of the file's values, such as kW or EUR/MWh.", None)
    energy: Literal["per-period", "stored"] = field(
        "Energy", "", "Energy per period becomes MW, and stored energy MWh.", "per-period"
    )
    gaps: Literal["refuse", "interpolate"] = field("Gaps", "", "What to do about them.", "refuse")
    first_day: _Day | None = field("First day", "", "Such as 2025-03-30.", None)
    last_day: _Day | None = field("Last day", "", "Such as 2025-03-30.", None)
    resample_h: Positive | None = field(
        "Resample", "h", "Length of the new periods.", None, ge=1 / 60
    )


@dataclass
class Findings:
    """What the stages have worked out: in words, and as the values of the options not given."""

    notes: list[str] = default(default_factory=list)
    guesses: dict[str, str] = default(default_factory=dict)

    def add(self, note: str = "", **guesses: object) -> None:
        if note:
            self.notes.append(note)
        self.guesses |= {option: str(value) for option, value in guesses.items() if value}


class ChoiceNeededError(InputError):
    """The file allows several readings. Setting `option` to one of `choices` settles it."""

    def __init__(self, message: str, option: str, choices: list[str]) -> None:
        flag = f"--{option.replace('_', '-')}"
        shown = " or ".join(f"{flag} {_quoted(choice)}" for choice in choices[:_MOST_OFFERED])
        if len(choices) > _MOST_OFFERED:
            shown += " or another"
        super().__init__(f"{message} Choose with {shown}.")
        self.question, self.option, self.choices = message, option, choices


def _quoted(choice: str) -> str:
    """For a shell. A lone mark, or a condition, is easier to see in quotes."""
    quoted = shlex.quote(choice)
    if quoted == choice and (choice in ".," or "=" in choice):
        return f"'{choice}'"
    return quoted
