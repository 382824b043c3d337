"""A seeded random walk through the real dashboard. `tests/browser/truths.py` checks each step.

A step is a method of `Walk` with a `@step`. Give each new control a place in one.
"""

import json
import random
import re

from playwright.sync_api import expect

import pshs
from pshs.formats.cases import bundled_names
from tests.browser.truths import TIME_LIMIT_S, Truths, studio_figures
from tests.servers import wait_until

PAGES = [
    *("", "case", "network", "why", "invest", "invest/size", "invest/site", "sweeps", "market"),
    *("lessons", "methods", "methods/papers", "runs", "runs/compare", "new"),
]
WRONG_FILES = {
    "empty.csv": b"",
    "paper.pdf": b"%PDF-1.7\n1 0 obj\n<<>>\nendobj\n",
    "photo.png": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
    "cut.json": b'{"name": "cut", "period_hours": [1, 1',
    "words.txt": b"Dear colleague,\nplease find the prices attached.\n",
}
TYPED = ["", "0", "1", "2", "3", "-5", "0.5", "50", "80", "1,200", "5,5", "1e9", "many", "<b>x"]
STEPS = {}


def step(weight):
    return lambda method: STEPS.setdefault(method, weight) and method


def hourly(title, values):
    rows = (f"2025-04-09 {hour:02}:00,{value:.1f}\n" for hour, value in enumerate(values))
    return f"Time,{title}\n" + "".join(rows)


