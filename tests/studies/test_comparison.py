"""Runs side by side."""

from pshs.presenters.comparison import Cell, cautions, totals
from pshs.presenters.figures.studies import mean_prices
from pshs.studies.differences import differences
from pshs.studies.variants import Solved
from tests.build import case, edited, plant, solved, trading, unit

DATED = case([50] * 10, unit("A", 10), start="2024-10-27T00:00", timezone="Europe/Berlin")


def runs(*cases):
    return [Solved(each, solved(each)) for each in cases]


def test_each_kind_of_field_is_shown_as_what_it_is():
    changes = {
        "thermal_units.0.p_max_mw": [100] * 3 + [60] + [100] * 6,
        "thermal_units.0.outage_periods": [9, 10],
        "thermal_units.0.forbidden_mw": [[10, 20], [30, 40]],
        "thermal_units.0.fuel_factor": [1] * 5 + [2] * 5,
        "description": "Other words.",
    }
    assert dict(differences([DATED, edited(DATED, changes)])) == {
        "Thermal unit A, p_max_mw on Sun 27 Oct 02:00 CET–03:00": ["100", "60"],
        "Thermal unit A, outage_periods": ["absent", "on Sun 27 Oct 07:00–09:00"],
        "Thermal unit A, forbidden_mw": ["absent", "10–20; 30–40"],
        "Thermal unit A, fuel_factor in 5 periods": ["1", "10 values, 1 to 2, mean 1.5"],
    }


def test_an_item_that_one_case_lacks_is_one_row():
    two = case([50], unit("A", 10), unit("B, the new one", 20))
    assert differences([case([50], unit("A", 10)), two]) == [
        ("Thermal unit B, the new one", ["absent", "present"])
    ]


def test_many_items_that_one_case_lacks_are_counted():
    fleet = case([50], unit("A", 10), *(unit(f"B{n}", 20) for n in range(5)))
    assert differences([case([50], unit("A", 10)), fleet]) == [
        ("Thermal unit B0 and 4 more", ["absent", "present"])
    ]


def test_a_change_is_given_over_the_same_horizon():
    rows = dict(totals(runs(case([50], unit("A", 10)), case([55], unit("A", 10)))))
    assert rows["Cost"] == [Cell("500 $"), Cell("550 $", "+50 (+10.0%)")]


def test_different_horizons_are_shown_by_the_day():
    both = runs(case([50] * 12, unit("A", 10)), case([55] * 48, unit("A", 10)))
    rows = dict(totals(both))
    assert rows["Horizon"] == [Cell("12 h"), Cell("48 h")]
    assert rows["Cost"] == [Cell("6,000 $"), Cell("26,400 $")]
    assert rows["… per day"] == [Cell("12,000 $"), Cell("13,200 $")]
    assert cautions(both) == ["These runs cover 12 h and 48 h, so their totals are not compared."]


def test_currencies_are_not_set_against_each_other():
    rows = dict(totals(runs(trading([10, 50], plant()), trading([10, 60], plant(), currency="€"))))
    assert rows["Profit"] == [Cell("300 $"), Cell("380 €")]
    assert rows["Actual round-trip efficiency"] == [Cell("80.0%")] * 2


def test_a_chart_has_dates_only_if_every_run_has_the_same():
    def axis(other):
        return mean_prices(list(zip("ab", runs(DATED, other), strict=True)))["layout"]["xaxis"]

    assert "Sun 27 Oct 01:00" in axis(DATED)["labelalias"].values()
    assert "labelalias" not in axis(edited(DATED, {"start": "2024-11-03T00:00"}))
