import io
import zipfile

import openpyxl
import pytest

import pshs
from pshs.formats import sheets
from pshs.formats.cases import bundled_names, read_case, write_case
from tests.build import edited

AWKWARD = {
    "thermal_units.0.name": "=1+1",
    "loads.0.name": " 007.p_mw ",
    "loads.0.p_mw.0": 0.1 + 0.2,
    "thermal_units.1.fuel_points": [
        {"p_mw": 0, "cost_per_h": 1 / 3},
        {"p_mw": 200, "cost_per_h": 1e-7},
    ],
    "thermal_units.3.outage_periods": [2, 4],
    "network.secure": True,
    "description": "Zürich\n<b>ağ</b>",
    "pool": {},
}


def resaved(change):
    book = openpyxl.load_workbook(io.BytesIO(write_case(pshs.load_case("twelve-bus"), "a.xlsx")[0]))
    change(book)
    book.save(file := io.BytesIO())
    return read_case(file.getvalue(), "a.xlsx")


@pytest.mark.parametrize(
    "case",
    [*map(pshs.load_case, bundled_names()), edited("twelve-bus", AWKWARD)],
    ids=lambda c: c.name,
)
@pytest.mark.parametrize("name", ["case.xlsx", "case.json"])
def test_the_round_trip_is_lossless(case, name):
    assert read_case(write_case(case, name)[0], name).case == case


def test_a_workbook_as_people_edit_it(twelve_bus):
    def change(book):
        book["buses"]["A2"], book["buses"]["B3"], book["loads"]["A1"] = 1, "0,9", " NAME "
        book["plants"].insert_rows(1, 2)
        book["plants"]["A1"] = "Our plants"
        book.create_sheet("Read me")["A1"] = "hello"

    imported = resaved(change)
    assert imported.case == twelve_bus
    assert "“read me” was not read" in imported.notes[0]


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("series", "C3", None, r"Load 2, p_mw \(no. 2\): is empty"),
        ("series", "C1", "loads.Lod 2.p_mw", "names no series"),
        ("buses", "B1", "vmin", "Sheet buses, vmin: is not a known column"),
        ("buses", "B3", "=0.9", "a formula has no saved result"),
    ],
)
def test_mistakes_are_named(sheet, cell, value, message):
    with pytest.raises(pshs.InputError, match=message):
        resaved(lambda book: book[sheet].__setitem__(cell, value))


def test_limits(monkeypatch):
    with zipfile.ZipFile(
        file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("sheet", bytes(sheets.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(pshs.InputError, match="unpacks to more than"):
        read_case(file.getvalue(), "a.xlsx")
    with pytest.raises(pshs.InputError, match="larger than the limit of 50 MB"):
        read_case(bytes(50_000_001), "a.m")
    with pytest.raises(pshs.InputError, match="period_hours: has more than the limit of 40,000"):
        pshs.load_case({"period_hours": [1] * 40_001})
    monkeypatch.setattr(sheets, "MAX_CELLS", 100)
    with pytest.raises(pshs.InputError, match="limit of 100 cells"):
        resaved(lambda book: None)


def test_csv_never_holds_a_formula():
    assert (
        sheets.csv_bytes([["=1+1", " @x", -1.5, "a"]]).decode("utf-8-sig")
        == "'=1+1,' @x,-1.5,a\r\n"
    )
