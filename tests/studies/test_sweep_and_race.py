import json

import pytest
from pytest import approx

import pshs
from pshs.cli import main
from pshs.presenters.race import standings
from pshs.results.schema import Result, Violation
from pshs.studies.race import plan_race, read_race
from pshs.studies.variants import Solves
from tests.build import case, plant, reservoir, unit


def two_prices(**fields):
    """Cheap has 50 MW to spare at night, and Dear serves the peak's last 50 MW."""
    units = unit("Cheap", 10), unit("Dear", 50)
    return case([50, 150], *units, plants=[plant()], reservoirs=[reservoir(**fields)])


def test_a_sweep_gives_the_saving_at_each_point():
    found = pshs.sweep(two_prices(), ("plant", 10, 30, 3), ("reservoir", 16, 100, 2))
    # A MWh pumped at 10 gives back 0.8 at 50, and a store of 16 takes 20 of them.
    assert found.values("saving").tolist() == [
        approx([300, 300]),
        approx([600] * 2),
        approx([600, 900]),
    ]
    assert found.values("cost")[0, 0] == approx(10 * 150 + 50 * 50 - 300)
    assert found.to_dict()["axes"][0] == {"parameter": "plant", "values": [10, 20, 30]}


def test_the_starting_water_is_no_saving():
    found = pshs.sweep(two_prices(volume_start=40, end_value=20), ("plant", 10, 20, 2))
    # Pumping earns 0.8 × 20 − 10 a MWh, and generating at the peak 50 − 20.
    assert found.values("saving").tolist() == approx([360, 720])


def test_a_point_with_no_schedule_is_blank_and_counted():
    found = pshs.sweep(two_prices(), ("load", 150, 300, 2))
    assert [point.status for point in found.points] == ["optimal", "infeasible"]
    assert (found.failed, found.points[1].cost) == (1, None)


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        (["wind"], "no parameter 'wind'"),
        (["renewables"], "this case has none"),
        (["load", "load"], "two different ones"),
        ([("load", 5, 5)], "must differ"),
        ([("load", 5)], "An axis is a name"),
        ([("load", -5, 5)], "must be above 0"),
        ([("load", 5, 9, 1)], "steps: must be at least 2"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_solve(axes, message):
    with pytest.raises(pshs.InputError, match=message):
        pshs.sweep(two_prices(), *axes, on_result=lambda *_: pytest.fail("solved"))


def test_a_race_sets_each_method_against_exact():
    found = pshs.race(pshs.load_case("ten-bus"), {"pspa": {}, "genetic": {"generations": 5}}, 2)
    by_method = {standing.method: standing for standing in found.standings}
    assert (found.standings[0].method, found.bound) == ("exact", approx(160.8126, rel=1e-4))
    assert by_method["pspa"].from_exact == approx(0, abs=1e-4)
    assert [len(found.results[name]) for name in ("exact", "pspa", "genetic")] == [1, 1, 2]
    assert len({result.objective for result in found.results["genetic"]}) == 2


def test_a_cheap_schedule_that_breaks_a_limit_does_not_win():
    ten_bus = pshs.load_case("ten-bus")
    broken = [Violation(item="Bus 1", period=1, amount=1, unit="MW", rule="is short")]
    results = {
        "exact 0": Result(status="optimal", objective=100),
        "pspa 0": Result(status="violated", objective=50, violations=broken),
        "genetic 0": Result(status="violated", objective=10, violations=broken),
        "genetic 1": Result(status="feasible", objective=110),
    }
    variants = plan_race(ten_bus, {"pspa": {}, "genetic": {}, "fmsg": {}}, 2, {})
    rows = standings(read_race(Solves(ten_bus, variants, results))).rows
    assert [(row[0], row[1], row[2], row[-1]) for row in rows] == [
        ("Exact", "100", "+0.000%", "Verified"),
        ("Two-stage genetic", "110", "+10.000%", "1 of 2 verified"),
        ("Pseudo spot price", "50", "–", "Breaks a limit"),
        ("F-MSG", "–", "–", "Not finished"),
    ]


def verdicts(results, seeds=1, rivals=("genetic",)):
    ten_bus = pshs.load_case("ten-bus")
    variants = plan_race(ten_bus, {name: {} for name in rivals}, seeds, {})
    rows = standings(read_race(Solves(ten_bus, variants, results))).rows
    return [(row[0].split()[0], row[-1]) for row in rows]


def ended(objective, **fields):
    return Result(status="feasible", objective=objective, **fields)


def test_an_unfinished_race_counts_its_seeds_and_has_no_best():
    assert verdicts({"exact 0": ended(100), "genetic 0": ended(114)}, seeds=5) == [
        ("Exact", "Verified"),
        ("Two-stage", "Verified, 1 of 5 seeds finished"),
    ]


def test_a_seed_that_the_time_limit_cut_short_says_so():
    late = pshs.solve(pshs.load_case("ten-bus"), "genetic", time_limit=1e-9)
    assert late.out_of_time
    results = {"exact 0": Result(status="not_found", out_of_time=True), "genetic 0": ended(1)}
    assert verdicts(results | {"genetic 1": ended(1, out_of_time=True)}, seeds=2) == [
        ("Two-stage", "Verified, 1 of 2 seeds ran out of time"),
        ("Exact", "Ran out of time"),
    ]


def test_rounding_decides_neither_the_order_nor_the_best():
    # To five figures, all three are 10,000.
    results = {"exact 0": ended(10000.0), "genetic 0": ended(10000.4), "pspa 0": ended(10000.2)}
    assert verdicts(results, rivals=("genetic", "pspa")) == [
        ("Exact", "Verified, best"),
        ("Pseudo", "Verified"),
        ("Two-stage", "Verified"),
    ]
    # And these two, which differ by a solver's tolerance, are not the same.
    assert verdicts({"exact 0": ended(10000.5001), "genetic 0": ended(10000.4999)}) == [
        ("Exact", "Verified, best"),
        ("Two-stage", "Verified, best"),
    ]


def test_the_commands_print_what_the_functions_return(tmp_path, capsys):
    file = tmp_path / "case.json"
    file.write_text(json.dumps(two_prices().to_dict()))
    assert main(["sweep", str(file), "--vary", "plant=10:20:2", "--json"]) == 0
    points = json.loads(capsys.readouterr().out)["points"]
    assert [point["saving"] for point in points] == approx([300, 600])
    assert main(["sweep", str(file), "--vary", "load=250:300:2"]) == 3
    assert "2 of the points have no schedule" in capsys.readouterr().out
    assert main(["race", "ten-bus", "--method", "pspa", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["standings"]
    assert [row["objective"] for row in rows] == approx([160.8126] * 2, rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sweep twelve-bus --vary plant=1", "NAME=FROM:TO"),
        ("sweep twelve-bus --gap 7", "gap: must be at most 1"),
        ("race twelve-bus --method gradient", "cannot handle"),
        ("race ten-bus --set generations=5", "METHOD.NAME=VALUE"),
        ("race ten-bus --seeds 0", "Seeds must be"),
        ("race arbitrage", "No published method"),
    ],
)
def test_bad_arguments_exit_2(arguments, message, capsys):
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
