"""What a reader of a time series can be told, and how it asks."""

from datetime import date
from typing import Literal

from pshs.case.fields import Name, Positive, Record, field
from pshs.case.problems import InputError


class SeriesOptions(Record):
    column: Name = field("Column", "", "A header, or its unique beginning.")
    where: tuple[str, ...] = field("Rows", "", "COLUMN=VALUE, to pick from a long table.", ())
    date_order: Literal["dmy", "mdy"] | None = field("Date order", "", "Day or month first.", None)
    timezone: Name | None = field("Time zone", "", "Of the clock, such as Europe/Berlin.", None)
    stamps: Literal["start", "end"] | None = field("Stamps", "", "What a time marks.", None)
    decimal: Literal[".", ","] | None = field("Decimal mark", "", "Point or comma.", None)
    gaps: Literal["refuse", "interpolate"] = field("Gaps", "", "What to do about them.", "refuse")
    first_day: date | None = field("First day", "", "As 2025-03-30.", None)
    last_day: date | None = field("Last day", "", "As 2025-03-30.", None)
    resample_h: Positive | None = field(
        "Resample", "h", "Length of the new periods.", None, ge=1 / 60
    )


class ChoiceNeededError(InputError):
    """The file allows several readings. Setting `option` to one of `choices` settles it."""

    def __init__(self, message: str, option: str, choices: list[str]) -> None:
        flag = f"--{option.replace('_', '-')}"
        shown = " or ".join(f"{flag} {c if c.isalpha() else repr(c)}" for c in choices[:3])
        super().__init__(f"{message} Choose with {shown}{' or another' * (len(choices) > 3)}.")
        self.question, self.option, self.choices = message, option, choices
