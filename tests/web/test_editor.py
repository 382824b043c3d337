import copy

import numpy as np
import pytest
from pytest import approx

import pshs
from pshs.case.edit import set_value
from pshs.case.periods import period_lengths, with_periods
from pshs.case.problems import value_at
from pshs.formats.cases import bundled_names
from pshs.physics.curves import unit_flow
from pshs.studies.parameters import PARAMETERS, with_parameters
from pshs.web.editor import edits, rows, rules, series
from pshs.web.editor.draft import Draft
from pshs.web.editor.marks import Marks, explained, warnings_of
from pshs.web.editor.paste import Target, paste
from pshs.web.editor.period_tables import field_at, table_named
from pshs.web.editor.sparklines import sparkline
from pshs.web.editor.tables import TABLES, TABS, key_of, path_of
from tests.build import case, edited, unit
from tests.every_field import every_field


def shown(data, key, problems=(), added=()):
    return Draft(data, Marks(problems), added).content(key)


def fields(content):
    return [column["field"] for column in content.columns]


def problems_of(data):
    with pytest.raises(pshs.InputError) as caught:
        pshs.load_case(copy.deepcopy(data))
    return caught.value.problems


def set_period(data, field, period, cell):
    edits.set_cell(data, table_named(f"field:{field}", data), period, field, cell)


@pytest.mark.parametrize("as_series", [False, True])
def test_every_declared_field_can_be_typed(as_series):
    wanted = every_field(pshs.Case, as_series)
    data = {"period_hours": [9, 9, 9]}
    for table in TABLES.values():
        if table.noun:
            set_value(data, table.path, [{}])
    for key, table in TABLES.items():
        (row,) = shown(wanted, key).rows
        for name, column in table.columns.items():
            if not isinstance(row[name], dict):
                edits.set_cell(data, table, 0, name, str(row[name]))
                continue
            editor = f"field:{key_of(table.cell(0, column))}"
            opened = shown(wanted, editor)
            series = fields(opened)[2:]  # after the period and its local time
            text = "\n".join("\t".join(str(row[each]) for each in series) for row in opened.rows)
            paste(data, table_named(editor, data), Target(series, [0, 1, 2]), text)
    assert pshs.Case.model_validate(data) == pshs.Case.model_validate(wanted)


def test_each_column_is_visible_or_on_offer(twelve_bus):
    data = twelve_bus.to_dict()
    offered = {
        rule["value"]
        for group in rules.on_offer(data, Marks(), (), "Units")
        for rule in group["items"]
        if not rule["visible"]
    }
    for key, table in TABLES.items():
        on_show = fields(shown(data, key))
        for name in table.columns.keys() - {"name"} if table.row_count(data) else ():
            assert (name in on_show) != (f"{key}:{name}" in offered)
    assert {"ramps:ramp_up_mw_per_h", "reservoirs:release_min"} <= offered


def test_a_column_shows_once_it_is_used_added_or_wrong(twelve_bus):
    data = twelve_bus.to_dict()
    assert shown(data, "ramps").rows == []
    assert fields(shown(data, "ramps", added=["ramps:initial_p_mw"])) == ["name", "initial_p_mw"]
    data["thermal_units"][4]["ramp_up_mw_per_h"] = 0
    assert fields(shown(data, "ramps")) == ["name", "ramp_up_mw_per_h"]
    data["network"]["branches"][2]["tap_min"] = 0.9
    content = shown(data, "transformers_and_angles", problems_of(data))
    assert [row["id"] for row in content.rows if any(key[0] == "!" for key in row)] == ["2"]


def test_a_case_with_no_network_is_not_asked_about_one():
    data = case([5, 6], unit("G", 1)).to_dict()
    assert fields(shown(data, "thermal_units")) == ["name", "p_min_mw", "p_max_mw", "must_run"]
    assert shown(data, "network").rows == []


def test_a_few_series_stand_side_by_side_and_many_are_rows(twelve_bus):
    data = twelve_bus.to_dict()
    loads = range(len(twelve_bus.loads))
    active, reactive = ([f"loads/{row}/{key}" for row in loads] for key in ("p_mw", "q_mvar"))
    assert fields(shown(data, "demand")) == ["period", "period_hours", *active, *reactive]
    data["network"]["model"] = "dc"
    assert fields(shown(data, "demand")) == ["period", "period_hours", *active]
    data["loads"] *= 30
    assert shown(data, "demand").columns == []
    rows = shown(data, "loads").rows
    assert len(rows) == 210
    assert rows[0]["p_mw"] == {"lines": [[0, 15, 20, 15, 5, 0]], "text": "20–100", "peak": 100}


