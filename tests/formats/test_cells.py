import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pshs.case.columns import columns_of
from pshs.case.problems import InputError
from pshs.case.schema import ThermalUnit
from pshs.formats.cells import from_cell, to_cell, typed_number, typed_numbers

COLUMNS = {column.name: column for column in columns_of(ThermalUnit)}
ZONES, OUTAGES = COLUMNS["forbidden_mw"], COLUMNS["outage_periods"]


@pytest.mark.parametrize(
    "text",
    ["20 30.5; 50 60", "20-30,5;50 – 60;", "[[20, 30.5], [50,60]]", "20 to 30.5; 50, 60"],
)
def test_zones_as_people_type_them(text):
    assert from_cell(ZONES, text) == [[20, 30.5], [50, 60]]


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("3; 7–9", [3, 7, 8, 9]),
        ("3, 7-9", [3, 7, 8, 9]),
        ("3 7 to 9", [3, 7, 8, 9]),
        ("9-7; -1", ["9–7", -1]),  # The input checks name these.
        ("1-999999", ["1–999999"]),
    ],
)
def test_periods_as_people_type_them(text, periods):
    assert from_cell(OUTAGES, text) == periods


def test_a_long_outage_fits_in_a_cell():
    assert to_cell(OUTAGES, [1, 2, *range(5, 30_001)]) == "1; 2; 5–30000"


@settings(max_examples=50, derandomize=True, deadline=None)
@given(
    periods=st.lists(st.integers(-2, 6), min_size=1),
    zones=st.lists(st.lists(st.floats(-1e12, 1e12), min_size=2, max_size=2), min_size=1),
)
def test_a_cell_reads_back_as_it_was_written(periods, zones):
    assert from_cell(OUTAGES, to_cell(OUTAGES, periods)) == periods
    assert from_cell(ZONES, to_cell(ZONES, zones)) == zones


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[(text, 1200) for text in ("1 200", "1\u202f200", "1'200", " 1200 ", "1.2e3", 1200)],
        *[(text, 1200.5) for text in ("1,200.5", "1.200,5", "1 200,500", 1200.5)],
        ("5,5", 5.5),
        ("0,125", 0.125),
        ("1.200", 1.2),
        ("1,200,000", 1_200_000),
        ("1e3", 1000),
        ("−4", -4),
    ],
)
def test_a_box_and_a_cell_read_a_number_alike(text, number):
    assert typed_number(text) == from_cell(COLUMNS["p_max_mw"], text) == number


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,200", "Write 1200 or 1.2."),
        ("-15,125", "Write -15125 or -15.125."),
        *[(text, "is not a number") for text in ("nan", "inf", "1e999", "5 MW", "1,2,3", True)],
        *[(number, "is not a number") for number in (float("nan"), float("inf"), 10**400)],
        *[(text, "Type a number") for text in (None, " ")],
    ],
)
def test_what_is_not_one_number_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        typed_number(text)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        *[(t, [50, 100, 200]) for t in ("50 100  200", "50;100; 200;", "50, 100, 200")],
        ("4,8,12", [4, 8, 12]),
        ("0,5 1,5", [0.5, 1.5]),
        ("0,5, 1,5", [0.5, 1.5]),
        ("1 000; 2 400,5", [1000, 2400.5]),
        (50, [50]),
        ("", []),
    ],
)
def test_a_list_as_people_type_it(text, numbers):
    assert typed_numbers(text) == numbers


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("600 1,200", "Write 1200 or 1.2"),
        ("50,100,200", "Write 50100200 or 50; 100; 200"),
        ("500 1 000", "Put ; between"),
        ("50 many", "“many” is not a number"),
    ],
)
def test_a_doubtful_list_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        typed_numbers(text)
