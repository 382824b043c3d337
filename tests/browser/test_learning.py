"""Lessons, methods, papers and the market, and the finish of every page."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pshs.presenters.lessons import LESSONS
from tests.build import case, plant, reservoir, unit
from tests.results.test_pool import windy

# By path: the button that fills the page, and what is there once it has.
PAGES = {
    "": (None, "#voltages .hm image"),
    "case": (None, ".ag-cell"),
    "network": (None, "#diagram .point"),
    "why": (None, ".ag-cell"),
    "runs": (None, "table.runs"),
    "new": (None, ".drop"),
    "runs/compare": ("Keep", ".mantine-Pill-root"),
    "sweeps": (None, ".empty"),
    "market": (None, "#market-charts .bars"),
    "lessons": (None, ".answer"),
    "methods": (None, ".empty"),
    "invest": ("Try a synthetic week", "#value-detail .js-line"),
    "invest/size": (None, ".empty"),
    "invest/site": (None, ".empty"),
    "methods/papers": (None, "table.by-period"),
    "nowhere": (None, "h1"),
}


def test_every_lesson_answers_with_live_numbers(visit):
    user, answer = visit("lessons"), ""
    for number, lesson in enumerate(LESSONS.values(), 1):
        user.click(f"{number}. {lesson.title}", "tab")
        for move in (None, "ArrowLeft"):
            if move:
                user.slide(lesson.dial.title, move)
            expect(user.page.locator(".answer")).not_to_have_text(answer)
            answer = user.page.locator(".answer").text_content()
            expect(user.page.locator("#lesson-answer .js-plotly-plot")).to_have_count(2)
    user.click("Present")
    assert user.page.evaluate("getComputedStyle(document.documentElement).fontSize") == "22.4px"
    user.click("Open this case in the Studio")
    user.settled()


def test_a_race_and_three_fronts(visit):
    user = visit("methods")
    user.click("Open ten-bus for Pseudo spot price")
    expect(user.page.locator("#case-name")).to_have_text("ten-bus")
    user.click("F-MSG", "checkbox")
    user.page.get_by_text("Settings of Two-stage genetic").click()
    user.page.get_by_label("Generations", exact=True).first.fill("20")
    user.page.get_by_label("Seeds").fill("2")
    user.click("Run")
    expect(user.page.locator("#methods-bar")).to_have_class("run done", timeout=120_000)
    user.sees("Exact\t160.8126\t+0.000%")
    user.sees("Pseudo spot price\t160.81")
    assert user.drawn("convergence", "Exact bound")
    assert user.drawn("convergence", "Two-stage genetic, as published")
    user.page.get_by_label("Points").fill("3")
    user.click("Trace")
    assert all(
        user.drawn("three-fronts", name) for name in ("Weighted sum", "Conic", "ε-constraint")
    )


def test_a_method_that_refuses_the_case_races_on_a_copy(visit):
    user = visit("methods", case="twelve-bus")
    user.sees("Cannot handle line limits and pumped storage.")
    for ticked in ("Two-stage genetic", "F-MSG"):
        user.click(ticked, "checkbox")
    user.click("Run")
    user.sees("Select a method that can handle this case", "#methods-notices")
    user.click("Race on a copy: Lambda iteration")
    user.sees("This race is on a copy without line limits and pumped storage.")
    user.sees("Lambda iteration: its first run in detail")
    expect(user.page.locator("#case-name")).to_have_text("twelve-bus")


def test_a_paper_opens_with_its_printed_figures_and_solves_only_when_asked(visit):
    user = visit("papers")
    user.sees("With the plant, reactive stage\t16,790.7")
    user.sees("It runs 238 solves")
    assert (user.page.url.endswith("/methods/papers"), "papers" in user.store("runs")) == (
        True,
        False,
    )
    user.choose("Paper", "Yaşar: pseudo spot prices, weighted sum and conic scalarisation")
    user.click("Recompute")
    user.sees("Exact: minimum cost (R/h)\t165.0748\t164.0269\t−0.63%")
    expect(user.page.locator("#papers-bar")).to_have_class("run done", timeout=120_000)


def test_the_market_page(visit):
    units = unit("Cheap", 10), unit("Dear", 30, p_min_mw=10)
    pool = case([90], *units, pool={}, plants=[plant()], reservoirs=[reservoir()], **windy([0, 20]))
    user = visit("new")
    user.open_file(pool, "market").sees("A perfect forecast saves")
    assert user.drawn("clearing", "Price") == [10, 10]
    assert user.drawn("stack", "Cheap")
    user.click("Compare the cases")
    user.sees("All\tNo storage\tNo wind\tAll, for maximum producer benefit")
    # For benefit, Dear sets the price, and Cheap earns more than wind does after imbalance.
    user.sees("Cost\t800\t800\t900\t1,100")
    user.click("Clear for maximum producer benefit")
    assert user.drawn("clearing", "Price", unlike=[10, 10]) == [30, 30]


@pytest.mark.parametrize(("width", "scheme"), [(1440, "light"), (390, "dark")])
def test_every_page_is_accessible_and_fits(visit, width, scheme):
    user, found = visit(width=width, color_scheme=scheme).settled(), []
    assert user.page.evaluate("document.documentElement.dataset.mantineColorScheme") == scheme
    for path, (button, sign) in PAGES.items():
        user.turn_to(path)
        if button:
            user.click(button)
        user.page.locator(sign).first.wait_for(state="attached")
        violations = Axe().run(user.page).response["violations"]
        found += [
            (path, v["id"], v["nodes"][0]["html"][:150])
            for v in violations
            if v["impact"] in ("serious", "critical")
        ]
        if user.page.evaluate("document.documentElement.scrollWidth") > width:
            found.append((path, "is wider than the screen"))
    assert not found, "\n".join(map(str, found))
    user.click("Settings")
    user.click("Switch between light and dark")
    assert user.page.evaluate("document.documentElement.dataset.mantineColorScheme") != scheme
