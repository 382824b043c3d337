"""One schedule has the same numbers on every page, in every file and behind its link."""

import csv
import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.truths import Truths, studio_figures
from tests.build import case, plant, reservoir, unit
from tests.servers import wait_until

CHARTS = {"front": "With storage", "dispatch": "High Lake", "voltages": "Voltage"}


def test_edit_watch_pick_and_find_the_same_numbers_everywhere(visit, server):
    user = visit("case").traced()
    truths = Truths(user, server)
    before = {chart: user.drawn(chart, name) for chart, name in CHARTS.items()}
    for tab, table, row, column, text in (
        ("Loads", "demand", 2, "loads/0/p_mw", "70"),
        ("Units", "fuel_cost", 0, "fuel/linear", "27,5"),
        ("Storage", "reservoirs", 0, "volume_max", "400"),
    ):
        user.click(tab, "tab")
        user.type(table, row, column, text)
        truths.check()
    for chart, name in CHARTS.items():
        assert user.drawn(chart, name, unlike=before[chart])
    assert max(user.drawn("dispatch", "High Lake")) == pytest.approx(400)

    user.turn_to("").traced()
    cleanest = 1000 * max(user.drawn("front", "With storage"))
    user.page.locator("#front .scatterlayer .trace").nth(1).locator(".point").first.click(
        force=True
    )
    user.sees("Emission cap", "#cap")
    for path in ("network", "why", "market", ""):
        user.turn_to(path)
        truths.check()
    result, figures = truths.result, studio_figures(user)
    assert result["net_cost"] == pytest.approx(cleanest, rel=1e-3)

    report = user.download("Report (one HTML file)").path().read_text("utf-8").split("<body>")[1]
    assert f"<b>{figures[0].split()[0]}</b>" in report
    assert re.search(r"\bcap\b", report.split("<section>")[0])
    user.turn_to("runs/compare").click("Keep")
    expect(user.page.locator(".mantine-Pill-root")).to_have_count(1)
    user.click("Undo")
    user.click("Open the first")
    user.sees("Emission cap", "#cap")
    for visitor in (user.settled(), visit(user.share()).settled()):
        assert (studio_figures(visitor), visitor.result()["plants"]) == (figures, result["plants"])


def test_a_price_is_the_same_on_screen_and_in_each_file(visit):
    user, key = visit("network"), "buses.6.price_per_mwh"
    on_screen = user.drawn("bus-price", "Price")[19]
    rows = csv.DictReader(user.download("Results (CSV)").path().read_text("utf-8-sig").splitlines())
    content = io.BytesIO(user.download("Results (workbook)").path().read_bytes())
    header, *cells = openpyxl.load_workbook(content)["buses"].values
    in_files = [
        float(list(rows)[19][key]),
        cells[19][header.index(key.removeprefix("buses."))],
        user.result()["buses"]["6"]["money_price_per_mwh"][19],
    ]
    assert [on_screen, *in_files] == pytest.approx([151.05] * 4, abs=0.05)


def test_a_case_that_needs_its_plant_keeps_its_studio_link_and_report(visit):
    user = visit().settled()
    peak = user.page.get_by_role("slider", name="Peak load")
    for _ in range(9):
        peak.press("ArrowRight")
    user.sees("787 MW", ".knob-load")
    user.sees("no schedule without it", ".tile.saving")
    user.traced().reload()
    for visitor in (user, visit(user.share())):
        assert len(visitor.settled().drawn("front", "With storage")) > 2
    assert "Verified" in user.download("Report (one HTML file)").path().read_text("utf-8")


def test_with_two_plants_a_slider_says_which_it_moves(visit):
    plants = [plant(name="East"), plant(name="West", upper="V", pump={"flow": {"linear": 0.95}})]
    lakes = [reservoir(), reservoir("V", volume_max=4)]
    user = visit("new").open_file(
        case([50, 150], unit("A", 10), unit("B", 50), plants=plants, reservoirs=lakes)
    )
    user.settled().sees("80 %", ".knob-efficiency")
    user.slide("Round-trip efficiency", "End")
    user.sees("100 %", ".knob-efficiency")
    user.choose("Round-trip efficiency: which plant", "West")
    user.sees("95 %", ".knob-efficiency")
    user.slide("Round-trip efficiency", "ArrowLeft")
    user.sees("94 %", ".knob-efficiency")
    shares = [each["pump"]["flow"]["linear"] for each in user.case()["plants"]]
    assert shares == pytest.approx([1, 0.94])
    user.settled().choose("Show one reservoir", "V")
    wait_until(lambda: "U" not in user.traces("dispatch"))
    assert max(user.drawn("dispatch", "V")) == pytest.approx(4)
