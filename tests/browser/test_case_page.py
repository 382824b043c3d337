"""The Case page: its rules, its series editor, and its grids on a large case."""

import json
import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.build import case, plant, reservoir, unit
from tests.servers import wait_until


def opened(visit, problem, **options):
    return visit("new", **options).open_file(problem, "case")


def faults(user, within):
    violations = Axe().run(user.page, context=within).response["violations"]
    return [(found["id"], found["nodes"][0]["html"][:150]) for found in violations]


def header(user, table, column):
    return user.page.locator(f'[data-table="{table}"] .ag-header-cell[col-id="{column}"]')


def test_a_rule_is_added_and_set_by_period(visit):
    storage = {"plants": [plant()], "reservoirs": [reservoir(volume_start=50, inflow=[9] * 4)]}
    clock = {"start": "2024-10-27T01:00", "timezone": "Europe/Berlin"}
    user = opened(visit, case([20] * 4, unit("G", 10), **storage, **clock))
    expect(user.cell("loads", 0, "p_mw")).to_have_text("20")
    user.page.get_by_placeholder("Add a rule").fill("min release")
    user.page.get_by_role("option", name="Minimum release").click()
    release = user.cell("reservoirs", 0, "release_min")
    expect(release).to_be_focused()

    user.page.keyboard.press("Shift+Enter")
    field = "reservoirs/0/release_min"
    expect(user.cell(f"field:{field}", 2, "begins")).to_have_text("Sun 27 Oct 02:00 CET")
    user.paste(f"field:{field}", 1, field, "1,5\t2\t-3")
    user.sees("Minimum release (period 4): must be at least 0", ".series-editor [role=dialog]")
    assert faults(user, ".series-editor [role=dialog]") == []
    user.type(f"field:{field}", 3, field, "3")
    expect(release).to_have_text("0–3")
    user.page.keyboard.press("Escape")
    expect(release).to_be_focused()
    assert user.case()["reservoirs"][0]["release_min"] == [0, 1.5, 2, 3]

    release.click()
    user.page.get_by_label("One value for all").fill("0")
    user.click("Use one number")
    expect(release).to_have_text("0")
    user.click("Close the series")
    user.type("reservoirs", 0, "volume_min", "55")
    user.sees("U starts at 50 MWh, below its minimum of 55", "#problems")
    expect(user.page.locator(".cell-warning")).to_have_text(["50"])


