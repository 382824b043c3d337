"""A server on loopback with no proxy: long runs, tabs, files and lost edits."""

import json

import psutil
import pytest

import pshs
from pshs.jobs.storage.store import decode
from tests.build import case, unit
from tests.client import Visitor
from tests.jobs.visits import busy, gate_of, held, large, stored, tiny
from tests.servers import wait_until


def test_a_long_job_is_accepted_and_a_new_tab_joins_it(server):
    first = Visitor(server.url)
    first.set_time_limit(1200)
    first.upload(held(server))
    first.wait("running")
    second = first.another_tab()
    second.click("solve")
    assert (first.notices, second.run, second.status()["state"]) == ([], first.run, "running")
    assert sum("Solve, " in row for row in second.run_rows()) == 1
    second.upload(tiny(3))  # The first tab still shows the run, so this does not end it.
    assert (second.finished()["state"], first.status()["state"]) == ("done", "running")
    second.click({"run": first.run, "action": "open"})
    assert second.run == first.run
    second.click({"run": first.run, "action": "stop"})
    assert first.finished()["state"] == "cancelled"


def test_a_reloaded_tab_ends_the_run_that_it_replaces(server):
    before = busy(server)
    after = before.another_tab(reload=True)
    after.upload(tiny(4))
    assert before.finished()["state"] == "cancelled"


def test_another_visitor_cannot_open_or_stop_a_run(server):
    owner, other = busy(server), Visitor(server.url)
    for action in ("open", "stop"):
        other.click({"run": owner.run, "action": action})
    assert (other.notices, owner.status()["state"]) == (["That run has expired."] * 2, "running")
    assert "Nothing has run" in other.text("run-list")
    owner.click("solve-cancel")


def test_stop_and_keep_then_continue_for_longer(server):
    visitor, gate = Visitor(server.url), gate_of(server)
    visitor.upload(gate.holds(large(6), with_schedule=True))
    wait_until(lambda: "24,000 $" in visitor.text("run-list"))
    stopped = visitor.run
    visitor.click({"run": stopped, "action": "stop"})
    assert "The best schedule so far is kept" in visitor.text("run-list")
    assert "was stopped" in json.loads(visitor.download("results.json"))["messages"][0]
    blocker, other = busy(server), visitor.another_tab()
    other.click({"run": stopped, "action": "continue"})
    continued = other.run
    other.click("solve")  # The shorter solve that Settings asks for would only lose ground.
    assert (other.run, other.status()["state"], other.peak_load()) == (continued, "waiting", 6)
    gate.open()
    blocker.click("solve-cancel")
    assert (continued != stopped, other.finished()["state"]) == (True, "done")
    result = json.loads(other.download("results.json"))
    assert (result["status"], result["cost"], result["messages"]) == (
        "optimal",
        pytest.approx(24_000),
        [],
    )


def test_a_duplicated_tab_starts_as_its_original_and_goes_its_own_way(server):
    original = Visitor(server.url)
    original.upload(tiny(11))
    original.finished()
    original.another_tab().upload(tiny(12))  # the browser's latest, which a new tab would copy
    duplicate = original.another_tab(duplicate=True)
    assert duplicate.peak_load() == 11
    duplicate.upload(tiny(13))
    duplicate.finished()
    outputs = [json.loads(tab.download("results.json"))["cost"] for tab in (original, duplicate)]
    assert outputs == pytest.approx([110, 130])


def test_an_edit_starts_from_the_tabs_previous_result(server):
    visitor = Visitor(server.url).open()
    previous = visitor.finished()["schedule"]
    visitor.turn("load", 690)
    visitor.finished()
    with stored(server, "results") as results:
        assert decode(results[f"run:{visitor.run}"])["jobs"]["main"]["start_from"] == previous
    result = json.loads(visitor.download("results.json"))
    edited = pshs.load_case(json.loads(visitor.download("case.json")))
    assert result["objective"] == pytest.approx(pshs.solve(edited).objective, rel=1e-3)


def test_a_huge_file_is_read_under_the_memory_limit_and_not_by_the_web_process(server):
    visitor, web = Visitor(server.url), psutil.Process(server.process.pid)
    before = web.memory_info().rss
    visitor.upload(b'{"period_hours": [' + b"[[]]," * 8_000_000 + b"1]}")
    assert "700 MB of memory" in visitor.text("import-state")
    assert web.memory_info().rss - before < 250e6


@pytest.mark.parametrize("lost", ["tab:", "draft:"])
def test_lost_edits_are_owned_up_to(server, lost):
    visitor = Visitor(server.url).open()
    assert visitor.another_tab(reload=True).notices == []
    visitor.upload(json.dumps(case([21], unit("A", 10), name=lost).to_dict()).encode())
    with stored(server, "edits") as edits:
        for key in [key for key in edits if key.startswith(lost)]:
            del edits[key]
    again = visitor.another_tab(reload=True)
    assert "edits are no longer stored" in again.notices[0]
    assert "now shows twelve-bus" in again.notices[0]
    assert again.another_tab(reload=True).notices == []
