"""The RTS-GMLC layout of tables, as a folder or a zip."""

import csv
import io
import json
import re
from datetime import date

import pytest
from pytest import approx

import pshs
from pshs.cli import main
from pshs.formats.cases import read_case
from pshs.formats.days import chosen_days
from pshs.formats.rts_gmlc import files
from pshs.physics.curves import evaluate
from tests.formats.rts_tables import TABLES
from tests.formats.test_archive import zipped

KG_PER_LB = 0.45359237


def opened(tables=TABLES, first="2020-07-06", last=None):
    return read_case(zipped(tables), "three.zip", chosen_days(first, last))


@pytest.fixture
def folder(tmp_path):
    for path, text in TABLES.items():
        file = tmp_path / "three" / "RTS_Data" / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    return tmp_path / "three"


def test_the_network_and_its_loads():
    case = opened().case
    assert (case.name, case.start) == ("three 2020-07-06", "2020-07-06T00:00")
    assert case.period_hours == (6, 6, 6, 6)
    assert [(bus.x, bus.y, bus.reference, bus.shunt_b_mvar) for bus in case.network.buses] == [
        (-113.5, 33.5, True, 0),
        (-114, 33.25, False, -5),
        (-115, 34, False, 0),
    ]
    assert [
        (b.name, b.s_max_mva, b.emergency_max_mw, b.tap_ratio) for b in case.network.branches
    ] == [
        ("A1", 175, 200, 1),
        ("A2", 400, None, 1.015),
    ]
    (link,) = case.network.links
    assert (link.name, link.p_max_mw, link.loss_share) == ("DC1", 20, approx(0.1 / 20))  # 100 A
    assert [load.p_mw for load in case.loads] == [
        (48, 51, 54, 57),
        (16, 17, 18, 19),
        (20, 40, 60, 80),
    ]
    assert case.loads[0].q_mvar == approx([9.6, 10.2, 10.8, 11.4])


def test_heat_rates_become_costs_and_emission():
    steam, turbine, condenser = opened().case.thermal_units
    heats = {40: 40 * 12, 60: 480 + 20 * 8, 120: 640 + 60 * 9}
    assert {point.p_mw: point.cost_per_h for point in steam.fuel_points} == {
        mw: 2 * heat + mw for mw, heat in heats.items()
    }
    for mw, heat in heats.items():
        assert evaluate(steam.emission, mw) == approx(heat * 200 * KG_PER_LB, rel=0.01)
    assert evaluate(turbine.emission, 30) == approx(300 * 100 * KG_PER_LB)
    assert [(step.after_off_h, step.cost) for step in steam.start_costs] == [
        (0, 650),
        (10, 850),
        (12, 1050),
    ]
    assert [step.cost for step in turbine.start_costs] == [135]  # cold by the time it may start
    assert (steam.group, steam.ramp_up_mw_per_h, steam.min_up_h) == ("Coal", 120, 8)
    assert (condenser.p_max_mw, condenser.q_max_mvar, condenser.must_run) == (0, 50, True)


def test_farms_stores_and_reserves():
    case = opened().case
    assert [(farm.group, farm.forecast_mw, farm.min_mw) for farm in case.renewables] == [
        ("Wind", (2.5, 5, 7.5, 10), 0),
        ("Hydro", (6,) * 4, (6,) * 4),
    ]
    assert [(r.name, r.volume_max, r.volume_start, r.inflow) for r in case.reservoirs] == [
        ("Salt", 120, 0, (0, 0, 12.5, 0)),
        ("Cells", 60, 30, None),
    ]
    mirrors, battery = case.plants
    assert (mirrors.upper, mirrors.pump, mirrors.generate.start_cost) == ("Salt", None, 100)
    assert (battery.pump.p_max_mw, battery.pump.flow.linear) == (12, 0.85)
    assert (case.reserve_mw, case.reserve_down_mw) == ((4, 5, 6, 7), (4, 3, 2, 1))
    assert case.reserve_response_h == approx(1 / 3)


def test_what_is_left_out_is_listed():
    notes = " ".join(opened().notes)
    for listed in (
        "not those of: REAL_TIME",
        "the series: Fuel Price $/MMBTU of Steam",
        "stores are not represented: River",
        "Empty cells",
        "Spin, Flex and Reg_Down",
        "fitted",
        "in gen.csv, and so not used: Non Fuel Shutdown Cost $.",
    ):
        assert listed in notes


