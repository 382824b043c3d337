"""What release 6da834b stored opens whole, and its routes answer as they did.

`stores-format-2.json.gz` holds the three stores of that release's server, after one visitor had
started a run of each kind and shared each page. Their case, "valley", has its peak at 160 MW.
"""

import gzip
import json
from pathlib import Path

import pytest
import requests

from pshs.jobs.storage.store import decode, encode
from tests.client import Visitor, words
from tests.jobs.visits import MOVED, stored, tiny

DATA = Path(__file__).parents[1] / "data"
OLD = json.loads(gzip.decompress((DATA / "stores-format-2.json.gz").read_bytes()))
RESULTS, KEPT = OLD["stores"]["results"], OLD["stores"]["kept"]
RUNS = {kind: status["id"] for kind, status in OLD["statuses"].items()}
CLEANEST = "15,843 $"  # as the release showed it


def old_result(run, job="main", point=None):
    state = RESULTS[f"state:{RUNS[run]}:{job}"]
    return RESULTS[(state["parts"] if point is None else state["points"][point])["schedule"]]


def restore(server, name):
    with stored(server, name) as store:
        for key, value in OLD["stores"][name].items():
            store[key] = encode(value)
        for key, text in OLD["files"].items() if name == "results" else ():
            store[key] = text.encode()


@pytest.fixture
def returning(server):
    """That visitor, who reloads their tab after the upgrade."""
    for name in OLD["stores"]:
        restore(server, name)
    visitor = Visitor(server.url)
    visitor.http.cookies.clear()
    visitor.http.cookies["pshs_visitor"] = OLD["visitor"]
    return visitor.open(origin={"tab": OLD["tab"], "left": True})


@pytest.fixture
def opened(server):
    """Follow the link that was shared from a page, at that page's address in the release."""
    restore(server, "kept")

    def follow(name):
        visitor, link = Visitor(server.url), OLD["links"][name]
        address = visitor.get("" if name in ("studio", "point") else name, link=link).url
        page, _, query = address.removeprefix(server.url).partition("?")
        assert query == f"link={link}"
        visitor.open(link, page=f"/{page}").finished()
        assert visitor.notices == []
        return visitor

    return follow


def page_text(visitor):
    """No panel of its page may have failed."""
    props = visitor.board()["props"]
    assert {name: words(props[f"{name}-failure"]) for name in visitor.panels} == dict.fromkeys(
        visitor.panels, ""
    )
    return words(list(props.values()))


def run_of(server, visitor, kind):
    assert visitor.finished(kind)["state"] == "done"
    with stored(server, "results") as results:
        return decode(results[f"run:{visitor.runs[kind]}"])


def test_a_tab_keeps_its_schedule_its_runs_and_its_history(returning):
    assert (returning.notices, returning.runs, returning.peak_load()) == ([], RUNS, 160)
    result = json.loads(returning.download("results.json"))
    assert {key: result[key] for key in ("cost", "seconds")} == {
        key: old_result("solve")[key] for key in ("cost", "seconds")
    }
    returning.click("undo")
    assert (returning.finished()["state"], returning.peak_load()) == ("done", 150)


@pytest.mark.parametrize(
    ("kind", "page", "expected"),
    [
        ("solve", "/", "Verified"),
        ("front", "/", "Cost against"),
        ("outages", "/network", "Of 6 line outages"),
        ("sweep", "/sweeps", "Saving from storage"),
        ("market", "/market", "No plant"),
        ("size", "/invest/size", "Annual saving"),
        ("site", "/invest/site", "Best first"),
        ("methods", "/methods", "Two-stage genetic"),
        ("fronts", "/methods", "Weighted sum"),
        ("papers", "/methods/papers", "The results are incomplete"),
        ("lesson", "/lessons", "At 45%"),
        ("value", "/invest", "10 MW, 2 h of storage, 70% round-trip"),
        ("series", "/new", "price (EUR/MWh)"),
    ],
)
def test_a_run_of_each_kind_opens_with_its_answer(returning, kind, page, expected):
    returning.click({"run": RUNS[kind], "action": "open"})
    assert (returning.values["url.pathname"], returning.runs) == (page, RUNS)
    # Some answers are only charts.
    assert expected in page_text(returning) + str(returning.board()["props"].get(f"{kind}-body"))
    if kind not in ("solve", "front"):
        assert "Stale" not in returning.text(f"{kind}-state")


def test_a_valuation_goes_on_with_its_file_and_its_plant(returning):
    returning.click({"run": RUNS["value"], "action": "open"})
    returning.set({"plant.power_mw": "20"})
    assert returning.finished("value")["state"] == "done"
    text = page_text(returning)
    assert ("20 MW, 2 h of storage, 70% round-trip" in text, "prices.csv" in text) == (True, True)


def test_the_lists_of_runs_and_of_kept_runs_are_whole(returning):
    finished = RESULTS[f"finished:{OLD['visitor']}"]
    listed = str(returning.board("run-list"))
    assert all(run in listed for ids in finished.values() for run in ids)
    assert "Download" not in listed
    names = KEPT[f"runs:{OLD['visitor']}"]
    returning.visit("/runs/compare").set({"compared": list(names)})
    assert "Figure first second" in page_text(returning)
    returning.click("open-run")
    returning.finished()
    result = json.loads(returning.download("results.json"))
    kept = KEPT[f"run:{next(iter(names))}"]["result"]
    assert (result["cost"], result["seconds"]) == (kept["cost"], kept["seconds"])


