"""A solve that ran out of time, or never ran, does not pass for a finished one."""

from dataclasses import replace
from functools import cache

import pytest

import pshs
from pshs.presenters import market, site
from pshs.presenters.headline import tiles
from pshs.presenters.lessons import LESSONS
from pshs.presenters.shown import Shown
from pshs.presenters.size import map_answer
from pshs.presenters.sweep import blanks, plateaus
from pshs.results.schema import Result
from pshs.studies.investment import Costs
from pshs.studies.lessons import Contrast, read_contrast
from pshs.studies.market import plan_market, read_market
from pshs.studies.papers.catalogue import PAPERS
from pshs.studies.size import parse_grid, plan_sizes, read_sizes
from pshs.studies.sweep import Axis, plan_sweep, read_sweep
from pshs.studies.variants import Solved, Solves, solve_variants
from tests.build import case, line, network, plant, reservoir, unit

SYSTEM = case(
    [50, 150], unit("A", 10), unit("B", 50), plants=[plant()], reservoirs=[reservoir(volume_max=8)]
)
NOTHING_YET = Result(status="not_found", out_of_time=True)


def cut_short(solves, blank=(), rough=()):
    """The solves at these positions ran out of time: without a schedule, or with one."""
    names, results = list(solves.results), dict(solves.results)
    results |= {names[n]: NOTHING_YET for n in blank}
    for n in rough:
        results[names[n]] = results[names[n]].model_copy(update={"out_of_time": True})
    return replace(solves, results=results)


def test_a_sweep_tells_running_out_of_time_from_having_no_schedule():
    axes = [Axis(parameter="plant", first=10, last=40, steps=4)]
    solves = solve_variants(SYSTEM, plan_sweep(SYSTEM, axes, {}))  # The baseline is first.
    assert plateaus(SYSTEM, read_sweep(axes, solves))
    found = read_sweep(axes, cut_short(solves, blank=[1], rough=[2, 3]))
    assert blanks(found, "cost", finished=True) == [
        "1 of the points ran out of time, and are blank. Allow more time.",
        "2 of the points ran out of time, so their values are approximate.",
    ]
    assert plateaus(SYSTEM, found) == []
    found = read_sweep(axes, cut_short(solves, blank=[0]))
    assert blanks(found, "cost", finished=True) == []
    assert blanks(found, "cost_saving", finished=True) == [
        "4 of the points ran out of time, and are blank. Allow more time."
    ]


@pytest.mark.parametrize(
    ("late", "warning"),
    [
        ({"blank": [0]}, "without the new plant ran out of time, so the savings are unknown"),
        ({"rough": [0]}, "without the new plant ran out of time, so every saving may be too high"),
        ({"blank": [1]}, "1 of the sizes ran out of time, and are left blank"),
        ({"rough": [1, 2]}, "2 of the sizes ran out of time, so their savings may be too low"),
    ],
)
def test_sizes_that_ran_out_of_time_say_so_and_have_no_best(late, warning):
    grid = parse_grid(SYSTEM, {"powers_mw": [10, 20], "hours": [2]})
    solves = cut_short(solve_variants(SYSTEM, plan_sizes(SYSTEM, grid, {})), **late)
    found = read_sizes(grid, Costs(cost_per_kw=1, cost_per_kwh=1), solves)
    assert warning in found.warnings[-1]
    assert "no schedule" not in " ".join(found.warnings)
    assert "is best" not in map_answer(found)


def test_markets_side_by_side_say_which_ran_out_of_time():
    solves = solve_variants(SYSTEM, plan_market(SYSTEM, {}))
    table = market.side_by_side(read_market(cut_short(solves, blank=[1], rough=[0])))
    assert table.header == ["Figure", "All (out of time)", "No storage"]
    assert table.rows[1] == ["Cost", f"{160 * 10 + 42 * 50:,}", "out of time"]


def test_a_cancelled_market_is_not_solved_rather_than_pending():
    outcomes = read_market(Solves(SYSTEM, plan_market(SYSTEM, {}), {}))
    for working, cell in ((True, "…"), (False, "not solved")):
        rows = market.side_by_side(outcomes, working).rows
        assert [row[1:] for row in rows] == [[cell, cell]] * 3


def test_a_saving_against_a_solve_that_was_cut_short_is_approximate():
    solves = cut_short(solve_variants(SYSTEM, plan_market(SYSTEM, {})), rough=[1])
    shown = Shown(solves.solved("All"), baseline=solves.results["No storage"])
    (saving,) = (tile for tile in tiles(shown) if tile.name == "saving")
    assert (saving.value, saving.note) == ("300", "approximate: ran out of time")


def test_a_paper_gives_no_verdict_from_a_solve_that_ran_out_of_time():
    paper = PAPERS["chen"]
    results = dict.fromkeys(paper.plan(), Result(status="feasible", objective=95))
    results["idle"] = Result(status="optimal", objective=100)
    results["exact"] = Result(status="optimal", objective=90)
    solves = Solves(paper.case, paper.plan(), results)

    def verdicts(**late):
        found = paper.read(cut_short(solves, **late))
        assert found.unverified == []
        return [row.verdict for row in found.tables[1].rows], found.out_of_time

    half, none = "It finds 50% of the saving.", "No verdict: a solve ran out of time."
    assert verdicts() == (["", half, half, ""], [])
    assert verdicts(rough=[2]) == (["", none, half, ""], ["glowworm"])
    assert verdicts(rough=[1]) == (["", none, none, none], ["exact"])
    assert verdicts(blank=[1]) == (["", "", "", none], ["exact"])


@cache
def contrast_of(name):
    lesson = LESSONS[name]
    value = lesson.dial.least if name == "heuristics" else lesson.dial.first
    plan = lesson.experiment.plan(value)
    both = {key: plan[key] for key in ("main", "rival")}
    return read_contrast(value, solve_variants(lesson.experiment.case(), both))


def changed(contrast: Contrast, side, **update):
    solved = getattr(contrast, side)
    return replace(contrast, **{side: Solved(solved.case, solved.result.model_copy(update=update))})


@pytest.mark.parametrize("side", ["main", "rival"])
@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_draws_no_conclusion_from_a_solve_that_ran_out_of_time(name, side):
    answer = LESSONS[name].answer
    assert all(answer(contrast_of(name)).charts.values())
    for status in ("feasible", "not_found"):
        late = changed(contrast_of(name), side, out_of_time=True, status=status)
        assert answer(late).text.startswith("A solve ran out of time")


@pytest.mark.parametrize("side", ["main", "rival"])
@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_answers_without_a_gap_or_prices(name, side):
    contrast = contrast_of(name)
    buses = getattr(contrast, side).result.buses
    unpriced = {key: bus.model_copy(update={"price_per_mwh": None}) for key, bus in buses.items()}
    text = LESSONS[name].answer(changed(contrast, side, gap=None, bound=None, buses=unpriced)).text
    assert ("gave no prices" in text) == (name in ("night", "efficiency", "network"))
    assert ("has no bound" in text) == ((name, side) == ("heuristics", "rival"))


def test_a_ranking_of_buses_that_ran_out_of_time_names_no_certain_best():
    grid = network("ab", [line("a", "b", p_max_mw=100)], model="dc")
    system = case(
        [50, 150], unit("A", 10, 200, bus="a"), unit("B", 50, bus="b"), at="b", network=grid
    )
    found = pshs.site(system, 10, 2)
    assert site.answer(found).startswith("Bus b is best:")
    late = site.answer(found.model_copy(update={"out_of_time": True}))
    assert late.startswith("Bus b is the best found before the time ran out:")
