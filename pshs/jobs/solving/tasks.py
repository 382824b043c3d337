"""What each kind of job computes. This runs in a solver process, and knows no store."""

import threading
from collections import OrderedDict
from collections.abc import Mapping

from pshs.case.parse import parse_case
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.formats.cases import bundled_case
from pshs.jobs.runs.specs import (
    DRAFT,
    FrontJob,
    Job,
    OutagesJob,
    Part,
    ReadCaseJob,
    ReadSeriesJob,
    SiteJob,
    SolveJob,
    ValueFileJob,
    ValueJob,
    WriteFileJob,
)
from pshs.jobs.solving import files, plant_studies
from pshs.jobs.solving.progress import Publish, Ticker, summary_of
from pshs.jobs.storage.store import decode
from pshs.methods.exact.session import Session
from pshs.methods.protocol import Progress, Report, ignore
from pshs.presenters.shown import ReplayVerdict
from pshs.results.replay import replay
from pshs.results.schema import Result
from pshs.results.totals import starting_water_value
from pshs.studies.continuing import continue_solve
from pshs.studies.front import Tracer
from pshs.studies.outages import outage_report
from pshs.studies.solve import solve_with
from pshs.studies.variants import Variant

_MOST_VISITORS = 40
_WARM_UP_S = 5.0


class Workbench:
    """What a solver process keeps between jobs: a session a recent visitor, and an upload."""

    def __init__(self, publish: Publish) -> None:
        self._publish, self._shared = publish, Session()
        self._sessions: OrderedDict[str, Session] = OrderedDict()
        self._series = files.SeriesReader()

    def warm_up(self, opening_case: str) -> None:
        """Load and run everything that a first visit needs."""
        job = SolveJob(checked=True, variant=Variant(settings={"time_limit": _WARM_UP_S}))
        _solve(job, bundled_case(opening_case), None, self._shared.apart(), lambda *_, **__: None)

    def perform(
        self, job: Job, owner: str, inputs: Mapping[str, bytes], stop: threading.Event
    ) -> bool:
        """Publish each part of its answer as soon as it is known. False if it ran out of time."""
        session, publish = self._session(owner), self._publish
        session.stop = stop
        if not isinstance(job, SolveJob) and job.keys.keys() - inputs.keys():
            raise InputError("What this needs is no longer stored on the server. Please redo it.")
        match job:
            case SolveJob():
                case = job.variant.apply(_case(inputs))
                earlier = _result(inputs["earlier"]) if "earlier" in inputs else None
                return not _solve(job, case, earlier, session, publish).out_of_time
            case FrontJob():
                return _trace_front(job, _case(inputs), session, publish)
            case OutagesJob():
                rows = outage_report(_case(inputs), _result(inputs[Part.SCHEDULE]), job.time_limit)
                publish(Part.OUTAGES, [row.model_dump() for row in rows])
            case ReadCaseJob():
                files.read_uploaded_case(job, inputs[Part.FILE], publish)
            case ReadSeriesJob():
                self._series.read(job, inputs[Part.FILE], publish)
            case WriteFileJob():
                files.write_download(job, inputs, publish)
            case ValueJob():
                plant_studies.value_plant(job, inputs, session, publish)
            case ValueFileJob():
                plant_studies.write_valuation(job, inputs, session, publish)
            case SiteJob():
                return plant_studies.rank_sites(job, _case(inputs), session, publish)
        return True

    def _session(self, owner: str) -> Session:
        """Visitors share compiled solvers, which equal models make equal, but no warm start."""
        self._sessions.setdefault(owner, self._shared.apart())
        self._sessions.move_to_end(owner)
        if len(self._sessions) > _MOST_VISITORS:
            self._sessions.popitem(last=False)
        return self._sessions[owner]


def _case(inputs: Mapping[str, bytes]) -> Case:
    return parse_case(decode(inputs[DRAFT]))


def _result(encoded: bytes) -> Result:
    return Result.model_validate(decode(encoded))


def _solve(
    job: SolveJob, case: Case, earlier: Result | None, session: Session, publish: Publish
) -> Result:
    method, settings = job.variant.method, job.variant.settings

    def solve(report: Report) -> Result:
        if earlier and job.continues:
            return continue_solve(case, settings, earlier, job.known_bound, report, session)
        return solve_with(
            case,
            method,
            settings,
            report=report,
            explain=job.checked,
            start_from=earlier,
            session=session,
        )

    if job.variant.totals_only:
        result = solve(ignore)
    else:
        water = case.weight * starting_water_value(case)
        with Ticker(publish, water, schedules=job.checked) as ticker:
            result = solve(ticker)
        publish(Part.SCHEDULE, result.to_dict())
        if result.has_schedule and method == "exact":
            ticker(Progress("done", result.objective, result.bound))
        ticker.publish_trace()
    publish(Part.SUMMARY, summary_of(result))
    session.check_stop()
    if job.checked and result.has_schedule and (replayed := replay(case, result, job.time_limit)):
        verdict = ReplayVerdict(text=str(replayed), violations=list(map(str, replayed.violations)))
        publish(Part.REPLAY, verdict.model_dump())
    return result


def _trace_front(job: FrontJob, case: Case, session: Session, publish: Publish) -> bool:
    tracer, is_complete = Tracer(case, "exact", job.settings, session), True
    for position, point in tracer.trace(job.positions):
        point.note(*tracer.notices)
        publish(Part.SCHEDULE, point.to_dict(), position)
        publish(Part.SUMMARY, summary_of(point), position)
        is_complete &= not point.out_of_time
    return is_complete
