"""Old formats pass through the chain. To try the chain itself, tests invent a format 0."""

import copy
import json
from pathlib import Path

import pytest

import pshs
from pshs.case.migrations import FORMATS, STEPS, migrate, migrate_draft
from pshs.formats.cases import read_case, write_case
from pshs.jobs.storage import kept

DATA = Path(__file__).parents[1] / "data"
KEY = "a" * 32
OLD_CASE = {"format": 0, "hours": [1, 2], "loads": [{"name": "L", "p_mw": [3, 4]}]}
NEW_CASE = {"format": 1, "period_hours": [1, 2], "loads": OLD_CASE["loads"]}


def renaming(old, new):
    def step(record):
        if old in record:
            record[new] = record.pop(old)
        return record

    return step


@pytest.fixture
def steps(monkeypatch):
    monkeypatch.setitem(STEPS, ("case", -1), renaming("h", "hours"))
    monkeypatch.setitem(STEPS, ("case", 0), renaming("hours", "period_hours"))
    monkeypatch.setitem(STEPS, ("result", 0), renaming("total", "cost"))
    monkeypatch.setitem(STEPS, ("link", 0), renaming("problem", "case"))
    monkeypatch.setitem(STEPS, ("run", 0), renaming("title", "name"))


def test_a_case_takes_each_step_in_turn_and_the_original_is_kept(steps):
    oldest = {"format": -1, "h": [1, 2], "loads": OLD_CASE["loads"]}
    given = copy.deepcopy(oldest)
    assert pshs.load_case(given) == pshs.load_case(OLD_CASE) == pshs.load_case(NEW_CASE)
    assert given == oldest


def test_a_case_that_states_no_format_is_in_the_first(monkeypatch):
    monkeypatch.setitem(FORMATS, "case", 2)
    monkeypatch.setitem(STEPS, ("case", 1), renaming("name", "title"))
    assert migrate("case", {"name": "x"}) == {"format": 2, "title": "x"}


def test_a_workbook_passes_through_the_chain(monkeypatch, twelve_bus):
    content, seen = write_case(twelve_bus, "case.xlsx")[0], []
    monkeypatch.setitem(STEPS, ("case", 1), lambda data: seen.append(data["name"]) or data)
    with pytest.raises(pshs.InputError, match="format: must be 1, not 2"):
        read_case(content, "case.xlsx")
    assert seen == ["twelve-bus"]


def test_a_format_without_a_step_is_an_input_error():
    with pytest.raises(pshs.InputError, match="format: must be 1, not 0"):
        pshs.load_case(NEW_CASE | {"format": 0})


@pytest.mark.parametrize("version", [2, "0", None, [], False])
def test_a_draft_is_migrated_however_unsound_and_never_refused(steps, version):
    assert migrate_draft({"format": 0, "hours": "x"}) == {"format": 1, "period_hours": "x"}
    assert migrate_draft(OLD_CASE | {"format": version}) == OLD_CASE | {"format": version}


@pytest.mark.parametrize(
    ("kind", "stored", "expected"),
    [
        ("link", {"format": 2, "case": OLD_CASE}, {"case": NEW_CASE}),
        ("link", {"format": 0, "problem": OLD_CASE}, {"case": NEW_CASE, "view": {}, "runs": {}}),
        (
            "run",
            {"format": 0, "title": "x", "case": OLD_CASE, "result": {"format": 0, "total": 5}},
            {"name": "x", "case": NEW_CASE, "result": {"format": 1, "cost": 5}},
        ),
    ],
)
def test_links_and_runs_are_migrated_with_what_they_hold(steps, stores, kind, stored, expected):
    stores.kept.set(f"{kind}:{KEY}", stored, None)
    assert kept.fetch(kind, KEY) == {"format": FORMATS[kind]} | expected


@pytest.mark.parametrize("kind", ["link", "run"])
def test_a_newer_link_or_run_is_refused(stores, kind):
    stores.kept.set(f"{kind}:{KEY}", {"format": FORMATS[kind] + 1}, None)
    with pytest.raises(pshs.InputError, match=f"This {kind} was made by a newer pshs. Upgrade the"):
        kept.fetch(kind, KEY)


def test_the_chain_reaches_the_formats_that_are_written(twelve_bus):
    assert FORMATS["case"] == twelve_bus.to_dict()["format"] == twelve_bus.format
    assert FORMATS["result"] == pshs.Result.model_fields["format"].default
    assert set(STEPS) == {(kind, n) for kind, latest in FORMATS.items() for n in range(1, latest)}


def test_the_empty_boxes_of_a_link_of_format_1_keep_their_meaning():
    def view(old):
        return migrate("link", {"format": 1, "case": NEW_CASE, "view": old})["view"]

    # Site took a share of the peak load, which is 4 MW.
    assert view({"site.power_mw": None}) == {"plant.power_mw": 0.2}
    assert view({"size.hours": "", "size.efficiency": ""})["plant.efficiency"] == 78


@pytest.mark.parametrize(
    ("prices", "draft", "given"), [("open", "open", {}), ("other", "", {"case": "sample"})]
)
def test_a_valuation_of_format_2_keeps_the_source_of_its_prices(prices, draft, given):
    job = {"draft": prices, "upload": "", "terms": {"least_share": 0.4, "fixed_speed": True}}
    run = {"format": 2, "jobs": {"main": job}, "notes": {"slot": "value", "draft": "open"}}
    notes = migrate("jobs", run)["notes"]
    assert (notes["draft"], notes["given"]) == (draft, given)
    assert notes["form"] == {"terms.least_share": "40", "terms.fixed_speed": "on"}


@pytest.mark.parametrize("version", range(1, FORMATS["link"] + 1))
def test_a_link_made_in_each_format_opens_whole(stores, version):
    stored = json.loads((DATA / f"link-format-{version}.json").read_text("utf-8"))
    stores.kept.set(f"link:{KEY}", stored, None)
    link = kept.fetch("link", KEY)
    case = pshs.load_case(link["case"])
    assert (link["view"], link["settings"]) == ({"sheet": "Storage"}, {"gap": 0.01})
    # Pumping 10 MWh at 10 gives back 8 MWh in place of power at 50.
    assert pshs.solve(case, **link["settings"]).cost == pytest.approx(600 + 1000 + 12 * 50)