def test_a_long_series_is_drawn_by_its_means_and_named_by_its_extremes():
    drawn = sparkline([-5, *[1] * 4379, *[3] * 4379, "lots"])
    assert (drawn["text"], len(drawn["lines"][0])) == ("−5 to 3", 52)
    assert (drawn["lines"][0][1], drawn["lines"][0][-1]) == (0, 20)


def test_periods_have_local_times_through_a_clock_change():
    data = case([5] * 4, unit("G", 1), start="2024-10-27T01:00", timezone="Europe/Berlin").to_dict()
    begins = [row["begins"].removeprefix("Sun 27 Oct ") for row in shown(data, "demand").rows]
    assert begins == ["01:00", "02:00 CEST", "02:00 CET", "03:00"]
    for wrong in (
        {"timezone": "Mars/Olympus"},
        {"start": "soon"},
        {"period_hours": [1, "x", None, 1]},
    ):
        assert "begins" not in shown(data | wrong, "demand").rows[0]


@pytest.mark.parametrize(
    ("field", "typed", "series"),
    [
        ("thermal_units/1/p_max_mw", "90", [180, 90, 180, 180, 180, 180]),
        ("thermal_units/1/fuel_factor", "1,5", [1, 1.5, 1, 1, 1, 1]),  # its default
        ("plants/0/units_available", "0", [1, 0, 1, 1, 1, 1]),  # all its units
        ("reservoirs/0/inflow", "7", [0, 7, 0, 0, 0, 0]),
        ("network/branches/0/s_max_mva", "400", [400] * 6),  # It had no limit.
        ("thermal_units/1/outage_periods", True, [2]),
    ],
)
def test_changing_one_period_leaves_the_others_meaning_what_they_did(
    twelve_bus, field, typed, series
):
    data = twelve_bus.to_dict()
    set_period(data, field, 1, typed)
    assert value_at(pshs.load_case(data).to_dict(), path_of(field)) == series


def test_a_series_turns_back_into_a_number_or_goes(twelve_bus):
    data = twelve_bus.to_dict()
    for field, before in (("thermal_units/1/p_max_mw", 180), ("reserve_mw", None)):
        set_period(data, field, 1, "90")
        series.set_whole(data, field_at(data, field), before)
    assert data == twelve_bus.to_dict()


@pytest.mark.parametrize("field", ["loads/7/p_mw", "loads/0/name", "loads/-1/p_mw", "loads", ""])
def test_only_a_series_that_is_there_can_be_opened(twelve_bus, field):
    with pytest.raises(pshs.InputError, match="no longer there"):
        field_at(twelve_bus.to_dict(), field)


def test_a_paste_follows_the_rows_and_columns_on_screen(twelve_bus):
    data, table = twelve_bus.to_dict(), TABLES["thermal_units"]
    on_screen = Target(["p_max_mw", "must_run"], [4, 1], is_filtered=True)
    paste(data, table, on_screen, "111\tyes\n222\tno\n")
    changes = {"4.p_max_mw": 111, "4.must_run": True, "1.p_max_mw": 222, "1.must_run": False}
    assert pshs.load_case(data) == edited(
        twelve_bus, {f"thermal_units.{k}": v for k, v in changes.items()}
    )
    with pytest.raises(pshs.InputError, match=r"only 2 fit .* Clear the search"):
        paste(data, table, on_screen, "1\n2\n3")
    paste(data, table, Target(["p_max_mw"], [0]), "333\n444")
    assert [data["thermal_units"][row]["p_max_mw"] for row in (0, 1, 5)] == [333, 222, 444]


@pytest.mark.parametrize("text", ["1\t4\n2\t5\n3\t6", "1\t2\t3\n4\t5\t6", "A\tB\n1\t4\n2\t5\n3\t6"])
def test_whole_series_are_pasted_on_a_sparkline_as_columns_or_as_rows(text):
    data = case([9, 9, 9], unit("G", 1)).to_dict()
    paste(data, TABLES["loads"], Target(["p_mw"], [0]), text)
    assert [load["p_mw"] for load in data["loads"]] == [[1, 2, 3], [4, 5, 6]]
    with pytest.raises(pshs.InputError, match="has 3 periods, but the block has 2 rows"):
        paste(data, TABLES["loads"], Target(["p_mw"], [0]), "1\n2")


