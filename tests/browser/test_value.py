"""A plant's owner, with a file of prices or with a network."""

import pytest
from playwright.sync_api import expect

import pshs
from tests.browser.truths import first_number
from tests.browser.walk import WRONG_FILES
from tests.build import plant, trading
from tests.studies.test_size_and_site import spur

DAY = [20] * 4 + [24] * 14 + [100] * 4 + [24] * 2
# A store of 2,000 MWh is emptied at 100 each day, and refilled at 20. It starts half full, and
# must end so: that half is bought at 24.
PROFIT = round(6000 * 100 - (5000 * 20 + 1000 * 24) / 0.78)


@pytest.fixture(scope="module", autouse=True)
def compiled_planner():
    """The server then finds it on disk, and no page waits for a compiler."""
    pshs.value([1, 2], 1, 1)


def price_file():
    rows = ["Zeit;Netzlast [MWh];Spot [€/MWh]"]
    for day in (1, 2, 3):
        rows += [f"2024-03-0{day} {h:02}:00;50000;{price},00" for h, price in enumerate(DAY)]
    return "\n".join(rows)


def test_from_the_first_screen_to_the_report_in_five_actions(visit):
    user = visit()
    page = user.page
    user.click("What is my plant worth?", "link")
    user.upload("prices", "spot.csv", price_file())
    page.get_by_label("Power (MW)").fill("1000")
    page.get_by_label("Storage (h)").fill("2")
    user.sees("1,000 MW, 2 h", "#value-title")
    user.sees(f"{PROFIT:,} €", ".tile.profit")
    user.sees("€", ".tile.day-ahead")
    with page.expect_download() as started:
        user.click("Report")

    report = started.value.path().read_text("utf-8").split("<body>")[1]
    assert started.value.suggested_filename == "value-1000MW-2h.html"
    assert f"{PROFIT:,}" in report
    assert "spot.csv, column Spot [€/MWh]" in report
    assert "invented" not in report

    # Nonsense gets a question, and loses neither the file nor the form.
    for label, typed, said, right in (
        ("Round-trip efficiency", "0.78", "is in percent. Did you mean 78?", "78"),
        ("Power (MW)", "1,200", "Write 1200 or 1.2.", "1000"),
    ):
        user.fill(label, typed)
        user.sees(said, "#value-notices")
        user.fill(label, right)
        user.lacks(said)
    user.upload("prices", "paper.pdf", WRONG_FILES["paper.pdf"])
    user.sees("is a PDF", "#value-notices")
    user.sees(f"{PROFIT:,} €", ".tile.profit")
    user.choose("Column", "Netzlast [MWh]")
    user.sees("really a price?", "#prices-reading")
    user.click("Go back to the last good prices")
    user.lacks("really a price?")
    receiver = visit(user.share())
    receiver.sees(f"{PROFIT:,} €", ".tile.profit")
    page.get_by_label("Cost of power").fill("500")
    page.get_by_label("Cost of storage").fill("30")
    user.sees("h is best", "#value-size")

    # The Studio agrees, and the valuation is still there afterwards.
    user.click("Open as a case")
    user.sees(f"{PROFIT:,}", "#results")
    user.turn_to("invest")
    expect(page.get_by_label("Power (MW)")).to_have_value("1000")
    user.sees(f"{PROFIT:,} €", ".tile.profit")


def test_a_site_is_ranked_sized_and_added(visit):
    user = visit("new").open_file(spur())
    page = user.page
    user.turn_to("invest/size")
    for label, text in {"Powers": "10 20", "Storage (h)": "4", "Cost of power": "1"}.items():
        page.get_by_label(label).fill(text)
    page.get_by_label("Cost of storage").fill("1")
    user.choose("At bus", "B")
    user.click("Map the sizes")
    user.sees("20 MW, 4 h", ".tile.size")
    user.sees("8,760 h / 2 h", "#size-answer")

    user.turn_to("invest/site")
    page.get_by_label("Power (MW)").fill("20")
    user.fill("Storage (h)", 8)
    user.click("Rank the buses")
    # It pumps 20 MWh at 10, and spares 15.6 MWh at 50.
    user.sees("Bus B is best: 20 MW with 8 h saves 580 $", "#site-answer")
    assert user.traces("site-map")["Solved"]["customdata"] == ["B", "C", "A"]
    page.set_viewport_size({"width": 390, "height": 800})
    table = page.get_by_role("region", name="Buses, best first")
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")
    user.click("Add here, at bus B")
    user.sees("Stale", "#site-answer")
    assert [plant["bus"] for plant in user.case()["plants"]] == ["B"]


def test_invest_starts_from_the_open_cases_plant_and_prices(visit):
    user = visit("new").open_file(trading([10, 50], plant()), "invest")
    user.sees("10 MW, 10 h of storage, 80% round-trip efficiency", "#value-title")
    user.sees("300 $", ".tile.profit")
    user.page.get_by_text("Units, costs, fees and reserve").click()
    user.fill("Upward reserve price", "5,5")
    user.page.keyboard.press("Enter")
    user.sees("Reserve income", "#value-tiles")


def test_size_promises_what_adding_the_plant_gives_and_only_for_its_present_form(visit):
    user = visit().settled()
    before = user.result()["net_cost"]
    user.turn_to("invest/size")
    typed = {"Powers": 60, "Storage (h)": 4, "Cost of power": 1200, "Cost of storage": 40}
    for label, text in typed.items():
        user.fill(label, text)
    user.click("Map the sizes")
    user.sees("It lowers the cost by")
    said = user.page.locator("#size-answer .answer").inner_text()
    user.choose("The case's plants", "Replace them")
    user.sees("Stale: these results are from before you changed the inputs", "#size-notices")
    expect(user.page.locator("#add-sized")).to_be_hidden()
    user.page.locator("#add-sized").dispatch_event("click")
    user.sees("Update them first.")
    user.choose("The case's plants", "Keep them")
    user.click("Add this plant")
    user.turn_to("").sees("both plants", ".tile.saving")
    promised = first_number(said.partition("lowers the cost by")[2])
    assert before - user.settled().result()["net_cost"] == pytest.approx(
        promised, abs=1e-3 * before
    )
