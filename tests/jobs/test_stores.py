"""Storage that is full, settings that are wrong, and what earlier releases stored."""

import json
import math
import os
import time
from pathlib import Path

import pytest

import pshs
from pshs.jobs.config import Config
from pshs.jobs.runs.answers import front_points
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import SolveJob
from pshs.jobs.runs.states import JobState
from pshs.jobs.solving import supervisor
from pshs.jobs.storage import kept
from pshs.jobs.storage.backend import backend
from pshs.jobs.storage.drafts import hold_draft, keep_draft, save_draft
from pshs.jobs.storage.store import DiskStore, UnavailableError
from pshs.presenters.headline import tiles
from pshs.studies.saving import baseline
from pshs.web.state.kinds import FRONT
from pshs.web.state.shown import shown
from pshs.web.state.workspace import Workspace

DATA = Path(__file__).parents[1] / "data"


def fill(store):
    """SQLite answers as it does on a full disk once it may take no more pages."""
    store.cache.reset("sqlite_max_page_count", 1)


def test_a_full_disk_fails_the_run_and_harms_nothing_stored(stores, twelve_bus):
    link = kept.keep("visitor", "link", {"case": twelve_bus.to_dict()})
    run = Run.create("visitor", {"main": SolveJob(draft=save_draft(twelve_bus.to_dict()))})
    fill(stores.results)
    supervisor.work({"run": run.id, "job": "main"})
    state = Run.load(run.id).states["main"]
    assert (state.state, "storage is full" in state.message) == ("failed", True)
    fill(stores.kept)
    with pytest.raises(UnavailableError, match="storage is full"):
        stores.kept.set("more", list(range(5000)), None)
    assert pshs.load_case(kept.fetch("link", link)["case"]) == twelve_bus


def test_a_job_that_overruns_or_falls_silent_is_ended(stores, monkeypatch):
    draft = save_draft(pshs.load_case("pool-market").to_dict())
    run = Run.create(
        "visitor",
        {"main": SolveJob(draft=draft), "other": SolveJob(draft=draft, variant=baseline({}))},
    )
    monkeypatch.setattr(supervisor, "GRACE_S", -180)
    supervisor.work({"run": run.id, "job": "main"})
    overran = Run.load(run.id).states["main"]
    stores.boot = ""  # as on a cluster
    unheard = Run.create("visitor", run.jobs)
    state = JobState(state="running", beat=time.time() - 60)
    stores.results.set(f"state:{unheard.id}:other", state.model_dump(), 60)
    silent = Run.load(unheard.id).states["other"]
    assert ("overran" in overran.message, "was lost" in silent.message) == (True, True)


def test_a_cache_evicts_and_the_kept_store_refuses(tmp_path):
    cache, keep = (
        DiskStore(tmp_path / str(evicts), 0.2, evicts=evicts) for evicts in (True, False)
    )
    for number in range(40):
        cache.set_encoded(str(number), bytes(20_000), 60)
    assert (cache.touch("0", 60), cache.touch("39", 60)) == (False, True)
    for number in range(10):
        keep.set_encoded(str(number), bytes(20_000), None)
    with pytest.raises(UnavailableError, match="full"):
        keep.set_encoded("more", bytes(20_000), None)
    assert len(keep.cache.get("0")) == 20_000


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("PSHS_CORES", "many")
    with pytest.raises(pshs.InputError, match="PSHS_CORES: must be a whole number"):
        Config.from_environment()


def test_an_unknown_variable_is_warned_of_without_its_value(monkeypatch, caplog):
    given = {"PORT": "tcp://10.0.0.1:8050", "SERVICE_HOST": "10.0.0.1", "PASWORD": "secret"}
    for name, value in given.items():
        monkeypatch.setenv(f"PSHS_{name}", value)
    assert Config.from_environment().password == ""
    assert caplog.messages == [
        "PSHS_PASWORD is not a setting, and is ignored. Did you mean PSHS_PASSWORD?",
        "PSHS_PORT is not a setting, and is ignored.",
        "PSHS_SERVICE_HOST is not a setting, and is ignored.",
    ]


