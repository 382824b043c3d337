"""Small synthetic files in the layouts that operators and spreadsheets use."""

import io
import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from pytest import approx

import pshs
from pshs.cli import main
from pshs.formats.series import read_series
from pshs.formats.series.options import ChoiceNeededError, SeriesOptions
from pshs.formats.series.table import read_table

HOUR = timedelta(hours=1)


def read(text, column="load", **options):
    content = text if isinstance(text, bytes) else text.encode()
    name, chosen = options.pop("name", "file.csv"), SeriesOptions(column=column, **options)
    return read_series(read_table(content, name, chosen), chosen)


def hours(first, count, zone="Europe/Berlin"):
    start = datetime.fromisoformat(first).replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    return [(start + n * HOUR).astimezone(ZoneInfo(zone)) for n in range(count)]


def table(header, times, row):
    return "\n".join([header, *(row(time, n) for n, time in enumerate(times))]) + "\n"


PLAIN = "Time,Load (MW)\n2025-01-13 00:00,1200.5\n2025-01-13 01:00,1300\n2025-01-13 02:00,-5\n"
GERMAN = (
    "Zeit;Load März [MW]\n13.01.2025 00:00;1.200,5\n13.01.2025 01:00;1.300\n13.01.2025 02:00;-5\n"
)


