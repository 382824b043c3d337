"""The first-order gradient method: step down the slope, with the swing unit taking the balance."""

from collections.abc import Iterator

import numpy as np

from pshs.case.fields import Positive, Whole, field
from pshs.case.schema import Case
from pshs.methods.dispatching import Period, by_period
from pshs.methods.features import beyond
from pshs.methods.protocol import Report, Settings
from pshs.physics.network import Array
from pshs.results.schema import Result

_PROBE_MW = 0.01


class GradientSettings(Settings):
    step_mw: Positive = field("First step", "MW", "Halved whenever it does not help.", 10.0)
    least_step_mw: Positive = field("Least step", "MW", "The search ends below it.", 0.001)
    iterations: Whole = field("Iterations", "", "At most.", 500, ge=1, le=100_000)


SETTINGS = GradientSettings
unsupported = beyond({"ac", "single_bus", "shared_bus", "no_plant"})


def run(case: Case, settings: GradientSettings, report: Report) -> Result:
    return by_period(case, settings, report, lambda period: _steps(period, settings))


def _steps(period: Period, settings: GradientSettings) -> Iterator[Array]:
    system, state, step = period.system, period.flow(period.start()), settings.step_mw
    swing, low, high = system.swing, system.p_min, system.p_max
    for _ in range(settings.iterations):
        power = state.p_mw
        probed = period.flow(power + _PROBE_MW * np.eye(len(power))).p_mw[:, swing]
        # The swing unit's response to each other unit: −1, give or take the change in losses.
        response, slopes = (probed - power[swing]) / _PROBE_MW, period.incremental(power)
        direction = -(slopes + slopes[swing] * response)
        if period.excess(state):
            direction = np.full(len(power), np.sign(power[swing] - low[swing]))
        direction[swing] = 0
        direction[((power <= low) & (direction < 0)) | ((power >= high) & (direction > 0))] = 0
        while step >= settings.least_step_mw and direction.any():
            trial = period.flow(np.clip(power + step * direction / abs(direction).max(), low, high))
            if period.improves(trial, state, period.objective):
                break
            step /= 2
        else:
            return
        state = trial
        yield state.p_mw
