"""A real server on diskcache: queue, reuse, faults and guards."""

import json
import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest
import requests

from tests.build import case, unit
from tests.client import Visitor
from tests.jobs.visits import MOVED, busy, file_of, held, large, tiny
from tests.servers import Command, Program, Server, wait_until


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    settings = {
        "cores": 1,
        "proxies": 1,
        "runs_per_visitor": 2,
        "max_request_mb": 1,
        "visitor_keep_mb": 0.004,
        "opening_case": "twelve-bus",
    }
    with Server(tmp_path_factory.mktemp("one"), **settings) as running:
        yield running
    assert "Traceback" not in running.log


def test_a_crowd_gets_its_own_results(server):
    def solve(load):
        visitor = Visitor(server.url)
        visitor.upload(tiny(load))
        return visitor.finished()["state"], visitor.peak_load()

    with ThreadPoolExecutor(30) as crowd:
        assert list(crowd.map(solve, range(1, 31))) == [("done", load) for load in range(1, 31)]


def test_one_long_job_a_core_then_cancel_frees_it_and_answers_are_reused(server):
    first, second = busy(server), Visitor(server.url)
    second.upload(file_of(large(77)))
    assert second.status()["text"] == "Waiting: number 1 in the queue."
    first.click("solve-cancel")
    assert (first.finished()["state"], second.finished()["state"]) == ("cancelled", "done")
    first, third = busy(server), Visitor(server.url)
    third.upload(file_of(large(77)))
    assert (third.status()["state"], third.peak_load()) == ("done", 77)
    first.click("solve-cancel")


def test_a_short_job_does_not_wait_for_long_ones(server):
    long, short = busy(server), Visitor(server.url)
    short.upload(tiny(78))
    assert (short.finished()["state"], short.peak_load()) == ("done", 78)
    assert long.status()["state"] == "running"
    long.click("solve-cancel")


def test_solvers_are_kept_unless_their_job_will_not_stop(server):
    for deaf in (False, True):
        visitor = busy(server, deaf=deaf)
        wait_until(visitor.status)
        before = server.solvers()
        visitor.click("solve-cancel")
        visitor.upload(file_of(large(80 + deaf)))
        assert visitor.finished()["state"] == "done"  # which needed the place of the cancelled job
        assert len(before - server.solvers()) == deaf


def test_runs_are_private(server):
    owner, other = busy(server), Visitor(server.url)
    other.tab, other.values = owner.tab, dict(owner.values)
    assert len(owner.run) == 32
    assert "expired" in other.status()["text"]
    other.click("solve-cancel")
    assert (owner.status()["state"], other.peak_load()) == ("running", None)
    assert owner.run not in other.runs.values()
    owner.click("solve-cancel")


def test_a_killed_job_is_reported_at_once_and_keeps_its_best_schedule(server):
    visitor = busy(server, with_schedule=True)
    wait_until(lambda: visitor.status()["schedule"])
    for pid in server.solvers():
        psutil.Process(pid).kill()
    text = visitor.finished()["text"]  # Its baseline would wait at the gate for ever.
    assert text.startswith("The solver's process died")
    assert (text.endswith("so far is kept."), visitor.peak_load()) == (True, 5)
    visitor.upload(tiny(79))
    assert visitor.finished()["state"] == "done"


def test_stalled_uploads_hold_up_nobody(server):
    head = "POST /api/uploads HTTP/1.1\r\nHost: here\r\nContent-Length: 900000\r\n\r\nsome"
    with ExitStack() as stack:
        for _ in range(100):
            stalled = stack.enter_context(socket.create_connection(("127.0.0.1", server.port)))
            stalled.sendall(head.encode())
        visitor = Visitor(server.url)
        visitor.upload(tiny(76))
        assert (server.health().ok, visitor.finished()["state"]) == (True, "done")


@pytest.mark.parametrize(
    ("trigger", "value", "message"),
    [
        ("time-limit.value", "10000", "at most 300 s. Its host can raise PSHS_MAX_TIME_LIMIT_S"),
        ("gap.value", "all", "Gap: “all” is not a number"),
        ("knob-move.data", {"name": "load", "value": -1}, "must be above 0"),
        ("knob-move.data", {"name": "__class__", "value": 1}, "not a slider's value"),
    ],
    ids=range(4),
)
def test_what_the_browser_sends_is_checked(server, trigger, value, message):
    visitor = Visitor(server.url)
    visitor.values |= {"time-limit.value": "60", "gap.value": "0.1"}
    visitor.fire(trigger, value)
    assert message in visitor.notices[0]


def test_a_pasted_block_that_does_not_fit_is_refused(server):
    visitor = Visitor(server.url).open()
    draft = visitor.values["draft.data"]
    change = {"action": "paste", "table": "demand", "seen": f"{draft['id']} {draft['origin']}"}
    block = {"rows": [5], "columns": ["period_hours"], "filtered": False, "text": "1\n2", "at": 1}
    visitor.fire("changes.data", [change | block])
    assert "only 1 fit" in visitor.notices[0]
    visitor.click("solve-cancel")


