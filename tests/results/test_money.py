"""Prices, water values and savings are the same money everywhere, whatever the weight."""

import csv
import io

import openpyxl
import pytest

import pshs
from pshs.formats.results import to_csv, to_workbook
from pshs.presenters.why import every_series
from pshs.results.schema import Result
from tests.build import case, plant, reservoir, solved, unit


def system(weight):
    """Its second hour's price is 50 $ of fuel, and 100 kg at 0.1 $ if the weight is a half."""
    units = unit("A", 10, emission={"linear": 10}), unit("B", 50, emission={"linear": 100})
    storage = {"plants": [plant(generate={"p_max_mw": 20})], "reservoirs": [reservoir()]}
    return case([50, 150], *units, **storage, weight=weight, emission_price_per_kg=0.1)


@pytest.mark.parametrize(("weight", "price"), [(1, 50), (0.5, 60), (0.25, 80)])
def test_every_file_and_table_gives_the_price_in_money(weight, price):
    problem = system(weight)
    result = solved(problem)
    bus, water = result.to_dict()["buses"]["system"], result.to_dict()["reservoirs"]["U"]
    assert bus["price_per_mwh"][1] == pytest.approx(weight * price, rel=1e-4)
    rows = list(csv.DictReader(io.StringIO(to_csv(problem, result).decode("utf-8-sig"))))
    sheet = list(openpyxl.load_workbook(io.BytesIO(to_workbook(problem, result)))["buses"].values)
    (on_page,) = (each for each in every_series(problem, result) if "Price" in each.quantity)
    found = [
        bus["money_price_per_mwh"][1],
        water["money_water_value"][1],  # A unit of water gives one MWh.
        float(rows[1]["buses.system.price_per_mwh"]),
        float(rows[1]["reservoirs.U.water_value"]),
        sheet[2][sheet[0].index("system.price_per_mwh")],
        on_page.values[1],
    ]
    assert found == pytest.approx([price] * len(found), rel=1e-4)


def pump_limit(result):
    return next(limit for limit in result.binding_limits if limit.item == "P")


def test_a_limit_saves_what_the_prices_imply():
    limit = pump_limit(solved(system(0.5)))
    assert limit.money_saving == pytest.approx(0.1 * (0.8 * 60 - 11), rel=1e-3)
    assert limit.sentence.endswith("would save about 3.7 $.")


def test_a_stored_result_gets_its_savings_in_money():
    stored = solved(system(0.5)).to_dict()
    for limit in stored["binding_limits"]:
        del limit["money_saving"]
        limit["sentence"] = limit["sentence"].replace("3.7 $", "1.85 $")
    assert pump_limit(Result.model_validate(stored)).sentence.endswith("about 3.7 $.")


def test_at_weight_0_there_is_no_money_and_a_saving_is_emission():
    problem = system(0)
    result = pshs.solve(problem)
    assert "money_price_per_mwh" not in result.to_dict()["buses"]["system"]
    assert b"price" not in to_csv(problem, result)
    assert pump_limit(result).sentence.endswith("about 7 kg of emission.")
