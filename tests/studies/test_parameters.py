"""With several plants or reservoirs, a parameter changes the one that it names."""

import pytest
from pytest import approx

import pshs
from pshs.physics.round_trip import full_power_efficiency
from pshs.presenters import sweep as words
from pshs.presenters.figures.studies import reservoirs_of, storage_power, stored_water
from pshs.presenters.story import no_effect
from pshs.studies.parameters import parameter_named, parameters_in, with_parameters
from pshs.studies.sweep import usual_parameters
from pshs.studies.variants import Solved
from tests.build import case, edited, plant, reservoir, trading, unit

THREE = trading(
    [10, 50],
    plant(name="Solar", upper="Heat", pump=None, generate={"p_max_mw": 200}),
    plant(name="Small", upper="Pond", pump={"flow": {"linear": 0.9}}),
    plant(name="Big: 2", upper="Lake", units=2, pump={"flow": {"linear": 0.6}}),
    reservoirs=[reservoir("Heat"), reservoir("Pond", volume_max=4), reservoir("Lake")],
)


def efficiencies(problem):
    return [full_power_efficiency(problem, each) for each in problem.plants[1:]]


def solved(problem):
    return Solved(problem, pshs.solve(problem))


def y_title(figure):
    return figure["layout"]["yaxis"]["title"]["text"]


def test_each_item_has_a_key_and_pumped_storage_comes_first():
    assert list(parameters_in(trading([10, 50], plant()))) == ["efficiency", "reservoir", "plant"]
    assert list(parameters_in(THREE)) == [
        *("efficiency:Big: 2", "efficiency:Small"),
        *("reservoir:Lake", "reservoir:Pond", "reservoir:Heat"),
        *("plant:Big: 2", "plant:Small", "plant:Solar"),
    ]
    assert usual_parameters(THREE) == ["plant:Big: 2", "reservoir:Lake"]
    small = parameter_named("plant:Small")
    assert (small.title, small.item) == ("Plant size", "Small")
    assert small.label(THREE) == "Plant size of Small (MW)"


@pytest.mark.parametrize("problem", [THREE, "cascade", "ming-hu"], ids=["three", "cascade", "ming"])
def test_a_parameter_changes_its_own_item_and_no_other(problem):
    problem = pshs.load_case(problem) if isinstance(problem, str) else problem
    before = {key: each.read(problem) for key, each in parameters_in(problem).items()}
    for key, value in before.items():
        changed = with_parameters(problem, {key: 0.8 * value})
        after = {key: each.read(changed) for key, each in parameters_in(changed).items()}
        assert after == approx(before | {key: 0.8 * value})


def test_the_plain_efficiency_sets_every_pump_to_the_value():
    assert efficiencies(with_parameters(THREE, {"efficiency": 100})) == approx([1, 1])


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ([("efficiency", 50, 150)], "Round-trip efficiency must be at most 100%, not 150%"),
        ([("efficiency:Small", 101, 50)], "efficiency of Small must be at most 100%"),
        (["efficiency:Solar"], "efficiency of Solar cannot be changed"),
        (["plant:Gone"], "size of Gone cannot be changed"),
        (["load:L"], "no parameter 'load:L'"),
        (["plant", "plant:Small"], "two different ones"),
    ],
)
def test_a_bad_axis_is_refused(axes, message):
    with pytest.raises(pshs.InputError, match=message):
        pshs.sweep(THREE, *axes, on_result=lambda *_: pytest.fail("solved"))


def test_a_sweep_of_one_plant_leaves_the_other_as_it_is():
    found = pshs.sweep(THREE, ("plant:Big: 2", 10, 20, 2))
    # Small fills its pond of 4, and Big earns 0.6 × 50 − 10 for each MWh that it pumps.
    assert -found.values("cost") == approx([4 * 50 - 40 / 0.9 + 20 * mw for mw in (10, 20)])


def test_the_emission_price_is_shown_per_tonne_and_given_per_kg():
    units = unit("A", 10, emission={"linear": 900}), unit("B", 30, emission={"linear": 100})
    problem = case([50], *units, weight=0.5, emission_price_per_kg=0.03, currency="€")
    found = pshs.sweep(problem, ("emission_price", 0.01, 0.07, 2))
    assert found.points[1].parameters == {"emission_price": 0.07}
    assert words.chart(problem, found, "cost")["data"][0]["x"] == [10, 70]
    shown = words.table(problem, found)
    assert (shown.header[0], shown.rows[1][0]) == ("Emission price (€/t)", "70")


def test_no_effect_blames_only_a_limit_of_the_item_that_was_changed():
    before = edited(THREE, {"reservoirs.2.volume_max": 10})  # The lake's limit is worth most.
    after = with_parameters(before, {"plant:Small": 20})
    assert no_effect(solved(after), solved(before)) == (
        "plant:Small",
        "No effect: reservoir Pond is full.",
    )


def test_a_comparison_names_the_reservoir_that_it_draws():
    runs = [("Run", solved(THREE))]
    assert reservoirs_of(runs) == ["Lake", "Pond", "Heat"]
    for chosen, name, top in ((None, "Lake", 12), ("Pond", "Pond", 4)):
        figure = stored_water(runs, chosen)
        assert y_title(figure) == f"Volume of {name} (MWh)"
        assert figure["data"][0]["y"] == approx([0, top, 0])
    assert stored_water(runs, "Gone") is None
    assert y_title(storage_power(runs)) == "Power, sum of all plants (MW)"
