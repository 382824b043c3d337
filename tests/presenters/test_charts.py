"""Charts show what was asked for, keep their curves in view, and fail alone."""

import pytest
from pytest import approx

import pshs
from pshs.presenters import market, value_files
from pshs.presenters.figures import schedule
from pshs.presenters.figures.convergence import convergence
from pshs.presenters.figures.day import day
from pshs.presenters.lessons import LESSONS
from pshs.presenters.papers.catalogue import CHARTS
from pshs.presenters.report import report
from pshs.presenters.shown import Shown
from pshs.studies.lessons import read_contrast
from pshs.studies.market import settlement_of
from pshs.studies.papers.catalogue import PAPERS
from pshs.studies.race import Entrant
from pshs.studies.variants import Solved, Solves, TracePoint, solve_variants
from tests.build import plant, reservoir, trading


def test_the_day_shows_a_named_reservoir_alone_in_its_own_unit():
    plants = plant(), plant(name="Q", upper="V")
    problem = trading([10, 50], *plants, reservoirs=[reservoir(), reservoir("V", volume_max=4)])
    result = pshs.solve(problem)
    figure = day(problem, result, reservoir="V")
    volumes = {trace["name"]: trace["y"] for trace in figure["data"]}
    assert volumes["V"] == approx([0, 4, 0], abs=1e-5)
    assert "U" not in volumes
    assert figure["layout"]["annotations"][-1]["text"] == "Reservoir V (MWh)"
    assert str(day(problem, result, reservoir="gone")) == str(day(problem, result))  # It has NaNs.


@pytest.mark.parametrize(
    ("others", "caption"), [([], "Reservoir (MWh)"), ([reservoir("Low")], "Reservoir U (MWh)")]
)
def test_one_reservoir_of_several_is_named(others, caption):
    lower = {"lower": "Low"} if others else {}
    problem = trading([10, 50], plant(**lower), reservoirs=[reservoir(), *others])
    assert day(problem, pshs.solve(problem))["layout"]["annotations"][-1]["text"] == caption


@pytest.mark.parametrize(
    ("bound", "ends"), [(7000, [120_000, 340_000, 8800]), (7000, [6000, 7100]), (-50, [900, -40])]
)
def test_every_search_ends_on_the_chart(bound, ends):
    runs = [
        (
            Entrant("genetic"),
            [TracePoint(0, "active", 1e7, None), TracePoint(1, "active", end, None)],
        )
        for end in ends
    ]
    upright = convergence(runs, bound, "R")["layout"]["yaxis"]
    low, high = (10**edge if upright.get("type") == "log" else edge for edge in upright["range"])
    assert low < min(bound, *ends)
    assert max(ends) < high < 1e7


FAILED = "This chart could not be drawn."


def broken(*_):
    raise ValueError


def failed(charts):
    return [FAILED in str(figure) for figure in charts.values()]


def test_a_chart_that_fails_leaves_the_rest_of_a_report(monkeypatch):
    problem = trading([10, 50], plant())
    monkeypatch.setattr(schedule, "commitment", broken)
    page = report(Shown(Solved(problem, pshs.solve(problem))), {})
    assert (page.count(FAILED), "Price when pumping" in page) == (1, True)


def test_a_chart_that_fails_leaves_the_rest_of_a_valuation(monkeypatch):
    monkeypatch.setattr("pshs.presenters.figures.value.profit_by_month", broken)
    page = value_files.report(pshs.value([10, 50] * 12, 10, 1)).decode()
    assert (page.count(FAILED), "Stored, perfect foresight" in page) == (1, True)


def test_a_chart_that_fails_leaves_the_rest_of_a_lesson_or_a_market(monkeypatch):
    lesson = LESSONS["night"]
    solves = solve_variants(lesson.experiment.case(), lesson.experiment.plan(100))
    monkeypatch.setattr(schedule, "dispatch", broken)
    assert failed(lesson.answer(read_contrast(100, solves)).charts) == [True, False]
    monkeypatch.setattr("pshs.presenters.figures.market.benefits", broken)
    both = solves.solved("main")
    assert failed(market.charts(both, settlement_of(both))) == [False, True]


@pytest.mark.parametrize(
    ("name", "drawing"),
    [
        ("chen", "figures.studies.storage_power"),
        ("fadil-genetic", "figures.studies.storage_power"),
        ("fadil-fmsg", "papers.fadil_fmsg.printed_points"),
        ("yasar", "papers.yasar.totals"),
        ("naidoo", "papers.naidoo.beside_printed"),
    ],
)
def test_a_chart_that_fails_leaves_the_rest_of_a_paper(name, drawing, monkeypatch):
    monkeypatch.setattr(f"pshs.presenters.{drawing}", broken)
    assert sum(failed(CHARTS[name](Solves(PAPERS[name].case, PAPERS[name].plan(), {})))) == 1
