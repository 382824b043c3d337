"""Work is not lost, and the list of runs tells the truth."""

import json

import pytest

from pshs.jobs.storage.store import decode
from tests.build import ac_unit, case, line, network, plant, reservoir, unit
from tests.client import Visitor
from tests.jobs.visits import PRICES, file_of, gate_of, large, stored, tiny
from tests.servers import wait_until

NO_TIME = 1e-6  # as a time limit: too short to find anything


def valley(peak):
    """Small, yet with all that every study needs."""
    units = (
        ac_unit("A", "a", 10, 100, must_run=True, emission={"linear": 900}),
        ac_unit("B", "b", 50, must_run=True, emission={"linear": 300}),
    )
    grid = network("ab", [line("a", "b"), line("b", "a")])
    storage = {"plants": [plant(bus="b")], "reservoirs": [reservoir()]}
    return case([50, peak], *units, at="b", name="valley", network=grid, **storage)


def stopped(server, problem):
    """A visitor who has stopped its search, which had a schedule."""
    visitor, gate = Visitor(server.url), gate_of(server)
    visitor.upload(gate.holds(problem, with_schedule=True))
    wait_until(lambda: visitor.status()["schedule"])
    visitor.click("solve-cancel")
    return visitor, gate


def rows_of(visitor, kind):
    return [row for row in visitor.run_rows() if f"{kind}," in row or f"{kind}:" in row]


def test_a_job_starts_only_through_the_background_callback(server):
    visitor = Visitor(server.url)
    visitor.upload(tiny(31))
    visitor.finished()
    visitor.starts_jobs = False
    visitor.turn("load", 32)
    # Jobs start in their turn, so one that was queued would have gone before this later one.
    later = Visitor(server.url)
    later.upload(tiny(33))
    assert (later.finished()["state"], visitor.status()["state"]) == ("done", "waiting")
    visitor.start_jobs()
    assert (visitor.finished()["state"], visitor.peak_load()) == ("done", 32)
    background = [c for c in visitor.get("_dash-dependencies").json() if c.get("background")]
    assert [callback["output"] for callback in background] == ["started.data"]


def test_solve_goes_on_from_a_stopped_search_and_is_never_worse(server):
    visitor, gate = stopped(server, large(7))
    first, best = visitor.run, visitor.status()["schedule"]
    gate.open()
    visitor.set_time_limit(NO_TIME)
    visitor.click("solve")
    assert (visitor.run != first, visitor.finished()["state"]) == (True, "done")
    with stored(server, "results") as results:
        assert decode(results[f"run:{visitor.run}"])["jobs"]["main"]["continues"] == best
    result = json.loads(visitor.download("results.json"))
    assert (result["cost"], result["violations"]) == (pytest.approx(7 * 10 * 400), [])
    assert len(rows_of(visitor, "Solve")) == 1

    afresh = Visitor(server.url)
    afresh.set_time_limit(NO_TIME)
    afresh.upload(file_of(large(7)))
    afresh.finished()
    assert afresh.peak_load() is None


def test_continue_leaves_one_row(server):
    visitor, gate = stopped(server, large(8))
    [row] = rows_of(visitor, "Solve")
    assert "Continue for longer" in row
    gate.open()
    visitor.click({"run": visitor.run, "action": "continue"})
    visitor.finished()
    [row] = rows_of(visitor, "Solve")
    assert ("Done." in row, "32,000 $" in row) == (True, True)


def test_a_kept_run_opens_with_its_very_schedule(server):
    # Its gate stays shut, so solving it again would never end.
    visitor, _ = stopped(server, case([9], unit("A", 10)))
    kept = json.loads(visitor.download("results.json"))
    visitor.visit("/runs/compare").click("keep-run")
    visitor.upload(tiny(10))
    visitor.finished()
    visitor.click("open-run")
    assert (visitor.status()["state"], visitor.peak_load()) == ("done", 9)
    assert json.loads(visitor.download("results.json")) == kept


def test_other_files_wipe_neither_a_valuation_nor_its_prices(server):
    def profit():
        visitor.finished("value")
        return visitor.text("value")

    visitor = Visitor(server.url).visit("/invest")
    visitor.set({"plant.power_mw": "10", "plant.storage_hours": "2", "plant.efficiency": "80"})
    visitor.upload(PRICES.encode(), "prices.csv", "value")
    # 20 MWh are sold at 80, for which 25 MWh are bought at 20.
    assert "1,100" in profit()
    for load in range(41, 46):
        visitor.upload(tiny(load))
    visitor.upload(b"%PDF-1.7\n\x00\x01", "wrong.pdf", "value")
    assert (visitor.finished("value")["state"], "1,100" in profit()) == ("failed", True)
    visitor.set({"plant.power_mw": "20"})
    assert "2,200" in profit()


