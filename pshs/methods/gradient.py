"""The first-order gradient method: step down the slope, with the swing unit taking the balance."""

from collections.abc import Iterator

import numpy as np

from pshs.case.fields import Positive, Whole, field
from pshs.case.schema import Case
from pshs.methods.dispatching import Period, by_period
from pshs.methods.features import beyond
from pshs.methods.periodwise.limits import PROBE_MW, Held
from pshs.methods.protocol import PublishedSettings, Report
from pshs.physics.network import Array
from pshs.results.schema import Result


class GradientSettings(PublishedSettings):
    step_mw: Positive = field("First step", "MW", "Halved whenever it does not help.", 10.0)
    least_step_mw: Positive = field("Minimum step", "MW", "The search ends below it.", 0.001)
    iterations: Whole = field("Iterations", "", "At most.", 500, ge=1, le=100_000)


SETTINGS = GradientSettings
unsupported = beyond({"ac", "single_bus", "shared_bus", "no_plant"})


def run(case: Case, settings: GradientSettings, report: Report) -> Result:
    return by_period(case, settings, report, lambda period: _steps(period, settings))


def _steps(period: Period, settings: GradientSettings) -> Iterator[Array]:
    held, step_mw = period.hold(period.start()), settings.step_mw
    for _ in range(settings.iterations):
        direction = _descent_direction(period, held)
        if not direction.any():
            return
        while True:
            if step_mw < settings.least_step_mw:
                return
            trial = period.hold(held.state.p_mw + step_mw * direction / abs(direction).max())
            gain = period.objective(held.state.p_mw) - period.objective(trial.state.p_mw)
            if trial.beats(held, gain):
                break
            step_mw /= 2
        held = trial
        yield held.state.p_mw


def _descent_direction(period: Period, held: Held) -> Array:
    """Down the reduced gradient, for the units that can go that way."""
    power, swing = held.state.p_mw, period.system.swing
    probed = period.flow(power + PROBE_MW * np.eye(len(power)), held.set_points).p_mw[:, swing]
    # The swing unit's response to each other unit: −1, give or take the change in losses.
    response = (probed - power[swing]) / PROBE_MW
    slopes = period.incremental_costs(power)
    direction = -(slopes + slopes[swing] * response)
    direction[swing] = 0
    direction[(power <= period.low) & (direction < 0)] = 0
    direction[(power >= period.high) & (direction > 0)] = 0
    return direction
