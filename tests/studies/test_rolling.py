import pytest

import pshs
from pshs.case.periods import with_periods
from tests.build import case, edited, plant, solved, trading, unit


def test_a_window_sees_no_further_than_its_look_ahead():
    prices = trading([10, 10, 10, 50], plant())
    # Seeing the last hour, it pumps 12.5 MWh at 10 and sells 10 MWh at 50.
    assert solved(prices, window_h=1, look_ahead_h=3).cost == pytest.approx(125 - 500)
    # One hour ahead leaves one hour to pump: 10 MWh in, 8 MWh out.
    assert solved(prices, window_h=1, look_ahead_h=1).cost == pytest.approx(100 - 400)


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
    with pytest.raises(pshs.InputError, match="cannot honour an emission cap"):
        pshs.solve(capped, window_h=8)
    with pytest.raises(pshs.InputError, match="give window_h too"):
        pshs.solve(capped, look_ahead_h=8)
    with pytest.raises(pshs.InputError, match="leave window_h out"):
        pshs.front(capped, window_h=8)
