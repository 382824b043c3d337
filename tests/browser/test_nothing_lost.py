"""Controls and links remember, unfinished work says so, and what is deleted can be restored."""

from playwright.sync_api import expect

from tests.build import case, plant, reservoir, unit
from tests.gated import Gate
from tests.servers import Server, wait_until


def test_an_edit_that_the_server_never_got_does_not_stand(visit, tmp_path):
    with Server(tmp_path, opening_case="ten-bus", cores=1) as first:
        user = visit("case", at=first).settled()
        cell = user.cell("loads", 0, "p_mw")
        expect(cell).to_have_text("20")
    user.type("loads", 0, "p_mw", "33")
    user.sees("Your last change was not saved.", "#connection")
    with Server(tmp_path, first.port, opening_case="ten-bus", cores=1):
        user.sees("The page now shows what the server has.")
        expect(cell).to_have_text("20")
        user.click("Solve")
        user.settled().lacks("does not answer")
        user.troubles = [text for text in user.troubles if "ERR_CONNECTION" not in text]
        user.troubles = [text for text in user.troubles if "did not respond" not in text]
        user.page.close()


def test_deleted_runs_can_be_restored(visit):
    user = visit().settled().turn_to("runs/compare")
    for count, name in enumerate(("one", "two"), 1):
        user.fill("Name the current result", name)
        user.click("Keep")
        expect(user.page.locator(".mantine-Pill-root")).to_have_count(count)
    user.click("Delete")
    user.sees("Deleted “one” and “two”.")
    user.reload().click("Restore")
    expect(user.page.locator(".mantine-Pill-root")).to_have_text(["one", "two"])
    user.sees("the cases are the same")


def test_a_lesson_has_only_its_own_answer_and_its_link_has_its_slider(visit):
    user = visit("lessons")
    user.sees("A 100 MW plant", ".answer")
    user.click("6. Heuristics against the optimum", "tab")
    user.page.locator("#lesson-bar.active, .answer:has-text('generations')").first.wait_for()
    assert "MW plant" not in user.page.locator("#lesson-answer").inner_text()
    user.click("2. How efficiency decides", "tab")
    for _ in range(6):
        user.slide("efficiency", "ArrowLeft")
    user.sees("At 45%", ".answer")
    other = visit(user.share())
    other.sees("At 45%", ".answer")
    expect(other.page.get_by_role("slider")).to_have_attribute("aria-valuenow", "45")


def test_a_cancelled_study_says_so_and_can_be_started_again(visit, tmp_path):
    user, gate = visit("new"), Gate(tmp_path)
    system = case(
        [50, 150], unit("A", 10), unit("B", 50), plants=[plant()], reservoirs=[reservoir()]
    )
    user.open_file(gate.holds(system, with_schedule=True), "market")
    user.sees("The search is still running")
    user.click("Compare the cases")
    user.page.locator("#market-bar.active .cancel").click()
    user.sees("Cancelled.", "#market-notices")
    user.lacks("…", "#market-answer")
    gate.open()
    user.click("Compare the cases")
    user.sees("Cost\t3,700\t4,000", "#market-body")
    user.lacks("Cancelled")


def test_settings_and_ranges_show_what_is_in_force(visit):
    user = visit("sweeps")
    user.click("Settings")
    with user.page.expect_response(lambda sent: "automatic" in (sent.request.post_data or "")):
        user.click("Solve small cases after each edit", "switch")
    user.fill("X axis from", 50)
    user.fill("X axis to", 150)
    wait_until(lambda: user.store("controls")["across.last"] == "150")
    user.reload().click("Settings")
    expect(user.page.locator("#time-limit")).to_have_value("60")
    expect(user.page.get_by_role("switch")).not_to_be_checked()
    user.page.keyboard.press("Escape")
    last = user.page.get_by_label("X axis to")
    expect(last).to_have_value("150")
    user.choose("X axis", "Round-trip efficiency (%)")
    expect(last).to_have_value("")
    expect(last).to_have_attribute("placeholder", "100")
    last.fill("150")
    user.click("Sweep")
    user.sees("must be at most 100%, not 150%", "#sweep-notices")


def test_the_exported_period_is_the_one_in_sight(visit):
    user = visit("network")
    user.sees("00:00–01:00")
    user.slide("Period", "End")
    user.sees("23:00")
    user.open_case("twelve-bus").sees("Period 6")
    with user.page.expect_download() as started:
        user.click("Export this period")
    assert started.value.suggested_filename == "twelve-bus-period-6.m"
