"""Reading a run's answers back from the store, as typed values."""

from typing import Any, TypeVar

from pydantic import BaseModel

from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, SIZES, FrontJob, Part, SolveJob
from pshs.jobs.runs.states import Phase
from pshs.jobs.storage.backend import backend
from pshs.jobs.storage.drafts import case_of
from pshs.jobs.storage.parsed import Parsed
from pshs.jobs.storage.store import UnavailableError
from pshs.methods.protocol import Settings
from pshs.presenters.shown import ReplayVerdict
from pshs.results.assemble import with_bound
from pshs.results.notices import Code, Notice
from pshs.results.schema import Outage, Result
from pshs.studies.value.valuation import Size, Valuation
from pshs.studies.variants import Solved, Solves, Trace, TracePoint

Name = TypeVar("Name")
Record = TypeVar("Record", bound=BaseModel)


def trace(run: Run, name: str) -> Trace:
    return [TracePoint(*row) for row in _stored(run, name, Part.TRACE) or ()]


def summary(run: Run, name: str) -> Result | None:
    return _record(run, name, Part.SUMMARY, Result)


def best_summary(run: Run, name: str) -> Result | None:
    """A solve's totals; of an unfinished one, those of its best schedule so far."""
    if final := summary(run, name):
        return final
    job, best = run.jobs.get(name), _record(run, name, Part.BEST, Result)
    return _so_far(best, run, name, job) if best and isinstance(job, SolveJob) else None


def replay(run: Run, name: str) -> ReplayVerdict | None:
    return _record(run, name, Part.REPLAY, ReplayVerdict)


def outages(run: Run) -> list[Outage]:
    return [Outage(**row) for name in run.jobs for row in _stored(run, name, Part.OUTAGES) or ()]


def report(run: Run, kind: type[Record]) -> Record | None:
    """What the one job of an upload or a download says."""
    return _record(run, MAIN, Part.REPORT, kind)


def content(run: Run, part: Part) -> bytes:
    """Its file or its case, as it is stored."""
    return _encoded(run.key_of(MAIN, part) or "")


def schedule(run: Run, name: str) -> Solved | None:
    """A solve's result; of an unfinished one, the best so far."""
    job, result = run.jobs.get(name), _if_stored(_schedules, run.key_of(name, Part.SCHEDULE))
    if result is None or not isinstance(job, SolveJob):
        return None
    if run.key_of(name, Part.SUMMARY) is None:
        result = _so_far(result, run, name, job)
    return Solved(job.variant.apply(case_of(job.draft)), result)


def solves(run: Run) -> Solves:
    """A study's variants, with the results of those that have finished."""
    jobs = {name: job for name, job in run.jobs.items() if isinstance(job, SolveJob)}
    results = _summaries({name: run.key_of(name, Part.SUMMARY) for name in jobs})
    for name in list(results):
        if not jobs[name].variant.totals_only:
            if whole := _if_stored(_schedules, run.key_of(name, Part.SCHEDULE)):
                results[name] = whole
            else:
                del results[name]
    case = case_of(next(iter(jobs.values())).draft)
    variants = {name: job.variant for name, job in jobs.items()}
    return Solves(case, variants, results, {name: trace(run, name) for name in jobs})


def valuation(run: Run) -> Valuation | None:
    return _if_stored(_valuations, run.key_of(MAIN, Part.VALUATION))


def sizes(run: Run) -> list[Size]:
    return [Size(*row) for row in _stored(run, SIZES, Part.SIZES) or ()]


def front_points(run: Run | None, title: str = "") -> dict[int, Result]:
    """The totals of the points that have arrived, by position. A run's own front has no title."""
    return _summaries(dict(sorted(point_keys(run, title, Part.SUMMARY).items())))


def point_keys(run: Run | None, title: str, part: Part) -> dict[int, str | None]:
    if run is None:
        return {}
    return {
        position: parts.get(part)
        for name, job in run.jobs.items()
        if isinstance(job, FrontJob) and name.partition("points")[0].strip() == title
        for position, parts in run.states[name].points.items()
    }


def _stored(run: Run, name: str, part: Part) -> Any:
    key = run.key_of(name, part)
    return backend().results.get(key) if key else None


def _record(run: Run, name: str, part: Part, kind: type[Record]) -> Record | None:
    stored = _stored(run, name, part)
    return kind.model_validate(stored) if stored else None


def _summaries(keys: dict[Name, str | None]) -> dict[Name, Result]:
    stored = {name: key for name, key in keys.items() if key}
    values = backend().results.get_many(list(stored.values())) if stored else []
    found = zip(stored, values, strict=True)
    return {name: Result.model_validate(value) for name, value in found if value}


class _ExpiredError(UnavailableError):
    pass


def _encoded(key: str) -> bytes:
    stored = backend().results.get_encoded(key)
    if stored is None:
        raise _ExpiredError("That is no longer stored on the server. Please redo it.")
    return stored


_schedules = Parsed(_encoded, Result.model_validate)
_valuations = Parsed(_encoded, Valuation.model_validate)


def _if_stored(parsed: Parsed[Record], key: str | None) -> Record | None:
    try:
        return parsed.get(key) if key else None
    except _ExpiredError:
        return None


def _so_far(result: Result, run: Run, name: str, job: SolveJob) -> Result:
    """An unfinished job's best schedule, with the bound as it has risen since."""
    at_its_start = TracePoint(result.seconds, "", None, result.net(job.known_bound))
    latest = (trace(run, name) or [at_its_start])[-1]
    if latest.bound is not None:
        wanted_gap = Settings.model_validate(job.variant.settings).gap
        result = with_bound(result, latest.bound - (result.net(0.0) or 0.0), wanted_gap)
    so_far = result.model_copy(update={"seconds": latest.seconds, "messages": [], "notices": []})
    if run.states[name].state != Phase.RUNNING:
        text = f"The search was stopped after {latest.seconds:.0f} s. This is its best schedule."
        so_far.note(Notice.of(Code.STOPPED, text))
    return so_far.note(*result.notices)
