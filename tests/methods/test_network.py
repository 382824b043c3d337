"""Each feature of the network, on two or three buses."""

import math

import pytest
from pytest import approx

from pshs.results.replay import replay
from pshs.studies.outages import outage_report
from tests.build import ac_unit, case, edited, line, network, solved

UNITS = ac_unit("Cheap", "a", 10), ac_unit("Dear", "b", 30)
HELD = [{"name": name, "v_min_pu": 1, "v_max_pu": 1} for name in "ab"]
TRIANGLE = [line("a", "b", p_max_mw=60), line("a", "c"), line("c", "b")]


def two_buses(buses=HELD, units=UNITS, model="ac", **branch):
    problem = case(
        [100], *units, at="b", network=network(buses, [line("a", "b", **branch)], model=model)
    )
    result = solved(problem)
    assert model != "ac" or replay(problem, result).violations == []
    return result


@pytest.mark.parametrize("model", ["ac", "dc"])
def test_a_full_line_splits_the_price(model):
    result = two_buses(model=model, p_max_mw=40)
    assert result.cost == approx(400 + 1800)
    assert [bus.price_per_mwh[0] for bus in result.buses.values()] == approx([10, 30], abs=1e-4)


def test_single_bus_ignores_lines_and_says_so():
    result = two_buses(model="single_bus", p_max_mw=40)
    assert (result.cost, list(result.buses)) == (approx(1000), ["system"])
    assert "one lossless bus" in result.messages[0]


def test_apparent_power_limit():
    # Between equal voltages |S| = 2·sin(δ/2)/x and P = sin(δ)/x.
    angle = 2 * math.asin(0.8 * 0.5 / 2)
    assert two_buses(x_pu=0.5, s_max_mva=80).branches["ab"].p_from_mw == approx(
        [200 * math.sin(angle)]
    )


@pytest.mark.parametrize(("model", "law"), [("ac", math.sin), ("dc", float)])
def test_angle_limit(model, law):
    result = two_buses(model=model, angle_max_deg=3)
    assert result.branches["ab"].p_from_mw == approx([1000 * law(math.radians(3))], rel=1e-5)


def test_shunts():
    result = two_buses([HELD[0] | {"shunt_g_mw": 5, "shunt_b_mvar": 20}, HELD[1]])
    absorbed = 1000 * (1 - math.sqrt(1 - 0.1**2))
    assert result.thermal_units["Cheap"].p_mw == approx([105])
    assert result.thermal_units["Cheap"].q_mvar == approx([absorbed - 20], abs=1e-4)


def test_fixed_tap_and_shift():
    result = two_buses([HELD[0], {"name": "b"}], UNITS[:1], tap_ratio=1.05, shift_deg=10, x_pu=1e-3)
    assert result.buses["b"].v_pu == approx([1 / 1.05], abs=1e-5)
    assert result.buses["b"].angle_deg == approx([-10 - math.degrees(1e-3 * 1.05**2)], abs=1e-4)


def test_optimised_tap_holds_the_far_voltage():
    result = two_buses(units=UNITS[:1], tap_min=0.9, tap_max=1.1, x_pu=0.2, b_pu=0)
    # With no reactive power at the far end, the inner voltage is |1 + j·0.2|.
    assert result.branches["ab"].tap_ratio == approx([1 / math.hypot(1, 0.2)])


@pytest.mark.parametrize("model", ["ac", "dc"])
def test_phase_shifter_relieves_a_parallel_line(model):
    def cost(**shifter):
        lines = [line("a", "b", p_max_mw=20), line("a", "b", name="second", b_pu=0.02, **shifter)]
        problem = case([100], *UNITS, at="b", network=network(HELD, lines, model=model))
        result = solved(problem)
        assert model == "dc" or replay(problem, result).violations == []
        return result.cost

    assert cost() == approx(400 + 1800)
    assert cost(shift_min_deg=-10, shift_max_deg=10) == approx(1000)


def test_condenser_gives_reactive_power_while_off():
    helper = ac_unit("Dear", "b", 30, p_min_mw=10)
    assert two_buses(units=(UNITS[0], helper)).cost == approx(900 + 300)
    result = two_buses(units=(UNITS[0], helper | {"condenser": True}))
    assert (result.cost, result.thermal_units["Dear"].on) == (approx(1000), [False])
    assert result.thermal_units["Dear"].q_mvar[0] > 1


def test_negative_price_makes_losses_welcome_but_keeps_the_bound_valid():
    market = {"name": "M", "bus": "a", "price_per_mwh": [-10], "q_min_mvar": -99, "q_max_mvar": 99}
    grid = network("ab", [line("a", "b", r_pu=0.05)])
    result = solved(case([50], at="b", markets=[market], network=grid))
    assert result.buses["b"].v_pu == approx([0.9], abs=1e-5)
    assert result.cost == approx(-10 * (50 + 100 * 0.05 * (0.5 / 0.9) ** 2), rel=1e-5)
    assert result.bound <= result.cost


@pytest.mark.parametrize("model", ["ac", "dc"])
def test_secure_schedule_survives_each_outage(model):
    free = case([100], *UNITS, at="b", network=network("abc", TRIANGLE, model=model))
    report = outage_report(free, solved(free))
    assert [row.outcome for row in report] == ["secure", "overload", "overload"]
    assert report[1].worst_line == "ab"
    secure = edited(free, {"network.secure": True})
    result = solved(secure)
    # With the detour lost, everything from bus a takes the 60 MW line.
    assert result.cost == approx(600 + 40 * 30)
    assert [row.loading for row in outage_report(secure, result)[1:]] == approx([1, 1], abs=1e-4)
    assert any("screened linearly" in message for message in result.messages)
    assert any("Checked in AC" in message for message in result.messages) == (model == "ac")


def test_an_outage_that_splits_the_grid_is_named():
    problem = case([100], *UNITS, at="b", network=network(HELD, [line("a", "b")], secure=True))
    result = solved(problem)
    assert [row.outcome for row in result.outages] == ["splits"]
    assert any("splits the grid: ab" in message for message in result.messages)
