"""What-if, editing, comparing, sweeping and sharing."""

import csv
import io

import openpyxl
import pytest
from playwright.sync_api import expect

import pshs
from tests.formats.test_matpower import SMALL
from tests.servers import Server, wait_until


def test_sliders_re_solve_with_a_ghost_and_the_last_move_wins(visit):
    user = visit(case="twelve-bus").settled()
    before = user.drawn("dispatch", "Upper")
    user.slide("Round-trip efficiency", "ArrowLeft")
    assert user.drawn("dispatch", "Before") == before
    user.settled().sees("+", ".tile.cost")
    for _ in range(4):
        user.slide("Peak load", "ArrowLeft")
    user.sees("660 MW", ".knob-load")
    wait_until(lambda: max(user.drawn("dispatch", "Load")) == pytest.approx(660))
    user.settled()
    expected = pshs.solve(pshs.load_case(user.case()))
    user.sees(f"{expected.cost:,.0f}", ".tile.cost")
    user.click("Reset")
    user.sees("700 MW", ".knob-load")
    user.sees("13,746", ".tile.cost")
    user.page.keyboard.press("Control+z")
    user.sees("660 MW", ".knob-load")


def test_paste_periods_and_curve_preview(visit):
    user = visit("case", case="twelve-bus")
    user.paste("demand", 0, "loads/0/p_mw", "21,5\t51\r\n81\t111,25\r\n")
    expect(user.cell("demand", 1, "loads/1/p_mw")).to_have_text("111.25")
    assert [load["p_mw"][:2] for load in user.case()["loads"][:2]] == [[21.5, 81], [51, 111.25]]
    user.page.get_by_label("Periods").fill("3")
    user.click("Change periods")
    expect(user.cell("demand", 0, "period_hours")).to_have_text("8")
    user.click("Undo")
    expect(user.cell("demand", 0, "period_hours")).to_have_text("4")
    user.click("Redo")
    expect(user.cell("demand", 0, "loads/0/p_mw")).to_have_text("51.25")
    user.click("Units", "tab")
    before = user.drawn("sheet", "G1")
    user.type("fuel_cost", 0, "fuel/linear", "1,5")
    assert user.drawn("sheet", "G1", unlike=before)[0] == pytest.approx(before[0] + 50)
    user.page.locator('[data-table="fuel_cost"] .ag-header-cell[col-id="fuel/linear"]').hover()
    user.sees("Coefficient of P.")


def test_a_new_case_from_the_form(visit):
    user = visit("new")
    user.page.get_by_label("Peak load (MW)").fill("500")
    user.click("Create the case")
    user.settled().sees("500 MW", ".knob-load")
    user.sees("78.0", ".tile.round-trip")


def test_network_view(visit):
    user = visit("network", case="twelve-bus")
    user.sees("Period 1: 0–4 h")
    user.click("Play")
    user.sees("Period 3: 8–12 h")
    user.click("Pause")
    before = user.drawn("bus-voltage", "Voltage")
    user.page.locator("#diagram .trace").last.locator(".point").first.click(force=True)
    assert set(user.drawn("bus-voltage", "Voltage", unlike=before)) == {1.05}
    user.choose("Buses show", "Price")
    user.sees("Price (R/MWh)", "#diagram")
    user.click("Check every outage")
    user.sees("Of 150 line outages by period")
    with user.page.expect_download() as started:
        user.click("Export this period")
    assert "mpc.branch" in started.value.path().read_text()


def test_compare(visit):
    user = visit(case="twelve-bus").settled()
    for name in ("first", "second"):
        user.turn_to("runs/compare").page.get_by_label("Name the current result").fill(name)
        user.click("Keep")
        user.sees(name)
        if name == "first":
            user.turn_to("").settled().slide("Weight on cost", "End")
            user.sees("13,735", ".tile.cost")
            user.settled()
    user.sees("weight\t0.5\t1")
    user.sees("−11.4")


