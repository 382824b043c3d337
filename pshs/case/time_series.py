"""A series from outside a case, with what is known of its time, its unit and its origin."""

from dataclasses import dataclass, field

from pshs.case.calendar import Calendar, calendar_of, local_time, start_text
from pshs.case.problems import Raw


@dataclass(frozen=True)
class TimeSeries:
    """Values over unbroken periods. Power is in MW, and a price of energy is per MWh."""

    period_hours: list[float]
    values: list[float]
    unit: str = ""  # empty if the file names none
    start: str | None = None  # local time, as "2025-03-30 00:00"; None if there are no dates
    messages: list[str] = field(default_factory=list)  # what was inferred
    timezone: str | None = None  # IANA name; None for a clock that never changes, or is not known
    currency: str | None = None  # as the file writes it, such as € or EUR
    column: str = ""
    source: str = ""  # such as "prices.csv, column France"
    zone_is_guess: bool = False  # from a clock change, which other zones may share

    @property
    def is_price(self) -> bool:
        return bool(self.currency) or self.unit.endswith("/MWh")

    @property
    def calendar(self) -> Calendar | None:
        if self.start is None:
            return None
        return calendar_of(self.start, self.timezone, tuple(self.period_hours))

    @property
    def time_fields(self) -> Raw:
        """The `period_hours`, `start` and `timezone` of a raw case over the same time."""
        fields: Raw = {"period_hours": list(self.period_hours)}
        if self.start:
            fields["start"] = start_text(local_time(self.start, self.timezone))
            if self.timezone:
                fields["timezone"] = self.timezone
        return fields
