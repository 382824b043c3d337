"""Web servers and workers on a real Redis."""

import json
import os
import re
import shutil
from contextlib import ExitStack

import kombu
import pytest
import requests

from pshs.jobs.queueing.admission import Admission
from pshs.jobs.queueing.broker import LONG, SHORT
from pshs.jobs.queueing.worker import TRANSPORT
from pshs.jobs.storage.redis_store import RedisStore
from tests.client import Visitor
from tests.jobs.visits import busy, gate_of, held, large, tiny
from tests.servers import Redis, Server, Worker, wait_until

pytestmark = pytest.mark.skipif(
    not shutil.which("redis-server"), reason="Needs redis-server on the PATH."
)


def test_sharing_spreading_and_faults(tmp_path):
    with ExitStack() as stack:
        redis = stack.enter_context(Redis(tmp_path))
        settings = {"redis_url": redis.url, "opening_case": "twelve-bus"}
        first, second = (
            stack.enter_context(Server(tmp_path / n, healthy=False, **settings)) for n in "ab"
        )
        early = Visitor(first.url).open()
        assert "No worker is running" in early.finished()["text"]
        assert first.health().status_code == 503

        workers = [stack.enter_context(Worker(tmp_path / n, redis, cores=1)) for n in "cd"]
        wait_until(lambda: first.health().ok)
        visitor = Visitor(first.url).open()
        visitor.url = second.url
        assert [visitor.finished(kind)["state"] for kind in ("solve", "front")] == ["done"] * 2
        assert visitor.peak_load() == 700
        assert all(re.search(r"job .* done", worker.log) for worker in workers)
        link = visitor.share()

        cancelled = busy(first)
        cancelled.url = second.url
        cancelled.click("solve-cancel")
        wait_until(lambda: any("job main cancelled" in worker.log for worker in workers))

        redis.kill()
        answer = requests.get(f"{first.url}api/runs", params={"solve": "a"})
        assert (answer.status_code, "cannot reach Redis" in answer.text) == (503, True)
        visitor.click("solve")
        assert "cannot reach Redis" in visitor.notices[-1]
        redis.start()
        wait_until(lambda: first.health().ok)
        reader = Visitor(first.url).open(link)
        assert (reader.notices, reader.peak_load()) == ([], 700)
        reader.upload(tiny(5))
        assert (reader.finished()["state"], reader.peak_load()) == ("done", 5)

        reader.upload(held(first))
        reader.wait("running")
        for worker in workers:
            worker.kill()
        assert "was lost" in reader.finished()["text"]


def test_a_run_outlives_its_tab_and_its_web_server_and_is_stopped_and_continued(tmp_path):
    with ExitStack() as stack:
        redis = stack.enter_context(Redis(tmp_path))
        worker = stack.enter_context(Worker(tmp_path / "worker", redis, cores=1))
        with Server(tmp_path / "web", redis_url=redis.url) as before:
            closed, gate = Visitor(before.url), gate_of(before)
            closed.upload(gate.holds(large(6), with_schedule=True))
            best = wait_until(lambda: closed.status()["schedule"])
        stack.enter_context(Server(tmp_path / "web", before.port, redis_url=redis.url))

        tab = closed.another_tab(page="/runs")
        assert (tab.run, tab.status()["state"], tab.peak_load()) == (closed.run, "running", 6)
        [row] = (row for row in tab.run_rows() if "Solve," in row)
        assert ("24,000 $" in row, "Stop and keep" in row) == (True, True)

        tab.click({"run": closed.run, "action": "stop"})
        wait_until(lambda: f"{closed.run} job main cancelled" in worker.log)
        assert tab.status()["text"] == "Stopped. The best schedule so far is kept."
        assert tab.status()["schedule"] == best

        gate.open()
        tab.click({"run": closed.run, "action": "continue"})
        assert (tab.run != closed.run, tab.finished()["state"]) == (True, "done")
        result = json.loads(tab.download("results.json"))
        assert (result["status"], result["cost"]) == ("optimal", pytest.approx(24_000))
        [row] = (row for row in tab.run_rows() if "Solve," in row)
        assert "Done." in row


def test_a_busy_worker_over_tls_takes_short_jobs_and_outlives_a_restart_of_redis(tmp_path):
    with ExitStack() as stack:
        redis = stack.enter_context(Redis(tmp_path, tls=True))
        worker = stack.enter_context(Worker(tmp_path / "worker", redis, cores=1))
        server = stack.enter_context(Server(tmp_path / "web", redis_url=redis.url))
        long, short, gate = Visitor(server.url), Visitor(server.url), gate_of(server)
        long.upload(gate.holds(large(5)))
        long.wait("running")
        # What Celery has not acknowledged, it delivers again after its visibility timeout.
        wait_until(lambda: not redis.client.hlen("unacked"))
        short.upload(tiny(6))
        assert (short.finished()["state"], long.status()["state"]) == ("done", "running")

        redis.kill()
        wait_until(lambda: "onnection" in worker.log)
        redis.start()
        redis.client.delete("pshs:results:worker")  # as after a longer outage
        assert long.status()["state"] == "running"
        gate.open()
        long.wait("done")
        assert len(re.findall(f"{long.run} job main", worker.log)) == 1
        wait_until(lambda: server.health().ok)
        short.upload(tiny(7))
        assert (short.finished()["state"], short.peak_load()) == ("done", 7)


def test_kombu_listens_only_to_the_queues_that_a_worker_admits(tmp_path, monkeypatch):
    """This fails if Kombu changes how it asks `AdmittedQueues`, which it does not document."""
    admission, taken = Admission(cores=1), []
    monkeypatch.setattr("pshs.jobs.queueing.worker.admission", lambda: admission)
    place = admission.enter(looks_short=False)
    queues = [kombu.Queue(name, routing_key=name) for name in (LONG, SHORT)]
    with (
        Redis(tmp_path) as redis,
        kombu.Connection(redis.url, transport_options=TRANSPORT) as broker,
        broker.Consumer(queues, callbacks=[lambda body, _: taken.append(body)], no_ack=True),
    ):
        for name in (LONG, SHORT, SHORT):
            broker.Producer().publish(name, routing_key=name)
        for _ in range(2):
            broker.drain_events(timeout=60)
        assert (taken, redis.client.llen(LONG)) == ([SHORT, SHORT], 1)
        admission.leave(place)
        broker.drain_events(timeout=60)
        assert taken[-1] == LONG


def test_each_store_keeps_within_its_own_limit(tmp_path):
    with Redis(tmp_path) as redis:
        results, edits = (RedisStore(redis.url, n, 0.2, evicts=True) for n in ("results", "edits"))
        edits.set("mine", "an edit", 60)
        results.set("for good", "a secret", None)
        for number in range(40):
            results.set_encoded(str(number), os.urandom(20_000), 60)
        kept = [number for number in range(40) if results.touch(str(number), 60)]
        assert kept == list(range(31, 40))
        assert (edits.get("mine"), results.get("for good")) == ("an edit", "a secret")

        # An entry that is deleted, or has expired, gives its room back.
        results.delete("39")
        results.touch("38", 0.01)
        wait_until(lambda: not results.get_encoded("38"))
        for key in "ab":
            results.set_encoded(key, os.urandom(20_000), 60)
        assert results.touch("31", 60)
