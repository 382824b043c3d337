import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pshs
from pshs.case.edit import without_storage
from pshs.presenters.figures import base, schedule
from pshs.presenters.figures.day import day
from pshs.presenters.figures.layers import groups
from pshs.presenters.figures.trade_off import trade_off
from pshs.web.live.pieces import packed
from tests.build import ac_unit, case, line, network, plant, reservoir, trading, unit


def traces(figure):
    return {trace["name"]: trace for trace in figure["data"]}


def drawn(draw, problem):
    return traces(draw(problem, pshs.solve(problem)))


def test_the_day_has_one_time_axis_and_colours_the_price_by_what_the_plant_does():
    storage = {"plants": [plant()], "reservoirs": [reservoir()]}
    system = case([50, 150, 100], unit("A", 10, 110), unit("B", 50), **storage)
    figure = day(system, pshs.solve(system))
    found = traces(figure)
    assert [found[name]["yaxis"] for name in ("Load", "Price", "U")] == ["y", "y2", "y3"]
    assert not any("xaxis" in trace for trace in figure["data"])
    for word, colour, hours in (("pumping", base.PUMPING, 0), ("generating", base.GENERATING, 1)):
        filled = found[f"Price when {word}"]
        assert (filled["fillcolor"], filled["x"][:3]) == (colour, [hours, hours, hours + 1])
        assert found[word.capitalize()]["fillcolor"] == colour
    # Each period's point lies in its middle, where the hover names it.
    assert found["Load"]["x"][1:4] == [0.5, 1.5, 2.5]
    assert figure["layout"]["xaxis"]["labelalias"]["1.5000"] == "Period 2, 1–2 h"


def test_a_trading_case_has_no_load_and_no_mirror_of_its_plant():
    names = drawn(day, trading([10, 50], plant())).keys()
    assert {"Price", "Pumping", "Generating", "U"} <= names
    assert not names & {"Load", "M", "Bought", "Sold"}


def test_a_rule_curve_is_drawn_at_the_ends_of_its_periods():
    lake = reservoir(volume_max=[100, 6, 100])
    limit = drawn(day, trading([10, 20, 50], plant(), reservoirs=[lake]))["Maximum of U"]
    assert (limit["x"], limit["y"]) == ([1, 2, 3], [100, 6, 100])


@given(st.lists(st.sampled_from([None, "Coal", "Gas", *"ABCDEFGHIJKL"]), min_size=1, max_size=70))
@settings(max_examples=25, deadline=None, derandomize=True)
def test_any_fleet_falls_into_a_few_groups_of_distinct_colours(labels):
    fleet = [unit(f"G{n}", 10 + n, group=label) for n, label in enumerate(labels)]
    found = groups(case([1], *fleet))
    assert sorted(name for group in found for name in group.members) == sorted(
        u["name"] for u in fleet
    )
    assert len({group.colour for group in found}) == len(found) <= 10


def test_units_with_no_group_are_grouped_by_their_names_or_else_by_cost():
    named = [unit(f"{100 + n}_{kind}_1", n) for n, kind in enumerate(["STEAM"] * 6 + ["CT"] * 6)]
    assert [group.name for group in groups(case([1], *named))] == ["STEAM", "CT"]
    numbered = groups(case([1], *(unit(f"G{n}", n) for n in range(12))))
    sizes = [(group.name, len(group.members)) for group in numbered]
    assert sizes == [("Base load", 6), ("Mid-merit", 4), ("Peaking", 2)]


def test_who_runs_when_keeps_pumping_apart_among_many_units():
    fleet = [unit(f"Coal {n}", 10, 5, p_min_mw=5, must_run=True) for n in range(30)]
    fleet += [unit("Oil 1", 10, 20), unit("Oil 2", 90)]
    system = case([155, 190], *fleet, plants=[plant()], reservoirs=[reservoir()])
    figure = schedule.commitment(system, pshs.solve(system))
    assert figure["layout"]["yaxis"]["ticktext"] == ["P", "Oil (2)", "Coal (30)"]
    pumping, generating = (traces(figure)[name] for name in ("Pumping", "Generating"))
    assert (pumping["base"], pumping["marker"]["color"]) == ([0], base.PUMPING)
    assert (generating["base"], generating["marker"]["color"]) == ([1], base.GENERATING)
    assert (pumping["showlegend"], traces(figure)["Coal"]["text"]) == (True, ["30"])


