import numpy as np
import pytest

import pshs
from pshs.case.periods import with_periods
from pshs.methods.exact import ExactSettings
from pshs.methods.protocol import Progress
from pshs.studies.rolling import roll
from tests.build import case, edited, plant, reservoir, solved, trading, unit


@pytest.mark.parametrize("look_ahead", [0, 1, 3])
def test_a_window_stores_water_for_a_peak_beyond_its_look_ahead(look_ahead):
    prices = trading([10, 10, 10, 50], plant())
    # It pumps 12.5 MWh at 10, which takes two hours, and sells 10 MWh at 50.
    assert solved(prices, window_h=1, look_ahead_h=look_ahead).cost == pytest.approx(125 - 500)


def test_status_and_output_carry_across_windows():
    slow = unit(
        "Slow",
        10,
        p_min_mw=10,
        min_down_h=3,
        ramp_up_mw_per_h=20,
        initial_status_h=5,
        initial_p_mw=10,
    )
    result = solved(case([30, 60, 0, 50, 50], slow, unit("Quick", 90)), window_h=1, look_ahead_h=0)
    assert result.thermal_units["Slow"].p_mw == pytest.approx([30, 50, 0, 0, 0])


@pytest.mark.parametrize(
    ("name", "hours", "window"), [("arbitrage", 168, 24), ("ten-unit", 24, 8), ("twelve-bus", 0, 8)]
)
def test_a_rolled_schedule_is_verified_whole_and_claims_no_bound(name, hours, window):
    problem = pshs.load_case(name)
    problem = pshs.load_case(with_periods(problem, [1] * hours)) if hours else problem
    whole, rolled = solved(problem, gap=1e-3), solved(problem, gap=1e-3, window_h=window)
    assert (rolled.status, rolled.bound, rolled.gap) == ("feasible", None, None)
    assert whole.bound <= rolled.objective <= whole.objective + 0.1 * abs(whole.objective)


def test_what_cannot_be_rolled_is_refused():
    capped = edited("twelve-bus", {"emission_cap_kg": 1e9})
    with pytest.raises(pshs.InputError, match="cannot enforce an emission cap"):
        pshs.solve(capped, window_h=8)
    with pytest.raises(pshs.InputError, match="give window_h too"):
        pshs.solve(capped, look_ahead_h=8)
    with pytest.raises(pshs.InputError, match="leave window_h out"):
        pshs.front(capped, window_h=8)


def awkward_case(seed):
    """Uneven periods, a flood, an outage, slow ramps and an idle time, in random measure."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    periods = pick(6, 8, 10)
    slow = unit(
        "Slow",
        pick(10, 20),
        p_min_mw=pick(0, 20),
        min_up_h=pick(0, 3),
        min_down_h=pick(0, 3),
        ramp_up_mw_per_h=pick(None, 10, 25),
        ramp_down_mw_per_h=pick(None, 15, 30),
        shutdown_limit_mw=pick(None, 30),
        start_costs=[{"cost": pick(0, 200)}],
        outage_periods=pick([], [periods - 1], [periods - 2, periods - 1]),
    )
    flood = [0] * periods
    flood[rng.integers(periods)] = pick(0, 10, 25)
    lake = reservoir(volume_start=pick(10, 40), volume_max=60, inflow=flood, spill_max=pick(0, 30))
    storage = plant(
        generate={"p_min_mw": pick(0, 5), "p_max_mw": 20, "start_cost": pick(0, 20)},
        pump={"p_min_mw": pick(0, 15), "p_max_mw": 15},
        idle_between_modes_h=pick(0, 2, 3),
    )
    return case(
        rng.integers(30, 130, periods).tolist(),
        slow,
        unit("Quick", 60, pick(110, 150)),
        hours=[pick(0.5, 1, 1, 3) for _ in range(periods)],
        plants=[storage],
        reservoirs=[lake | pick({}, {"end_value": 30})],
    )


@pytest.mark.parametrize("seed", range(40))
def test_rolling_finds_a_schedule_whenever_the_whole_horizon_has_one(seed):
    problem = awkward_case(seed)
    whole = pshs.solve(problem, explain=False)
    rolled = pshs.solve(problem, window_h=1 + seed % 3, look_ahead_h=seed % 4 * 2, explain=False)
    assert rolled.verified == whole.verified
    if whole.verified:
        assert pshs.verify(problem, rolled) == []
        assert rolled.net_cost >= whole.net_bound - 1e-3
        seeing_all = solved(problem, gap=1e-3, window_h=2, look_ahead_h=30)
        assert seeing_all.net_cost == pytest.approx(whole.net_cost, rel=2e-3)


@pytest.mark.parametrize("seed", range(15))
def test_a_linear_store_loses_nothing_by_rolling(seed):
    rng = np.random.default_rng(seed)
    inflow = (rng.random(12) < 0.25) * rng.integers(5, 30, 12)
    lake = reservoir(volume_start=50, inflow=inflow.tolist(), spill_max=40)
    problem = trading(rng.integers(5, 90, 12).tolist(), plant(), reservoirs=[lake])
    whole, rolled = solved(problem), solved(problem, window_h=2, look_ahead_h=0)
    assert rolled.cost == pytest.approx(whole.cost, rel=1e-5)
    assert sum(rolled.reservoirs["U"].spill) <= sum(whole.reservoirs["U"].spill) + 1e-4


@pytest.mark.parametrize(
    ("prices", "rules", "outputs"),
    [
        # It stops from 100 MW, which is more than it can give in the second window.
        ([50, 50, 0, 0], {"p_min_mw": 20, "ramp_down_mw_per_h": 10}, [100, 100, 0, 0]),
        # Its ramp is wider than its range in the second window, yet binds on the way there.
        ([50, 50, 0, 0], {"ramp_down_mw_per_h": 70}, [100, 100, 0, 0]),
        ([50, 50, 0, 0], {"ramp_down_mw_per_h": 70, "must_run": True}, [100, 100, 30, 0]),
        (
            [0, 0, 50, 50],
            {"p_min_mw": [0, 0, 30, 30], "ramp_up_mw_per_h": 35, "must_run": True},
            [0, 0, 35, 40],
        ),
    ],
)
def test_a_ramp_holds_into_a_window_with_other_ratings(prices, rules, outputs):
    derated = unit("A", 10, [100, 100, 40, 40], **rules)
    result = solved(trading(prices, thermal_units=[derated]), window_h=2, look_ahead_h=0)
    assert result.thermal_units["A"].p_mw == pytest.approx(outputs, abs=1e-6)
    assert result.messages[0].startswith("Solved in 2 windows")


def test_progress_and_a_lone_window_are_told_in_plain_words():
    problem, steps = case([10] * 4, unit("A", 10), start="2024-10-26T23:00"), []
    roll(problem, ExactSettings(window_h=2, look_ahead_h=0), steps.append, pshs.Session())
    assert steps == [
        Progress("solved up to Sun 27 Oct 01:00"),
        Progress("solved up to Sun 27 Oct 03:00"),
    ]
    assert solved(problem, window_h=4).messages[0].startswith("Solved in 1 window of 4 h")
