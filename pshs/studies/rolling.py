"""A rolling horizon: solve a window with some look-ahead, keep the window, and move on."""

import time
from typing import Any

import numpy as np

from pshs.case.edit import set_value
from pshs.case.periods import series_paths
from pshs.case.problems import InputError, value_at
from pshs.case.schema import Case
from pshs.methods import exact
from pshs.methods.exact import ExactSettings
from pshs.methods.protocol import Progress, Report
from pshs.results.assemble import assemble
from pshs.results.laws import switches
from pshs.results.schema import Dispatch, Result

Raw = dict[str, Any]


def roll(case: Case, settings: ExactSettings, report: Report) -> Result:
    """The joined schedule is verified as a whole. It has no bound, and is never called optimal."""
    for feature, present in (
        ("an emission cap", case.emission_cap_kg is not None),
        ("scenarios", case.scenarios),
    ):
        if present:
            raise InputError(
                f"A rolling horizon cannot honour {feature} over the whole horizon. "
                "Leave window_h out."
            )
    edges, deadline = np.cumsum([0, *case.period_hours]), time.perf_counter() + settings.time_limit
    whole, window_h = case.to_dict(), settings.window_h or edges[-1]
    state, first, windows = whole, 0, 0
    joined: Raw = {}

    def reach(hours: float) -> int:
        return int(
            np.clip(np.searchsorted(edges, edges[first] + hours - 1e-9), first + 1, case.periods)
        )

    while first < case.periods:
        ahead = settings.look_ahead_h
        while True:
            last, left = reach(window_h + ahead), deadline - time.perf_counter()
            window = _window(case, whole, state, first, last)
            share = min(3 * window_h / (edges[-1] - edges[first]), 1)
            result = exact.run(
                window, settings.model_copy(update={"time_limit": max(left * share, 0.01)})
            )
            if result.verified or last == case.periods or left <= 0:
                break
            ahead = 2 * ahead + window_h  # The volume aimed at may need longer to reach.
        if not result.verified:
            cause = (
                "within the time limit" if left <= 0 else "from where the earlier windows left off"
            )
            message = (
                f"No schedule was found for the window from period {first + 1} {cause}, but none "
                "is proved impossible."
            )
            return Result(
                case=case.name, status="not_found", weight=case.weight, messages=[message]
            )
        kept = (last if last == case.periods else reach(window_h)) - first
        _append(joined, result, kept)
        state, first, windows = _state_after(window, result, kept), first + kept, windows + 1
        report(Progress(f"period {first} of {case.periods}"))
    result = assemble(case, [Dispatch.model_validate(joined)])
    result.messages.append(
        f"Solved in {windows} windows of {window_h:g} h with {settings.look_ahead_h:g} h of "
        "look-ahead. "
        "A better schedule may exist, so no bound is given."
    )
    return result


def _window(case: Case, whole: Raw, state: Raw, first: int, last: int) -> Case:
    """The case over these periods, starting from `state`."""
    data = whole | {
        key: [dict(item) for item in value]
        for key, value in whole.items()
        if key in ("loads", "markets", "renewables")
    }
    data |= {
        key: [dict(item) for item in state.get(key, ())]
        for key in ("thermal_units", "plants", "reservoirs")
    }
    for path in [("period_hours",), *series_paths(whole)]:
        if values := value_at(whole, path):
            set_value(data, path, values[first:last])
    for unit, raw in zip(case.thermal_units, data["thermal_units"], strict=True):
        raw["outage_periods"] = [
            period - first for period in unit.outage_periods if first < period <= last
        ]
    along = sum(case.period_hours[:last]) / sum(case.period_hours)
    for reservoir, raw in zip(case.reservoirs, data["reservoirs"], strict=True):
        if (target := reservoir.target_volume) is not None:
            # The look-ahead ends on the straight line from the start volume to the end volume.
            raw["volume_end"] = reservoir.volume_start + along * (target - reservoir.volume_start)
    return Case.model_validate(data)


def _state_after(window: Case, result: Result, kept: int) -> Raw:
    """The window's items, starting in the state that they reach after `kept` periods."""
    data, hours = window.to_dict(), window.period_hours[:kept]
    head = window.model_copy(update={"period_hours": hours})
    for unit, raw in zip(window.thermal_units, data.get("thermal_units", ()), strict=True):
        schedule = result.thermal_units[unit.name]
        since = [period for period, _, _ in switches(head, unit, schedule.on[:kept])]
        held = sum(hours[since[-1] :]) if since else min(unit.initial_hours, 1e9) + sum(hours)
        raw |= {
            "initial_status_h": held if schedule.on[kept - 1] else -held,
            "initial_p_mw": schedule.p_mw[kept - 1],
        }
    for plant, raw in zip(window.plants, data.get("plants", ()), strict=True):
        running, idle = (
            [plant.initial_units_running, *result.plants[plant.name].units_running[:kept]],
            0.0,
        )
        # A plant still within its idle time counts as running, which errs on the safe side.
        while (
            len(running) > 1
            and not running[-1]
            and (idle := idle + hours[len(running) - 2]) < plant.idle_between_modes_h - 1e-9
        ):
            running.pop()
        raw["initial_units_running"] = running[-1]
    for raw in data.get("reservoirs", ()):
        raw["volume_start"] = max(result.reservoirs[raw["name"]].volume[kept], 0.0)
    return data


def _append(joined: Raw, result: Result, kept: int) -> None:
    for table in Dispatch.model_fields:
        for name, part in getattr(result, table).items():
            for key, values in part:
                if values is not None:
                    offset = int(key == "volume")
                    series = (
                        joined.setdefault(table, {})
                        .setdefault(name, {})
                        .setdefault(key, values[:offset])
                    )
                    series += values[offset : offset + kept]
