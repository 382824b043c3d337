"""The jobs that read an upload or write a download, which can take gigabytes and many seconds."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from pshs.case.migrations import migrate_draft
from pshs.case.parse import parse_case, parse_record
from pshs.case.problems import InputError, Raw
from pshs.formats.cases import read_case, write_case
from pshs.formats.series import read_series
from pshs.formats.series.options import ChoiceNeededError, Findings, SeriesOptions
from pshs.formats.series.preview import preview_of, with_first_column
from pshs.formats.series.table import Table, read_table
from pshs.formats.text import format_json
from pshs.jobs.runs.reports import CaseReport, FileReport, SeriesReport
from pshs.jobs.runs.specs import BASELINE, DRAFT, Part, ReadCaseJob, ReadSeriesJob, WriteFileJob
from pshs.jobs.solving.progress import Publish
from pshs.jobs.storage.backend import digest
from pshs.jobs.storage.store import decode
from pshs.presenters.shown import ReplayVerdict, Shown
from pshs.presenters.words import first_of
from pshs.results.schema import Result
from pshs.studies.variants import Solved

_MOST_PROBLEMS = 15


def read_uploaded_case(job: ReadCaseJob, content: bytes, publish: Publish) -> None:
    try:
        imported = read_case(content, job.name, job.days)
    except InputError as error:
        problems = first_of(list(map(str, error.problems)), _MOST_PROBLEMS)
        raise InputError("\n".join([f"{job.name} was not opened.", *problems])) from None
    case, data = imported.case, imported.case.to_dict()
    publish(Part.CASE, data)
    report = CaseReport(
        draft=digest(data),
        summary=f"Opened {case.name}. Buses: {len(case.bus_names)}, "
        f"units: {len(case.thermal_units)}, periods: {case.periods}.",
        notes=list(imported.notes),
        days=imported.days,
        available_days=imported.available_days,
    )
    publish(Part.REPORT, report.model_dump(mode="json"))


@contextmanager
def reporting(given_options: Raw, publish: Publish) -> Iterator[tuple[SeriesReport, Findings]]:
    """Publishes how far a table could be read. A file with no numbers in it fails its job."""
    report, findings = SeriesReport(), Findings()
    try:
        yield report, findings
    except ChoiceNeededError as choice:
        report.question, report.option = choice.question, choice.option
        report.choices = choice.choices
    except InputError as error:
        report.error = str(error)
        if not (given_options or report.preview.choices.get("column")):
            raise
    finally:
        report.guesses |= findings.guesses
        publish(Part.REPORT, report.model_dump())


class SeriesReader:
    """Keeps the last upload's table, as each change of an option reads it again."""

    def __init__(self) -> None:
        self._last: tuple[list[object], Table] | None = None

    def read(self, job: ReadSeriesJob, content: bytes, publish: Publish) -> None:
        with reporting(job.options, publish) as (report, findings):
            options = parse_record(SeriesOptions, job.options)
            table = self._table(job, content, options)
            options = with_first_column(table, options)
            report.preview = preview_of(table, options)
            report.series = read_series(table, options, findings)

    def _table(self, job: ReadSeriesJob, content: bytes, options: SeriesOptions) -> Table:
        # The column is picked from the titles as they were decoded, so it says nothing of that.
        key: list[object] = [
            job.upload,
            options.encoding,
            options.delimiter,
            options.header_row,
            options.layout,
        ]
        if self._last is None or self._last[0] != key:
            self._last = None  # Two large tables are never held at once.
            self._last = key, read_table(content, job.name, options)
        return self._last[1]


def write_download(job: WriteFileJob, inputs: Mapping[str, bytes], publish: Publish) -> None:
    stored = {name: decode(payload) for name, payload in inputs.items()}
    data = migrate_draft(stored.pop(DRAFT))
    content, notes = _content(job, data, stored)
    publish(Part.FILE, content)
    # Named after the case, with only the harmless characters of its name.
    stem = re.sub(r"[^\w-]+", "-", str(data.get("name", "")))[:60].strip("-")
    publish(Part.REPORT, FileReport(name=f"{stem or 'pshs'}-{job.name}", notes=notes).model_dump())


def _content(job: WriteFileJob, data: Raw, stored: dict[str, Raw]) -> tuple[bytes, list[str]]:
    from pshs.formats import results
    from pshs.presenters.report import report

    if job.name == "case.json":  # as it was typed, valid or not
        return (format_json(data) + "\n").encode(), []
    case = parse_case(data)
    if Part.SCHEDULE not in stored:
        return write_case(case, job.name)
    result = Result.model_validate(stored[Part.SCHEDULE] | job.so_far)
    match job.name:
        case "results.json":
            return json.dumps(result.to_dict()).encode(), []
        case "results.csv":
            return results.to_csv(case, result), []
        case "results.xlsx":
            return results.to_workbook(case, result), []
        case "report.html":
            shown = _shown(job, Solved(case, result), stored)
            points, without = (
                {n: Result.model_validate(stored[name]) for n, name in front.items()}
                for front in (job.points, job.points_without_storage)
            )
            return report(shown, points, without).encode(), []
    return write_case(case, job.name, result, job.period)


def _shown(job: WriteFileJob, solved: Solved, stored: dict[str, Raw]) -> Shown:
    baseline = Result.model_validate(stored[BASELINE]) if BASELINE in stored else None
    replay = ReplayVerdict.model_validate(stored[Part.REPLAY]) if Part.REPLAY in stored else None
    return Shown(solved, baseline=baseline, replay=replay)
