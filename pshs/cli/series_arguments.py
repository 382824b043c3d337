"""The arguments that say how to read a time series, and how to put it in a case."""

from argparse import ArgumentParser


def series_flags(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="CSV or other text, a workbook, or a zip")
    command.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add = command.add_argument_group("what to read").add_argument
    add("--column", metavar="NAME", help="a header, or a unique part of one")
    add("--part", metavar="NAME", help="a sheet, a zip's file, or one of several tables")
    add("--where", action="append", metavar="COLUMN=VALUE", help="pick rows")
    add("--first-day", metavar="YYYY-MM-DD")
    add("--last-day", metavar="YYYY-MM-DD")
    add("--resample", dest="resample_h", type=float, metavar="HOURS")
    add("--gaps", choices=("refuse", "interpolate"), help="default: refuse")

    add = command.add_argument_group(
        "how to read it", "Each is detected if not given."
    ).add_argument
    add("--timezone", metavar="ZONE", help="of local time, as Europe/Berlin")
    add("--date-order", choices=("dmy", "mdy"))
    add("--stamps", choices=("start", "end"), help="what each time marks")
    add("--time-column", metavar="NAME")
    add("--period-hours", type=float, metavar="H", help="of a row that is numbered, or has no time")
    add("--unit", metavar="UNIT", help="of the file's values, as kW or EUR/MWh")
    add("--energy", choices=("per-period", "stored"), help="what values in MWh are")
    add("--decimal", choices=(".", ","), metavar="MARK", help="point or comma")
    add("--layout", choices=("down", "across"), help="the way in which the time runs")
    add("--header-row", type=int, metavar="N", help="empty rows do not count")
    add("--delimiter", choices=("tab", "semicolon", "bar", "comma", "spaces"))
    add("--encoding", metavar="NAME", help="of a text file, as cp932")


def placing_flags(command: ArgumentParser) -> None:
    add = command.add_argument_group("putting it in a case").add_argument
    add("--into", metavar="CASE", help="a file, or a bundled case's name")
    add("--as", dest="target", metavar="FIELD", help="as loads, or markets.Grid.price_per_mwh")
    add("--output", metavar="OUT", help="the new case: .json or .xlsx")
    add(
        "--periods",
        choices=("case", "series", "shared", "patch"),
        help="default: the case's if it has dates and other series, or else the series'",
    )
    add("--keep-peak", action="store_true", help="scale it to the field's present peak")
    add("--exchange-rate", type=float, metavar="R", help="the case's money for one of the file's")
    add("--relabel", action="store_true", help="count the case's amounts in the file's currency")
