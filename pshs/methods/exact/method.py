"""One solve by the exact method: from a case, through the search, to a result."""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pshs.case.fields import NonNegative, Positive, field
from pshs.case.schema import Case
from pshs.case.weather import calmest
from pshs.methods.exact.binding import binding_limits
from pshs.methods.exact.model import OutOfTimeError, formulate
from pshs.methods.exact.model.core import Model
from pshs.methods.exact.program import INF
from pshs.methods.exact.readout import read_schedule
from pshs.methods.exact.search import Search
from pshs.methods.exact.session import Session, WarmStart
from pshs.methods.exact.state import Incumbent, Task
from pshs.methods.exact.subproblem import Solution
from pshs.methods.exact.ties import break_ties
from pshs.methods.objective import Objective
from pshs.methods.protocol import Progress, Report, Settings, ignore, time_limit_notice
from pshs.physics.network import Array
from pshs.results.assemble import assemble, with_bound
from pshs.results.notices import Code, Notice
from pshs.results.schema import Result
from pshs.results.totals import starting_water_value

# Shares of the time limit for the solves that prepare the main one.
_PRICE_TAKER_SHARE = 0.8
_SHORTFALL_SHARE, _CALM_SHARE = 0.4, 0.2
# And for the last touches: the most that ties may take, and how far all may run past the limit.
_TIES_SHARE, _OVERRUN = 0.1, 0.04
_SHED_MW = 1e-5
_INFEASIBLE = Notice.of(
    Code.INFEASIBLE,
    "No schedule exists: the solver has proved that none can meet every limit.",
)
OPEN_GAP = Notice.of(
    Code.OPEN_GAP,
    "The gap stays open: the relaxation behind the bound is loose for this case, "
    "and no better schedule was found.",
)
_NO_PRICES = Notice.of(
    Code.NO_PRICES, "No prices or water values are given, as the dispatch did not converge."
)
_LONG_HORIZON = 600  # periods. A shorter price-taker is solved before the planner has loaded.
_SAME_VALUE = 1e-8


class ExactSettings(Settings):
    window_h: Positive | None = field(
        "Rolling window",
        "h",
        "Solve this much at a time. If empty: the whole horizon at once.",
        None,
    )
    look_ahead_h: NonNegative = field(
        "Look-ahead", "h", "What each rolling window sees beyond its end.", 24.0
    )


SETTINGS = ExactSettings


def unsupported(case: Case) -> list[str]:
    return []


def run(
    case: Case,
    settings: Settings,
    report: Report = ignore,
    objective: Objective | None = None,
    warm_start: WarmStart | None = None,
    *,
    settles_ties: bool = True,
    session: Session | None = None,
) -> Result:
    """Minimise the case's objective, or another `objective`, whose bound the result then omits."""
    deadline, session = time.perf_counter() + settings.time_limit, session or Session()
    wanted, warm_start = objective or Objective.of(case), warm_start or WarmStart()
    has_bound = objective is None or replace(objective, shortfall_mw=None) == Objective.of(case)
    if wanted.shortfall_mw is None and wanted.rewards_shedding(case):
        cheapest = least_cost(case, _share(settings, _SHORTFALL_SHARE), session)
        if not cheapest.verified:
            return _no_schedule(
                case, settings, cheapest.status == "infeasible", cheapest.out_of_time
            )
        wanted = replace(wanted, shortfall_mw=shortfall_of(case, cheapest))
        warm_start.hints = [*warm_start.hints, cheapest]
    if len(case.scenarios) > 1 and not warm_start.hints:
        # The calmest weather asks most of the units, so its decisions suit every scenario.
        plain = replace(wanted, shortfall_mw=None)
        calm = run(
            calmest(case),
            _share(settings, _CALM_SHARE),
            objective=plain,
            settles_ties=False,
            session=session,
        )
        warm_start.hints = [calm] if calm.verified else []
    warm_start.bound = None
    if objective is None and case.periods > _LONG_HORIZON and not case.thermal_units:
        _start_from_price_taker(case, warm_start, _PRICE_TAKER_SHARE * settings.time_limit, session)
    solve = _Solve(case, settings, wanted, report, deadline, has_bound)
    return solve.result(warm_start, settles_ties, session)


def _start_from_price_taker(
    case: Case, warm_start: WarmStart, seconds: float, session: Session
) -> None:
    """Its modes and its bound leave the search only the dispatch, for prices and binding limits."""
    from pshs.methods import price_taker  # It loads numba, which most solves never need.

    if not price_taker.fits(case):
        return
    # If there is no plan, the search proves that, and finds remedies.
    with suppress(price_taker.NoPlanError, TimeoutError):
        best = price_taker.with_foresight(
            case, check=price_taker.within(seconds, session.check_stop)
        )
        warm_start.hints, warm_start.bound = [best], best.bound


def least_cost(case: Case, settings: Settings, session: Session) -> Result:
    """The schedule that ignores emission. No other may shed more load than this one does."""
    return run(
        case.model_copy(update={"weight": 1.0, "emission_cap_kg": None}), settings, session=session
    )


