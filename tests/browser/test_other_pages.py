"""The pages beside the Studio say only what is true of the case and the schedule on show."""

from playwright.sync_api import expect

from tests.build import case, edited, plant, trading, unit
from tests.gated import Gate
from tests.web.test_map import TWO_ISLANDS


def test_why_says_that_no_limit_binds_only_once_that_is_known(visit, tmp_path):
    gate, free = Gate(tmp_path), case([50], unit("A", 10))
    user = visit("new").open_file(gate.holds(free, with_schedule=True), "why")
    user.sees("The search is still running. The binding limits are ranked when it ends.")
    user.lacks("No limit is binding")
    gate.open()
    user.sees("No limit is binding in this schedule.")


def test_a_sweep_fits_its_case_and_goes_with_it(visit):
    capped = edited(trading([10, 50], plant()), {"markets.0.buy_max_mw": 8})
    user = visit("new").open_file(capped, "sweeps")
    user.choose("Y axis", "None: draw a curve")
    user.click("Sweep")
    user.sees("beyond a plant size of 11 MW. The main limit: Purchases from M are at their limit.")
    assert user.drawn("sweep", "Profit ($)")[-1] == 8 * (0.8 * 50 - 10)
    user.open_case("ten-bus")
    user.sees("press Sweep", "#sweep-body")
    across = user.page.get_by_label("X axis", exact=True).first
    expect(across).to_have_value("Peak load (MW)")
    across.click()
    offered = user.page.get_by_role("option")
    expect(offered).to_have_text(["Peak load (MW)", "Emission price (R/t)", "Weight on cost"])


def test_compare_sets_like_against_like(visit):
    user = visit("runs/compare")
    for name, cost in (("twelve-bus", "13,746"), ("ten-bus", "166.38")):
        user.open_case(name)
        user.turn_to("")
        user.settled().sees(cost, ".tile.cost")
        user.turn_to("runs/compare")
        user.click("Keep")
        expect(user.page.locator(".mantine-Pill-root").last).to_contain_text(name)
    user.sees("These runs cover 24 h and 1 h, so their totals are not compared.")
    row = user.page.get_by_role("region", name="Results").get_by_role("row").nth(2)
    expect(row).to_have_text("Cost13,746 R166.38 R")
    user.sees("121.9%")


def test_an_edited_case_is_shared_and_reported_as_edited(visit):
    user = visit(case="twelve-bus").settled()
    user.slide("Peak load", "ArrowLeft")
    expect(user.page.locator("#case-name")).to_have_text("twelve-bus (edited)")
    other = visit(user.share()).settled()
    expect(other.page.locator("#case-name")).to_have_text("twelve-bus (edited)")
    report = other.download("Report (one HTML file)").path().read_text("utf-8")
    assert "The bundled case twelve-bus, with changes to its loads." in report
    assert "Five thermal units" not in report


def test_lesson_3_draws_its_front(visit):
    user = visit("lessons")
    user.click("3. Cost against emission", "tab")
    user.sees("the trade-off curve bends")
    costs = user.drawn("lesson-body > :last-child > :last-child", "Trade-off curve")
    assert len(costs) > 10
    assert costs == sorted(costs, reverse=True)


def test_the_market_and_the_studio_agree_on_a_trading_plant(visit):
    user = visit("new").open_file(trading([10, 50], plant()), "market")
    user.sees("Profit\n300", "#market-headline")
    user.turn_to("")
    user.settled().sees("Profit\n300", ".tile.cost")


def test_the_map_follows_the_period_by_its_local_time(visit):
    user = visit("new").open_file(TWO_ISLANDS, "network")
    user.sees("Sun 27 Oct 01:00–02:00 CEST")
    user.sees("Plant pumping", "#diagram")
    user.lacks("Out of service", "#diagram")
    user.slide("Period", "End")
    user.sees("Sun 27 Oct 02:00 CEST–02:00 CET")
    for text in ("Out of service", "Island 3", "HVDC link at its limit"):
        user.sees(text, "#diagram")