@pytest.mark.parametrize(
    ("name", "controls"),
    [
        ("studio", {"network": "bus b"}),
        ("case", {"sheet": "Storage"}),
        ("network", {"period": 2, "quantity": "price", "bus": "b"}),
        ("why", {}),
        ("new", {}),
        ("runs", {}),
        ("market", {"hour": 2}),
        ("papers", {"paper": "fadil-fmsg"}),
        ("lessons", {"lesson": "efficiency", "lesson-efficiency": 45}),
        ("value", {"cost.cost_per_kw": "500", "cost.discount_rate": "7"}),
        ("size", {"plant.efficiency": "70", "cost.discount_rate": "7"}),
        ("site", {"plant.power_mw": "15", "plant.efficiency": "70"}),
        ("sweeps", {"across.first": "20", "across.last": "80", "up.first": "70"}),
        ("methods", {"seeds": "1", "genetic.population": "150", "front.points": "3"}),
        ("compare", {"compared": list(KEPT[f"runs:{OLD['visitor']}"])}),
    ],
)
def test_a_link_from_each_page_opens_its_case_and_its_view(opened, name, controls):
    visitor = opened(name)
    assert {control: visitor.view[control] for control in controls} == controls
    assert visitor.peak_load() == 160
    page_text(visitor)
    started = visitor.runs.keys() - {"solve", "front"}
    kind = {"sweeps": "sweep", "lessons": "lesson"}.get(name, name)
    is_study = name in ("market", "papers", "lessons", "size", "site", "sweeps", "methods")
    assert started == ({kind} if is_study else set())
    for kind in started:
        visitor.click(f"{kind}-cancel")


def test_a_links_study_is_the_one_that_its_sender_ran(server, opened):
    sweep = run_of(server, opened("sweeps"), "sweep")
    assert sweep["notes"]["given"]["axes"] == RESULTS[f"run:{RUNS['sweep']}"]["notes"]["axes"]
    size = run_of(server, opened("size"), "size")
    grid = RESULTS[f"run:{RUNS['size']}"]["notes"]["grid"]
    assert size["notes"]["given"]["grid"].items() >= grid.items()
    site = run_of(server, opened("site"), "site")
    plant = RESULTS[f"run:{RUNS['site']}"]["jobs"]["main"]["plant"]
    assert site["jobs"]["main"]["plant"].items() >= plant.items()


def test_a_links_picked_point_is_shown(opened):
    visitor = opened("point")
    visitor.follow_up("point")
    visitor.finished()
    result, cleanest = (
        json.loads(visitor.download("results.json")),
        old_result("front", "points", "0"),
    )
    for figure in ("cost", "emission_kg"):
        assert result[figure] == pytest.approx(cleanest[figure], rel=1e-3)


def test_the_state_of_each_run_is_told_as_it_was(returning):
    now = returning.get("api/runs", tab=returning.tab, **RUNS).json()
    assert now == OLD["statuses"]
    expired = returning.get("api/runs", solve="gone").json()["solve"]
    assert (expired.keys(), expired["state"]) == (now["solve"].keys(), "failed")


def test_the_board_answers_a_query(returning):
    def board(**query):
        return returning.get("api/board", tab=returning.tab, **query).json()

    whole = board()
    assert whole.keys() >= OLD["board"].keys()
    assert whole["draft"] == OLD["board"]["draft"]
    for part in ("charts", "knobs", "props"):
        assert whole[part].keys() >= set(OLD["board"][part])
    assert board(seen=whole["version"]) == {"version": whole["version"], "active": False}
    key = whole["charts"]["dispatch"]["key"]
    assert board(dispatch=key)["charts"]["dispatch"] == {"key": key}
    assert board(network="bus b")["charts"]["voltages"] != whole["charts"]["voltages"]

    point = board(point="0", seen=whole["version"])
    assert (CLEANEST in words(point["props"]["headline"]), board()) == (True, whole)
    assert point["charts"]["dispatch"]["key"] != key
    assert board(point="99") == board(point="none") == whole
    unknown = returning.get("api/board", tab="0" * 32).json()
    assert unknown == {"version": "", "active": False}


def test_files_go_in_and_out(server, returning):
    [(run, name)] = [
        (run["id"], run["jobs"]["main"]["name"])
        for key, run in RESULTS.items()
        if key.startswith("run:") and run["notes"]["slot"] == "download"
    ]
    file = returning.get(f"api/files/{run}")
    assert file.content.decode() == OLD["files"][RESULTS[f"state:{run}:main"]["parts"]["file"]]
    assert f"filename=valley-{name}" in file.headers["Content-Disposition"]
    assert requests.get(file.url).status_code == 404  # to another visitor
    address, kind = f"{server.url}api/uploads", {"Content-Type": "application/octet-stream"}
    sent = requests.post(address, tiny(1), headers=kind).json()
    assert (list(sent), len(sent["id"])) == (["id"], 32)
    assert requests.post(address, tiny(1)).status_code == 415


def test_health_plotly_and_the_old_addresses(server):
    assert (server.health().status_code, server.health().text) == (200, "ok")
    for encoding in ("gzip", "identity"):
        script = requests.get(f"{server.url}api/plotly.js", headers={"Accept-Encoding": encoding})
        assert script.headers.get("Content-Encoding", "identity") == encoding
        assert "plotly.js v" in script.text[:200]
    for old, new in MOVED.items():
        for query in ("", "?link=abc"):
            assert requests.get(server.url + old[1:] + query).url == server.url + new[1:] + query
