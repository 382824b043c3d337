"""What must be true of the dashboard after anything that a user does."""

import contextlib
import json
import re
import time

import numpy as np
import pytest

import pshs
from tests.servers import wait_until

TIME_LIMIT_S, GAP = 3, 0.01
_PATIENCE_S = 20
_FAILURES = re.compile(
    r"did not work|could not be (shown|drawn)|failed unexpectedly|does not answer"
    r"|\bNaN\b|\bnan\b|\bundefined\b|\bNone\b(?!:)|\[object"
)
# By page, what it holds when it is not empty. Pages about the schedule may explain its absence.
_CONTENT = {
    "": "#dispatch .scatterlayer path, #dispatch .bars, #alerts > *",
    "case": "#sheet .card",
    "network": "#diagram .point, #single-bus, #schedule-notices > *",
    "why": "#limits > *, #schedule-notices > *",
    "market": "#market-headline > *, #schedule-notices > *",
    "invest": "#value-tiles > *, #value-empty, #value-notices > *, #value-bar.active",
    "invest/size": "#size-body > *",
    "invest/site": "#site-body > *, #site-notices > *",
    "sweeps": "#sweep-body > *",
    "lessons": "#lesson-body > *, #lesson-notices > *, #lesson-bar.active",
    "methods": "#methods-body > *",
    "methods/papers": "#papers-body table",
    "runs": "#run-list > *",
    "runs/compare": "#comparison > *",
    "new": ".drop",
}


def eventually(check):
    deadline = time.monotonic() + _PATIENCE_S
    while True:
        try:
            return check()
        except (AssertionError, KeyError):
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def first_number(text):
    return float(re.search(r"[−-]?[\d,]+(\.\d+)?", text)[0].replace(",", "").replace("−", "-"))


def studio_figures(user):
    return user.page.locator(".tile:is(.cost, .emission) strong").all_inner_texts()


class Truths:
    def __init__(self, user, server):
        self.user, self.page, self.server = user, user.page, server
        self.case = self.result = None
        self._pending, self._files, self._fresh = set(), {}, {}
        self.page.on("request", self._began)
        for event in ("requestfinished", "requestfailed"):
            self.page.on(event, lambda request: self._pending.discard(request))
        self.page.on("domcontentloaded", lambda _: self._pending.clear())

    def _began(self, request):
        if request.url.partition("?")[0].endswith(("_dash-update-component", "api/uploads")):
            self._pending.add(request)

    def wait_for_callbacks(self):
        def is_quiet():
            was_quiet = not self._pending
            self.page.wait_for_timeout(120)
            return was_quiet and not self._pending

        wait_until(is_quiet, pause=0)

    def check(self, *, cancels_tracing=False):
        """A trade-off curve after every edit would take most of a long walk's time."""
        self.wait_for_callbacks()
        patience = time.monotonic() + 2 * TIME_LIMIT_S  # A step may have asked for a longer solve.
        wait_until(lambda: not self._is_active("solve") or time.monotonic() > patience)
        if self._is_active("solve", *["front"] * cancels_tracing):
            self.page.locator("#solve-cancel").dispatch_event("click")
        eventually(self._check_state)
        assert self.user.troubles == []
        assert not re.search("Traceback|ERROR", self.server.log)
        self.page.evaluate("dash_clientside.set_props('notifications', {clean: true})")

    def _is_active(self, *kinds):
        query = {kind: run for kind, run in self.user.store("runs").items() if kind in kinds}
        states = self.page.request.get(f"{self.user.url}api/runs", params=query).json()
        return any(each["state"] in ("waiting", "running") for each in states.values())

    def _check_state(self):
        draft, runs = self.user.store("draft")["id"], self.user.store("runs")
        assert not self._is_active("solve", "import", "download")
        failure = _FAILURES.search(text := self.page.locator("body").inner_text())
        if failure:
            pytest.fail(
                f"The page says: {text[max(failure.start() - 200, 0) : failure.end() + 80]}"
            )
        path = self.page.locator("[data-path]").get_attribute("data-path")[1:]
        assert self.page.locator(_CONTENT[path]).filter(visible=True).count(), f"/{path} is empty"
        self._fetch(draft, runs.get("solve"))
        if self.result:
            _PAGE_CHECKS.get(path, lambda *_: None)(self.user, self.case, self.result)
        elif path == "":
            self._check_absence(draft)

    def _fetch(self, draft, run):
        """The downloads, which are asked for again whenever the case or its solve is another."""
        if (draft, run) not in self._files:
            data, result = self._download("case.json"), self._download("results.json")
            assert (self.user.store("draft")["id"], self.user.store("runs").get("solve")) == (
                draft,
                run,
            )
            case = None
            with contextlib.suppress(pshs.InputError):
                case = pshs.load_case(data)
            if result and result["status"] not in ("optimal", "feasible"):
                result = None  # It breaks a limit, and so is not drawn.
            if result:
                self._check_against_a_fresh_solve(draft, case, result)
            self._files[draft, run] = case, result
        self.case, self.result = self._files[draft, run]

    def _download(self, name):
        """None if it is refused."""
        item, files = f'{{"download":"{name}"}}', []
        self.page.on("download", note := lambda file: files.append(file))
        try:
            with self.page.expect_response(lambda sent: _is_click(sent, item)) as answer:
                self.page.evaluate("id => document.getElementById(id).click()", item)
            if "runs" not in answer.value.json().get("sideUpdate", {}):
                assert "There is no schedule" in answer.value.text()
                return None
            wait_until(lambda: self.page.wait_for_timeout(20) or files, pause=0)
        finally:
            self.page.remove_listener("download", note)
        return json.loads(files[0].path().read_text("utf-8"))

    def _fresh_solve(self, draft, case):
        if draft not in self._fresh:
            self._fresh[draft] = pshs.solve(case, time_limit=TIME_LIMIT_S, gap=GAP)
        return self._fresh[draft]

    def _check_against_a_fresh_solve(self, draft, case, result):
        """Each objective lies within the other's gap: neither is below the other's bound."""
        if violations := pshs.verify(case, result):
            pytest.fail(f"The downloaded schedule is not one of the downloaded case: {violations}")
        fresh = self._fresh_solve(draft, case)
        slack = 1e-6 * abs(result["objective"]) + 1e-6
        pairs = (result["objective"], fresh.bound), (fresh.objective, result["bound"])
        if fresh.status == "infeasible" or any(
            None not in (objective, bound) and objective < bound - slack
            for objective, bound in pairs
        ):
            pytest.fail(f"A fresh solve is {fresh.status}. Objectives and bounds: {pairs}")

    def _check_absence(self, draft):
        """With nothing to download, no figure passes as current, nor a good case as impossible."""
        look = self.page.locator("#results").get_attribute("class")
        assert re.search("stale|unsolved", look)
        assert self.page.locator("#alerts").inner_text().strip()
        if self.case and self.page.locator("#alerts button[id*=remedy]").count():
            assert self._fresh_solve(draft, self.case).status != "optimal"