def test_a_column_pasted_on_a_number_is_a_series_only_if_the_items_are_too_few():
    data = case([9, 9, 9], *(unit(name, 1) for name in "ABC")).to_dict()
    paste(data, TABLES["thermal_units"], Target(["p_max_mw"], [0, 1, 2]), "1\n2\n3")
    paste(data, TABLES["thermal_units"], Target(["p_max_mw"], [1, 2]), "4\n5\n6")
    assert [each["p_max_mw"] for each in data["thermal_units"]] == [1, [4, 5, 6], 3]


def test_a_reservoir_that_starts_outside_its_limits_is_marked(twelve_bus):
    low = edited(twelve_bus, {"reservoirs.0.volume_start": 1})
    (row,) = Draft(low.to_dict(), Marks([], warnings_of(low))).content("reservoirs").rows
    assert "starts at 1 acre-ft, below its minimum" in row["^volume_start"]
    assert warnings_of(twelve_bus) == []


@pytest.mark.parametrize("name", bundled_names())
def test_typing_each_cell_back_changes_nothing(name):
    case = pshs.load_case(name)
    data = case.to_dict()
    for key in (*TABLES, *(tab.period_key for tab in TABS.values())):
        table = table_named(key, data)
        for number, row in enumerate(shown(data, key).rows):
            for column in table.columns.keys() & row.keys():
                if not isinstance(row[column], dict | None):
                    edits.set_cell(data, table, number, column, str(row[column]))
    assert pshs.load_case(data) == case


@pytest.mark.parametrize("name", [name for name, table in TABLES.items() if table.noun])
def test_a_new_row_is_valid_and_can_be_removed(twelve_bus, name):
    data = twelve_bus.to_dict()
    rows.add_row(data, TABLES[name])
    assert pshs.load_case(copy.deepcopy(data)) != twelve_bus
    rows.remove_rows(data, TABLES[name], [TABLES[name].row_count(data) - 1])
    assert pshs.load_case(data) == twelve_bus


def test_renaming_is_followed_and_a_doubtful_comma_is_kept_as_typed(twelve_bus):
    data = twelve_bus.to_dict()
    edits.set_cell(data, TABLES["buses"], 5, "name", "Dam")
    assert pshs.load_case(data).plants[0].bus == "Dam"
    edits.set_cell(data, TABLES["reservoirs"], 0, "volume_max", "15,000")
    assert data["reservoirs"][0]["volume_max"] == "15,000"
    paste(data, TABLES["reservoirs"], Target(["volume_min", "volume_max"], [0]), "4,5\t15,125")
    assert data["reservoirs"][0]["volume_max"] == 15.125


def test_changing_the_periods_keeps_energy_and_outages(twelve_bus):
    case = edited(twelve_bus, {"thermal_units.3.outage_periods": [2]})
    recut = pshs.load_case(with_periods(case, period_lengths(case, 8, same_horizon=True)))
    assert (3 * sum(recut.loads[0].p_mw), recut.thermal_units[3].outage_periods) == (
        approx(4 * 340),
        (2, 3),
    )
    repeated = pshs.load_case(with_periods(case, period_lengths(case, 8, same_horizon=False)))
    assert repeated.loads[0].p_mw == (20, 80, 100, 80, 40, 20, 20, 80)


@pytest.mark.parametrize("name", bundled_names())
def test_a_knob_reads_what_it_was_turned_to(name):
    case = pshs.load_case(name)
    for key, knob in PARAMETERS.items():
        if now := knob.read(case):
            assert knob.read(with_parameters(case, {key: 0.8 * now})) == approx(0.8 * now)


def test_a_larger_plant_is_the_same_plant_scaled():
    case = pshs.load_case("ming-hu")
    small, large = (
        own.plants[0].generate for own in (case, with_parameters(case, {"plant": 2000}))
    )
    powers = np.array([100, 250])
    assert unit_flow(large, 2 * powers, 111_000) == approx(2 * unit_flow(small, powers, 111_000))


