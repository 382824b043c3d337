"""A visitor without a browser, speaking Dash's callback protocol and `POST /api/board`.

visitor = Visitor(server.url).open(page="/sweeps")
visitor.set({"across.knob": "load", "across.steps": "3"})
visitor.click("sweep-start")
visitor.finished("sweep")
assert "Peak load" in visitor.text("sweep-body")
"""

import copy
import json
import re
import secrets
from urllib.parse import urlsplit

import requests

from tests.servers import wait_until

_VIEW = '{"view":["ALL"]}'


class Visitor:
    """One tab. `view` holds its page's controls, and `values` other props, as "id.property"."""

    def __init__(self, url, password=None):
        self.url, self.http = url, requests.Session()
        self.http.auth = password and ("anyone", password)
        config = re.search(r'id="_dash-config"[^>]*>(.*?)</script>', self.get("").text, re.S)
        self._end_id = json.loads(config[1])["end_id"]
        self._callbacks = [
            c for c in self.get("_dash-dependencies").json() if not c["clientside_function"]
        ]
        self.starts_jobs = True  # as a page does, by the background callback
        self._load()

    def _load(self):
        self.tab, self.notices, self.view, self.panels = secrets.token_hex(16), [], {}, []
        self.values = {"tab.data": self.tab, "runs.data": {}, "url.pathname": self._path("/new")}

    def _path(self, page):
        return urlsplit(self.url).path + page.lstrip("/")

    def get(self, path, **query):
        response = self.http.get(self.url + path, params=query, timeout=120)
        response.raise_for_status()
        return response

    def post(self, path, **options):
        response = self.http.post(self.url + path, timeout=120, **options)
        response.raise_for_status()
        return response.json() if response.content else {}

    # Tabs and pages

    def open(self, link=None, origin=None, page="/"):
        self.values["url.pathname"] = self._path(page)
        self.fire("tab-origin.data", (origin or {}) | {"link": link})
        return self.visit(page)

    def another_tab(self, *, duplicate=False, reload=False, page="/"):
        """A page newly loaded in the same browser."""
        other = copy.copy(self)
        other._load()
        if not (duplicate or reload):
            return other.open(page=page)
        other.values["controls.data"] = self.controls
        return other.open(origin={"tab": self.tab, "left": reload}, page=page)

    def visit(self, page):
        """Follow a link of the menu."""
        path = self._path(page)
        self.values |= {"controls.data": self.controls, "url.pathname": path}
        self.values["_pages_location.search"] = ""
        self.values.setdefault("opened.data", "opened")
        answer = self.fire("_pages_location.pathname", path, "_pages_content")
        parts = list(_components(answer["_pages_content"]["children"]))
        named = [props for props in parts if isinstance(props.get("id"), dict)]
        self.view = {p["id"]["view"]: p.get("value") for p in named if "view" in p["id"]}
        self.panels = [p["id"]["panel"] for p in named if "panel" in p["id"]]
        # A live form's callback is called as its page appears.
        asked = {f"{p['id']}.data" for p in parts if str(p.get("id")).endswith("-asked")}
        for callback in self._callbacks:
            if callback["output"] in asked:
                self._call(callback, [])
        return self

    @property
    def controls(self):
        """Those of its page, and those that it remembers of others."""
        return (self.values.get("controls.data") or {}) | self.view

    # What a user does

    def set(self, controls):
        """Give controls of the open page these values."""
        assert controls.keys() <= self.view.keys(), f"the page has only {list(self.view)}"
        self.view |= controls
        changed = [f"{_json({'view': name})}.value" for name in controls]
        for callback in self._callbacks:
            if fed := [name for name in map(_name, callback["inputs"]) if name in changed]:
                self._call(callback, fed)

    def click(self, button):
        """`button` is its id, which for one of a family is a dict."""
        if isinstance(button, str):
            return self.fire(f"{button}.n_clicks", 1)
        family = f"{_json({key: ['ALL'] for key in button})}.n_clicks"
        self.values[family] = [{"id": button, "property": "n_clicks", "value": 1}]
        return self._call(self._fed_by(family), [f"{_json(button)}.n_clicks"])

    def turn(self, slider, value):
        self.fire("knob-move.data", {"name": slider, "value": value})

    def set_time_limit(self, seconds):
        self.values |= {"gap.value": "0.1", "automatic.checked": True}
        self.fire("time-limit.value", str(seconds))

    def send(self, content, name, kind="import"):
        """What the store of uploads holds once the file is on the server."""
        headers = {"Content-Type": "application/octet-stream"}
        sent = self.post("api/uploads", data=content, headers=headers)
        return sent | {"name": name, "kind": kind}

    def upload(self, content, name="case.json", kind="import"):
        """Drop a file on the box of that kind of run. A case is waited for, and opened."""
        self.fire("upload.data", self.send(content, name, kind))
        if kind == "import" and kind in self.runs:
            self.follow_up(kind)

    def download(self, name):
        """An item of the Download menu, or else the id of a button that gives a file."""
        self.click({"download": name} if isinstance(name, str) else name)
        self.follow_up("download")
        return self.get(f"api/files/{self.values.pop('file-ready.data')}").content

    def share(self):
        self.click("share")
        return self.values.pop("link-id.data", None)

    def follow_up(self, kind):
        """Wait for a run that the tab acts on once it has ended."""
        self.finished(kind)
        self.fire("ended.data", self.board("ended")["props"]["ended"]["data"])

    # What a user sees

    def board(self, *panels):
        """The `props` and `charts` of these panels, or else of all on its page."""
        versions = dict.fromkeys(panels or self.panels, "")
        question = {"tab": self.tab, "view": self.controls, "panels": versions}
        drawn = self.post("api/board", json=question)["panels"].values()
        return {
            part: {name: value for panel in drawn for name, value in panel[part].items()}
            for part in ("props", "charts")
        }

    def text(self, *panels):
        return words(list(self.board(*panels)["props"].values()))

    def run_rows(self):
        """Each row of the Runs page, as text."""
        table = self.board("run-list")["props"]["run-list"]
        return [words(row) for row in _components(table, "Tr")][1:]

    def peak_load(self):
        """As the dispatch chart shows it. For one period, that is as the bars of the supply."""
        chart = self.board("results")["charts"].get("dispatch")
        for trace in chart["traces"] if chart else ():
            name = json.loads(chart["pieces"][trace["style"]])["name"]
            if total := {"Load": max, "Power": sum}.get(name):
                return total(json.loads(chart["pieces"][trace["y"]]))
        return None

    @property
    def runs(self):
        """Their ids, by kind."""
        return self.values["runs.data"]

    @property
    def run(self):
        return self.runs["solve"]

    def status(self, kind="solve"):
        return self.get("api/runs", tab=self.tab, **{kind: self.runs[kind]}).json()[kind]

    def wait(self, *states, kind="solve", seconds=60):
        return wait_until(
            lambda: (found := self.status(kind))["state"] in states and found, seconds
        )

    def finished(self, kind="solve"):
        return self.wait("done", "failed", "cancelled", kind=kind)

    # Dash's protocol

    def fire(self, trigger, value, output=""):
        """Set `trigger`, as "id.property", and call the callback that it feeds."""
        self.values[trigger] = value
        return self._call(self._fed_by(trigger, output), [trigger])

    def start_jobs(self):
        self.fire("runs.data", self.runs, "started")

    def _fed_by(self, trigger, output=""):
        fed = (c for c in self._callbacks if trigger in map(_name, c["inputs"]))
        return next(c for c in fed if output in c["output"])

    def _call(self, callback, changed):
        outputs = [
            dict(zip(("id", "property"), name.rsplit(".", 1), strict=True))
            for name in callback["output"].strip(".").split("...")
            if "." in name
        ]
        is_single = outputs and not callback["output"].startswith("..")
        body = {
            "output": callback["output"],
            "outputs": outputs[0] if is_single else outputs,
            "inputs": list(map(self._filled, callback["inputs"])),
            "state": list(map(self._filled, callback["state"])),
            "changedPropIds": changed,
        }
        answer = self.post("_dash-update-component", params={"endId": self._end_id}, json=body)
        self._take(answer.get("sideUpdate", {}))
        return answer.get("response", {})

    def _filled(self, wanted):
        if wanted["id"] == _VIEW:
            views = self.view.items()
            return [{"id": {"view": name}, "property": "value", "value": v} for name, v in views]
        if '["ALL"]' in wanted["id"]:
            return self.values.get(_name(wanted), [])
        identity, value = wanted["id"], self.values.get(_name(wanted))
        if identity.startswith("{"):
            identity = json.loads(identity)
            value = self.view.get(identity.get("view"), value)
        return {"id": identity, "property": wanted["property"], "value": value}

    def _take(self, pushed):
        """Do what a page does with the props that a callback has set."""
        for identity, props in pushed.items():
            self.values |= {f"{identity}.{name}": value for name, value in props.items()}
            if identity.startswith('{"view"') and "value" in props:
                self.view[json.loads(identity)["view"]] = props["value"]
        notes = pushed.get("notifications", {}).get("sendNotifications", ())
        self.notices += [note["message"] for note in notes]
        if "runs" in pushed and self.starts_jobs:
            self.start_jobs()
        if "url" in pushed:
            self.view = {}  # The callback has stored the next page's controls.
            self.visit(pushed["url"]["href"].removeprefix(self._path("/")))


def words(content):
    """The text of components, as Dash sends them."""
    if isinstance(content, dict):
        return words(content.get("props", content).get("children"))
    if isinstance(content, list):
        return " ".join(filter(None, map(words, content)))
    return "" if content is None else str(content).strip()


def _components(content, kind=None):
    """The props of each component in `content`."""
    if isinstance(content, dict):
        if "props" in content and kind in (None, content["type"]):
            yield content["props"]
        content = content.get("props", content).get("children")
        yield from _components(content, kind)
    elif isinstance(content, list):
        for each in content:
            yield from _components(each, kind)


def _json(identity):
    return json.dumps(identity, sort_keys=True, separators=(",", ":"))


def _name(wanted):
    return f"{wanted['id']}.{wanted['property']}"
