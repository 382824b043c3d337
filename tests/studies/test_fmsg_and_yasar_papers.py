"""The numbers of the F-MSG paper's page and of Yaşar's, and the sentences beside them."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from pshs.presenters.papers.catalogue import CHARTS
from pshs.studies.papers import yasar
from pshs.studies.papers.catalogue import PAPERS
from pshs.studies.papers.printed import fadil_fmsg as fmsg_prints
from pshs.studies.papers.printed import yasar as yasar_prints
from pshs.studies.variants import Solves, solve_variants


@cache
def solves_of(name):
    patient = {
        key: variant.model_copy(update={"settings": variant.settings | {"time_limit": 600}})
        for key, variant in PAPERS[name].plan().items()
    }
    solves = solve_variants(PAPERS[name].case, patient)
    assert PAPERS[name].read(solves).unverified == []
    return solves


def table(name, title):
    found = PAPERS[name].read(solves_of(name))
    (rows,) = (each.rows for each in found.tables + found.by_period if each.title.startswith(title))
    return {row.what: row for row in rows}


def traces(name, title, solves=None):
    charts = CHARTS[name](solves or solves_of(name))
    (figure,) = (figure for key, figure in charts.items() if key.startswith(title))
    return {trace["name"]: trace for trace in figure["data"]}


def ours(rows):
    return [row.ours for row in rows.values()]


@pytest.mark.parametrize(
    ("title", "by_period", "optimum"),
    [
        ("Table 2:", [11933.0, 25972.1, 31748.3, 25972.1, 15276.2, 11933.0], 122834.888),
        ("Table 3:", [13882.1, 25972.1, 25334.9, 22894.0, 17265.3, 13882.1], 119230.770),
    ],
)
def test_fmsg_costs(title, by_period, optimum):
    *periods, total, exact = ours(table("fadil-fmsg", title))
    # Periods 2 and 4 have the same load, so either may be the one in which the plant generates.
    assert sorted(periods) == approx(sorted(by_period), rel=1e-3)
    assert [sum(periods), total, exact] == approx([optimum] * 3, rel=1e-5)


def test_fmsg_verdicts_follow_from_the_schedules():
    costs, points = table("fadil-fmsg", "Table 2:"), table("fadil-fmsg", "Table 2 by period")
    assert costs["Period 1"].verdict == "Within 0.01%."
    assert costs["Period 2"].verdict.endswith("The lines lose 31.9 MW, against 34.5 in the paper.")
    assert costs["Period 3"].verdict == "The paper runs G9, and we do not."
    assert (points["G9 (MW)"].printed[2], points["G9 (MW)"].ours[2]) == (38.0683, 0)
    with_plant = table("fadil-fmsg", "Table 3:")
    assert with_plant["Period 1"].verdict == "Our plant pumps 60 MW, and the paper's pumps 116 MW."


@pytest.mark.parametrize("title", ["Table 2 by period", "Table 3 by period"])
def test_fmsg_dispatch_less_losses_is_the_load_on_both_sides(title):
    rows = table("fadil-fmsg", title)
    for side in ("printed", "ours"):
        powers = [getattr(row, side) for what, row in rows.items() if what.endswith("(MW)")]
        served = np.sum(powers, axis=0) - 2 * np.array(getattr(rows["Losses (MW)"], side))
        assert served == approx([200, 600, 700, 600, 300, 200], abs=0.02)
    voltages = np.array([row.ours for what, row in rows.items() if what.endswith("(pu)")])
    assert voltages.shape == (12, 6)
    assert voltages[0] == approx(1.05)
    assert 0.9 < voltages.min() < 1.05 < voltages.max() < 1.1


def test_pseudo_spot_prices_beat_their_printed_totals_and_not_fmsg():
    saving, without, with_plant = ours(table("fadil-fmsg", "The plant's saving"))
    assert saving == approx(122834.888 - 119230.770, abs=2)
    assert 122834.888 < without <= 125268.5
    assert 119230.770 < with_plant <= 124605.0
    assert [without, with_plant] == approx([123194.5, 119671.6], rel=2e-4)


def test_fmsg_charts():
    assert traces("fadil-fmsg", "Table 5")["Ours"]["y"][-1] == approx(10_000, abs=0.2)
    search = traces("fadil-fmsg", "Table 4")["Ours"]
    assert min(search["y"]) < 0 < max(search["y"])
    assert max(search["x"]) < min(fmsg_prints.WATER_PRICES)


def test_yasar_table_4():
    cost, emission = (table("yasar", f"Table 4: {what}") for what in ("cost", "emission"))
    assert ours(cost)[:3] == approx([164.028, 165.354, 165.937], abs=0.02)
    assert ours(emission)[:3] == approx([196.84, 160.07, 156.33], abs=0.3)
    for rows in (cost, emission):
        assert [row.difference for row in rows.values()][3:] == approx([0] * 8, abs=1e-4)
    assert cost["Weight 1"].verdict == "The weighted sum is 164.0279, against 165.0748 (printed)."
    for weight, result in yasar.weighted_sums(solves_of("yasar")).items():
        assert result.objective <= np.dot([weight, 1 - weight], yasar_prints.TABLE_4[weight]) + 1e-4


def test_yasar_table_6():
    expected = [163.5695, 155.2737, 164.0269, 155.1648, 164.0279, 155.1649, 164.0269, 155.1648]
    assert ours(table("yasar", "Table 6")) == approx(expected, abs=1e-3)


def trend(costs, weight):
    """The change in cost from the least β to the greatest."""
    at_weight = [cost for (w, _), cost in costs.items() if w == weight]
    return at_weight[-1] - at_weight[0]


def test_yasar_table_5_and_why_its_trend_differs():
    printed = {key: cost for key, (cost, _) in yasar_prints.TABLE_5.items()}
    by_equation, unscaled = (
        {key: result.cost for key, result in yasar.conic(solves_of("yasar"), cone).items()}
        for cone in yasar.CONES
    )
    assert ours(table("yasar", "Table 5: cost")) == list(by_equation.values())
    assert len(by_equation) == len(table("yasar", "Table 5: emission")) == 59
    for weight in np.arange(1, 10) / 10:
        assert np.sign(round(trend(by_equation, weight), 3)) == np.sign(weight - 0.5)
        assert trend(printed, weight) < 0
        assert trend(unscaled, weight) < 0
    # Above 0.7 the paper's weighted sums stop short of the optimum too.
    near = [key for key in printed if key[0] < 0.7]
    assert max(abs(unscaled[key] - printed[key]) for key in near) < 0.01
    assert max(abs(by_equation[key] - printed[key]) for key in near) > 0.15
    # At w = 0.4, an unscaled β of 0.2 makes the weight (0.4 + 0.2)/(1 + 0.2), a half.
    assert printed[0.4, 0.2] == approx(yasar_prints.TABLE_4[0.5][0], abs=1e-3)


def test_yasar_figure_2_has_the_conic_points_on_the_weighted_sums_front():
    figure = traces("yasar", "Figure 2")
    front, cones = figure["Weighted sum"], figure["Conic"]
    assert (len(front["x"]), len(cones["x"])) == (9, 59)
    chords = np.interp(cones["x"], front["x"][::-1], front["y"][::-1])
    assert cones["y"] == approx(chords, abs=0.06)


@pytest.mark.parametrize(("name", "title"), [("yasar", "Figure 2"), ("fadil-fmsg", "Table 4")])
def test_the_printed_points_are_drawn_before_any_solve(name, title):
    drawn = traces(name, title, Solves(PAPERS[name].case, PAPERS[name].plan(), {}))
    assert {key.startswith("Printed") for key, trace in drawn.items() if trace["y"]} == {True}
