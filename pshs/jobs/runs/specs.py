"""What a job is asked to do. Equal inputs give equal answers, which lets answers be reused."""

from enum import IntEnum, StrEnum
from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, Field

from pshs.case.problems import Raw
from pshs.formats.days import Days
from pshs.methods.protocol import Settings
from pshs.studies.variants import SettingValues, Variant

MAIN, BASELINE = "main", "baseline"  # the jobs of the Solve button
SIZES = "sizes"  # the job beside a valuation that tries other stores
DRAFT = "draft"  # the name of a job's case among its inputs
FileEnding = Literal[".html", ".xlsx"]


class Part(StrEnum):
    """The parts of an answer. A job publishes each as soon as it is known, and may replace it."""

    TRACE = "trace"
    SCHEDULE = "schedule"
    SUMMARY = "summary"  # the result without its series; once it is there, the schedule is final
    BEST = "best"  # the summary of the best schedule of an unfinished search
    REPLAY = "replay"
    OUTAGES = "outages"
    CASE = "case"
    VALUATION = "valuation"
    SIZES = "sizes"
    FILE = "file"  # bytes, where the others are JSON
    REPORT = "report"  # what a reader or a writer has to say


class Urgency(IntEnum):
    AWAITED = 0  # a page has nothing to show without it
    SOON = 1
    STUDY = 2


class _Job(BaseModel, frozen=True):
    doing: ClassVar[str] = ""  # what a page says while it runs, unless it is counted with others
    head_start_s: ClassVar[float] = 0.0  # that it gives to a solve which was launched with it
    draft: str = ""
    urgency: Urgency = Urgency.AWAITED
    looks_short: bool = True

    @property
    def identity(self) -> Raw:
        """Its input alone: not how it is queued, nor what it starts from."""
        return self.model_dump(mode="json", exclude={"urgency", "looks_short", "start_from"})

    @property
    def keys(self) -> dict[str, str]:
        """What it reads from the store of results, by the name that it has for each."""
        return {}


class _Timed(_Job, frozen=True):
    time_limit: float = Settings().time_limit

    @property
    def seconds(self) -> float:
        return self.time_limit


class SolveJob(_Job, frozen=True):
    kind: Literal["solve"] = "solve"
    variant: Variant = Variant()
    checked: bool = False  # it is drawn as it improves, explained and replayed
    start_from: str | None = None  # the key of a stored result of a similar case
    continues: str | None = None  # the key of a stored result of this case, to improve on
    known_bound: float | None = None  # and the bound that its search had reached

    @property
    def keys(self) -> dict[str, str]:
        earlier = self.continues or self.start_from
        return {"earlier": earlier} if earlier else {}

    @property
    def time_limit(self) -> float:
        return time_limit_in(self.variant.settings)

    @property
    def seconds(self) -> float:
        """The outage check of a secure case, and the replay, each take the limit anew."""
        return self.time_limit * (3 if self.checked else 2)


class FrontJob(_Job, frozen=True):
    """Some of a front's points, so that several workers can share a front."""

    head_start_s = 1.0  # On two cores, it would slow the drawing of that solve by half.
    kind: Literal["front"] = "front"
    settings: SettingValues
    positions: list[int]

    @property
    def seconds(self) -> float:
        """It may need both ends too, each with a second solve to break ties."""
        return time_limit_in(self.settings) * (len(self.positions) + 4)


class OutagesJob(_Timed, frozen=True):
    doing = "Checking the outages…"
    kind: Literal["outages"] = "outages"
    schedule: str  # the key of the stored result to examine

    @property
    def keys(self) -> dict[str, str]:
        return {Part.SCHEDULE: self.schedule}


class _UploadJob(_Timed, frozen=True):
    upload: str = ""  # the key of its bytes
    name: str = ""

    @property
    def keys(self) -> dict[str, str]:
        return {Part.FILE: self.upload} if self.upload else {}


class ReadCaseJob(_UploadJob, frozen=True):
    doing = "Reading the case…"
    kind: Literal["read case"] = "read case"
    days: Days | None = None


class ReadSeriesJob(_UploadJob, frozen=True):
    doing = "Reading the series…"
    kind: Literal["read series"] = "read series"
    options: Raw = {}  # with no column: the first that holds numbers


class _DownloadJob(_Timed, frozen=True):
    doing = "Preparing the download…"
    results: dict[str, str] = {}  # the keys of what it shows

    @property
    def keys(self) -> dict[str, str]:
        return self.results


class WriteFileJob(_DownloadJob, frozen=True):
    kind: Literal["write file"] = "write file"
    name: str  # says which file
    points: dict[int, str] = {}  # which of its results are a front's, by position
    points_without_storage: dict[int, str] = {}
    period: int = 1
    so_far: Raw = {}  # what an unfinished search has changed in its stored result since


class ValueJob(_UploadJob, frozen=True):
    """A plant at the prices of an upload, or else at those of its draft's market."""

    doing = "Scheduling the plant…"
    kind: Literal["value"] = "value"
    options: Raw = {}  # for reading the upload
    terms: Raw = {}
    sizes: bool = False  # it tries other hours of storage instead

    @property
    def seconds(self) -> float:
        """It is two solves for each size."""
        return self.time_limit * (10 if self.sizes else 2)


class ValueFileJob(_DownloadJob, frozen=True):
    kind: Literal["value file"] = "value file"
    ending: FileEnding
    costs: Raw = {}

    @property
    def seconds(self) -> float:
        """It may have to try the sizes itself."""
        return self.time_limit * (10 if self.costs else 2)


class SiteJob(_Job, frozen=True):
    doing = "Ranking the buses…"
    kind: Literal["site"] = "site"
    plant: Raw
    settings: SettingValues

    @property
    def seconds(self) -> float:
        return 2 * time_limit_in(self.settings)


Job = Annotated[
    SolveJob
    | FrontJob
    | OutagesJob
    | ReadCaseJob
    | ReadSeriesJob
    | WriteFileJob
    | ValueJob
    | ValueFileJob
    | SiteJob,
    Field(discriminator="kind"),
]


def time_limit_in(settings: SettingValues) -> float:
    given = {key: value for key, value in settings.items() if key == "time_limit"}
    return Settings.model_validate(given).time_limit
