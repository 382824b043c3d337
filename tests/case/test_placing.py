"""An imported series goes into a case at its time, in its unit, and with its source."""

import json

import pytest
from pytest import approx

import pshs
from pshs.case.alignment import MismatchError
from pshs.case.declaration import Shape, declarations_of, models_in
from pshs.case.placing import Placing, place_series
from pshs.case.problems import value_at
from pshs.case.targets import likeliest_target, targets_of
from pshs.case.time_series import TimeSeries
from pshs.cli import main

PRICE = "markets.Grid.price_per_mwh"
UNDATED = {
    "currency": "€",
    "period_hours": [1] * 4,
    "loads": [{"name": "Town", "p_mw": [10, 20, 30, 40]}],
    "markets": [{"name": "Grid", "price_per_mwh": [1, 2, 3, 4]}],
    **pshs.storage_plant(10, 4, units=2),
}
# The clocks go back at 03:00, so these hours begin at 01:00, 02:00, 02:00 and 03:00.
DATED = UNDATED | {"start": "2024-10-27T01:00", "timezone": "Europe/Berlin"}


def series(start, count, step=1, **more):
    values = [float(100 + n) for n in range(count)]
    return TimeSeries([step] * count, values, start=start, **{"unit": "€/MWh"} | more)


def place(data, found, target=PRICE, **how):
    placed = place_series(pshs.load_case(data), found, target, Placing(**how))
    return placed.case, " ".join(placed.notes)


def test_a_first_series_sets_the_calendar_and_its_source():
    found = series("2024-10-27 02:00+01:00", 2, timezone="Europe/Berlin", source="a.csv")
    case, said = place(UNDATED, found)
    assert case.calendar.period_starts == ["2024-10-27T02:00:00+01:00", "2024-10-27T03:00:00+01:00"]
    assert case.source == "Market Grid: price: from a.csv."
    assert "had no dates" in said


@pytest.mark.parametrize(
    ("found", "prices", "message"),
    [
        (
            series("2024-10-26 20:00", 9, timezone="UTC"),
            [103, 104, 105, 106],
            "20:00 is the case's 22:00",
        ),
        (series("2024-10-27 00:00", 5, timezone="Europe/Berlin"), [101, 102, 103, 104], "not used"),
        (
            series("2024-10-27 01:00", 8, 0.5, timezone="Europe/Berlin"),
            [100.5, 102.5, 104.5, 106.5],
            "30 minutes and the case of 1 h",
        ),
        (
            series("2024-10-27 00:30", 5, timezone="Europe/Berlin"),
            [100.5, 101.5, 102.5, 103.5],
            "other times",
        ),
        (series("2024-10-27 00:00", 1, 24), [100] * 4, "taken to be in the case's"),
        (
            series("2024-10-27 01:00", 4),
            [100, 101, 102, 103],
            "does not change where the case's does",
        ),
        (series(None, 4), [100, 101, 102, 103], "no dates, and was taken to begin with the case"),
    ],
    ids=["zone", "longer", "finer", "shifted", "daily", "no zone", "undated"],
)
def test_a_second_series_is_aligned_by_time(found, prices, message):
    case, said = place(DATED, found)
    assert (case.markets[0].price_per_mwh, case.start) == (approx(prices), DATED["start"])
    assert message in said


def test_a_guessed_zone_gives_way_to_the_cases():
    data = UNDATED | {"start": "2024-11-03T00:00", "timezone": "America/Los_Angeles"}
    found = series("2024-11-03 00:00", 6, timezone="America/New_York", zone_is_guess=True)
    assert place(data, found)[0].markets[0].price_per_mwh == (100, 101, 102, 103)


@pytest.mark.parametrize(
    ("periods", "prices", "loads", "start"),
    [
        ("shared", (100, 101), (30, 40), "2024-10-27T02:00+01:00"),
        ("patch", (1, 2, 100, 101), (10, 20, 30, 40), "2024-10-27T01:00"),
        ("series", (100, 101, 102), (30, 40, 10), "2024-10-27T02:00+01:00"),
    ],
)
def test_partial_cover_is_named_and_a_choice_settles_it(periods, prices, loads, start):
    found = series("2024-10-27 01:00", 3, timezone="UTC")
    with pytest.raises(MismatchError, match="covers only 2 of the case's 4 periods"):
        place(DATED, found)
    case, _ = place(DATED, found, periods=periods)
    assert (case.markets[0].price_per_mwh, case.loads[0].p_mw, case.start) == (prices, loads, start)


def test_no_overlap_is_named():
    found = series("2025-01-05 02:00", 2, timezone="Europe/Berlin")
    with pytest.raises(MismatchError, match=r"from 2025-01-05 02:00.*no period in common"):
        place(DATED, found)
    case, said = place(DATED, found, periods="series")
    assert (case.start, case.loads[0].p_mw) == ("2025-01-05T02:00", (20, 30))
    assert "still those of its old dates" in said


