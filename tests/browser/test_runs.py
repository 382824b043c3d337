"""Runs that outlive their tab, and tabs that are duplicated."""

import json

from playwright.sync_api import expect

from tests.gated import Gate
from tests.jobs.visits import large


def test_a_long_run_is_found_again_stopped_and_continued(visit, tmp_path):
    user, gate = visit(), Gate(tmp_path)
    user.set_settings(time_limit=1200)
    user.open_file(gate.holds(large(6), with_schedule=True))
    user.sees("24,000", ".tile.cost")
    closed = user.page
    user.new_tab("runs")
    closed.close()
    row = user.page.locator("table.runs tbody tr", has_text="24,000 $")
    row.get_by_role("button", name="Stop and keep").click()
    expect(row).to_contain_text("The best schedule so far is kept")
    gate.open()
    row.get_by_role("button", name="Continue for longer").click()
    user.settled().sees("24,000", ".tile.cost")
    user.lacks("was stopped")


def test_a_duplicated_tab_has_a_workspace_of_its_own(visit):
    user = visit().settled()
    original = user.page
    # A window that a page opens gets a copy of its sessionStorage, as a duplicated tab does.
    with original.context.expect_page() as opened:
        original.evaluate("window.open(location.href)")
    user.watch(opened.value).settled().open_case("ten-bus")
    user.settled()
    user.page = original
    assert (
        json.loads(user.download("Results (JSON)").path().read_text())["case"] == "twelve-bus-day"
    )
    original.reload()
    expect(original.locator("#case-name")).to_have_text("twelve-bus-day")
