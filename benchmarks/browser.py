"""Waits in a browser that shares the cores with the server, beside the released commit, in turns.

Each first visit is to a new server, with an empty store and an empty browser cache.
"""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from playwright.sync_api import expect, sync_playwright

from benchmarks import cases
from benchmarks.measure import duration, header, row
from benchmarks.release import RELEASED, released_tree
from tests.browser.driver import Driver, launch
from tests.servers import Program, Server

_VISITS, _MOVES = 3, 9
_BEFORE_A_VISIT_S = 2.0  # Someone has to open the address.
Watched = list[list[str]]  # charts, each with one of its traces
_CHARTS = [["dispatch", "Load"], ["voltages", "Voltage"]]

# Resolves with the page's clock once each named chart draws other data than it does now.
_WATCH = """charts => {
  const traces = id => document.querySelector(`#${id} .js-plotly-plot`)?._fullData ?? [];
  const drawn = ([id, name]) => {
    const trace = traces(id).find(t => t.name === name);
    return JSON.stringify(trace?.z ?? trace?.y ?? []);
  };
  const before = charts.map(drawn);
  return new Promise(done => {
    const changed = (chart, n) => ![before[n], "[]"].includes(drawn(chart));
    const check = () => charts.every(changed) ? done(performance.now()) : setTimeout(check, 10);
    check();
  });
}"""
_CLOCK = """for (const kind of ["keydown", "click"])
  addEventListener(kind, () => window.began = performance.now(), true)"""


@contextmanager
def _served(program: Program) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder, Server(folder, program=program) as server:
        yield server


def _first_visit(browser: Any, side: Program) -> float:
    with _served(side) as server:
        time.sleep(_BEFORE_A_VISIT_S)
        user = Driver(browser, server.url, 1366, 768)
        user.page.goto(server.url, wait_until="commit")
        milliseconds = user.page.evaluate(_WATCH, _CHARTS)
        user.page.context.close()
        return float(milliseconds) / 1000


def _after(user: Driver, action: Callable[[], object], charts: Watched) -> float:
    user.page.evaluate(f"charts => {{ window.wait = ({_WATCH})(charts) }}", charts)
    user.page.evaluate(_CLOCK)
    action()
    return float(user.page.evaluate("wait.then(end => (end - began) / 1000)"))


def _rest(user: Driver) -> None:
    """Until its front is traced too, so that no turn disturbs the next."""
    user.page.wait_for_timeout(1500)
    user.traced().page.wait_for_timeout(500)


def _slider_waits(browser: Any, sides: list[Program]) -> list[float]:
    waits: list[list[float]] = [[] for _ in sides]
    with ExitStack() as servers:
        users = []
        for side in sides:
            url = servers.enter_context(_served(side)).url
            users.append(Driver(browser, url, 1366, 768).go())
            _rest(users[-1])
        for _ in range(_MOVES):
            for user, times in zip(users, waits, strict=True):
                times.append(_after(user, partial(user.slide, "Peak load", "ArrowLeft"), _CHARTS))
                _rest(user)
        for user in users:
            user.page.context.close()
    return [statistics.median(times) for times in waits]


def _year(browser: Any, side: Program) -> tuple[float, float]:
    """Opening the Studio on a year of hours, and zooming in on it."""
    with _served(side) as server:
        user = Driver(browser, server.url, 1366, 768).go()
        user.open_file(cases.arbitrage_year()).traced()
        user.turn_to("runs")
        drawing = _after(user, lambda: user.click("Studio", "link"), [["dispatch", "Price"]])
        zoom = """async () => {
          const began = performance.now(), plot = document.querySelector("#dispatch .plot");
          await Plotly.relayout(plot, {"xaxis.range": [100, 400]});
          return (performance.now() - began) / 1000;
        }"""
        return drawing, user.settled().page.evaluate(zoom)


def main() -> None:
    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright, released_tree() as tree:
        browser = launch(playwright)
        header("Wait", "Median", f"At {RELEASED}", "Share of its time")
        sides = [Program(), Program(tree=tree)]
        turns = [[_first_visit(browser, side) for side in sides] for _ in range(_VISITS)]
        visits = [statistics.median(times) for times in zip(*turns, strict=True)]
        _row("First visit, until the charts", *visits)
        _row("Slider release, until a verified schedule is drawn", *_slider_waits(browser, sides))
        drawing, zooming = _year(browser, sides[0])
        row("Opening the Studio on a year of hours", duration(drawing), "", "")
        row("Zooming in on it", duration(zooming), "", "")


def _row(title: str, wait: float, released: float) -> None:
    row(title, duration(wait), duration(released), f"{wait / released:.2f}")