class Walk:
    def __init__(self, user, other, server, seed):
        """`other` is a second browser, which opens the links."""
        self.user, self.other, self.page = user, other, user.page
        self.random, self.log, self.truths = random.Random(seed), [], Truths(user, server)

    def take(self, steps, case):
        self._do(self.open_case, case)
        for method in self.random.choices(list(STEPS), list(STEPS.values()), k=steps - 1):
            self._do(getattr(self, method.__name__))

    def _do(self, action, *arguments):
        self.log.append(f"{action.__name__} {' '.join(arguments)}")
        try:
            action(*arguments)
            self.truths.check(cancels_tracing=self.random.random() < 0.9)
            if self.page.locator("#time-limit").input_value() != str(TIME_LIMIT_S):
                self.user.set_settings(time_limit=TIME_LIMIT_S)
        except Exception as error:
            error.add_note("\n".join([f"Step {len(self.log)}, after:", *self.log[-25:]]))
            raise

    def _note(self, *what):
        self.log[-1] += f"· {' '.join(map(str, what))} "

    def _any(self, selector):
        """One of those that a user could reach now, or None."""
        found = self.page.locator(selector).filter(visible=True)
        return found.nth(self.random.randrange(count)) if (count := found.count()) else None

    def _press(self, selector):
        if button := self._any(selector):
            self._note(button.evaluate("e => e.id || e.innerText"))
            button.dispatch_event("click")
        return bool(button)

    def _at(self, *paths):
        if self.page.url.removeprefix(self.user.url) not in paths:
            self.user.turn_to(path := self.random.choice(paths))
            self._note(f"/{path}")
            self.truths.check()

    def open_case(self, name):
        self.user.open_case(name)

    @step(14)
    def turn_page(self):
        self.user.turn_to(path := self.random.choice(PAGES))
        self._note(f"/{path}")

    @step(12)
    def move_slider(self):
        self._at("")
        for _ in range(self.random.choice([1, 1, 2])):
            if thumb := self._any(".knob [role=slider]:not([data-disabled])"):
                key = self.random.choice(["Home", "End", "ArrowLeft", "ArrowRight"])
                self._note(thumb.get_attribute("aria-label"), key)
                thumb.press(key)

    @step(3)
    def move_slider_and_cancel(self):
        self.move_slider()
        self.truths.wait_for_callbacks()
        self.page.locator("#solve-cancel").dispatch_event("click")

    def _wait_for_grids(self):
        def cells():
            self.truths.wait_for_callbacks()
            return self.page.locator("#sheet .ag-cell").count()

        wait_until(lambda: cells() == cells(), pause=0)

    @step(8)
    def edit_cell(self):
        self._at("case")
        self._press(".sheet-bar [role=tab]")
        self._wait_for_grids()
        if cell := self._any("#sheet .ag-cell.ag-right-aligned-cell:not(:has(.sparkline))"):
            old = cell.inner_text().strip()
            scaled = (
                f"{float(old) * self.random.uniform(0.5, 1.5):.4g}" if old[:1].isdigit() else "1"
            )
            text = self.random.choice([scaled] * 30 + TYPED)
            self._note(cell.get_attribute("col-id"), repr(old), "to", repr(text))
            cell.focus()
            cell.click(position={"x": 4, "y": 10})
            self.page.keyboard.press("F2")
            self.page.keyboard.press("Control+a")
            self.page.keyboard.press("Backspace")
            self.page.keyboard.type(text)
            self.page.keyboard.press("Enter")

    @step(2)
    def add_or_delete_item(self):
        self._at("case")
        self._wait_for_grids()
        if self.random.random() < 0.5:
            self._press("#sheet button:has-text('Add ')")
        elif box := self._any("#sheet .ag-row .ag-selection-checkbox input"):
            box.click()
            self.page.locator("#sheet button:enabled", has_text="Delete selected").first.dblclick()

    @step(3)
    def pick_point(self):
        self._at("", "case")
        if self.truths.result and self.page.locator("#front-card").is_visible():
            self._press("#solve")  # which finishes a curve that was cancelled
            self.truths.wait_for_callbacks()
            expect(self.page.locator("#solve-bar")).not_to_contain_class("active", timeout=120_000)
            self.truths.check()
        if self.page.locator("#front-card").is_visible():
            self.page.locator("#point").click()
            self._press("[role=option]")

    @step(9)
    def undo_redo_or_reset(self):
        button = self.random.choice(["#undo"] * 4 + ["#redo", "#reset", "#reset"])
        self._press(f"{button}:enabled")

    @step(3)
    def solve(self):
        self._press("#solve")

    @step(4)
    def follow_advice(self):
        offers = "#alerts button, #schedule-notices button, #remove-cap, #trace-front, .acts"
        self._press(f":is({offers}):is(button)")

    @step(9)
    def choose_option(self):
        if select := self._any("main .mantine-Select-input:enabled, main [role=tab]"):
            self._note(select.evaluate("e => e.id"))
            select.click()
            self._press("[role=option]")
            self.page.keyboard.press("Escape")

    @step(3)
    def move_other_slider(self):
        self._at("network", "market", "lessons")
        if thumb := self._any("main [role=slider]"):
            thumb.press(key := self.random.choice(["Home", "End"]))
            self._note(key)

    @step(5)
    def type_in_box(self):
        self._at("invest", "invest/size", "invest/site", "sweeps", "methods", "new")
        if box := self._any("main .mantine-TextInput-input:enabled:not([type=date])"):
            self._note(box.get_attribute("id"), repr(text := self.random.choice(TYPED)))
            box.fill(text)
            box.blur()
            self.page.wait_for_timeout(500)  # Some boxes count only after a pause in typing.

    @step(6)
    def start_study_and_cancel(self):
        self._at("network", "invest/size", "invest/site", "sweeps", "market", "methods")
        if self._press("main button[id$='-start'], main button[id*=race-copy]"):
            self.truths.wait_for_callbacks()
            self.page.wait_for_timeout(self.random.choice([0, 300, 1000]))
            for cancel in self.page.locator("main .cancel").all():
                cancel.dispatch_event("click")

    @step(5)
    def press_any_button(self):
        """Papers would start minutes of solves, and a study is cancelled in its own step."""
        others = ":not([id$='-start'], [id*=race-copy], .drop, #play, [role=tab])"
        self._press(f"main button.mantine-Button-root:enabled{others}")

    @step(2)
    def reopen_run(self):
        self._at("runs")
        self._press("table.runs button")

    @step(2)
    def keep_run(self):
        self._at("runs/compare")
        self._press("#keep-run")

    @step(4)
    def upload_wrong_file(self):
        box = self.random.choice(["case", "series", "prices"])
        self._at("invest" if box == "prices" else "new")
        name, before = self.random.choice(list(WRONG_FILES)), self.user.store("draft")["id"]
        self._note(box, name)
        self.user.upload(box, name, WRONG_FILES[name])
        frame = {"case": "import", "series": "series", "prices": "value"}[box]
        # On Value, a wrong figure that an earlier step typed is reported first.
        said = re.compile(name + "|^(Power|Storage|Round-trip efficiency): " * (box == "prices"))
        expect(self.page.locator(f"#{frame}-notices .bad")).to_contain_text(said)
        assert self.user.store("draft")["id"] == before

    @step(1)
    def upload_case(self):
        name = self.random.choice([n for n in bundled_names() if "market" not in n])
        self._note(name)
        self.user.open_file(
            pshs.load_case(name).model_copy(update={"name": f"file {len(self.log)}"}), "new"
        )

    @step(3)
    def upload_series(self):
        box = self.random.choice(["series", "prices"])
        self._at("invest" if box == "prices" else "new")
        titles = ["Price (€/MWh)"] + ["Load (MW)", "Wind Onshore (MW)"] * (box == "series")
        title, level = self.random.choice(titles), self.random.choice([50, 400])
        self._note(box, title, level)
        values = [level * self.random.uniform(0.5, 1) for _ in range(24)]
        self.user.upload(box, name := f"day-{len(self.log)}.csv", hourly(title, values))
        if box == "series":
            self.user.sees(name, ".as-read")
            self._press("#apply-series")

    @step(1)
    def switch_solving_after_edits(self):
        self.page.locator("#automatic").dispatch_event("click")

    @step(2)
    def reload(self):
        before = self.user.store("draft")["id"]
        self.user.reload()
        assert self.user.store("draft")["id"] == before

    @step(2)
    def share(self):
        """The receiver sees the same case, with the same controls and the same figures."""
        self.other.go(self.user.share())
        assert self.other.store("draft")["id"] == self.user.store("draft")["id"]
        ours = _controls(self.user)
        wait_until(lambda: ours.items() <= _controls(self.other).items(), 20)
        if self.truths.result and self.page.locator("#results").count():
            wait_until(lambda: studio_figures(self.other) == studio_figures(self.user), 20)
        assert self.other.troubles == []
        self.other.page.locator("#solve-cancel").dispatch_event("click")
        for cancel in self.other.page.locator("main .cancel").all():
            cancel.dispatch_event("click")


def _controls(user):
    """The values of the page's remembered controls, as text."""
    ids = user.page.locator("main [id^='{\"view\"']").evaluate_all("all => all.map(e => e.id)")
    names = [json.loads(each)["view"] for each in ids if each.endswith("}")]
    values = user.store("controls") or {}
    return {name: str(values.get(name) or "") for name in names if name[0] != "?"}
