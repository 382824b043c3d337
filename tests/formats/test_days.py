"""The first and last day, as people type them."""

from datetime import date

import pytest

import pshs
from pshs.case.helpers import parse_form
from pshs.formats.days import chosen_days
from pshs.formats.series.options import SeriesOptions

SPELLINGS = (
    "2024-03-31|31.03.2024|31.3.24|31/03/2024|3/31/2024|2024/3/31|20240331|31 March 2024"
    "|Mar 31, 2024|31. März 2024| 2024-03-31 00:00|2024年3月31日"
)


@pytest.mark.parametrize("text", SPELLINGS.split("|"))
def test_a_day_in_any_clear_spelling(text):
    assert parse_form(SeriesOptions, {"first_day": text}).first_day == date(2024, 3, 31)
    assert chosen_days(None, text).first == date(2024, 3, 31)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("03/04/2024", "must show which number is the month: write 2024-03-04 or 2024-04-03"),
        *[
            (text, "must be a date such as 2025-03-30")
            for text in ("31.02.2024", "March 2024", "24/03/31", "2024-03-31 12:00", "soon", 5)
        ],
    ],
)
def test_any_other_is_refused_by_its_field(text, message):
    with pytest.raises(pshs.InputError, match=f"^Last day: {message}"):
        parse_form(SeriesOptions, {"last_day": text})
    with pytest.raises(pshs.InputError, match=f"^Last day: {message}"):
        chosen_days("2024-01-01", text)


def test_the_days_cut_the_series(tmp_path):
    file = tmp_path / "load.csv"
    file.write_text("Date,Load\n2024-03-30,1\n2024-03-31,2\n2024-04-01,3\n2024-04-02,4\n")
    assert pshs.series(file, first_day="31.03.2024", last_day="1.4.2024").values == [2, 3]
