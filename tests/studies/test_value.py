"""What a plant is worth at given prices, and the files that say so."""

import io
import json
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pshs
from pshs.case.time_series import TimeSeries
from pshs.cli import main
from pshs.presenters import value_files
from pshs.presenters.figures import value as figures
from pshs.presenters.value import inputs
from pshs.studies.value import valuation

# 100 MW for two hours buys 200 MWh at 10, and sells 160 MWh: 100 at 90, and 60 at 80.
PRICES, PLANT = [10, 10, 90, 80], {"power_mw": 100, "storage_hours": 4, "efficiency": 0.8}


def price_file(folder, **columns):
    rows = [",".join(["Time", *columns])]
    for hour, cells in enumerate(zip(*columns.values(), strict=True)):
        moment = datetime(2024, 1, 31, 22) + timedelta(hours=hour)
        rows.append(",".join([f"{moment:%Y-%m-%d %H:%M}", *map(str, cells)]))
    (folder / "prices.csv").write_text("\n".join(rows), "utf-8")
    return folder / "prices.csv"


def autumn(period_h=1.0, **fields):
    """From a Friday to a Tuesday, with a Sunday of 25 hours."""
    count = round((5 * 24 + 1) / period_h)
    values = np.random.default_rng(0).normal(50, 40, count).round(2).tolist()
    zone = {"start": "2024-10-25 00:00", "timezone": "Europe/Berlin"}
    return TimeSeries([period_h] * count, values, "€/MWh", currency="€", **zone, **fields)


def test_the_accounts_of_one_cycle():
    found = pshs.value(PRICES, **PLANT)
    assert (found.sales, found.purchases, found.profit) == (13_800, 2000, 11_800)
    assert (found.selling_price, found.buying_price) == (13_800 / 160, 10)
    assert found.cycles == 160 / 400
    assert found.profit_per_kw_year == pytest.approx(11_800 / 100_000 * 8760 / 4)
    assert "multiplied by 8,760 h / 4 h = 2,190" in found.warnings[-1]
    assert pshs.verify(found.case, found.result) == []


def test_fees_wear_and_starts_come_off_the_profit():
    costs = {"grid_fee_per_mwh": 2, "wear_per_mwh": 1, "start_cost": 50, "least_share": 0.5}
    found = pshs.value(PRICES, **PLANT, **costs)
    assert (found.grid_fees, found.wear, found.start_costs) == (400, 160, 100)
    assert found.profit == found.days[0].profit == 11_800 - 660


def test_reserve_is_paid_as_far_as_water_backs_it():
    # The store is half full, with 200 MWh: 50 MW for four hours, at 3 for one hour.
    found = pshs.value([0], **PLANT, reserve_price=3, reserve_duration_h=4)
    assert found.profit == found.reserve == 150


@pytest.mark.parametrize("period_h", [1.0, 0.25])
def test_local_days_add_up_through_a_clock_change(period_h):
    found = pshs.value(autumn(period_h), 100, 6, fixed_speed=True, reserve_down_price=2)
    for accounts in (found, found.day_ahead):
        assert [day.date for day in accounts.days] == [f"2024-10-{n}" for n in range(25, 30)]
        assert sum(day.profit for day in accounts.days) == pytest.approx(accounts.profit)
        assert accounts.months == {"2024-10": pytest.approx(accounts.profit)}
    assert found.day_ahead.profit < found.profit


def test_a_heat_map_follows_the_clock():
    found = pshs.value(autumn(), 100, 6, day_ahead=False)
    prices, (cells, step_h) = (
        found.prices.values,
        figures.by_day_and_time(found.case, found.prices.values),
    )
    assert (cells.shape, step_h) == ((24, 5), 1)
    assert cells[2, 2] == pytest.approx((prices[50] + prices[51]) / 2)  # 02:00 comes twice.
    assert cells[0, 3] == prices[73]


