"""What the command line prints of a dated, a large or a long schedule."""

import pshs
from pshs.cli.tables import result_text
from pshs.studies.outages import outage_report
from tests.build import case, edited, line, network, plant, solved, trading, unit

AUTUMN = {"start": "2024-10-27T00:00", "timezone": "Europe/Berlin"}


def printed(problem, result=None):
    text = result_text(problem, result or solved(problem))
    return [" ".join(row.split()) for row in text.splitlines()]


def test_a_dated_schedule_is_listed_by_local_time():
    rows = printed(case([10, 20, 30, 40], unit("A", 1), **AUTUMN))
    assert "start 2024-10-27 00:00, Europe/Berlin time" in rows
    assert {"Sun 27 Oct 02:00 CEST 30.0 30.0", "Sun 27 Oct 02:00 CET 40.0 40.0"} <= set(rows)


def test_a_large_fleet_is_summed_by_group():
    units = [
        unit(f"{g}{n}", p, 10, group=g) for g, p in (("Coal", 1), ("Gas", 2)) for n in range(9)
    ]
    rows = printed(case([60, 120], *units))
    assert {"Coal 9 90 150 83.3%", "Gas 9 30 30 16.7%"} <= set(rows)
    assert {"period load MW Coal Gas", "2 120 90 30"} <= set(rows)


def test_a_long_horizon_is_summed_by_its_own_days():
    rows = printed(case([10] * 217, unit("A", 1), **AUTUMN))
    assert {"Sun 27 Oct 250 250", "Mon 4 Nov 240 240"} <= set(rows)
    assert len(rows) < 30


def test_a_trading_case_has_a_profit_and_no_load():
    rows = printed(trading([10, 50], plant()))
    assert {"profit 300 $", "period P M U MWh"} <= set(rows)


def test_many_outages_are_listed_by_each_lines_worst():
    lines = [line("a", "b", name=name, p_max_mw=60) for name in ("north", "south")]
    grid = network("ab", lines, model="dc")
    problem = case([50] * 120, unit("A", 1, bus="a"), at="b", network=grid)
    problem = edited(problem, {"loads.0.p_mw.4": 66, "loads.0.p_mw.7": 90})
    result = pshs.solve(problem)
    result.outages = outage_report(problem, result)
    listed = [row for row in printed(problem, result) if " overload " in row and "%" in row]
    assert listed == ["north 8 overload south 150% - -", "south 8 overload north 150% - -"]


def test_small_volumes_and_powers_keep_their_digits():
    pump = plant(pump={"flow": {"linear": 0.464}}, generate={"flow": {"linear": 0.5}})
    assert "1 -10.0 10.0 4.640" in printed(trading([10, 50], pump, volume_unit="hm³"))
    assert "1 0.042 0.042" in printed(case([0.042], unit("A", 1)))
