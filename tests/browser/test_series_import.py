"""A series goes from a file into the case, with its dates and its currency."""

import re

from playwright.sync_api import expect

from tests.browser.walk import WRONG_FILES, hourly

PRICES = "Time (UTC),Price (GBP/MWh)\n" + "".join(
    f"2025-06-20 {hour:02}:00,{20 + 5 * hour}\n" for hour in range(24)
)


def test_a_guess_is_changed_and_the_upload_outlasts_the_page(visit):
    user = visit("new")
    user.open_case("arbitrage")
    user.upload("series", "prices.csv", PRICES)
    user.sees("24 periods, 24 h from 2025-06-20 00:00 (UTC)")
    user.sees("2025-06-20 03:00", ".as-read")
    user.choose("Stamps", "End of period")
    user.sees("from 2025-06-19 23:00")

    user.click("Case", "link")
    user.lacks("Import a time series")
    user.page.go_back()
    user.sees("from 2025-06-19 23:00")
    user.page.reload()
    user.sees("from 2025-06-19 23:00")
    user.click("Put it in the case")
    user.sees("in GBP, and the case has other amounts in €", "#series-outcome")
    user.choose("Currency", "Relabel as the file's")
    user.click("Put it in the case")
    user.sees("The series is in the case", "#series-outcome")
    case = user.case()
    assert (case["start"], case["timezone"], case["currency"]) == ("2025-06-19T23:00", "UTC", "GBP")
    assert "prices.csv" in case["source"]


def test_a_wrong_file_or_day_is_named_and_no_choice_carries_over(visit):
    user = visit("new")
    user.upload("series", "load.csv", hourly("Load (MW)", range(100, 124)))
    user.choose("Size", "Scale to the present peak")
    for name, said in (
        ("empty.csv", "is empty"),
        ("paper.pdf", "is a PDF"),
        ("photo.png", "image"),
    ):
        user.upload("series", name, WRONG_FILES[name])
        user.sees(said, "#series-notices")
        user.sees("load.csv", ".as-read")
    user.fill("First day", "31.03.2026")
    user.page.keyboard.press("Enter")
    user.sees("No row lies between the first and the last day", "#series-body .notice")

    user.upload("series", "wind.csv", hourly("Wind Onshore (MW)", range(24)))
    user.sees("wind.csv", ".as-read")
    expect(user.page.get_by_label("Use it as").first).to_have_value(re.compile("wind.*forecast"))
    expect(user.page.get_by_label("Size", exact=True).first).to_have_value("As in the file")
