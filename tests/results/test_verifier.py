"""The verifier catches each kind of tampering."""

import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pshs
from pshs.case.edit import set_value
from pshs.case.problems import value_at
from pshs.results.replay import replay
from tests.build import case, edited, plant, reservoir, solved, trading, unit

# Series, and a change that is beyond the tolerance.
TAMPERINGS = [
    (("thermal_units", "G1", "p_mw"), 0.02),
    (("thermal_units", "G9", "p_mw"), 0.002),
    (("thermal_units", "G4", "q_mvar"), 0.02),
    (("plants", "PS", "p_mw"), 0.02),
    (("plants", "PS", "q_mvar"), 0.02),
    (("plants", "PS", "units_running"), 1),
    (("reservoirs", "Upper", "volume"), 0.2),
    (("reservoirs", "Upper", "spill"), 0.05),
    (("buses", "7", "v_pu"), 0.0002),
    (("buses", "3", "angle_deg"), 0.01),
    (("branches", "1-2", "p_from_mw"), 0.02),
]


@pytest.mark.parametrize(("path", "least"), TAMPERINGS)
@given(period=st.integers(0, 5), factor=st.sampled_from([-1000, -30, -1, 1, 7, 100000]))
def test_a_changed_value_is_caught(twelve_bus, twelve_bus_result, path, least, period, factor):
    data = twelve_bus_result.to_dict()
    set_value(data, (*path, period), value_at(data, (*path, period)) + least * factor)
    assert any(found.period for found in pshs.verify(twelve_bus, data))


@pytest.mark.parametrize("name", ["objective", "cost", "fuel_cost", "emission_kg", "bound"])
def test_a_changed_total_is_caught(twelve_bus, twelve_bus_result, name):
    data = twelve_bus_result.to_dict()
    data[name] *= 1.01
    assert [found.item for found in pshs.verify(twelve_bus, data)] == [f"The stated {name}"]


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"thermal_units.0.p_max_mw": 280}, "G1 in period"),
        ({"thermal_units.1.p_min_mw": 80}, "output is below its minimum"),
        ({"thermal_units.3.condenser": False}, "G9 in period 1: reactive power"),
        ({"thermal_units.3.must_run": True}, "is off but must run"),
        ({"thermal_units.0.outage_periods": [2]}, "runs during an outage"),
        ({"thermal_units.0.ramp_up_mw_per_h": 10}, "ramps up too fast"),
        ({"thermal_units.0.ramp_down_mw_per_h": 10}, "ramps down too fast"),
        (
            {"thermal_units.3.initial_status_h": 1, "thermal_units.3.min_up_h": 2},
            "stops before its",
        ),
        (
            {"thermal_units.3.initial_p_mw": 50, "thermal_units.3.shutdown_limit_mw": 9},
            "stops at too",
        ),
        (
            {"thermal_units.0.initial_status_h": -1, "thermal_units.0.startup_limit_mw": 60},
            "starts at",
        ),
        ({"plants.0.pump.p_min_mw": 70}, "pumping power is below"),
        ({"plants.0.idle_between_modes_h": 5}, "changes mode too soon"),
        ({"reservoirs.0.volume_min": 8000}, "volume is below"),
        ({"reservoirs.0.volume_end": 10001}, "misses its end volume"),
        ({"reservoirs.0.inflow": [1] * 6}, "does not follow from the flows"),
        ({"network.buses.11.v_min_pu": 1.0}, "Bus 12 in period"),
        ({"network.branches.3.p_max_mw": 50}, "Line 1-6 in period 1: active flow"),
        ({"network.branches.3.s_max_mva": 50}, "apparent flow"),
        ({"network.branches.3.angle_max_deg": 1}, "angle is above"),
        ({"network.branches.3.tap_min": 1.05, "network.branches.3.tap_max": 1.1}, "tap is below"),
        ({"network.secure": True}, "overloads if"),
        ({"reserve_mw": [100] * 6}, "Reserve in period"),
        ({"emission_cap_kg": 2}, "above its cap"),
    ],
)
def test_a_schedule_fails_a_tighter_case(twelve_bus, twelve_bus_result, changes, text):
    assert text in "\n".join(map(str, pshs.verify(edited(twelve_bus, changes), twelve_bus_result)))


def test_reserve_without_water_and_trade_beyond_its_limit_are_caught():
    standby = plant(offers_reserve=True)
    problem = case(
        [95],
        unit("A", 10),
        plants=[standby],
        reservoirs=[reservoir(volume_start=10)],
        reserve_mw=[15],
    )
    found = pshs.verify(edited(problem, {"reservoirs.0.volume_min": 5}), solved(problem))
    assert [x.rule for x in found] == ["cannot deliver the reserve offered"]
    problem = trading([10, 50], plant())
    found = pshs.verify(edited(problem, {"markets.0.buy_max_mw": 9}), solved(problem))
    assert [(x.item, x.period, x.amount) for x in found] == [("Market M", 1, pytest.approx(1))]


def test_a_result_of_the_wrong_shape_is_named(twelve_bus, twelve_bus_result):
    data = twelve_bus_result.to_dict()
    del data["thermal_units"]["G4"]
    data["plants"]["PS"]["p_mw"].pop()
    found = list(map(str, pshs.verify(twelve_bus, data)))
    assert found == [
        "Thermal unit G4: is missing from the result.",
        "Plant PS: p_mw has 5 values instead of 6.",
    ]
    data["buses"]["1"]["v_pu"][0] = float("nan")
    with pytest.raises(pshs.InputError, match="v_pu"):
        pshs.verify(twelve_bus, data)


def test_pandapower_disagrees_with_a_changed_schedule(twelve_bus, twelve_bus_result):
    result = copy.deepcopy(twelve_bus_result)
    result.thermal_units["G4"].p_mw[2] += 1
    assert {found.period for found in replay(twelve_bus, result).violations} == {3}
