"""On a page, an error names its field by the title that the page shows."""

import pytest

import pshs
from pshs.case.fields import Positive, Record, field
from pshs.case.helpers import parse_form
from pshs.case.titles import titled
from tests.build import edited


class Sizes(Record):
    powers_mw: tuple[Positive, ...] = field("Powers", "MW", "To try.")
    life_years: Positive = field("Life", "years", "Of the plant.", 40)


def test_a_form_names_fields_and_their_entries_by_title():
    with pytest.raises(pshs.InputError) as caught:
        parse_form(Sizes, {"powers_mw": [5, -1], "life_years": 0})
    assert str(caught.value).splitlines() == [
        "Powers (entry 2): must be above 0, not -1.",
        "Life: must be above 0, not 0.",
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loads.0.p_mw": [1, "x", 1, 1, 1, 1]}, "Active load (period 2): must be a number"),
        ({"thermal_units.0.start_costs": [{"cost": -1}]}, "Start-up costs (entry 1, cost): must"),
        ({"thermal_units.0.fuel.linear": "x"}, "Fuel linear: must be a number"),
        ({"plants.0.pump.p_min_mw": 999}, "Minimum power (pumping): 999 is above “Maximum power”"),
        ({"reservoirs.0.loss_per_h": 1.5}, "Standing loss: must be below 100%, not 150%."),
        ({"emission_price_per_kg": -0.03}, "at least 0 per tonne, not -30 per tonne."),
        ({"renewables": [{"name": "W", "bus": "1"}]}, "Renewable plant W, Capacity: is missing"),
        ({"plants.0.upper": "delay_h"}, "there is no reservoir named 'delay_h'"),
    ],
)
def test_so_does_a_case(twelve_bus, change, message):
    with pytest.raises(pshs.InputError) as caught:
        edited(twelve_bus, change)
    assert message in str(titled(pshs.Case, caught.value.problems[0]))
