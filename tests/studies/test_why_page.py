"""What the Why page says of a result."""

import pytest

from pshs.presenters.why import about_limits, every_series
from tests.build import case, solved, unit


def test_every_series_has_a_title_with_the_cases_units(twelve_bus, twelve_bus_result):
    series = {(s.item, s.quantity): s.values for s in every_series(twelve_bus, twelve_bus_result)}
    assert not [quantity for _, quantity in series if "_" in quantity]
    assert series["Reservoir Upper", "Volume at the end (acre-ft)"][-1] == 10_000
    at_weight_half = twelve_bus_result.buses["1"].price_per_mwh
    in_money = [2 * price for price in at_weight_half]
    assert series["Bus 1", "Price (R/MWh)"] == pytest.approx(in_money, abs=1e-4)


def test_no_limit_is_said_to_bind_only_of_a_finished_and_priced_schedule():
    result = solved(case([50], unit("A", 10)))
    assert about_limits(result, searching=False) == "No limit is binding in this schedule."
    assert "still running" in about_limits(result, searching=True)
    result.buses["system"].price_per_mwh = None
    assert "were not ranked" in about_limits(result, searching=False)