def test_reserve_is_drawn_both_ways_as_far_as_a_unit_can_ramp():
    ramps = {"ramp_up_mw_per_h": 30, "ramp_down_mw_per_h": 20}
    needs = {"reserve_mw": [10], "reserve_down_mw": [5], "reserve_response_h": 0.5}
    system = case([50], unit("A", 10, **ramps), **needs)
    figure = schedule.reserve(system, pshs.solve(system))
    heights = [(trace["name"], trace["y"][0]) for trace in figure["data"]]
    assert heights == [
        ("Thermal units", 15),
        ("Required", 10),
        ("Thermal units", -10),
        ("Required", -5),
    ]


def test_lines_and_links_are_measured_against_each_periods_rating():
    links = [{"name": "DC", "from_bus": "a", "to_bus": "c", "p_max_mw": 20}]
    grid = network("abc", [line("a", "b", p_max_mw=[100, 40])], model="dc", links=links)
    loads = [{"name": bus, "bus": bus, "p_mw": [mw, mw]} for bus, mw in (("b", 30), ("c", 10))]
    system = case([0, 0], unit("A", 10, bus="a"), network=grid, loads=loads)
    figure = schedule.loading(system, pshs.solve(system))
    assert figure["layout"]["yaxis"]["ticktext"] == ["Link DC", "ab"]
    assert figure["data"][0]["x"] == pytest.approx([50, 75])


def test_the_voltage_map_marks_the_bus_and_period_that_is_at_a_limit():
    grid = network("ab", [line("a", "b", r_pu=0.02)])
    system = case([20, 90], ac_unit("A", "a", 10), at="b", network=grid)
    found = drawn(schedule.voltages, system)
    assert np.shape(found["Voltage"]["z"]) == (2, 2)
    assert found["Voltage"]["z"][1][1] < found["Voltage"]["z"][1][0]
    assert (found["At maximum"]["x"], found["At maximum"]["y"]) == ([0.5, 1.5], ["a", "a"])


def test_a_bent_front_is_spread_evenly_and_priced_by_the_tonne():
    def emitting(name, price, kg):
        return unit(name, price, 1000, emission={"linear": kg})

    # The first 300 t cost 10 $ each, and the last 300 t cost 900 $ each.
    fleet = emitting("Coal", 10, 900), emitting("Gas", 13, 600), emitting("Clean", 283, 300)
    system = case([1000], *fleet)
    points = pshs.front(system, 5, scalarisation="spread").points
    curve = traces(trade_off(system, dict(enumerate(points)), points[-1]))["Trade-off curve"]
    steps = abs(np.diff(curve["x"])) / 600 + abs(np.diff(curve["y"])) / 273_000
    assert steps == pytest.approx([0.5] * 4, abs=0.01)
    assert "900 $ per tonne avoided" in curve["hovertext"][0]
    assert "10 $ per tonne avoided" in curve["hovertext"][3]


def test_the_front_without_storage_stands_beside_the_front():
    units = unit("A", 10, emission={"linear": 2}), unit("B", 50, emission={"linear": 1})
    system = case([50, 150], *units, plants=[plant()], reservoirs=[reservoir()])
    ours, bare = (
        dict(enumerate(pshs.front(c, 2).points)) for c in (system, without_storage(system))
    )
    found = traces(trade_off(system, ours, ours[1], bare))
    assert (found["With storage"]["y"][-1], found["Without storage"]["y"][-1]) == (3700, 4000)


def test_the_trade_off_is_drawn_when_the_case_has_no_schedule_without_storage():
    units = unit("A", 10, emission={"linear": 2}), unit("B", 50, emission={"linear": 1})
    system = case([50, 205], *units, plants=[plant()], reservoirs=[reservoir()])
    ours, bare = (
        dict(enumerate(pshs.front(c, 2).points)) for c in (system, without_storage(system))
    )
    assert [point.status for point in bare.values()] == ["infeasible"]
    assert list(traces(trade_off(system, ours, ours[1], bare))) == ["With storage", "Shown"]


def test_after_an_edit_only_the_new_numbers_are_sent():
    first, second = (case(load, unit("A", 10)) for load in ([5, 6], [7, 8]))
    before = packed(day(first, pshs.solve(first)), ())
    after = packed(day(second, pshs.solve(second)), before["pieces"])
    assert list(map(json.loads, after["pieces"].values())) == [[7, 7, 8, 8]]
