"""The `pshs` command. Only the arguments live here, so that `--help` is instant."""

import argparse
import os
import sys
from collections.abc import Sequence

from pshs import __version__
from pshs.case.problems import InputError
from pshs.methods import METHODS

BROKEN_LIMIT, BAD_INPUT, NO_SCHEDULE = 1, 2, 3


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    # The solvers' matrices are small: more threads only spin, and they do not survive a fork.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    from pshs.cli import commands

    try:
        return int(getattr(commands, options.command)(options))
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pshs",
        description="Schedule pumped-storage hydro with thermal units, wind and the grid.",
        epilog="Exit status: 0 done, 1 a checked result breaks a limit, 2 bad input, "
        "3 no verified schedule.",
    )
    parser.add_argument("--version", action="version", version=f"pshs {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, *, case: bool = False) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".")
        if case:
            own.add_argument("case", metavar="CASE", help="a file, or a bundled case's name")
        return own

    serve = command("serve", "open the dashboard")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    command("cases", "list the bundled cases")
    solve = command("solve", "schedule a case", case=True)
    solve.add_argument("--weight", type=float, metavar="W", help="on cost, from 0 to 1")
    front = command("front", "trace cost against emission", case=True)
    front.add_argument("--points", type=int, default=11, help="default: %(default)s")
    front.add_argument("--scalarisation", choices=("weighted", "conic", "epsilon"))
    for own in (solve, front):
        own.add_argument(
            "--method", choices=METHODS, default="exact", metavar="M", help=", ".join(METHODS)
        )
        own.add_argument("--seed", type=int, metavar="N", help="default: 0")
        own.add_argument("--gap", type=float, metavar="G", help="as a share; default: 0.001")
        own.add_argument("--time-limit", type=float, metavar="S", help="in seconds; default: 60")
        own.add_argument(
            "--set", action="append", default=[], metavar="NAME=VALUE", help="any other setting"
        )
        own.add_argument("--json", action="store_true", help="print JSON instead of a table")
    solve.add_argument("--outages", action="store_true", help="add the N-1 report")
    solve.add_argument("--window", type=float, metavar="H", help="roll the horizon by these hours")
    solve.add_argument("--look-ahead", type=float, metavar="H", help="of each window; default: 24")
    verify = command("verify", "check a saved result", case=True)
    verify.add_argument("result", metavar="RESULT", help="a file from `pshs solve --json`")
    convert = command("convert", "convert a case between formats, by file extension")
    convert.add_argument("case", metavar="IN", help=".json, .xlsx, .m, or a bundled case's name")
    convert.add_argument("target", metavar="OUT", help=".json, .xlsx, .m or (pandapower) .pp.json")
    convert.add_argument("--period", type=int, metavar="N", help="solve, and export this period")
    convert.add_argument("--day-shape", action="store_true", help="apply a daily load shape")
    convert.add_argument(
        "--plant", nargs=4, metavar=("BUS", "MW", "HOURS", "EFFICIENCY"), help="add a plant"
    )
    _add_series_options(command("series", "read a time series as the importer does"))
    command("worker", "solve jobs for the dashboard, given PSHS_REDIS_URL")
    return parser


def _add_series_options(series: argparse.ArgumentParser) -> None:
    series.add_argument("file", metavar="FILE", help="CSV, TSV or xlsx")
    series.add_argument("--column", required=True, metavar="NAME", help="a header or its beginning")
    series.add_argument("--where", action="append", metavar="COLUMN=VALUE", help="pick rows")
    series.add_argument("--date-order", choices=("dmy", "mdy"))
    series.add_argument("--timezone", metavar="ZONE", help="of the file's clock, as Europe/Berlin")
    series.add_argument("--stamps", choices=("start", "end"), help="what each time marks")
    series.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="point or comma")
    series.add_argument("--gaps", choices=("refuse", "interpolate"), help="default: refuse")
    series.add_argument("--first-day", metavar="YYYY-MM-DD")
    series.add_argument("--last-day", metavar="YYYY-MM-DD")
    series.add_argument("--resample", dest="resample_h", type=float, metavar="HOURS")
    series.add_argument("--json", action="store_true", help="print JSON instead of a table")
