"""Edit a case, solve it, watch the results."""

import psutil
from playwright.sync_api import expect

from tests.build import case, unit
from tests.gated import Gate

CHARTS = {"front": "With storage", "dispatch": "Upper", "voltages": "Voltage"}


def test_first_visit_edit_cancel_and_reload(visit, tmp_path):
    user = visit(case="twelve-bus").settled()
    for text in ("13,746", "2.141", "Storage saves", "pandapower agrees", "between 60 and 98 MW"):
        user.sees(text)
    before = {chart: user.drawn(chart, name) for chart, name in CHARTS.items()}

    user.click("Settings")
    user.click("Solve small cases after each edit", "switch")
    user.click("Case", "link")
    user.type("demand", 0, "loads/0/p_mw", "75")
    user.sees("Stale")
    user.sees("13,746", ".tile.cost")
    user.click("Solve")
    for chart, name in CHARTS.items():
        assert user.drawn(chart, name, unlike=before[chart])
    user.settled().lacks("Stale")
    user.sees("+", ".tile.cost")

    user.open_file(Gate(tmp_path).holds(case([5], unit("A", 10))))
    user.sees("Solving", "#solve-status")
    user.click("Cancel")
    expect(user.page.locator("#solve-bar")).to_have_class("run cancelled")

    user.open_case("twelve-bus-24h")
    user.reload()
    user.click("Studio", "link")
    user.settled().sees("76.", ".tile.round-trip")
    assert len(user.drawn("dispatch", "Upper")) == 25


def test_errors_show_at_their_cell_and_keep_what_was_typed(visit):
    user = visit("case", case="twelve-bus")
    user.type("demand", 1, "loads/1/p_mw", "lots")
    user.sees("Load 3, Active load (period 2): must be a number, not 'lots'.")
    user.click("Units", "tab")
    user.type("thermal_units", 1, "p_min_mw", "400")
    user.sees("Thermal unit G4, Minimum power: 400 is above “Maximum power” (180).")
    user.reload()
    expect(user.page.locator(".cell-error")).to_have_text(["400"])
    user.click("Solve")
    user.sees("The case needs fixing first")
    user.click("Undo")
    user.click("Undo")
    user.lacks("Fix this to solve")
    user.settled()


def test_rows_can_be_added_and_removed(visit):
    user = visit("case", case="twelve-bus")
    user.click("Storage", "tab")
    user.click("Add plant")
    expect(user.cell("one_unit_pumping", 1, "name")).to_have_text("Plant 2")
    for row in (0, 1):
        user.cell("plants", row, "ag-Grid-SelectionColumn").locator("input").click()
    user.page.get_by_role("button", name="Delete selected").nth(1).click()
    user.sees("15,", ".tile.cost")
    assert user.case()["plants"] == []


def test_a_remedy_can_be_applied(visit):
    user = visit("case", case="ten-unit")
    user.type("demand", 11, "loads/0/p_mw", "1554")
    user.sees("Period 12 is 42 MW short.")
    user.sees("proved")
    user.page.get_by_role("button", name="Apply").first.click()
    expect(user.cell("demand", 11, "loads/0/p_mw")).to_have_text("1512")
    user.settled()
    user.click("Why", "link")
    user.sees("G1 is at its maximum output")
    user.sees("Spinning reserve")


def test_a_job_that_dies_says_so(visit, server, tmp_path):
    user = visit(case="twelve-bus").settled()
    user.open_file(Gate(tmp_path).holds(case([5], unit("A", 10))))
    user.sees("Solving", "#solve-status")
    for pid in server.solvers():
        psutil.Process(pid).kill()
    user.sees("process died", "#solve-status")