@pytest.mark.parametrize(
    "content",
    [
        *(GERMAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        PLAIN.upper().replace("\n", "\r\n\r\n"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace("1200.5", '"1,200.5"'),
        "sep=;\n" + GERMAN,
        "Load report\nCreated;14.01.2025 09:00\n;\n" + GERMAN + "Total;2.495,5\n",
        PLAIN.replace("Load (MW)", "Load\n,MW"),
        "Time,Load (MW)\n" + "\n".join(PLAIN.splitlines()[:0:-1]),
        "Date,Time,Load [kW]\n1/13/25,12:00 AM,1200500\n1/13/25,1:00 "
        "AM,1300000\n1/13/25,2:00 AM,-5000\n",
        "Date,Hour Ending,load_mw\n13-Jan-2025,1,1200.5\n13-Jan-2025,2,1300\n13-Jan-2025,3,-5\n",
        "Hour Ending,Load (MWh)\n"
        + "".join(f'"1/13/2025 {h} a.m. PST",{v}\n' for h, v in enumerate([1200.5, 1300, -5], 1)),
        PLAIN.replace(" 0", "T0").replace(":00,", ":00:00+01:00,"),
    ],
    ids=range(15),
)
def test_the_same_series_saved_many_ways(content):
    series = read(content)
    assert (series.period_hours, series.unit, series.start) == ([1] * 3, "MW", "2025-01-13 00:00")
    assert series.values == approx([1200.5, 1300, -5])


@pytest.mark.parametrize(
    ("text", "period_h", "start", "message"),
    [
        ("Date,To,From,Load\n2025-01-13,0:30,0:00,1\n2025-01-13,1:00,0:30,2", 0.5, True, "both"),
        ("Date,Hour,Load\n2025-01-13,0,1\n2025-01-13,1,2", 1, True, "as the start"),
        ("Date,Load\n2025-01-13,1\n2025-01-14,2", 24, True, "as the start"),
        ("Time,Load\n06:00,1\n06:15,2", 0.25, False, "no dates. The first period begins at 06:00"),
        ("Load\n1\n2", 1, False, "There is no column of times"),
    ],
    ids=["date and clock", "hours from 0", "date alone", "clock alone", "no time"],
)
def test_each_way_of_giving_the_time(text, period_h, start, message):
    series = read(text)
    assert (series.values, series.period_hours) == ([1, 2], [period_h] * 2)
    assert series.start == ("2025-01-13 00:00" if start else None)
    assert message in " ".join(series.messages)


def test_a_workbook_of_quarter_hour_energies(tmp_path, capsys):
    book = openpyxl.Workbook()
    for row in [
        ["Report"],
        [],
        ["From", "Load [MWh]"],
        *([datetime(2025, 1, 1, 0, 15 * n), n + 1] for n in range(4)),
    ]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    assert (read(file.getvalue()).values, read(file.getvalue(), resample_h=1).values) == (
        [4, 8, 12, 16],
        [10],
    )
    book.save(tmp_path / "load.xlsx")
    assert main(["series", str(tmp_path / "load.xlsx"), "--column", "LOAD", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["period_hours"] == [0.25] * 4


@pytest.mark.parametrize(("day", "count"), [("2025-03-30", 23), ("2025-10-26", 25)])
@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Time", lambda t: f"{t:%d.%m.%Y %H:%M}"),
        ("Time", lambda t: t.isoformat()),
        (
            "MTU",
            lambda t: (
                f"{t:%d/%m/%Y %H:%M} - "
                f"{(t.astimezone(UTC) + HOUR).astimezone(t.tzinfo):%d/%m/%Y %H:%M}"
            ),
        ),
        (
            "Interval end",
            lambda t: f"{(t.astimezone(UTC) + HOUR).astimezone(t.tzinfo):%Y-%m-%d %H:%M}",
        ),
        ("Hour ending", lambda t: f"{t:%Y-%m-%d} {t.hour + 1}:00"),
    ],
)
def test_a_clock_change_is_no_gap(day, count, header, stamp):
    series = read(table(f"{header},Load", hours(day, count), lambda t, n: f"{stamp(t)},{n}"))
    assert (series.values, series.period_hours) == (list(range(count)), [1] * count)
    assert f"that day has {count} hours" in " ".join(series.messages)


def test_the_skipped_hour_may_be_listed_empty():
    rows = "".join(f"27.03.2022 0{h}:00,{'' if h == 2 else h}\n" for h in range(5))
    assert read("Time,Load\n" + rows).values == [0, 1, 3, 4]
    with pytest.raises(ChoiceNeededError, match="no value from 2022-03-27 02:00"):
        read("Time (UTC),Load\n" + rows)


def test_a_clock_change_settles_the_date_order_of_a_long_table():
    rows = table(
        "Time,Zone,Price ($/MWHr)",
        hours("2025-03-09", 23, "America/New_York"),
        lambda t, n: f"{t:%m/%d/%Y %H:%M},A,{n}\n{t:%m/%d/%Y %H:%M},B,7",
    )
    with pytest.raises(ChoiceNeededError, match="--where 'Zone=A'"):
        read(rows, "price")
    series = read(rows, "price", where=["zone=b"])
    assert (series.values, series.unit, series.start) == ([7] * 23, "$/MWh", "2025-03-09 00:00")
    assert "month first" in series.messages[0]


@pytest.mark.parametrize(
    ("text", "question", "answer", "values"),
    [
        (
            "T,Load\n03/04/2025 00:00,1\n03/04/2025 01:00,2",
            "3 April 2025 or 4 March 2025",
            {"date_order": "mdy"},
            [1, 2],
        ),
        (
            "T;Load\n2025-01-01 00:00;1.234\n2025-01-01 01:00;2.000",
            "1.234 or 1234",
            {"decimal": ","},
            [1234, 2000],
        ),
        (
            PLAIN.replace("1300", "n/a"),
            "from 2025-01-13 01:00; 1 h",
            {"gaps": "interpolate"},
            [1200.5, 597.75, -5],
        ),
        (
            PLAIN + "2025-01-13 05:00,10",
            "from 2025-01-13 03:00; 2 h",
            {"gaps": "interpolate"},
            [1200.5, 1300, -5, 0, 5, 10],
        ),
        (PLAIN + "2025-01-14 05:00,10", "no value", {"last_day": "2025-01-13"}, [1200.5, 1300, -5]),
    ],
    ids=range(5),
)
def test_doubt_is_named_and_a_choice_settles_it(text, question, answer, values):
    with pytest.raises(ChoiceNeededError, match=question):
        read(text)
    assert read(text, **answer).values == approx(values)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PLAIN, {"column": "price"}, "no column 'price'. Choose from: Time; Load"),
        (PLAIN.replace("1300", "about 5"), {}, "“about 5” at 2025-01-13 01:00 is not a number"),
        (PLAIN.replace("01:00", "00:00"), {}, "comes more than once"),
        (PLAIN.replace("01-13 01", "13-13 01"), {}, "is no date"),
        (PLAIN.replace("1300", "1300,5"), {}, "more cells than the header"),
        (PLAIN, {"timezone": "../Mars"}, "no time zone"),
        ("", {}, "is empty"),
        ("Day,Load\n2025/W03/1,1\n2025/W03/2,2", {}, "is not a date that can be read"),
    ],
    ids=range(8),
)
def test_refusals(text, options, message):
    with pytest.raises(pshs.InputError, match=message):
        read(text, **options)