def test_days_are_chosen():
    unasked = opened(first=None)
    assert unasked.case.start == "2020-07-05T00:00"
    assert "The series cover 2020-07-05 to 2020-07-07" in unasked.notes[0]
    assert opened(last="2020-07-07").case.reserve_down_mw == (4, 3, 2, 1, 2, 2, 2, 2)
    for first, last, message in (
        ("2020-07-07", "2020-07-08", "cover 2020-07-05 to 2020-07-07, and so not 2020-07-07 to"),
        ("2020-07-07", "2020-07-06", "is before the first"),
        ("6/7/2020", None, "write 2020-06-07 or 2020-07-06"),
    ):
        with pytest.raises(pshs.InputError, match=message):
            opened(first=first, last=last)
    with pytest.raises(pshs.InputError, match="only from RTS-GMLC tables"):
        pshs.load_case("twelve-bus", first_day="2020-07-06")


@pytest.mark.parametrize("inner", ["", "RTS_Data", "RTS_Data/SourceData"])
def test_any_folder_around_the_tables_will_do(folder, inner):
    case, zipped_case = pshs.load_case(folder / inner, first_day=date(2020, 7, 6)), opened().case
    labels = {"name": "", "source": ""}
    assert case.to_dict() | labels == zipped_case.to_dict() | labels


def test_a_day_solves_from_the_command_line(folder, capsys):
    assert main(["solve", str(folder), "--first-day", "2020-07-06", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["period_starts"][1].startswith("2020-07-06T06:00")


def with_semicolons(text):
    file = io.StringIO()
    rows = csv.reader(text.splitlines())
    cells = [[re.sub(r"^(-?\d+)\.", r"\1,", cell) for cell in row] for row in rows]
    csv.writer(file, delimiter=";").writerows(cells)
    return file.getvalue()


@pytest.mark.parametrize(
    "variant",
    [
        with_semicolons,
        lambda text: text.replace("MW Shunt G", "mw_shunt_g").replace(
            "Period,1,2", "Period,1.0,2.0"
        ),
        lambda text: text.replace("\n", ",,\r\n").encode("utf-8-sig"),
        lambda text: f"Saved again\n\n{text}\n,,\n".encode("utf-16"),
    ],
)
def test_saved_another_way(variant):
    assert opened({path: variant(text) for path, text in TABLES.items()}).case == opened().case


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Steam,1,Coal,Coal,120", "Steam,1,Coal,Coal,x", "gen.csv, line 2, PMax MW: 'x' is not a"),
        ("Steam,1,", "Steam,8,", "Steam, bus: there is no bus named '8'"),
        ("Cont Rating", "Rating", "branch.csv has no column “Cont Rating”"),
        ("0.04,175,", "0.04,", "branch.csv, line 2: has 8 cells, not 9"),
        ("2020,7,6,2,2\n", "", "spin.csv, line 7, Period: period 2 of 2020-07-06 is missing"),
        ("2020,7,6,4,4\n", "", "spin.csv has 3 periods on 2020-07-06, not 4"),
        ("2020,7,6,4,3,2,1\n", "", "down.csv has no row for 2020-07-06"),
        ("2020,7,7,2,2,2,2", "2020,7,32,2,2,2,2", "2020-7-32 is no date"),
        ("Battery,Cells", "Other,Cells", "Battery needs a head store in storage.csv"),
        ("Reserves/spin.csv", "spin.csv", "three.zip has no ../timeseries_data_files/spin.csv"),
    ],
    ids=range(10),
)
def test_refusals(old, new, message):
    with pytest.raises(pshs.InputError, match=re.escape(message)):
        opened({path: text.replace(old, new) for path, text in TABLES.items()})


def test_a_zip_holds_one_system_within_the_limits(monkeypatch):
    with pytest.raises(pshs.InputError, match=r"no folder with bus\.csv"):
        opened({"load.csv": "1"})
    with pytest.raises(pshs.InputError, match="several systems"):
        opened({f"{top}/{path}": text for top in "ab" for path, text in TABLES.items()})
    with pytest.raises(pshs.InputError, match="a path that leads out of it"):
        opened(TABLES | {"../a.csv": ""})
    monkeypatch.setattr(files, "MAX_CELLS", 400)
    with pytest.raises(pshs.InputError, match="more than the limit of 6,000,000 cells"):
        opened()


def test_a_pointer_cannot_lead_out_of_the_folder(folder):
    inside = "timeseries_data_files/Reserves/spin.csv"
    outside = (folder / "RTS_Data" / inside).rename(folder.parent / "spin.csv")
    pointers = folder / "RTS_Data/SourceData/timeseries_pointers.csv"
    for path in ("../../../spin.csv", str(outside)):
        text = TABLES["SourceData/timeseries_pointers.csv"]
        pointers.write_text(text.replace(f"../{inside}", path))
        with pytest.raises(pshs.InputError, match=r"has no .*spin\.csv"):
            pshs.load_case(folder)