@pytest.mark.parametrize(("table", "row"), [("reservoirs", 0), ("buses", 5)])
@pytest.mark.parametrize("slip", [None, " ", "in use"])
def test_references_survive_an_empty_or_doubled_name(twelve_bus, table, row, slip):
    data = twelve_bus.to_dict()
    rows.add_row(data, TABLES[table])
    edits.set_cell(data, TABLES[table], TABLES[table].row_count(data) - 1, "name", "in use")
    with pytest.raises(pshs.InputError, match="keeps its name, because other items refer to it"):
        edits.set_cell(copy.deepcopy(data), TABLES[table], row, "name", slip)
    edits.set_cell(data, TABLES[table], row, "name", "Dam")
    plant = pshs.load_case(data).plants[0]
    assert "Dam" in (plant.bus, plant.upper)


def test_references_follow_names_that_a_paste_swaps(twelve_bus):
    data, first, second = twelve_bus.to_dict(), *twelve_bus.bus_names[:2]
    paste(data, TABLES["buses"], Target(["name"], [0, 1]), f"{second}\n{first}")
    swapped = {first: second, second: first}
    assert [line.from_bus for line in pshs.load_case(data).network.branches] == [
        swapped.get(line.from_bus, line.from_bus) for line in twelve_bus.network.branches
    ]


@pytest.mark.parametrize("pasted", [False, True])
def test_a_first_bus_takes_every_device_and_leaves_the_cost_as_it_was(pasted):
    before = case([20, 30], unit("A", 10), unit("B", 20))
    data = before.to_dict()
    with pytest.raises(pshs.InputError, match="Add the buses first"):
        rows.add_row(data, TABLES["lines"])
    (said,) = rows.add_row(data, TABLES["buses"])
    assert said.startswith("All devices are now connected to the new bus")
    if pasted:
        paste(data, TABLES["buses"], Target(["name"], [0]), "North\nSouth")
    result = pshs.solve(pshs.load_case(copy.deepcopy(data)))
    assert result.verified
    assert result.objective == approx(10 * (20 + 30))
    rows.remove_rows(data, TABLES["buses"], range(1 + pasted))
    assert data == before.to_dict()


def test_deleting_the_last_bus_deletes_the_network_and_says_so(twelve_bus):
    data = twelve_bus.to_dict()
    (said,) = rows.remove_rows(data, TABLES["buses"], range(12))
    assert "the network and its lines were deleted too. Press Undo" in said
    assert pshs.solve(pshs.load_case(data)).verified


def test_rows_have_moved_after_a_deletion_or_its_undo_but_not_after_typing(twelve_bus):
    seen, typed, deleted = (twelve_bus.to_dict() for _ in range(3))
    edits.set_cell(typed, TABLES["loads"], 0, "name", "Town")
    rows.add_row(typed, TABLES["loads"])
    rows.remove_rows(deleted, TABLES["loads"], [0])
    assert not rows.have_moved(seen, typed)
    assert rows.have_moved(seen, deleted)
    assert rows.have_moved(deleted, seen)
    rows.add_row(deleted, TABLES["loads"])
    assert rows.have_moved(seen, deleted)


def test_an_ambiguous_number_is_explained_or_its_reading_is_said(twelve_bus):
    data = twelve_bus.to_dict()
    set_period(data, "loads/0/p_mw", 1, "1,200")
    (problem,) = problems_of(data)
    assert str(explained(data, problem)).endswith(
        "Active load (period 2): “1,200” can be read in two ways. Write 1200 or 1.2."
    )
    (said,) = paste(data, TABLES["thermal_units"], Target(["p_min_mw"], [0, 1]), "1,200\n4,5")
    assert said.startswith("“1,200” was read as 1.2, because")


def test_emission_prices_are_per_tonne_and_shares_in_percent(twelve_bus):
    data = twelve_bus.to_dict()
    edits.set_cell(data, TABLES["objective"], 0, "emission_price_per_kg", "30")
    edits.set_cell(data, TABLES["reservoirs"], 0, "loss_per_h", "7 %")
    set_period(data, "emission_charge_per_kg", 1, "85")
    stored = pshs.load_case(copy.deepcopy(data))
    assert (stored.emission_price_per_kg, stored.reservoirs[0].loss_per_h) == (0.03, 0.07)
    assert stored.emission_charge_per_kg[:2] == (0, 0.085)
    for key, name, title, value in [
        ("objective", "emission_price_per_kg", f"Emission price ({stored.currency}/t)", 30),
        ("reservoirs", "loss_per_h", "Standing loss (%/h)", 7),
    ]:
        content = shown(data, key)
        assert content.columns[fields(content).index(name)]["headerName"] == title
        assert content.rows[0][name] == value
    assert shown(data, "field:emission_charge_per_kg").rows[1]["emission_charge_per_kg"] == 85
