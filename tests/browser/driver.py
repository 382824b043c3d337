"""The dashboard as a user works it."""

import contextlib
import json
import os
import re
import shutil

from playwright.sync_api import Error, expect

from tests.servers import wait_until

_UNSETTLED = re.compile("pending|stale|working|unsolved")


def launch(playwright):
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    return playwright.chromium.launch(executable_path=path, args=quiet)


class Driver:
    def __init__(self, browser, url, width=1440, height=1000, **options):
        self.url, self.troubles = url, []
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.watch(context.new_page())

    def watch(self, page):
        """Work on this page from now on, and note whatever goes wrong in it."""
        self.page = page
        page.set_default_timeout(30_000)
        origin = "/".join(self.url.split("/")[:3])
        ours = (f"{origin}/", f"blob:{origin}", "data:", "file:")
        page.on("console", lambda line: line.type == "error" and self.troubles.append(line.text))
        page.on("pageerror", lambda error: self.troubles.append(str(error)))
        page.on("dialog", lambda dialog: (self.troubles.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith(ours) or self.troubles.append(sent.url))
        return self

    def new_tab(self, path=""):
        return self.watch(self.page.context.new_page()).go(path)

    def set_settings(self, **settings):
        self.click("Settings")
        for name, value in settings.items():
            control = name.replace("_", "-")
            self.page.locator(f"#{control}").fill(str(value))
            with self.page.expect_response(
                lambda sent: "time-limit" in (sent.request.post_data or "")
            ):
                self.page.keyboard.press("Enter")
        self.page.keyboard.press("Escape")

    def go(self, path=""):
        self.page.goto(path if "://" in path else self.url + path)
        self.page.locator("main h1").wait_for(state="attached")
        return self

    def turn_to(self, path):
        """As a link does, which is much quicker than loading the app again."""
        if self.page.url != self.url + path:
            self.page.evaluate("href => dash_clientside.set_props('url', {href})", f"/{path}")
        shown = "not-found-404" if path == "nowhere" else path
        self.page.locator(f'[data-path="/{shown}"]').wait_for()
        return self

    def reload(self):
        self.page.reload()
        self.page.locator("[data-path]").wait_for()
        return self

    def fill(self, label, text):
        self.page.get_by_label(label).first.fill(str(text))

    def upload(self, box, name, content):
        content = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator(f"#{box}-file input").set_input_files(file)

    def store(self, name):
        return self.page.evaluate("id => dash_component_api.getLayout(id).props.data", name)

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def choose(self, label, option):
        self.page.get_by_label(label, exact=True).first.click()
        self.click(option, "option")

    def sees(self, text, within="body"):
        expect(self.page.locator(within).first).to_contain_text(text, use_inner_text=True)

    def lacks(self, text, within="body"):
        expect(self.page.locator(within).first).not_to_contain_text(text, use_inner_text=True)

    def open_case(self, name):
        self.page.locator("#case-name").click()
        self.page.get_by_role("menuitem").filter(
            has=self.page.get_by_text(name, exact=True)
        ).click()
        expect(self.page.locator("#case-name")).to_have_text(name)
        return self

    def open_file(self, content, path=""):
        """Opens a case, or its file, and turns to a page."""
        if not isinstance(content, bytes):
            content = json.dumps(content.to_dict()).encode()
        before = self.store("draft")["turn"]
        self.turn_to("new").upload("case", "case.json", content)
        wait_until(lambda: self.store("draft")["turn"] != before)
        return self.turn_to(path)

    def settled(self):
        """Wait until the schedule on show is verified, current and final. Its front may not be."""
        expect(self.page.locator("#results")).not_to_have_class(_UNSETTLED)
        self.sees("Verified", ".tile.verdict")
        return self

    def traced(self):
        """Wait for the front too."""
        bar = self.settled().page.locator("#solve-bar")
        expect(bar).to_have_class("run done", timeout=180_000)
        return self

    def leave(self):
        """A solve or a curve that nobody will look at would only slow the next test."""
        with contextlib.suppress(Error):
            if self.page.locator("#solve-bar.active").count():
                with self.page.expect_response("**/_dash-update-component*", timeout=3000):
                    self.page.evaluate("document.getElementById('solve-cancel').click()")
        self.page.context.close()

    def cell(self, table, row, column):
        return self.page.locator(f'[data-table="{table}"] [row-index="{row}"] [col-id="{column}"]')

    def type(self, table, row, column, text):
        self.cell(table, row, column).dblclick()
        self.cell(table, row, column).locator("input").fill(text)
        self.page.keyboard.press("Enter")

    def paste(self, table, row, column, text):
        self.cell(table, row, column).click()
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def slide(self, label, key):
        self.page.get_by_role("slider", name=label).press(key)

    def traces(self, chart):
        """What a chart is drawing, by trace name."""
        script = "id => document.querySelector(`#${id} .js-plotly-plot`)?.data ?? []"
        return {trace.get("name"): trace for trace in self.page.evaluate(script, chart)}

    def drawn(self, chart, name, unlike=None):
        def current():
            trace = self.traces(chart).get(name, {})
            values = trace.get("z") or trace.get("y")
            return values != unlike and values

        return wait_until(current, pause=0.1)

    def download(self, item):
        self.click("Download")
        with self.page.expect_download() as started:
            self.click(item, "menuitem")
        return started.value

    def result(self):
        return json.loads(self.download("Results (JSON)").path().read_text())

    def case(self):
        return json.loads(self.download("Case (JSON)").path().read_text())

    def share(self):
        self.click("Share")
        expect(self.page.locator("#link")).not_to_have_value("")
        link = self.page.locator("#link").input_value()
        self.page.keyboard.press("Escape")
        self.page.evaluate("dash_clientside.set_props('link', {value: ''})")
        return link