def test_one_person_has_no_caps_but_those_set_on_purpose():
    assert Config().for_one_person().max_time_limit_s == math.inf
    capped = Config(max_time_limit_s=300).for_one_person()
    assert (capped.max_time_limit_s, capped.abandon_after_s) == (300, math.inf)
    assert [Config(**given).has_proxy for given in ({}, {"proxies": 1}, {"url_prefix": "a"})] == [
        False,
        True,
        True,
    ]


@pytest.mark.parametrize(
    ("query", "wanted"), [("", "required"), ("?ssl_cert_reqs=CERT_NONE", "none")]
)
def test_redis_over_tls_checks_the_certificate_unless_told_not_to(query, wanted):
    address = Config(redis_url=f"rediss://:pw@store:6380/1{query}").redis_address
    assert address == f"rediss://:pw@store:6380/1?ssl_cert_reqs={wanted}"


def test_a_run_that_never_reached_the_queue_does_not_wait_for_ever(stores):
    jobs = {"main": SolveJob(draft="a")}
    lost, queued = (
        Run.create("visitor", jobs).model_copy(update={"created": time.time() - 60}) for _ in "ab"
    )
    queued.mark_queued()
    assert ("never reached the queue" in lost.states["main"].message, queued.active) == (True, True)


def test_a_ticket_that_comes_twice_is_worked_once(stores, twelve_bus):
    run = Run.create("visitor", {"main": SolveJob(draft=save_draft(twelve_bus.to_dict()))})
    run.set_state("main", JobState(state="running"))
    supervisor.work({"run": run.id, "job": "main"})
    assert Run.load(run.id).states["main"].state == "running"


def test_an_answer_that_started_from_a_visitors_case_is_theirs_alone(stores):
    def finish(owner, job):
        Run.create(owner, {"main": job}).set_state("main", JobState(state="done"))

    def is_reused(owner, job):
        return Run.create(owner, {"main": job}).states["main"].reused

    finish("a", SolveJob(draft="edited", start_from="part:earlier"))
    finish("a", SolveJob(draft="opened"))
    assert [is_reused(owner, SolveJob(draft="edited")) for owner in "ab"] == [True, False]
    assert [is_reused("b", SolveJob(draft=draft)) for draft in ("opened", "other")] == [True, False]


def test_a_visitor_past_their_share_loses_their_own_oldest_drafts(stores):
    stores.edits.limit = 100_000
    shared, *rest = (save_draft({"noise": os.urandom(10_000).hex()}) for _ in range(5))
    hold_draft("other", shared)
    for draft in (shared, *rest):
        hold_draft("flooder", draft)
    assert list(map(keep_draft, (shared, *rest))) == [True, False, False, True, True]


@pytest.mark.parametrize("file", sorted(DATA.glob("kept-run-format-*.json")))
def test_a_run_kept_in_each_format_opens_whole(stores, file):
    stored = json.loads(file.read_text())
    backend().kept.set(f"run:{'a' * 32}", stored, None)
    record = kept.fetch("run", "a" * 32)
    case = pshs.load_case(record["case"])
    assert pshs.verify(case, record["result"]) == []
    assert pshs.solve(case).objective == pytest.approx(record["result"]["objective"], rel=1e-3)


def test_a_tab_from_format_1_still_shows_its_results(stores):
    stored = json.loads((DATA / "tab-format-1.json").read_text())
    for name in ("edits", "results"):
        for key, value in stored[name].items():
            getattr(stores, name).set(key, value, 60)
    workspace = Workspace(**stored["workspace"])
    values = {tile.name: tile.value for tile in tiles(shown(workspace))}
    assert (values["cost"], values["saving"], values["verdict"]) == ("3,700", "300", "Verified")
    points = front_points(workspace.run(FRONT))
    assert [point.cost for point in points.values()] == pytest.approx([8420, 3700], rel=1e-3)
