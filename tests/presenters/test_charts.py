"""Charts show what was asked for, keep their curves in view, and fail alone."""

import pytest
from pytest import approx

import pshs
from pshs.presenters.figures.convergence import convergence
from pshs.presenters.figures.day import day
from pshs.studies.race import Entrant
from pshs.studies.variants import TracePoint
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
