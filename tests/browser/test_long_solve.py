"""A system that takes a while: watch the search, stop it, or run out of time."""

import json

import pytest
from playwright.sync_api import expect

import pshs
from tests.build import meshed
from tests.servers import wait_until


def opened(user, **settings):
    user.set_settings(**settings)
    return user.open_file(json.dumps(meshed("ac")).encode())


def test_stop_keeps_the_best_schedule_with_the_latest_bound(visit):
    user = opened(visit("new"), time_limit=300, gap=0)
    wait_until(lambda: "Best schedule" in user.traces("search"), 120, 0.2)
    assert len(user.drawn("dispatch", "Storage upper")) == 25
    assert len(user.drawn("voltages", "Voltage")) == 18
    user.click("Stop")
    user.sees("The best schedule so far is kept", "#solve-status")
    user.sees("The search was stopped")
    user.reload()
    user.sees("Verified", ".tile.verdict")
    result = json.loads(user.download("Results (JSON)").path().read_text())
    assert pshs.verify(pshs.load_case(meshed("ac")), result) == []
    assert user.drawn("search", "Bound")[-1] == pytest.approx(result["bound"], rel=1e-6)
    user.sees(f"{result['cost']:,.0f}", ".tile.cost")


def test_with_no_schedule_in_time_there_are_two_ways_on(visit):
    user = opened(visit("new"), time_limit=0.001, gap=5)
    user.sees("No schedule was found within the time limit")
    user.click("Use the DC model")
    user.sees("Solved with the DC model")
    user.lacks("Use the DC model")
    user.click("Try for 60 s")
    user.settled()
    assert user.case()["network"]["model"] == "dc"
    user.click("Settings")
    expect(user.page.locator("#time-limit")).to_have_value("60")