def test_sweep_as_a_map_and_as_a_curve(visit):
    user = visit("sweeps", case="twelve-bus")
    for side in ("X axis", "Y axis"):
        user.page.get_by_label(f"{side} steps").fill("2")
    user.click("Sweep")
    grid = wait_until(
        lambda: (z := user.drawn("sweep", "Sweep")) and all(None not in row for row in z) and z
    )
    assert grid[1][1] > grid[1][0] > 0
    user.choose("Y axis", "None: draw a curve")
    user.choose("Show", "Cost")
    user.click("Sweep")
    assert len(user.drawn("sweep", "Cost (R)")) == 2


def test_a_link_reopens_case_and_view_after_a_restart(visit, tmp_path):
    with Server(tmp_path) as first:
        user = visit("case", at=first, case="twelve-bus")
        user.type("demand", 0, "loads/0/p_mw", "33")
        user.sees("(edited)", "#case-name")
        user.click("Network", "link")
        user.sees("Period 1")
        user.slide("Period", "End")
        user.sees("Period 6")
        link = user.share()
        case = user.case()
        user.page.close()
    with Server(tmp_path, first.port) as second:
        other = visit(link, at=second)
        other.sees("Period 6: 20–24 h")
        assert other.case() == case
        assert "link" not in other.page.url
        other.page.close()


def test_a_bad_link_is_explained(visit):
    user = visit("?link=abc")
    user.sees("cut short")
    for link, message in (("a" * 3000, "too long"), ("a" * 32, "no such link")):
        user.go(f"?link={link}").sees(message)
    user.settled()


def test_names_stay_text_everywhere(visit, tmp_path):
    names = ["<img src=x onerror=alert(1)>", "=1+1"]
    user = visit("case", case="twelve-bus")
    user.click("Units", "tab")
    for row, name in enumerate(names):
        user.type("thermal_units", row, "name", name)
        expect(user.cell("fuel_cost", row, "name")).to_have_text(name)
    for name in names:
        user.sees(name, "#dispatch")
    user.settled()
    sheet = openpyxl.load_workbook(
        io.BytesIO(user.download("Case (workbook)").path().read_bytes())
    )["thermal_units"]
    assert [(sheet.cell(row, 1).value, sheet.cell(row, 1).data_type) for row in (2, 3)] == [
        (n, "s") for n in names
    ]
    book = openpyxl.load_workbook(
        io.BytesIO(user.download("Results (workbook)").path().read_bytes())
    )
    assert {cell.data_type for cell in book["thermal_units"][1]} == {"s"}
    header, *rows = csv.reader(
        user.download("Results (CSV)").path().read_text("utf-8-sig").splitlines()
    )
    assert (len(rows), "thermal_units.=1+1.p_mw" in header) == (6, True)
    user.page.locator("#dispatch").hover()
    with user.page.expect_download() as started:
        user.page.locator("#dispatch .modebar-btn").first.click()
    assert started.value.path().read_bytes().startswith(b"\x89PNG")
    user.download("Report (one HTML file)").save_as(tmp_path / "report.html")
    for path in ("network", "why"):
        user.turn_to(path).sees(names[0])
    user.page.goto((tmp_path / "report.html").as_uri())
    user.sees(names[0], "#chart-1")
    expect(user.page.locator("img")).to_have_count(0)


def test_import_a_network_and_a_series(visit):
    user = visit("new")
    user.upload("case", "broken.m", SMALL + "mpc = ext2int(mpc);")
    user.sees("was not opened")
    user.sees("twelve-bus-day", "#case-name")
    user.upload("case", "small.m", SMALL)
    user.sees("out of service: lines")
    user.click("Apply a daily load shape")
    user.sees("24 hours of a synthetic weekday")
    user.click("Add a plant")
    user.sees("The plant is added")
    user.upload(
        "series",
        "load.csv",
        "Time;Load [MW]\n" + "".join(f"03/04/2025 0{h}:00;{60 + 20 * h},5\n" for h in range(3)),
    )
    user.sees("may be 3 April 2025 or 4 March 2025")
    user.choose("Date order", "Day first")
    user.sees("3 periods, 3 h from 2025-04-03")
    user.click("Put it in the case")
    user.sees("The series is in the case")
    user.click("Studio", "link")
    user.settled()
    assert user.drawn("dispatch", "Load")[1:4] == pytest.approx([60.5, 80.5, 100.5])
