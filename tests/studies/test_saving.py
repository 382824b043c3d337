"""The saving from storage counts pumping, and not the energy of rivers."""

import pytest
from pytest import approx

import pshs
from pshs.case.edit import has_storage, without_storage
from pshs.presenters.headline import tiles
from pshs.presenters.shown import Shown
from pshs.studies.market import plan_market
from pshs.studies.sweep import metrics_of
from pshs.studies.variants import Solved
from tests.build import case, plant, reservoir, solved, unit

HYDRO = plant(name="H", upper="R", pump=None)
RIVER = reservoir("R", inflow=[5, 0])


def system(plants, reservoirs):
    """A MWh pumped at 10 gives back 0.8 at 50."""
    units = unit("Cheap", 10), unit("Peak", 50)
    return case([50, 150], *units, plants=plants, reservoirs=reservoirs)


def saving_tile(problem):
    bare = without_storage(problem)
    assert pshs.load_case(bare.to_dict()) == bare
    shown = Shown(Solved(problem, solved(problem)), baseline=solved(bare))
    return next((tile for tile in tiles(shown) if tile.name == "saving"), None)


@pytest.mark.parametrize(
    ("plants", "reservoirs", "kept", "saving"),
    [
        ([plant(), HYDRO], [reservoir(), RIVER], "HR", 300),
        # The river's 5 MWh leave the turbine room for 5 more, which take 6.25 to pump.
        ([plant(initial_p_mw=-5)], [reservoir(inflow=[5, 0])], "PU", 5 * 50 - 6.25 * 10),
        ([plant(), HYDRO | {"lower": "U"}], [reservoir(), RIVER], "PHUR", 5 * 50 - 6.25 * 10),
        (
            [plant()],
            [reservoir(), RIVER | {"spill_max": 5, "spill_to": "U"}],
            "PUR",
            5 * 50 - 6.25 * 10,
        ),
        ([plant(lower="R"), HYDRO], [reservoir(), RIVER | {"volume_start": 50}], "HR", 300),
        (
            [plant(), HYDRO],
            [reservoir(), RIVER | {"volume_start": 50, "end_value": 20}],
            "HR",
            300,
        ),
    ],
    ids=["beside", "own inflow", "below a plant", "below a spillway", "above", "valued water"],
)
def test_natural_water_is_no_saving(plants, reservoirs, kept, saving):
    problem = system(plants, reservoirs)
    bare = without_storage(problem)
    assert "".join(each.name for each in (*bare.plants, *bare.reservoirs)) == kept
    assert not has_storage(bare)
    assert float(saving_tile(problem).value) == approx(saving)
    assert pshs.sweep(problem, ("load", 150, 151, 2)).points[0].saving == approx(saving)


def test_hydro_alone_has_no_saving():
    problem = system([HYDRO], [RIVER])
    assert saving_tile(problem) is None
    assert list(metrics_of(problem)) == ["cost"]
    assert list(plan_market(problem, {})) == ["All"]


def test_a_larger_hydro_plant_does_not_add_to_the_saving_from_storage():
    problem = system([plant(), HYDRO], [reservoir(), RIVER])
    assert pshs.sweep(problem, ("plant:H", 3, 5, 2)).values("saving") == approx([300, 300])


def test_the_tile_says_when_it_counts_several_plants():
    plants = [plant(), plant(name="Q", upper="V"), HYDRO]
    tile = saving_tile(system(plants, [reservoir(), reservoir("V"), RIVER]))
    assert (tile.value, tile.note) == ("600", "16.0% of the cost (both plants)")
