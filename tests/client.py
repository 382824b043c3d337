"""A visitor without a browser, speaking the dashboard's own callback protocol."""

import base64
import json
import re
import secrets

import requests

from tests.servers import wait_until


class Visitor:
    def __init__(self, url, password=None):
        self.url, self.http, self.notices = url, requests.Session(), []
        self.http.auth = password and ("anyone", password)
        page = self.get("").text
        self._end_id = json.loads(
            re.search(r'id="_dash-config"[^>]*>(.*?)</script>', page, re.S)[1]
        )["end_id"]
        self._callbacks = [
            c for c in self.get("_dash-dependencies").json() if not c["clientside_function"]
        ]
        self.values = {"tab.data": secrets.token_hex(16), "runs.data": {}}

    def get(self, path, **query):
        response = self.http.get(self.url + path, params=query, timeout=120)
        response.raise_for_status()
        return response

    def fire(self, trigger, value, output=""):
        """Set `trigger`, as "id.property", and call the callback that it feeds."""
        self.values[trigger] = value
        callback = next(
            c
            for c in self._callbacks
            if trigger in map(_name, c["inputs"]) and output in c["output"]
        )
        outputs = [
            dict(zip(("id", "property"), o.rsplit(".", 1), strict=True))
            for o in callback["output"].strip(".").split("...")
            if "." in o
        ]
        body = {
            "output": callback["output"],
            "outputs": outputs
            if callback["output"].startswith("..") or not outputs
            else outputs[0],
            "inputs": list(map(self._filled, callback["inputs"])),
            "state": list(map(self._filled, callback["state"])),
            "changedPropIds": [trigger],
        }
        response = self.http.post(
            f"{self.url}_dash-update-component",
            params={"endId": self._end_id},
            json=body,
            timeout=120,
        )
        response.raise_for_status()
        answer = response.json() if response.content else {}
        pushed = answer.get("sideUpdate", {})
        self.notices += [
            note["message"] for note in pushed.get("notifications", {}).get("sendNotifications", ())
        ]
        if "runs" in pushed:
            self.fire("runs.data", pushed["runs"]["data"])
        return answer.get("response", {})

    def _filled(self, wanted):
        if '["ALL"]' in wanted["id"]:
            return []
        identity = json.loads(wanted["id"]) if wanted["id"].startswith("{") else wanted["id"]
        return {
            "id": identity,
            "property": wanted["property"],
            "value": self.values.get(_name(wanted)),
        }

    def open(self, link=None):
        self.values["url.search"] = link and f"?link={link}"
        self.fire("tab.data", self.values["tab.data"])
        return self

    def turn(self, knob, value):
        self.fire("knob-move.data", {"name": knob, "value": value})

    def click(self, button):
        return self.fire(f"{button}.n_clicks", 1)

    def upload(self, content, name="case.json"):
        self.values["case-file.filename"] = name
        return self.fire("case-file.contents", "data:," + base64.b64encode(content).decode())

    def status(self, slot="solve"):
        return self.get("api/runs", **self.values["runs.data"]).json()[slot]

    def wait(self, *states, slot="solve", seconds=120):
        return wait_until(
            lambda: (found := self.status(slot))["state"] in states and found, seconds
        )

    def finished(self, slot="solve"):
        return self.wait("done", "failed", "cancelled", slot=slot)

    def charts(self):
        return self.fire("shown.data", {}, "dispatch.figure")

    def peak_load(self):
        """As the dispatch chart shows it."""
        traces = self.charts()["dispatch"]["figure"]["data"]
        return next((max(trace["y"]) for trace in traces if trace["name"] == "Load"), None)


def _name(wanted):
    return f"{wanted['id']}.{wanted['property']}"
