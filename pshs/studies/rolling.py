"""A rolling horizon: solve a window with some look-ahead, keep the window, and move on."""

import time
from dataclasses import dataclass, replace

import numpy as np

from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case, ThermalUnit
from pshs.methods import exact
from pshs.methods.exact import ExactSettings
from pshs.methods.exact.guide_curves import GuideCurves, guide_curves_for
from pshs.methods.exact.method import no_schedule_found
from pshs.methods.exact.session import Session
from pshs.methods.objective import Objective
from pshs.methods.protocol import Progress, Report
from pshs.results.assemble import assemble
from pshs.results.notices import Code, Notice
from pshs.results.phrases import period_name
from pshs.results.schema import Dispatch, Result
from pshs.studies.windows import Handover, Window, handover_after, window_of

_GUIDE_SHARE = 0.4
_TICK_H = 1e-9


@dataclass(frozen=True)
class _SolvedWindow:
    """A window's schedule, of which the first `kept` periods stand."""

    start: Handover
    result: Result
    kept: int


def roll(case: Case, settings: ExactSettings, report: Report, session: Session) -> Result:
    """The joined schedule is verified as a whole. It has no bound, and is never called optimal."""
    for feature, present in (
        ("an emission cap", case.emission_cap_kg is not None),
        ("an energy budget", any(unit.energy_max_mwh is not None for unit in case.thermal_units)),
        ("scenarios", case.scenarios),
    ):
        if present:
            raise InputError(
                f"A rolling horizon cannot enforce {feature} over the whole horizon. "
                "Leave window_h out."
            )
    deadline = time.perf_counter() + settings.time_limit
    guide = guide_curves_for(case, _GUIDE_SHARE * settings.time_limit) if case.reservoirs else None
    if case.reservoirs and guide is None:
        left = max(deadline - time.perf_counter(), 1e-3)
        result = exact.run(
            case, settings.model_copy(update={"time_limit": left}), report, session=session
        )
        text = "The whole horizon was solved at once, as its relaxation gave no target volumes."
        return result.note(Notice.of(Code.ROLLING_HORIZON, text))
    return _RollingHorizon(case, settings, guide, deadline, session).run(report)