def test_currency_travels_and_a_conflict_is_named():
    pounds = series(None, 4, unit="GBP/MWh", currency="GBP")
    assert place(DATED, pounds)[0].currency == "GBP"
    assert place(DATED, series(None, 4, unit="EUR/MWh", currency="EUR"))[0].currency == "€"
    costly = DATED | {"thermal_units": [{"name": "G", "p_max_mw": 9, "fuel": {"linear": 5}}]}
    with pytest.raises(MismatchError, match="in GBP, and the case has other amounts in €"):
        place(costly, pounds)
    case, _ = place(costly, pounds, exchange_rate=1.2)
    assert (case.currency, case.markets[0].price_per_mwh[0]) == ("€", 120)
    assert place(costly, pounds, relabel=True)[0].currency == "GBP"


@pytest.mark.parametrize(
    ("unit", "volume_unit", "inflow"),
    [("m³/s", "hm³", 0.36), ("cfs", "acre-ft", 100 * 3600 / 43560), ("MW", "GWh", 0.1)],
)
def test_a_flow_is_converted(unit, volume_unit, inflow):
    case, _ = place(DATED | {"volume_unit": volume_unit}, series(None, 4, unit=unit), "inflow")
    assert case.reservoirs[0].inflow[0] == approx(inflow)


@pytest.mark.parametrize(
    ("unit", "target", "message"),
    [
        ("MW", PRICE, "in MW, and “Market Grid: price” is in €/MWh"),
        ("€/MWh", "loads", "is in MW"),
        ("m³/s", "inflow", "is in MWh/h"),
        ("MW", "volume_max", "energy in store"),
        ("MW", "markets.Grit.price_per_mwh", f"Try one of: {PRICE}"),
    ],
)
def test_what_does_not_fit_is_refused(unit, target, message):
    with pytest.raises(pshs.InputError, match=message):
        place(DATED, series(None, 4, unit=unit), target)


def test_a_count_takes_the_least_of_each_period():
    found = TimeSeries([0.5] * 8, [2, 2, 2, 1, 0, 2, 2, 2])
    assert place(DATED, found, "units_available")[0].plants[0].units_available == (2, 1, 0, 2)


def test_every_declared_series_is_a_target():
    data = DATED | {
        "network": {
            "model": "dc",
            "buses": [{"name": "A", "reference": True}, {"name": "B"}],
            "branches": [{"name": "L", "from_bus": "A", "to_bus": "B", "x_pu": 0.1}],
            "links": [{"name": "K", "from_bus": "A", "to_bus": "B", "p_max_mw": 5}],
        },
        "thermal_units": [{"name": "G", "p_max_mw": 9, "fuel": {"linear": 5}}],
        "renewables": [{"name": "W", "capacity_mw": 9, "forecast_mw": [3] * 4}],
        "scenarios": [{"name": name, "probability": 0.5} for name in "ab"],
    }
    for table in ("loads", "markets", "plants", "thermal_units", "renewables"):
        data[table] = [item | {"bus": "A"} for item in data[table]]
    targets = [
        each for each in targets_of(pshs.load_case(data).to_dict()) if not each.is_whole_list
    ]
    declared = [
        name
        for model in models_in(pshs.Case)
        for name, each in declarations_of(model).items()
        if each.shape not in (Shape.TIMELESS, Shape.PERIOD_LIST) and name != "period_hours"
    ]
    assert {each.column.name for each in targets} == set(declared)
    for target in targets:
        values = [30.0, 31, 32, 33] if target.column.name == "volume_max" else [1.0, 2, 2, 1]
        case, _ = place(data, TimeSeries([1] * 4, values), target.name)
        assert value_at(case.to_dict(), target.path) == values, target.name


def test_a_series_is_shared_among_the_buses(twelve_bus):
    case = place_series(
        twelve_bus, TimeSeries([12] * 3, [10, 20, 5]), "loads", Placing(keep_peak=True)
    ).case
    assert [sum(load.p_mw[t] for load in case.loads) for t in range(3)] == approx([350, 700, 175])
    assert case.loads[0].q_mvar[1] / case.loads[0].p_mw[1] == approx(0.75)
    prices = TimeSeries([2] * 12, list(range(12)))
    priced = place_series(twelve_bus, prices, "markets", Placing(periods="case")).case
    assert priced.markets[0].price_per_mwh == approx([0.5, 2.5, 4.5, 6.5, 8.5, 10.5])


def test_from_the_command_line_and_from_python(tmp_path, capsys):
    case, curve, out = (tmp_path / name for name in ("in.json", "curve.csv", "out.json"))
    case.write_text(json.dumps(DATED))
    curve.write_text("Date,Limit (GWh)\n2024-10-26,0.03\n2024-10-27,0.035\n")
    words = ["series", str(curve), "--into", str(case), "--as", "volume_max", "--output", str(out)]
    assert main(words) == 0
    assert pshs.load_case(out).reservoirs[0].volume_max == (35,) * 4
    assert "each of its values holds for several" in capsys.readouterr().err
    with pytest.warns(UserWarning, match="names no time zone"):
        same = pshs.with_series(
            pshs.load_case(case), pshs.series(curve, energy="stored"), "volume_max"
        )
    assert same == pshs.load_case(out)


