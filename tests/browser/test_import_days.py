"""Opening chosen days of a zip of tables."""

from playwright.sync_api import expect

from tests.formats.rts_tables import TABLES
from tests.formats.test_archive import zipped


def test_days_are_chosen_after_the_upload_and_a_reload(visit):
    user = visit("new")
    user.upload("case", "three.zip", zipped(TABLES))
    user.sees("Opened three 2020-07-05.", "#import-answer")
    user.reload().page.locator("#import-first-day").fill("2020-07-06")
    user.page.locator("#import-day-count").fill("3")
    user.click("Open these days")
    user.sees("and so not 2020-07-06 to 2020-07-08", "#import-answer")
    expect(user.page.locator("#import-day-count")).to_have_value("3")
    user.page.locator("#import-day-count").fill("2")
    user.click("Open these days")
    user.sees("Opened three 2020-07-06 to 2020-07-07.", "#import-answer")
    user.sees("periods: 8", "#import-answer")