class _RollingHorizon:
    def __init__(
        self,
        case: Case,
        settings: ExactSettings,
        guide: GuideCurves | None,
        deadline: float,
        session: Session,
    ) -> None:
        self._case, self._settings, self._session = case, settings, session
        self._guide, self._deadline = guide, deadline
        self._whole, self._edges = case.to_dict(), np.cumsum([0, *case.period_hours])
        self._window_h = settings.window_h or self._edges[-1]

    def run(self, report: Report) -> Result:
        case, start, dead_ends = self._case, Handover(0, {}), 0
        solved: list[_SolvedWindow] = []
        while start.first < case.periods:
            end, last = self._extent(start.first)
            window, result = self._solve(start, last)
            if _is_dead_end(result) and solved:
                dead_ends += 1
            # From a dead end, go back ever further, and solve up to here in one piece.
            steps = 1
            while _is_dead_end(result) and solved:
                start, solved = solved[-steps:][0].start, solved[:-steps]
                window, result = self._solve(start, last)
                steps *= 2
            if not result.verified:
                return self._failure(result, start.first)
            solved.append(_SolvedWindow(start, result, end - start.first))
            start = handover_after(case, start, window, result, end - start.first)
            report(_progress(case, start.first))
        return self._whole_result(solved, dead_ends)

    def _whole_result(self, solved: list[_SolvedWindow], dead_ends: int) -> Result:
        result = assemble(self._case, [_joined(solved, self._case.periods)])
        windows = "1 window" if len(solved) == 1 else f"{len(solved)} windows"
        text = (
            f"Solved in {windows} of {self._window_h:g} h with "
            f"{self._settings.look_ahead_h:g} h of look-ahead. "
            "A better schedule may exist, so no bound is given."
        )
        result.note(Notice.of(Code.ROLLING_HORIZON, text))
        if dead_ends:
            times = "once" if dead_ends == 1 else f"{dead_ends} times"
            text = (
                "Where a window had no schedule from where the one before left off, it was made "
                f"longer by starting earlier. That happened {times}."
            )
            result.note(Notice.of(Code.ROLLING_HORIZON, text))
        return result

    def _extent(self, first: int) -> tuple[int, int]:
        """Where the kept part of the window ends, and where its look-ahead does."""
        edges, periods = self._edges, self._case.periods
        hours = edges[first] + self._window_h + np.array([0, self._settings.look_ahead_h])
        end, last = np.clip(np.searchsorted(edges, hours - _TICK_H), first + 1, periods).tolist()
        # The look-ahead takes in each outage for which a unit must prepare within the window.
        for unit in self._case.thermal_units:
            if not unit.outage_periods:
                continue
            lead_h = _stopping_hours(unit, max(self._case.period_hours))
            near = (t for t in unit.outage_periods if edges[t - 1] < edges[end] + lead_h)
            last = max([last, *near])
        return (periods if last == periods else end), last

    def _solve(self, start: Handover, last: int) -> tuple[Window, Result]:
        window, edges = window_of(self._case, self._whole, start, last), self._edges
        objective = Objective.of(window)
        if self._guide and last < self._case.periods:
            objective = replace(objective, end_targets=self._guide.targets(window, edges[last]))
        # Its fair share of the time left, and more if that finds nothing.
        fair = min(self._window_h / (edges[-1] - edges[start.first]), 1)
        shares = [1.0] if last == self._case.periods else [fair, max(fair, 0.5)]
        for share in shares:
            seconds = max(share * (self._deadline - time.perf_counter()), 1e-3)
            timed = self._settings.model_copy(update={"time_limit": seconds})
            result = exact.run(window, timed, objective=objective, session=self._session)
            if result.verified or not result.out_of_time:
                break
        if time.perf_counter() > self._deadline and last < self._case.periods:
            return window, no_schedule_found(window, "", out_of_time=True)
        return window, result

    def _failure(self, result: Result, first: int) -> Result:
        if result.status == "infeasible" and not first:
            return result  # What cannot begin cannot be completed.
        within = " within the time limit" if result.out_of_time else ""
        where = f" for the window from {period_name(self._case, first + 1)}{within}"
        return no_schedule_found(self._case, where, result.out_of_time)


def _progress(case: Case, done: int) -> Progress:
    if case.calendar:
        return Progress(f"solved up to {case.calendar.label(done)}")
    return Progress(f"period {done} of {case.periods}")


def _is_dead_end(result: Result) -> bool:
    return not (result.verified or result.out_of_time)


def _stopping_hours(unit: ThermalUnit, longest_period_h: float) -> float:
    """How long before an outage a unit's decisions can begin to depend on it."""
    if unit.shutdown_limit_mw is None or unit.shutdown_limit_mw >= unit.greatest_mw:
        return unit.min_up_h
    descent = (unit.greatest_mw - unit.shutdown_limit_mw) / (unit.ramp_down_mw_per_h or np.inf)
    return max(unit.min_up_h, descent + longest_period_h)


def _joined(solved: list[_SolvedWindow], periods: int) -> Dispatch:
    joined: dict[str, Raw] = {}
    for window in solved:
        for table in Dispatch.model_fields:
            for name, part in getattr(window.result, table).items():
                item = joined.setdefault(table, {}).setdefault(name, {})
                for key, values in part:
                    if values is not None:
                        # A volume series begins with the volume before the window.
                        offset = 1 if key == "volume" else 0
                        item.setdefault(key, values[:offset]).extend(values[offset:][: window.kept])
    # A window whose dispatch did not converge has no prices, so neither has the whole.
    for items in joined.values():
        for name, item in items.items():
            items[name] = {key: values for key, values in item.items() if len(values) >= periods}
    return Dispatch.model_validate(joined)