def test_edits_hit_their_item_while_sorted_searched_and_filtered(visit):
    units = [unit(f"G{n}", 10, 100 + n, group="Gas" if n % 10 else "Coal") for n in range(1, 41)]
    loads = [{"name": f"Town {n}", "p_mw": [n, 2 * n]} for n in range(1, 31)]
    user = opened(visit, case([0, 0], *units, loads=loads))
    expect(user.cell("loads", 2, "p_mw")).to_have_text("3–6")
    expect(user.page.locator('[data-table="demand"]')).to_be_hidden()

    user.click("Units", "tab")
    table = "thermal_units"
    for first in ("G1", "G40"):
        header(user, table, "name").get_by_text("Name").click()
        expect(user.cell(table, 0, "name")).to_have_text(first)
    user.cell(table, 1, "ag-Grid-SelectionColumn").locator("input").click()  # soon out of sight
    user.page.get_by_label("Search", exact=True).fill("coal")
    expect(user.cell(table, 1, "name")).to_have_text("G30")
    expect(user.cell("fuel_cost", 1, "name")).to_have_text("G20")

    user.type(table, 1, "p_min_mw", "500")
    user.sees("Thermal unit G30, Minimum power: 500 is above")
    expect(user.cell(table, 1, "p_min_mw")).to_contain_class("cell-error")
    user.paste(table, 1, "p_min_mw", "3\n2\n1\n")
    expect(user.cell(table, 3, "p_min_mw")).to_have_text("1")
    assert faults(user, "main") == []

    header(user, table, "p_max_mw").locator(".ag-header-cell-filter-button").click()
    user.page.locator(".ag-filter-body input:visible").first.fill("135")
    expect(user.cell(table, 1, "name")).to_have_count(0)
    user.page.keyboard.press("Escape")
    user.cell(table, 0, "ag-Grid-SelectionColumn").locator("input").click()
    user.click("Delete selected")
    expect(user.cell(table, 0, "name")).to_have_count(0)
    left = {each["name"]: each.get("p_min_mw", 0) for each in user.case()["thermal_units"]}
    assert left == {f"G{n}": 0 if n % 10 else n // 10 for n in range(1, 40)}


def three_units(visit):
    user = opened(visit, case([20, 30], *(unit(name, 10) for name in "ABC")))
    user.click("Units", "tab")
    expect(user.cell("thermal_units", 2, "name")).to_have_text("C")
    return user


def select(user, table, row):
    user.cell(table, row, "ag-Grid-SelectionColumn").locator("input").click()


def test_fast_typing_on_a_busy_machine_loses_nothing(visit):
    user = three_units(visit)
    processor = user.page.context.new_cdp_session(user.page)
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    # A busy browser serves keys before timers. This makes it do so every time.
    user.page.evaluate(
        """() => {
            const later = setTimeout;
            window.setTimeout = (action, ms, ...rest) => later(action, ms || 300, ...rest);
        }"""
    )
    opened_at = user.store("draft")["at"]
    typed = [[35.5, 715], [12.25, 640], [8.75, 523]]
    for row, (low, high) in enumerate(typed):
        user.cell("thermal_units", row, "p_min_mw").click(position={"x": 5, "y": 5})
        for key in [*str(low), "Tab", *str(high), "Tab"]:
            user.page.keyboard.press(key, delay=120)
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    wait_until(lambda: user.store("draft")["at"] == opened_at + 6)
    assert [[each["p_min_mw"], each["p_max_mw"]] for each in user.case()["thermal_units"]] == typed


def hold(user, word):
    """The requests that contain this word wait in the list until the test lets them go."""
    held = []
    user.page.route(
        "**/_dash-update-component*",
        lambda route: held.append(route) if word in route.request.post_data else route.continue_(),
    )
    return held


def until(user, condition):
    wait_until(lambda: user.page.wait_for_timeout(50) or condition())


def test_an_edit_is_not_overtaken_and_a_refresh_waits_for_typing(visit):
    user = three_units(visit)
    held = hold(user, '"value":"11"')
    user.type("thermal_units", 0, "p_min_mw", "11")
    until(user, lambda: held)
    user.type("thermal_units", 0, "p_min_mw", "22")
    user.cell("thermal_units", 1, "p_max_mw").click(position={"x": 5, "y": 5})
    user.page.keyboard.type("71")
    while held:  # the latest first
        route = held.pop()
        route.continue_()
        route.request.response()
    user.page.unroute("**/_dash-update-component*")
    user.settled()
    user.page.keyboard.type("5\n")
    until(user, lambda: "715" in json.dumps(user.store("grid-contents")))
    first, second, _ = user.case()["thermal_units"]
    assert (first["p_min_mw"], second["p_max_mw"]) == (22, 715)


def test_an_edit_that_the_server_never_got_is_taken_back(visit):
    user = three_units(visit)
    held = hold(user, '"value":"777"')
    user.type("thermal_units", 0, "p_max_mw", "777")
    until(user, lambda: held)
    held.pop().abort()
    user.sees("Your last change was not saved. The page now shows")
    expect(user.cell("thermal_units", 0, "p_max_mw")).to_have_text("100")
    user.troubles.clear()  # the failed request
    user.type("thermal_units", 1, "p_min_mw", "1,200")
    user.sees("Minimum power: “1,200” can be read in two ways. Write 1200 or 1.2.", "#problems")
    expect(user.page.locator(".cell-error")).to_have_text(["1,200"])


def test_a_double_click_deletes_only_what_is_selected_and_undo_restores_it(visit):
    user = three_units(visit)
    select(user, "thermal_units", 0)
    held = hold(user, '"action":"delete"')
    user.page.get_by_role("button", name="Delete selected").click()
    until(user, lambda: held)
    user.page.mouse.down(click_count=2)
    user.page.mouse.up(click_count=2)
    user.page.wait_for_timeout(1000)  # for a second request, which must not come
    for route in held:
        route.continue_()
    user.sees("Deleted thermal unit “A”. Press Undo")
    expect(user.cell("thermal_units", 0, "name")).to_have_text("B")
    expect(user.page.get_by_role("button", name="Delete selected")).to_be_disabled()
    assert [each["name"] for each in user.case()["thermal_units"]] == ["B", "C"]
    user.click("Undo")
    expect(user.cell("thermal_units", 0, "name")).to_have_text("A")


def test_add_a_rule_knows_the_ordinary_names(visit):
    storage = {"plants": [plant()], "reservoirs": [reservoir(volume_start=50)]}
    user = opened(visit, case([20] * 4, unit("G", 10), **storage))
    expect(user.cell("loads", 0, "p_mw")).to_have_text("20")
    first_found = {
        "minimum release": "Minimum release",
        "environmental flow": "Minimum release",
        "minimum up time": "Minimum up time",
        "min uptime": "Minimum up time",
        "min. down-time": "Minimum down time",
        "startup cost": "Start-up costs",
        "start up costs": "Start-up costs",
        "shutdown limit": "Shut-down limit",
        "ramp rate": "Ramp-up limit",
        "CO2 tax": "Emission charge",
        "value of lost load": "Shortfall price",
        "prohibited operating zones": "Forbidden zones",
        "rule curve": "Minimum volume",  # which is in its table already
    }
    for words, title in first_found.items():
        user.page.get_by_placeholder("Add a rule").fill(words)
        expect(user.page.get_by_role("option").first).to_have_text(re.compile(f"^{title}"))
    user.page.get_by_role("option").first.click()
    expect(user.cell("reservoirs", 0, "volume_min")).to_be_focused()


def test_a_new_unit_gets_a_curve_and_a_first_bus_takes_every_device(visit):
    user = three_units(visit)
    user.click("Add thermal unit")
    expect(user.cell("fuel_cost", 3, "name")).to_have_text("Thermal unit 4")
    curves = "document.querySelector('.previews .js-plotly-plot')?.data?.length"
    user.page.wait_for_function(f"() => {curves} === 4")
    user.click("Network", "tab")
    user.click("Add bus")
    user.sees("All devices are now connected to the new bus.")
    expect(user.cell("buses", 0, "name")).to_have_text("1")
    user.settled()
