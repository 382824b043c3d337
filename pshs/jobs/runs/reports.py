"""What the jobs that read or write a file have to say about it."""

from pydantic import BaseModel

from pshs.formats.days import Days
from pshs.formats.series import TimeSeries
from pshs.formats.series.preview import Preview


class CaseReport(BaseModel):
    """An uploaded case, with the digest of its draft."""

    draft: str
    summary: str
    notes: list[str] = []
    # Of a file that has days: those that were read, and those to choose from.
    days: Days | None = None
    available_days: Days | None = None


class SeriesReport(BaseModel):
    """An uploaded table. If it could not be read, it has a `question` or an `error`."""

    preview: Preview = Preview()  # empty if no table was found
    guesses: dict[str, str] = {}  # what the options that were not given have come to
    series: TimeSeries | None = None
    question: str = ""
    option: str = ""
    choices: list[str] = []
    error: str = ""


class FileReport(BaseModel):
    """A download: its name, and what its format leaves out."""

    name: str
    notes: list[str] = []