def shortfall_of(case: Case, result: Result) -> Array:
    """The load that is shed, by scenario and period."""
    shed = np.zeros((len(case.probabilities), case.periods))
    for row, dispatch in zip(shed, result.dispatches, strict=True):
        row += np.sum([load.shortfall_mw for load in dispatch.loads.values()], axis=0)
    return np.where(shed > _SHED_MW, shed + _SHED_MW, 0.0)


def _share(settings: Settings, share: float) -> Settings:
    return settings.model_copy(update={"time_limit": share * settings.time_limit})


class _Solve:
    """The search's values are net of the starting water's worth, and the result's are not."""

    def __init__(
        self,
        case: Case,
        settings: Settings,
        objective: Objective,
        report: Report,
        deadline: float,
        has_bound: bool,
    ) -> None:
        self._case, self._settings = case, settings
        self._objective, self._report = objective, report
        self._deadline, self._has_bound = deadline, has_bound
        self._starting_water = case.weight * starting_water_value(case)
        self._evaluated: Result | None = None
        self._best: Result | None = None

    def result(self, warm_start: WarmStart, settles_ties: bool, session: Session) -> Result:
        case, settings = self._case, self._settings
        task = Task(
            lambda outages: formulate(case, self._objective, outages, deadline=self._deadline),
            self._evaluate,
            self._objective,
            settings.gap,
            self._deadline - time.perf_counter(),
            settings.seed,
            settles_ties,
            session,
        )
        search = self._search = Search(task, warm_start, self._on_step)
        try:
            search.run()
            out_of_time = search.out_of_time or search.cut_short
        except OutOfTimeError:
            out_of_time = True
        if search.best is None:
            return _no_schedule(case, settings, search.bound == INF, out_of_time)
        result = self._completed(search.best, break_tie=True)
        if self._has_bound and result.status == "feasible":
            result.out_of_time = out_of_time
            result.note(time_limit_notice(settings.time_limit) if out_of_time else OPEN_GAP)
        return result

    def _evaluate(self, model: Model, solution: Solution) -> float | None:
        result = self._evaluated = assemble(self._case, read_schedule(model, solution))
        return self._objective.value_of(self._case, result) if result.verified else None

    def _on_step(self, improved: bool) -> None:
        search, best = self._search, self._search.best
        if improved:
            self._best = self._evaluated
        if self._report is not ignore and search.bound < INF:
            result = self._completed(best, break_tie=False) if best and improved else None
            value = best.value - self._starting_water if best else None
            self._report(Progress(search.step, value, self._bound(), result))

    def _completed(self, best: Incumbent, *, break_tie: bool) -> Result:
        """The best schedule with its prices, binding limits and bound, as far as time allows."""
        solution, result = best.dispatcher.priced(best.solution, self._spare_seconds()), self._best
        if break_tie and (preferred := self._without_ties(best, solution)):
            solution, result = preferred, self._evaluated
        elif solution is not best.solution:
            result = assemble(self._case, read_schedule(best.model, solution))
        assert result
        result = with_bound(result, self._bound() if self._has_bound else None, self._settings.gap)
        if not solution.converged:
            result.note(_NO_PRICES)
        elif self._has_bound:
            result.binding_limits = binding_limits(best.model, solution)
        return result

    def _without_ties(self, best: Incumbent, solution: Solution) -> Solution | None:
        if not solution.converged or self._spare_seconds() <= 0:
            return None
        seconds = min(self._spare_seconds(), _TIES_SHARE * self._settings.time_limit)
        preferred = break_ties(best.model, solution, seconds)
        value = self._evaluate(best.model, preferred) if preferred else None
        no_dearer = value is not None and value <= best.value + _SAME_VALUE * max(abs(value), 1)
        return preferred if no_dearer else None

    def _bound(self) -> float | None:
        bound = self._search.bound
        return bound - self._starting_water if np.isfinite(bound) else None

    def _spare_seconds(self) -> float:
        return self._search.seconds_left() + _OVERRUN * self._settings.time_limit


def _no_schedule(case: Case, settings: Settings, proved: bool, out_of_time: bool) -> Result:
    if proved:
        result = Result(case=case.name, status="infeasible", weight=case.weight).note(_INFEASIBLE)
        if case.shortfall_price_per_mwh and case.emission_cap_kg is not None:
            result.note(Notice.of(Code.NO_SHEDDING, "Load is not shed to meet the emission cap."))
        return result
    within = f" within the time limit of {settings.time_limit:g} s" if out_of_time else ""
    return no_schedule_found(case, within, out_of_time)


def no_schedule_found(case: Case, circumstance: str, out_of_time: bool) -> Result:
    message = f"No schedule was found{circumstance}, but it is not proved that none exists."
    if out_of_time:
        quicker = ", or use the DC network model, which is much quicker" if case.is_ac else ""
        message += f" Allow more time{quicker}."
    result = Result(case=case.name, status="not_found", weight=case.weight, out_of_time=out_of_time)
    return result.note(Notice.of(Code.NOT_FOUND, message))