def test_every_kind_of_run_is_listed_by_its_name(server):
    visitor = Visitor(server.url)
    visitor.upload(file_of(valley(150)), "valley.json")
    visitor.finished()
    visitor.upload(PRICES.encode(), "wind.csv", "series")
    visitor.visit("/invest").upload(PRICES.encode(), "prices.csv", "value")
    visitor.visit("/lessons")
    race = {"rivals": ["genetic"], "seeds": "1", "forms": "ours"}
    for page, kind, controls in (
        ("/network", "outages", {}),
        ("/market", "market", {}),
        ("/sweeps", "sweep", {"across.knob": "load", "across.steps": "2", "up.knob": "none"}),
        ("/invest/size", "size", {"size.powers_mw": "10", "size.hours": "2"}),
        ("/invest/site", "site", {}),
        ("/methods", "methods", race),
        ("/methods", "fronts", {"front.points": "3"}),
    ):
        visitor.visit(page).set(controls)
        visitor.click(f"{kind}-start")
        assert visitor.finished(kind)["state"] == "done"
    wanted = [
        "valley.json Import,",
        "wind.csv Time series,",
        "prices.csv Valuation,",
        " Lesson,",
        *(f"valley {kind}," for kind in ("Solve", "Trade-off curve", "Outage check", "Sizes")),
        *(f"valley {kind}," for kind in ("Market cases", "Scalarisations")),
        "valley Sweep: Peak load,",
        "valley Sites: 10 MW",
        "valley Race: Two-stage genetic,",
    ]
    rows = visitor.run_rows()
    assert {name: sum(name in row for row in rows) for name in wanted} == dict.fromkeys(wanted, 1)
    assert (len(rows), visitor.notices) == (len(wanted), [])


def test_a_papers_run_is_not_called_edited(server):
    visitor = Visitor(server.url)
    visitor.upload(tiny(51))
    visitor.turn("load", 52)
    visitor.visit("/methods/papers").set({"paper": "chen"})
    visitor.click("papers-start")
    visitor.click("papers-cancel")
    [paper], [solve, *_] = rows_of(visitor, "Paper"), rows_of(visitor, "Solve")
    assert ("Chen" in paper, "edited" in paper, "edited" in solve) == (True, False, True)


def test_a_moved_slider_leaves_no_cancelled_rows(server):
    visitor, gate = Visitor(server.url), gate_of(server)
    visitor.upload(gate.holds(case([60], unit("A", 10))))
    runs = [visitor.run]
    for load in (61, 62, 63):
        visitor.wait("running")
        visitor.turn("load", load)
        runs.append(visitor.run)
    gate.open()
    visitor.finished()
    assert len(set(runs)) == 4
    [row] = rows_of(visitor, "Solve")
    assert ("Done." in row, "630 $" in row) == (True, True)


def test_a_study_that_ran_out_of_time_says_so_and_is_not_reused(server):
    def sweep(time_limit):
        visitor = Visitor(server.url)
        visitor.upload(file_of(valley(140)))
        visitor.set_time_limit(time_limit)
        visitor.visit("/sweeps").set({"across.knob": "load", "up.knob": "none"})
        visitor.set({"across.steps": "3"})
        visitor.click("sweep-start")
        visitor.finished("sweep")
        [row] = rows_of(visitor, "Sweep")
        return row, server.log.count(f"run {visitor.runs['sweep']} job")

    for _ in range(2):
        row, jobs_worked = sweep(NO_TIME)
        assert ("reached the time limit" in row, "Done" in row) == (True, False)
        assert jobs_worked
    assert "Done." in sweep(60)[0]
    row, jobs_worked = sweep(60)
    assert ("Taken from a stored result." in row, jobs_worked) == (True, 0)


def test_a_picked_point_is_solved_from_its_own_schedule(server):
    visitor = Visitor(server.url)
    visitor.upload(file_of(valley(141)))
    visitor.finished("front")
    front = visitor.runs["front"]
    visitor.fire("point.value", "0")
    with stored(server, "results") as results:
        start = decode(results[f"run:{visitor.run}"])["jobs"]["main"]["start_from"]
        assert start == decode(results[f"state:{front}:points"])["points"]["0"]["schedule"]