def test_limits_on_runs_requests_and_kept_bytes(server):
    visitor = busy(server)
    tabs = [visitor, visitor.another_tab(page="/new")]
    tabs[1].upload(held(server))
    tabs[1].click("market-start")
    assert "2 unfinished runs" in tabs[1].notices[0]
    assert "PSHS_RUNS_PER_VISITOR" in tabs[1].notices[0]
    for tab in tabs:
        tab.click("solve-cancel")
    visitor.upload(tiny(1))
    visitor.fire("upload.data", Visitor(server.url).send(tiny(2), "another's.json"))
    assert "That upload has expired. Choose the file again." in visitor.text("import-state")
    visitor.click({"open": "twelve-bus"})
    for _ in range(4):
        visitor.click("share")
    assert "MB of links and runs a day" in visitor.notices[-1]
    address = f"{server.url}_dash-update-component"
    assert requests.post(address, json="x" * 1_000_001).status_code == 413
    assert {
        requests.post(address, json=body).status_code for body in ({}, [], {"output": "nothing"})
    } == {400}


def test_a_port_that_cannot_be_used_is_named(server, tmp_path):
    for port in (server.port, 70_000):
        with Command(tmp_path, "serve", "--port", str(port)) as refused:
            assert refused.process.wait(60) != 0
        assert f"Cannot listen on 127.0.0.1 port {port}" in refused.log


def test_headers_and_private_folders(server):
    page = requests.get(server.url)
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "unsafe-eval" not in page.headers["Content-Security-Policy"]
    assert (page.headers["X-Content-Type-Options"], "HttpOnly" in page.headers["Set-Cookie"]) == (
        "nosniff",
        True,
    )
    if os.name == "posix":
        folders = (server.log_file.parent / "data").iterdir()
        assert {folder.stat().st_mode & 0o777 for folder in folders} == {0o700}


def test_password_prefix_rate_and_memory(tmp_path):
    settings = {
        "cores": 1,
        "password": "open sésame",
        "url_prefix": "class/a",
        "job_memory_mb": 1,
        "requests_per_minute": 300,
        "opening_case": "twelve-bus",
    }
    with Server(tmp_path, **settings) as guarded:
        assert guarded.url.endswith("/class/a/")
        assert [
            requests.get(guarded.url, auth=auth).status_code for auth in (None, ("a", "b"))
        ] == [401, 401]
        visitor = Visitor(guarded.url, "open sésame".encode())
        assert 'src="/class/a/assets/board.js' in visitor.get("").text
        assert visitor.http.get(f"http://127.0.0.1:{guarded.port}/assets/board.js").ok
        for old, new in MOVED.items():
            # Whether or not the proxy strips the prefix.
            for root in (guarded.url, f"http://127.0.0.1:{guarded.port}/"):
                moved = visitor.http.get(f"{root}{old[1:]}?link=abc", allow_redirects=False)
                assert moved.headers["Location"] == f"/class/a{new}?link=abc"
        visitor.turn("load", 650)
        assert "more than the 1 MB of memory" in visitor.finished()["text"]
        assert 429 in {visitor.http.get(f"{guarded.url}api/runs").status_code for _ in range(610)}
        assert Visitor(guarded.url, "open sésame".encode()).get("api/runs").ok
        assert "sésame" not in guarded.log
        assert visitor.http.cookies["pshs_visitor"] not in guarded.log


def test_a_restart_ends_runs_clearly_and_keeps_links_through_eviction(tmp_path):
    with Server(tmp_path, cores=1) as before:
        finished = Visitor(before.url)
        finished.upload(tiny(42))
        finished.finished()
        link = finished.share()
        interrupted = busy(before, with_schedule=True)
        wait_until(lambda: interrupted.status()["schedule"])
    with Server(tmp_path, before.port, cores=1, cache_mb=0.3, abandon_after_s=3) as after:
        assert "server restarted" in interrupted.finished()["text"]
        assert (finished.peak_load(), interrupted.peak_load()) == (42, 5)
        assert "Continue for longer" in interrupted.text("run-list")
        for load in range(40):
            noise = case([load], unit("A", 10), description=os.urandom(2500).hex())
            finished.upload(
                json.dumps(noise.to_dict() | {"source": os.urandom(2500).hex()}).encode()
            )
        reader = Visitor(after.url).open(link)
        assert (reader.finished()["state"], reader.peak_load()) == ("done", 42)
        unwatched = busy(after)
        wait_until(lambda: f"{unwatched.run} job baseline cancelled" in after.log)
        assert "no page was watching it (PSHS_ABANDON_AFTER_S)" in unwatched.status()["text"]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no limit on open files to set.")
def test_idle_connections_make_room_when_files_are_few(tmp_path):
    start = "import resource, pshs.cli; resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))"
    program = Program(("-c", f"{start}; pshs.cli.main()"))
    settings = {"cores": 1, "opening_case": "twelve-bus"}
    with Server(tmp_path, program=program, **settings) as tight, ExitStack() as stack:
        visitors = []
        for load in range(1, 41):
            for _ in range(5):  # as a browser keeps them
                idle = stack.enter_context(requests.Session())
                # Left to itself, Waitress would make room only after 120 s.
                assert idle.get(f"{tight.url}healthz", timeout=60).ok
            visitors.append(visitor := Visitor(tight.url))
            visitor.upload(tiny(load))
            assert visitor.finished()["state"] == "done"
        assert "Too many open files" not in tight.log
