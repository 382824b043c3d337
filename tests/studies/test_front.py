import itertools

import pytest
from pytest import approx

import pshs
from pshs.studies.front import dominates
from tests.build import case, edited, unit


def either(*options):
    """Exactly one unit can run, so the schedules are these (cost, emission) pairs."""
    units = [
        unit(f"G{i}", cost, 1, p_min_mw=1, emission={"linear": kg})
        for i, (cost, kg) in enumerate(options)
    ]
    return case([1], *units, emission_price_per_kg=1)


def pairs(front):
    return {(round(point.cost, 4), round(point.emission_kg, 4)) for point in front.points}


def test_twelve_bus_front(twelve_bus):
    front = pshs.front(twelve_bus)
    assert [point.weight for point in front.points] == approx([step / 10 for step in range(11)])
    objectives = [front.points[position].objective for position in (0, 5, 10)]
    assert objectives == approx([2108.952, 7943.773, 13734.901], rel=1e-4)
    assert all(pshs.verify(twelve_bus, point) == [] for point in front.points)
    assert not any(dominates(a, b) for a, b in itertools.permutations(front.points, 2))


@pytest.mark.parametrize("order", [1, -1])
def test_ties_at_the_ends_are_broken(order):
    options = [(10, 90), (10, 70), (10, 80), (60, 10), (40, 10), (50, 10)][::order]
    assert pairs(pshs.front(either(*options), points=2)) == {(10, 70), (40, 10)}


@pytest.mark.parametrize(
    ("kind", "finds"), [("weighted", False), ("conic", True), ("epsilon", True)]
)
def test_only_conic_and_epsilon_reach_a_point_above_the_chord(kind, finds):
    front = pshs.front(either((10, 50), (33, 33), (50, 10), (40, 40)), scalarisation=kind)
    assert pairs(front) == {(10, 50), (50, 10)} | ({(33, 33)} if finds else set())
    assert not finds or front.points[front.compromise].cost == approx(33)


def test_the_cone_can_be_placed_and_opened():
    problem = either((10, 50), (33, 33), (50, 10))
    tip = {"scalarisation": "conic", "reference_cost": 33, "reference_emission_kg": 33, "points": 3}
    assert (33, 33) in pairs(pshs.front(problem, beta=0.5, **tip))
    assert (33, 33) not in pairs(pshs.front(problem, beta=0, **tip))


def test_a_missing_price_or_curve_is_explained():
    unpriced = pshs.front(edited(either((10, 50), (50, 10)), {"emission_price_per_kg": 0}), 3)
    assert (len(pairs(unpriced)), "no emission price" in unpriced.messages[0]) == (2, True)
    flat = pshs.front(case([1], unit("A", 1)))
    assert (len(flat.points), "one point" in flat.messages[0]) == (1, True)
