"""The Studio's sentence and figures are true of the schedule beside them."""

import pytest

import pshs
from pshs.case.edit import without_storage
from pshs.presenters.headline import tiles
from pshs.presenters.report import report
from pshs.presenters.shown import Shown
from pshs.presenters.story import no_effect, story
from pshs.presenters.words import quantity, sized_money
from pshs.studies.parameters import with_parameters
from pshs.studies.variants import Solved
from tests.build import case, edited, plant, reservoir, trading, unit


def solved(problem):
    return Solved(problem, pshs.solve(problem))


def told(problem):
    return story(problem, pshs.solve(problem))


def figures(shown):
    return {t.name: (t.title, f"{t.value} {t.unit}".strip(), t.note) for t in tiles(shown)}


def market(**fields):
    return [{"name": "M", "price_per_mwh": [10, 50]} | fields]


def test_it_says_when_and_at_what_price_and_what_stops_the_plant():
    assert told(trading([10, 50], plant(), start="2024-10-26T22:00")) == (
        "The plant pumps 10 MWh at 10 $/MWh during 22:00–23:00, and generates 8 MWh at 50 $/MWh "
        "during 23:00–24:00. Its pumping power is the main limit."
    )
    small = trading([10, 50], plant(), reservoirs=[reservoir(volume_max=4)])
    assert told(small).endswith("in hours 1–2. The size of the reservoir is the main limit.")


def test_an_idle_plant_is_explained_by_the_prices_only_where_they_are_the_reason():
    assert told(trading([40, 45], plant())) == (
        "The plant stays idle: at a round-trip efficiency of 80%, power pumped at 40 $/MWh "
        "must sell above 50 $/MWh, and the price peaks at 45 $/MWh."
    )
    dear_start = told(trading([10, 50], plant(pump={"start_cost": 1000})))
    assert "idle, although prices range from 10 to 50 $/MWh" in dear_start


def test_a_trading_plant_has_a_profit_made_of_its_sales_and_purchases():
    spread = trading([10, 50], plant(), markets=market(sell_price_per_mwh=[5, 40]))
    shown = figures(Shown(solved(spread)))
    assert shown["cost"][:2] == ("Profit", "220 $")
    assert shown["sales"][1:] == ("320 $", "at 40 $/MWh")
    assert shown["purchases"][1:] == ("100 $", "at 10 $/MWh")


def test_paid_reserve_is_told_even_of_a_plant_that_stands_still():
    paid = [{"name": "M", "price_per_mwh": [40, 40], "reserve_price_per_mw_h": [3, 3]}]
    full = [reservoir(volume_start=50)]
    holding = trading([40, 40], plant(offers_reserve=True), reservoirs=full, markets=paid)
    assert told(holding) == "The plant stays idle, earning 60 $ for reserve of up to 10 MW upward."
    assert figures(Shown(solved(holding)))["reserve"][1] == "60 $"


def test_the_saving_is_in_money_and_tonnes_whatever_the_weight():
    units = [
        unit("Clean", 10, 1000, emission={"linear": 100}),
        unit("Dirty", 50, 1000, emission={"linear": 1000}),
    ]
    storage = {"plants": [plant()], "reservoirs": [reservoir()]}
    system = case([500, 1500], *units, weight=0.5, emission_price_per_kg=0.01, **storage)
    shown = Shown(solved(system), baseline=pshs.solve(without_storage(system)))
    # 10 MWh more of the clean unit, and 8 MWh less of the dirty one.
    assert figures(shown)["saving"][1:] == ("300 $", "and 7 t of emission")
    assert figures(shown)["emission"][1] == "643 t"


def test_a_change_is_shown_only_over_the_same_horizon():
    hour, dearer, day = (solved(case(load, unit("A", 10))) for load in ([5], [6], [5] * 24))
    assert figures(Shown(dearer, hour))["cost"][2] == "+10 $ (+20.0%)"
    assert figures(Shown(day, hour))["cost"][2] == "over 24 h"