@pytest.mark.parametrize(
    ("hours", "prices", "is_told"),
    [
        ([0.5, 0.5, 0.5, 2.5], [100, 100, 101, (0.5 * 101 + 102 + 103) / 2.5], True),
        ([1, 1, 1, 2], [100, 101, 102, 103.5], True),
        ([1, 1, 1, 0.5], [100, 101, 102, 103], False),
    ],
)
def test_uneven_periods_are_not_said_to_have_one_length(hours, prices, is_told):
    found = series("2024-10-27 01:00", 5, timezone="Europe/Berlin")
    case, notes = place(DATED | {"period_hours": hours}, found, periods="case")
    assert case.markets[0].price_per_mwh == approx(prices)
    assert ("periods differ in length" in notes) is is_told
    assert "and the case of" not in notes


WINDY = DATED | {
    "renewables": [
        {"name": name, "capacity_mw": 9, "forecast_mw": [3] * 4} for name in ("Offshore", "Onshore")
    ]
}


@pytest.mark.parametrize(
    ("column", "unit", "target"),
    [
        ("Wind Onshore", "MW", "renewables.Onshore.forecast_mw"),
        ("DE_wind_offshore", "", "renewables.Offshore.forecast_mw"),
        ("Solar", "MW", "renewables"),
        ("ActualTotalLoad", "MW", "loads"),
        ("Netzlast", "MW", "loads"),
        ("France", "€/MWh", PRICE),
        ("Solar capture price", "", PRICE),
        ("Reserve down", "€/MWh", "markets.Grid.reserve_down_price_per_mw_h"),
        ("Gauge 7", "m³/s", "reservoirs.Storage upper.inflow"),
        ("Wind speed", "m/s", None),
        ("Load less wind", "MW", None),
        ("Download", "MW", None),
        ("EUA", "€/t", None),
    ],
)
def test_a_series_goes_where_its_unit_and_title_say(column, unit, target):
    found = series(None, 4, unit=unit, column=column, currency="€" if "€" in unit else None)
    likeliest = likeliest_target(targets_of(WINDY), found)
    assert (likeliest and likeliest.name) == target


def test_a_new_plant_has_its_kind_and_its_capacity_follows_a_higher_peak():
    first = series(None, 4, unit="MW", column="Value", source="pv.csv, column Value")
    case, _ = place(DATED, first, "renewables")
    assert (case.renewables[0].kind, case.renewables[0].capacity_mw) == ("solar", 103)
    target = likeliest_target(targets_of(case.to_dict()), first).name
    case, said = place(case.to_dict(), TimeSeries([1] * 4, [0, 150, 9, 0]), target)
    assert [(plant.capacity_mw, plant.forecast_mw[1]) for plant in case.renewables] == [(150, 150)]
    assert "raised from 103 MW to the series' peak, 150 MW" in said
    case, said = place(case.to_dict(), first, target)
    assert (case.renewables[0].capacity_mw, "raised" in said) == (150, False)


def test_keeping_the_peak_is_not_for_money():
    can = {target.name: target.can_keep_peak for target in targets_of(DATED)}
    assert [can[name] for name in ("loads", PRICE, "markets", "renewables")] == [True, *[False] * 3]
    for unit, target in (("", PRICE), ("€/MWh", "loads")):
        with pytest.raises(pshs.InputError, match="A price cannot be scaled"):
            place(DATED, series(None, 4, unit=unit), target, keep_peak=True)
    with pytest.raises(pshs.InputError, match="takes no exchange rate"):
        place(DATED, series(None, 4, unit="MW"), "loads", keep_peak=True, exchange_rate=2)


@pytest.mark.parametrize(
    ("periods", "count", "start", "loads", "prices"),
    [
        (None, 4, "2025-01-05T12:00", (30, 40, 10, 20), (100, 101, 102, 103)),
        ("case", 8, "2025-01-06T00:00", (10, 20, 30, 40), (102, 103, 104, 105)),
        ("patch", 2, "2025-01-05T00:00", (10, 20, 30, 40), (1, 2, 100, 101)),
        ("shared", 2, "2025-01-05T12:00", (30, 40), (100, 101)),
    ],
)
def test_an_undated_day_keeps_its_time_of_day(periods, count, start, loads, prices):
    day = UNDATED | {"period_hours": [6] * 4}
    case, said = place(day, series("2025-01-05 12:00", count, 6), periods=periods)
    assert (case.start, case.loads[0].p_mw, case.markets[0].price_per_mwh) == (start, loads, prices)
    assert "midnight" in said
