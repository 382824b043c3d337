"""One solve, by any method, with its warnings and its explanation."""

import time
from collections.abc import Mapping

from pshs.case.edit import with_changes
from pshs.case.parse import parse_record
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.methods import exact, get_method
from pshs.methods.exact import ExactSettings
from pshs.methods.exact.session import Session
from pshs.methods.protocol import Method, Progress, Report, Settings, ignore
from pshs.methods.stopwatch import working_seconds
from pshs.results.notices import Code, Notice
from pshs.results.phrases import listing
from pshs.results.schema import Result
from pshs.studies import extra_starts, uncertainty
from pshs.studies.cautions import cautions, weight_cautions
from pshs.studies.outages import outage_report, outage_summary
from pshs.studies.rolling import roll

_REMEDY_SECONDS = 15.0
_LEAST_FOR_STARTS_S = 4.0


def prepare(case: Case, method: str, settings: Mapping[str, object]) -> tuple[Method, Settings]:
    """Check that the method can take this case and these settings."""
    chosen = get_method(method)
    given = {name: value for name, value in settings.items() if value is not None}
    parsed = parse_record(chosen.SETTINGS, given)
    if features := chosen.unsupported(case):
        raise InputError(f"The {method} method cannot handle {listing(features)}. Use exact.")
    return chosen, parsed


def solve(
    case: Case,
    method: str = "exact",
    *,
    weight: float | None = None,
    report: Report = ignore,
    explain: bool = True,
    start_from: Result | None = None,
    session: Session | None = None,
    **settings: object,
) -> Result:
    """Schedule `case` and verify the schedule.

    `weight` overrides the case's. `settings` are `seed`, `gap`, `time_limit` and the method's
    own. With `explain`, `exact` also looks for remedies where there is no schedule, for the
    value of a perfect forecast where there are scenarios, and for that of one more start a day
    where those are used up. `start_from`, a result of `exact` for
    a similar case, lends it decisions to try first; if it was solved in the same `session`, also
    cuts and a starting point, where they are still valid.
    Raises `InputError` for bad settings, or for a case that the method cannot handle.
    """
    if weight is not None:
        case = with_changes(case, [(("weight",), weight)])
    return solve_with(
        case,
        method,
        settings,
        report=report,
        explain=explain,
        start_from=start_from,
        session=session,
    )


def solve_with(
    case: Case,
    method: str,
    settings: Mapping[str, object],
    *,
    report: Report = ignore,
    explain: bool = False,
    start_from: Result | None = None,
    session: Session | None = None,
) -> Result:
    """As `solve`, for a caller that holds its settings as data."""
    chosen, parsed = prepare(case, method, settings)
    began, session = time.perf_counter(), session or Session()
    began_working = working_seconds()
    values_forecast = explain and method == "exact" and uncertainty.can_value_forecast(case)
    seconds = parsed.time_limit
    if values_forecast:
        seconds *= 1 - uncertainty.FORECAST_SHARE
    timed = parsed.model_copy(update={"time_limit": seconds})
    if isinstance(timed, ExactSettings):
        result = _exactly(case, timed, _finalising(report, case, began), start_from, session)
    elif start_from is not None:
        raise InputError(f"start_from is for the exact method, not {method}.")
    else:
        result = chosen.run(case, timed, _stoppable(report, session))
    left = parsed.time_limit - (time.perf_counter() - began)
    if (
        explain
        and method == "exact"
        and not (result.has_schedule or result.out_of_time)
        and left > 0
    ):
        report(Progress("remedy"))
        explain_failure(case, result, left, session)
    if explain and method == "exact" and result.bound is not None and left > 0:
        # As long again as the solve took, or a moment if that was no time at all.
        spare = min(left, max(parsed.time_limit - left, _LEAST_FOR_STARTS_S))
        _rank_starts(case, result, parsed.model_copy(update={"time_limit": spare}), report, session)
    if result.has_schedule and case.scenarios:
        result.uncertainty = uncertainty.spread(case, result)
        if values_forecast:
            report(Progress("forecast", result.objective, result.bound, result))
            value = uncertainty.perfect_forecast_value(case, result, parsed, session)
            result.uncertainty = result.uncertainty.model_copy(update=value)
    if result.has_schedule and case.is_ac and case.is_secure:
        result.outages = outage_report(case, result, parsed.time_limit)
        result.note(
            Notice.of(Code.SECURITY, f"Checked in AC. {outage_summary(case, result.outages)}")
        )
    finalise(case, result, method, began)
    result.seconds = working_seconds() - began_working
    return result


def _finalising(report: Report, case: Case, began: float) -> Report:
    """A schedule reported on the way may be the one that is kept, so it is complete too."""

    def finalising(progress: Progress) -> None:
        if progress.result:
            finalise(case, progress.result, "exact", began)
        report(progress)

    return report if report is ignore else finalising


def _stoppable(report: Report, session: Session) -> Report:
    """A published method knows no session, but reports each of its steps."""

    def stoppable(progress: Progress) -> None:
        session.check_stop()
        report(progress)

    return stoppable


def _exactly(
    case: Case, settings: ExactSettings, report: Report, earlier: Result | None, session: Session
) -> Result:
    if settings.window_h:
        if earlier is not None:
            raise InputError("start_from needs the whole horizon at once: leave window_h out.")
        return roll(case, settings, report, session)
    if settings.look_ahead_h != ExactSettings().look_ahead_h:
        raise InputError("look_ahead_h belongs to a rolling horizon: give window_h too.")
    warm_start = session.warm_start_from(earlier)
    result = exact.run(case, settings, report, warm_start=warm_start, session=session)
    session.remember(result, warm_start)
    return result


def _rank_starts(
    case: Case, result: Result, settings: Settings, report: Report, session: Session
) -> None:
    if reached := extra_starts.limits_reached(case, result):
        report(Progress("limits", result.objective, result.bound))
        found = extra_starts.worth_of_a_start(case, result, reached, settings, session)
        result.binding_limits = sorted([*result.binding_limits, *found], key=lambda b: -b.saving)


def explain_failure(case: Case, result: Result, seconds: float, session: Session) -> None:
    from pshs.methods.exact.remedy import find_remedies

    result.remedies = find_remedies(case, min(seconds, _REMEDY_SECONDS), session)
    for rank, remedy in enumerate(result.remedies):
        lead = ["Alternatively:"] if rank else []
        result.note(Notice.of(Code.REMEDY, " ".join(lead + remedy.sentences)))


def finalise(
    case: Case, result: Result, method: str, began: float, *, weight_is_chosen: bool = True
) -> Result:
    """Add what every result carries: its method, its times, and the warnings about its case."""
    result.method = method
    result.out_of_time |= any(notice.code == Code.TIME_LIMIT for notice in result.notices)
    result.period_starts = case.calendar.period_starts if case.calendar else None
    result.note(*cautions(case, result))
    if weight_is_chosen:
        result.note(*weight_cautions(case))
    result.seconds = time.perf_counter() - began
    return result
