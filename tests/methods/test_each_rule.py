"""Each rule's worked example, wherever a rule must work."""

import pytest

import pshs
from pshs.case.periods import sliced
from pshs.results.replay import replay
from pshs.studies.outages import outage_report
from tests.build import NO_PLANT, ac_unit, edited, line, meshed, network, solved
from tests.rules import EXAMPLES, NETWORK, WITHOUT_NETWORK

TABLES = ("thermal_units", "plants", "markets", "renewables")


def cost_of(name):
    return pytest.approx(EXAMPLES[name].cost, abs=0.01)


def on_network(case, model):
    """With a lossless line between its supply and its load, so at the same cost."""
    data = case.to_dict()
    for table in TABLES:
        for device in data.get(table, ()):
            device.setdefault("bus", "a")
            device |= {"q_min_mvar": -99, "q_max_mvar": 99}
    for load in data.get("loads", ()):
        load["bus"] = "b"
    grid = data.get("network") or network("ab", [line("a", "b", x_pu=0.01)])
    return pshs.load_case(data | {"network": grid | {"model": model}})


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_optimum_and_the_limit_that_binds(name):
    example = EXAMPLES[name]
    result = solved(example.case)
    assert (result.cost, result.bound) == (cost_of(name), cost_of(name))
    if example.kind:
        assert example.kind in [limit.kind for limit in result.binding_limits]


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name].loosened])
def test_the_verifier_catches_a_schedule_that_ignores_it(name):
    example = EXAMPLES[name]
    cheaper = solved(edited(example.case, example.loosened))
    assert cheaper.cost < example.cost - 1
    assert example.breaks in " ".join(map(str, pshs.verify(example.case, cheaper)))


@pytest.mark.parametrize("name", WITHOUT_NETWORK)
def test_on_a_dc_network(name):
    assert solved(on_network(EXAMPLES[name].case, "dc")).cost == cost_of(name)


@pytest.mark.parametrize("name", EXAMPLES)
def test_on_an_ac_network(name):
    case = on_network(EXAMPLES[name].case, "ac")
    result = solved(case, gap=1e-4)
    assert result.cost == cost_of(name)
    if name in NETWORK and case.network.branches:
        assert replay(case, result).violations == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_with_scenarios_and_in_a_pool(name):
    scenarios = [{"name": "x", "probability": 0.3}, {"name": "y", "probability": 0.7}]
    case = edited(EXAMPLES[name].case, {"scenarios": scenarios, "pool": {}})
    assert solved(case, explain=False).cost == cost_of(name)
    assert solved(edited(case, {"pool.objective": "producer_benefit"}), explain=False).settlement


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "energy budget"])
def test_in_a_rolling_horizon(name):
    result = solved(EXAMPLES[name].case, window_h=1, look_ahead_h=0)
    assert result.cost >= EXAMPLES[name].cost - 0.01


def test_a_rolling_horizon_refuses_an_energy_budget():
    with pytest.raises(pshs.InputError, match="cannot enforce an energy budget"):
        pshs.solve(EXAMPLES["energy budget"].case, window_h=1)


@pytest.mark.parametrize("model", ["dc", "ac"])
def test_a_large_network_with_outages_an_island_and_a_link(model):
    """Large enough for the master to know it only by cuts. Each period is checked on its own."""
    data = meshed(model, periods=3)
    for thermal in data["thermal_units"]:
        for key in [key for key in thermal if key.startswith(("min_", "ramp", "start", "shut"))]:
            del thermal[key]
        thermal |= {"p_min_mw": 0, "must_run": True, "fuel_points": []}
        thermal["fuel"] = {"linear": 10 + int(thermal["name"][1:]) * 2}
    grid = data["network"]
    grid["buses"] += [{"name": "isle"}, {"name": "cape"}]
    grid["branches"] += [line("isle", "cape", r_pu=0.01, outage_periods=[3])]
    grid["branches"][2]["outage_periods"], grid["branches"][5]["outage_periods"] = [2], [2, 3]
    grid["links"] = [{"name": "K", "from_bus": "b1", "to_bus": "isle", "p_max_mw": 9}]
    data["loads"] += [{"name": "Isle", "bus": "cape", "p_mw": [20, 20, 20]}]
    data["thermal_units"] += [ac_unit("Diesel", "cape", 200), ac_unit("Sea", "isle", 300)]
    whole = pshs.load_case(data | NO_PLANT)
    result, alone = solved(whole, gap=0.01), []
    for t in range(3):
        part = sliced(whole.to_dict(), t, t + 1)
        lines = [each for each in part["network"]["branches"] if not each.get("outage_periods")]
        part["network"] = part["network"] | {"branches": lines}
        alone.append(solved(pshs.load_case(part), gap=0.01).cost)
    assert result.cost == pytest.approx(sum(alone), rel=1e-5)
    assert result.links["K"].p_from_mw == pytest.approx([9, 9, 0], abs=1e-3)
    assert any("Line outages split the network in period 3" in text for text in result.messages)
    assert model == "dc" or replay(whole, result).violations == []
    rows = outage_report(whole, result)
    assert len(rows) == 3 * len(grid["branches"]) - 4
    assert {row.outcome for row in rows if row.line == "islecape"} == {"splits"}


def test_a_volume_limit_that_binds_through_reserve_says_so():
    """The reservoir holds 96 of 100, so "is full" alone would be untrue."""
    limits = solved(EXAMPLES["downward reserve price"].case).binding_limits
    (sentence,) = [limit.sentence for limit in limits if limit.kind == "volume_max"]
    assert sentence.startswith(
        "U is full (including the capacity kept free for reserve) in period 1."
    )
