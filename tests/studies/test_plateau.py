"""A sweep offers what its case has, and says what stops a curve that flattens."""

import pytest

import pshs
from pshs.cli import main
from pshs.presenters.sweep import metric_titles, plateaus, table
from pshs.studies.parameters import with_parameters
from pshs.studies.sweep import parameters_of
from tests.build import case, edited, line, network, plant, reservoir, trading, unit

UNITS = unit("Cheap", 10), unit("Dear", 50)
TRADER = trading([10, 50], plant())
FAR_PLANT = case(
    [50, 150],
    *(each | {"bus": "a"} for each in UNITS),
    at="a",
    network=network("ab", [line("a", "b", p_max_mw=20)], model="dc"),
    plants=[plant(bus="b")],
    reservoirs=[reservoir()],
)
CURVED = case(
    [50, 150],
    unit("A", 10, 300, fuel={"linear": 10, "quadratic": 0.1}),
    plants=[plant()],
    reservoirs=[reservoir()],
)


@pytest.mark.parametrize(
    ("problem", "axis", "beyond", "why"),
    [
        (
            edited(TRADER, {"markets.0.buy_max_mw": 20}),
            ("plant", 10, 40, 4),
            "a plant size of 20 MW",
            "The main limit: Purchases from M are at their limit.",
        ),
        # A store of 16 is filled by 20 MW of pumping.
        (
            edited(TRADER, {"reservoirs.0.volume_max": 16}),
            ("plant", 40, 10, 4),
            "a plant size of 20 MW",
            "The main limit: U is full.",
        ),
        (
            TRADER,
            ("reservoir", 4, 16, 4),
            "a reservoir size of 8 MWh",
            "The main limit: P pumps at its maximum.",
        ),
        (FAR_PLANT, ("plant", 10, 40, 4), "a plant size of 20 MW", "Line ab is full."),
        # Pumping x pays while 10 + 0.2 (50 + x) < 0.8 (10 + 0.2 (150 − 0.8 x)): up to 36.6 MW.
        (CURVED, ("plant", 20, 80, 4), "a plant size of 40 MW", "to cover its losses."),
    ],
    ids=["trade", "store", "power", "line", "prices"],
)
def test_a_plateau_is_explained(problem, axis, beyond, why):
    (sentence,) = plateaus(problem, pshs.sweep(problem, axis, gap=1e-6))
    assert f"beyond {beyond}. " in sentence
    assert sentence.endswith(why)


def test_a_curve_that_still_rises_has_no_plateau():
    found = pshs.sweep(TRADER, ("plant", 10, 30, 3))
    assert plateaus(TRADER, found) == []
    shown = table(TRADER, found)
    assert (shown.header[1], shown.rows[0][1]) == ("Profit ($)", "300")


def test_a_map_names_the_other_parameters_value():
    found = pshs.sweep(TRADER, ("plant", 10, 30, 3), ("reservoir", 8, 16, 2))
    assert plateaus(TRADER, found)[0].startswith(
        "The profit rises little or not at all beyond a plant size of 20 MW, "
        "at a reservoir size of 16 MWh."
    )


def test_a_plateau_is_that_of_the_figure_shown():
    """A MWh pumped saves 30 $, and emits 1 kg more, which is priced at nearly as much."""
    units = unit("Cheap", 10, emission={"linear": 1}), unit("Clean", 50)
    stores = {"plants": [plant()], "reservoirs": [reservoir()]}
    problem = case([50, 150], *units, weight=0.5, emission_price_per_kg=29.9999, **stores)
    found = pshs.sweep(problem, ("plant", 10, 30, 3), gap=0)
    assert found.values("cost_saving") == pytest.approx([300, 600, 900], abs=1)
    assert plateaus(problem, found, "cost_saving") == plateaus(problem, found) == []
    assert plateaus(problem, found, "emission_kg") == []  # It rises.
    (sentence,) = plateaus(problem, found, "objective")
    assert sentence.startswith("The objective falls little or not at all beyond a plant size of 10")


def test_the_saving_shown_is_in_money_at_any_weight():
    dirty = (each | {"emission": {"linear": 1}} for each in UNITS)
    stores = {"plants": [plant()], "reservoirs": [reservoir()]}
    problem = case([50, 150], *dirty, weight=0.5, emission_price_per_kg=10, **stores)
    point = pshs.sweep(problem, ("plant", 10, 20, 2)).points[0]
    # 10 MWh at 10 replace 8 at 50, and the 2 MWh that are lost emit 2 kg.
    assert next(iter(metric_titles(problem))) == "cost_saving"
    assert (point.cost_saving, point.saving) == pytest.approx((300, (300 - 2 * 10) / 2))


def test_a_case_with_no_plant_sweeps_its_load(capsys):
    plain = case([50, 150], *UNITS)
    assert (parameters_of(plain), list(metric_titles(plain))) == (["load"], ["cost"])
    assert main(["sweep", "ten-bus"]) == 0
    printed = capsys.readouterr().out
    assert "Peak load" in printed
    assert "aving" not in printed


def test_a_limit_that_binds_from_the_start_is_named():
    small = with_parameters(pshs.load_case("twelve-bus-day"), {"reservoir": 44})
    (said,) = plateaus(small, pshs.sweep(small, ("plant", 20, 200, 3)), "cost_saving")
    assert "The main limit: High Lake is " in said