def _is_click(response, identity):
    body = response.request.post_data or ""
    return f"{identity}.n_clicks" in json.loads(body if body[:1] == "{" else "{}").get(
        "changedPropIds", ()
    )


def _check_cost(user, _, result):
    meanings = user.page.locator(".tile.cost .meaning").all_text_contents()
    assert len(meanings) == 1
    cost = first_number(meanings[0])
    assert abs(cost) == pytest.approx(abs(result["net_cost"]), abs=0.006, rel=1e-8)


def _check_studio(user, case, result):
    assert not re.search(
        "pending|stale|unsolved", user.page.locator("#results").get_attribute("class")
    )
    _check_cost(user, case, result)
    if result["emission_kg"]:
        emitted = first_number(user.page.locator(".tile.emission .meaning").text_content())
        assert emitted == pytest.approx(
            result["emission_kg"], rel=1e-5, abs=1e-4
        )  # as it is rounded
    load = np.sum([each.p_mw for each in case.loads], axis=0)
    if case.periods > 1 and np.any(load):
        assert max(user.traces("dispatch")["Load"]["y"]) == pytest.approx(load.max(), rel=1e-5)
    if user.page.locator(".knob-load").is_visible():
        shown = float(user.page.locator(".knob-load [role=slider]").get_attribute("aria-valuenow"))
        assert shown == pytest.approx(load.max(), rel=1e-5)
    if heat_map := user.traces("voltages").get("Voltage", {}).get("z"):
        voltages = [bus["v_pu"] for bus in result["buses"].values()]
        assert np.nanmin(np.array(heat_map, float)) == pytest.approx(np.min(voltages), abs=1e-4)


def _check_network(user, case, result):
    if not case.grid:
        return
    titles = user.page.locator("#bus-day h2").all_inner_texts()
    for name, key in (("Voltage", "v_pu"), ("Price", "money_price_per_mwh")):
        drawn = [title.removeprefix(f"{name} at bus ") for title in titles if name in title]
        assert bool(drawn) == bool(next(iter(result["buses"].values())).get(key))
        for bus in drawn:
            line, wanted = user.traces(f"bus-{name.lower()}")[name]["y"], result["buses"][bus][key]
            ends = [min(line), max(line)]
            assert ends == pytest.approx([min(wanted), max(wanted)], rel=1e-5, abs=1e-4)


def _check_why(user, _, result):
    prices = [p for bus in result["buses"].values() for p in bus.get("money_price_per_mwh", ())]
    if prices:
        lines = user.traces("why-worth").values()
        highest = max((value for line in lines for value in line["y"]), default=None)
        assert highest == pytest.approx(max(prices), rel=1e-5, abs=1e-4)


def _check_market(user, case, result):
    if not user.page.locator("#market-headline .empty").count():
        _check_cost(user, case, result)


_PAGE_CHECKS = {
    "": _check_studio,
    "case": _check_studio,
    "network": _check_network,
    "why": _check_why,
    "market": _check_market,
}