def test_a_schedule_that_breaks_a_limit_has_no_figures():
    good = solved(case([5], unit("A", 10)))
    broken = Solved(good.case, good.result.model_copy(update={"status": "violated"}))
    assert [tile.value for tile in tiles(Shown(broken))] == ["Not verified"]


@pytest.mark.parametrize(
    ("changes", "slider", "value", "reason"),
    [
        ({"markets": market(buy_max_mw=5)}, "plant", 20, "purchases from M are at their limit"),
        ({"reservoirs": [reservoir(volume_max=4)]}, "plant", 20, "the reservoir is full"),
        ({}, "reservoir", 200, "the plant pumps at its maximum"),
        ({"markets": market(price_per_mwh=[40, 41])}, "efficiency", 85, "the plant stays idle"),
    ],
)
def test_a_slider_that_changes_nothing_names_what_stops_it(changes, slider, value, reason):
    before = edited(trading([10, 50], plant()), changes)
    after = with_parameters(before, {slider: value})
    assert no_effect(solved(after), solved(before)) == (slider, f"No effect: {reason}.")


def test_a_slider_that_changes_something_says_nothing():
    before = trading([10, 50], plant())
    assert no_effect(solved(with_parameters(before, {"plant": 11})), solved(before)) is None


def test_figures_come_in_peoples_sizes():
    assert sized_money(2_140_000, "€") == ("2.14", "M€")
    assert sized_money(156_480_000, "NT$") == ("156.5", "M NT$")
    assert quantity(300, "1000 m3") == "300,000 m³"


def test_wind_with_no_forecast_is_not_blamed_on_the_reservoir():
    calm = [{"name": "W", "capacity_mw": 5, "forecast_mw": [0, 0]}]
    before = trading([10, 50], plant(), reservoirs=[reservoir(volume_max=4)], renewables=calm)
    _, text = no_effect(solved(with_parameters(before, {"renewables": 9})), solved(before))
    assert text == "No effect: the wind and solar forecast is 0 MW in every period."


def test_no_share_is_taken_of_a_cost_that_is_only_noise():
    empty = solved(case([0, 0], unit("A", 10), plants=[plant()], reservoirs=[reservoir()]))
    now, other = (empty.result.model_copy(update={"cost": cost}) for cost in (-1.8e-7, 1e-7))
    shown = figures(Shown(Solved(empty.case, now), Solved(empty.case, other), baseline=other))
    assert shown["cost"] == ("Cost", "0 $", "no change")
    assert shown["saving"] == ("Storage saves", "0 $", "")


def capped(cap):
    """Each MWh moved to Clean costs 40 and avoids 1 kg, which is priced at 1."""
    units = unit("Dirty", 10, emission={"linear": 1}), unit("Clean", 50)
    return case([100], *units, emission_price_per_kg=1, emission_cap_kg=cap)


@pytest.mark.parametrize(("cap", "value"), [(60, "60 kg"), (150, "100 kg")])
def test_the_emission_tile_and_the_report_name_the_cap(cap, value):
    shown = Shown(solved(capped(cap)))
    assert figures(shown)["emission"][1:] == (value, f"over 1 h, capped at {cap} kg")
    assert f"capped at {cap} kg" in report(shown, {})


@pytest.mark.parametrize(
    ("cap", "moved", "reason"),
    [
        (60, {"weight": 0.5}, "the emission cap of 60 kg sets the emission"),
        (150, {"weight": 0.5}, "the same schedule is still the best"),
        (
            60,
            {"emission_price": 2},
            "the emission cap of 60 kg sets the emission, and at weight 1, only cost counts",
        ),
    ],
)
def test_the_cap_is_named_only_where_it_stops_a_slider(cap, moved, reason):
    after = with_parameters(capped(cap), moved)
    assert no_effect(solved(after), solved(capped(cap)))[1] == f"No effect: {reason}."


def test_a_trickle_does_not_count_as_hours_of_generating():
    lake = reservoir(volume_start=10.1, volume_end=0)
    problem = trading([10, 5, 50], plant(pump=None), reservoirs=[lake])
    assert "mostly in hours 2–3" in story(problem, solved(problem).result)
