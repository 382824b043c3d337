"""The Studio as a newcomer, a lecturer and someone on a phone meet it."""

import json
import re
from pathlib import Path

import requests
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from pshs.jobs.storage.store import DiskStore
from tests.build import case, plant, reservoir, trading, unit
from tests.servers import wait_until

CHARTS = ("#dispatch", "#front", "#voltages")


def are_whole(user, *selectors):
    for selector in selectors:
        for drawing in user.page.locator(f"{selector} .svg-container").all():
            expect(drawing).to_be_in_viewport(ratio=0.999)
        assert user.page.locator(f"{selector} .svg-container").first.bounding_box()["height"] > 130


def test_a_laptop_shows_the_whole_story_also_when_presenting(visit):
    user = visit(width=1366, height=768)
    user.sees("CO₂", ".tile.emission")
    user.settled().sees("The plant pumps", "#story")
    are_whole(user, *CHARTS)
    expect(user.page.get_by_role("link", name="What is my plant worth?")).to_be_in_viewport()
    assert Axe().run(user.page).response["violations"] == []

    user.page.locator("#dispatch .nsewdrag").last.hover(force=True)
    for text in ("Wed 9 Apr 1", "Coal", "Price", "High Lake"):
        expect(user.page.locator("#dispatch .hoverlayer")).to_contain_text(text)
    user.page.locator(".tile.saving").hover()
    expect(user.page.locator(".tile.saving .meaning")).to_be_in_viewport(ratio=1)

    user.page.locator("#voltages .nsewdrag").click(force=True)
    user.sees("One bus's voltage")
    bus = user.page.get_by_label("Show one bus, or the lines").first.input_value()
    assert len(user.drawn("voltages", bus)) == 26

    user.click("Present")
    expect(user.page.locator("html")).to_have_class("presenting")
    are_whole(user, *CHARTS)
    user.turn_to("lessons")
    expect(user.page.locator("#lesson-answer .svg-container")).to_have_count(2)
    are_whole(user, "#lesson-answer")
    user.page.keyboard.press("Escape")
    expect(user.page.locator("html")).not_to_have_class("presenting")


def test_plotly_is_served_as_its_package_has_it(server):
    script = requests.get(f"{server.url}api/plotly.js")
    assert script.text == get_plotlyjs()
    assert script.headers["Content-Encoding"] == "gzip"
    assert "max-age" in script.headers["Cache-Control"]


def test_a_phone_has_a_low_header_no_chart_icons_and_bright_lines_in_the_dark(visit):
    user = visit("runs", width=390, height=800, color_scheme="dark")
    user.open_file(trading([10, 50, 20], plant())).settled()
    assert user.page.locator(".top").bounding_box()["height"] < 80
    user.page.locator("#dispatch").hover()
    expect(user.page.locator("#dispatch .modebar-btn").first).to_be_hidden()
    user.sees("Profit", ".tile.cost")
    for card in ("#front-card", "#voltages-card"):
        expect(user.page.locator(card)).to_be_hidden()
    strokes = user.page.locator("#dispatch .js-line").evaluate_all(
        "lines => lines.map(line => getComputedStyle(line).stroke)"
    )
    card = luminance(
        user.page.evaluate("getComputedStyle(document.querySelector('.card')).backgroundColor")
    )
    assert min((luminance(stroke) + 0.05) / (card + 0.05) for stroke in strokes) > 3


def luminance(colour):
    parts = (int(part) / 255 for part in re.findall(r"\d+", colour)[:3])
    return sum(
        w * ((p + 0.055) / 1.055) ** 2.4
        for w, p in zip((0.2126, 0.7152, 0.0722), parts, strict=True)
    )


def test_edits_say_what_stops_them_and_what_they_broke(visit):
    lake = reservoir(volume_max=300)
    system = case(
        [50, 150],
        unit("A", 10),
        unit("B", 50),
        plants=[plant()],
        reservoirs=[lake],
        volume_unit="1000 m3",
    )
    user = visit("new", width=1366, height=600).open_file(system).settled()
    user.sees("300,000 m³", ".knob-reservoir")
    user.slide("Reservoir size", "End")
    user.sees("No effect: the plant pumps at its maximum.", ".knob-reservoir")

    user.click("Why", "link")
    wait_until(lambda: user.page.locator(".legendtext", has_text="Pumping").count())

    user.turn_to("case")
    user.type("demand", 1, "loads/0/p_mw", "900")
    expect(user.page.locator("#alerts .bad")).to_be_in_viewport(ratio=1)
    expect(
        user.page.locator("#alerts").get_by_role("button", name="Apply").first
    ).to_be_in_viewport()
    expect(user.page.locator("#dispatch")).to_be_hidden()
    user.click("Undo")
    user.settled().page.get_by_label("Periods").fill("4")
    user.choose("What to keep", "The period length")
    user.click("Change periods")
    user.settled().sees("over 4 h", ".tile.cost")


def test_a_link_from_the_release_opens_its_case(visit, server):
    link = json.loads((Path(__file__).parents[1] / "data" / "link-format-1.json").read_text())
    kept = DiskStore(server.log_file.parent / "data" / "kept", 100, evicts=False)
    kept.set(f"link:{'b' * 32}", link, None)
    user = visit(f"?link={'b' * 32}").settled()
    user.sees("shared", "#case-name")
    user.sees("2,200", ".tile.cost")