def test_weeks_begin_on_monday_unless_there_is_only_one():
    prices = TimeSeries([24.0] * 11, list(range(11)), start="2024-10-25 00:00")
    found = pshs.value(prices, 100, 6, day_ahead=False)
    weeks = {"0": "25 Oct – 27 Oct 2024", "3": "28 Oct – 3 Nov 2024", "10": "4 Nov 2024"}
    assert figures.weeks(found.case) == weeks
    assert figures.week_of(found.case, "2024-10-29") == "3"
    assert figures.week(found, "3")["data"][0]["y"][:-1] == prices.values[3:10]
    assert list(figures.weeks(pshs.value(autumn(), 100, 6, day_ahead=False).case)) == ["0"]


def test_a_large_plant_meets_no_cap_in_the_bundled_case():
    case = pshs.load_case("arbitrage")
    small, large = pshs.sweep(case, ("plant", 300, 1000, 2), gap=0.01).points
    assert large.saving > 1.2 * small.saving


def test_the_command_takes_the_currency_and_the_dates_from_the_file(tmp_path, capsys):
    file = price_file(tmp_path, **{"Load (MW)": [1] * 4, "Spot (€/MWh)": PRICES})
    plant = ["--power", "100", "--hours", "4", "--efficiency", "0.8"]
    assert main(["value", str(file), "--column", "Spot", *plant, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["currency"], found["profit"], found["cycles"]) == ("€", 11_800, 0.4)
    assert found["days"] == [
        {"date": "2024-01-31", "profit": -2000},
        {"date": "2024-02-01", "profit": 13_800},
    ]
    costs = ["--cost-per-kw", "900", "--cost-per-kwh", "30", "--out", str(tmp_path / "v.xlsx")]
    assert main(["value", str(file), "--column", "Spot", *plant, *costs]) == 0
    assert "11,800" in capsys.readouterr().out
    assert "Size" in openpyxl.load_workbook(tmp_path / "v.xlsx").sheetnames


def test_a_file_gives_its_prices_and_its_reserve_prices(tmp_path):
    columns = {"Load (MW)": [900] * 2, "Spot (€/MWh)": [0, 0], "Up (€/MW)": [3, 4]}
    found = pshs.value(price_file(tmp_path, **columns), 100, 4, reserve_price="Up", currency="$")
    assert found.reserve == 700
    assert found.currency == "€"
    assert "You gave the currency $, but the prices are in €" in found.warnings[0]


@pytest.mark.parametrize("title", ["Total (MW)", "Demand", "Netzlast [MWh]"])
def test_a_load_as_prices_gets_a_question(tmp_path, title):
    file = price_file(tmp_path, **{title: [900, 950], "Spot (€/MWh)": [1, 2]})
    with pytest.raises(pshs.InputError, match=r"really a price\?.* Did you mean “Spot \(€/MWh\)”"):
        pshs.value(file, 100, 4, column=title)


@pytest.mark.parametrize(
    ("given", "question"),
    [
        ({"efficiency": 78}, r"efficiency: .* did you mean 0\.78\?"),
        ({"least_share": 40}, r"did you mean 0\.4\?"),
        ({"cost_per_kw": 9, "cost_per_kwh": 1, "discount_rate": 7}, r"did you mean 0\.07\?"),
        ({"cost_per_kw": 9}, "cost_per_kwh: is missing"),
        ({"power_mw": -1}, "power_mw: must be"),
        ({"reserve_price": [1, 2]}, "reserve_price"),
        ({"column": "Spot"}, "only for prices that are read from a file"),
    ],
)
def test_nonsense_is_refused_by_name(given, question):
    with pytest.raises(pshs.InputError, match=question):
        pshs.value(PRICES, **PLANT | given)


@pytest.mark.parametrize(
    ("prices", "given", "question"),
    [
        ([41_000, 55_000], {}, "as a load in MW would"),
        ([0.04, 0.12], {}, "Are these prices per kWh?"),
        (PRICES, {"storage_hours": 800}, "800 MWh would be 8 h"),
        (PRICES, {"power_mw": 100_000}, "Is the power in kW?"),
        (PRICES, {"efficiency": 0.22}, "would be 78%"),
        (PRICES, {"start_cost": 5}, "can stay on at 0 MW"),
    ],
)
def test_a_likely_slip_is_answered_and_questioned(prices, given, question):
    assert question in pshs.value(prices, **PLANT | given).warnings[0]


def test_a_column_that_does_not_say_what_it_is_gets_a_question(tmp_path):
    found = pshs.value(price_file(tmp_path, Wind=PRICES), **PLANT)
    assert found.warnings[0].startswith("Is “Wind” a price?")
    assert found.currency == "¤"


def test_the_best_store_is_the_last_that_pays_for_its_hour():
    # It starts half full, so each hour of storage lets half an hour move. The hours gain 100, 60
    # and 20 a MWh, and there are 1,460 such spans a year: 73, 43.8 and 14.6 for each kWh of store.
    costs = {"cost_per_kw": 0, "cost_per_kwh": 30, "life_years": 1, "discount_rate": 0}
    size = pshs.value([0, 0, 0, 20, 60, 100], 1, 8, 1, **costs).to_dict()["size"]
    assert size["best_hours"] == 4
    assert size["npv"] == pytest.approx(180 * 1460 - 30 * 8000)


def test_the_files_hold_the_figures_and_the_source_as_text():
    source = "=<script>alert(1)</script>.csv"
    found = pshs.value(autumn(source=source), 100, 6)
    page = value_files.report(found).decode()
    assert f"{found.profit:,.0f}" in page
    assert "upper bound" in page
    assert "&lt;script&gt;alert(1)" in page
    assert "<script>alert(1)" not in page
    book = openpyxl.load_workbook(io.BytesIO(value_files.workbook(found)))
    assert (book["Assumptions"]["B2"].value, book["Assumptions"]["B2"].data_type) == (source, "s")
    for sheet in ("Days", "Months", "Schedule"):
        columns = {column[0]: column[1:] for column in book[sheet].iter_cols(values_only=True)}
        assert sum(columns["Perfect foresight profit (€)"]) == pytest.approx(found.profit)
        assert sum(columns["Day by day profit (€)"]) == pytest.approx(found.day_ahead.profit)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize("shaped", [pd.Series, lambda series: series.to_frame("Spot")])
def test_a_pandas_series_keeps_its_quarter_hours_and_its_dates(zone, shaped):
    times = pd.date_range("2025-03-30 00:00", periods=16, freq="15min", tz=zone)
    found = pshs.value(shaped(pd.Series(np.repeat(PRICES, 4), times)), **PLANT)
    assert found.days == [("2025-03-30", pytest.approx(11_800))]


@pytest.mark.parametrize("prices", [{1: 20, 2: 50}, {20, 50}, b"20,50", pd.DataFrame(PRICES), []])
def test_what_is_no_list_of_prices_is_refused(prices):
    with pytest.raises(pshs.InputError, match="a number for each hour"):
        pshs.value(prices, **PLANT)


def test_a_time_limit_that_allows_no_schedule_is_named(tmp_path, capsys):
    plant = [str(price_file(tmp_path, Price=PRICES)), "--power", "100", "--hours", "4"]
    assert main(["value", *plant, "--time-limit", "1e-9"]) != 0
    assert "before any schedule" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("plans", "missing"), [(1, "the day-by-day schedule and the best size"), (5, "the best size")]
)
def test_a_time_limit_keeps_what_is_finished_and_names_the_rest(monkeypatch, plans, missing):
    allowed = iter(range(plans))

    def check():
        if next(allowed, None) is None:
            raise TimeoutError

    monkeypatch.setattr(valuation, "within", lambda seconds: check)
    found = pshs.value(PRICES, **PLANT, cost_per_kw=900, cost_per_kwh=20)
    assert found.profit == pytest.approx(11_800)
    assert "size" not in found.to_dict()
    assert f"ended the work before {missing}." in value_files.report(found).decode()


def test_the_inputs_give_shares_in_percent():
    found = pshs.value([10, 50] * 12, 10, 1, least_share=0.3, cost_per_kw=9, cost_per_kwh=1)
    given = dict(inputs(found))
    titles = "Round-trip efficiency (%)", "Minimum load (%)", "Discount rate (%)"
    assert [given[title] for title in titles] == [78, 30, 6]
