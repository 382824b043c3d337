"""The commands' arguments. Nothing heavy is imported here, so that `--help` is instant."""

from argparse import ArgumentParser

from pshs import __version__
from pshs.cli.plant_arguments import plant_flags, size_flags, value_flags
from pshs.cli.series_arguments import placing_flags, series_flags
from pshs.formats.registry import one_of, readable_formats, writable_formats
from pshs.methods import METHODS

BROKEN_LIMIT, BAD_INPUT, NO_SCHEDULE = 1, 2, 3


def parser() -> ArgumentParser:
    root = ArgumentParser(
        prog="pshs",
        description="Schedule pumped-storage hydro with thermal units, wind and the grid.",
        epilog="Exit status: 0 done, 1 a checked result breaks a limit, 2 bad input, "
        "3 no verified schedule.",
    )
    root.add_argument("--version", action="version", version=f"pshs {__version__}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".")

    _serve(command("serve", "open the dashboard"))
    command("cases", "list the bundled cases")
    _solve(command("solve", "schedule a case"))
    _front(command("front", "compute the trade-off curve of cost against emission"))
    _sweep(command("sweep", "solve a case over the range of one or two parameters"))
    _race(command("race", "run the published methods beside the exact one"))
    _value(command("value", "find what a plant earns at the prices in a file"))
    _size(command("size", "evaluate a new plant in a case, over power and hours of storage"))
    _site(command("site", "rank a case's buses for a new plant"))
    _verify(command("verify", "check a saved result"))
    _convert(command("convert", "convert a case between formats, by file extension"))
    _series(command("series", "read a time series, or put one in a case"))
    command("worker", "solve jobs for the dashboard, given PSHS_REDIS_URL")
    return root


def _case(command: ArgumentParser, metavar: str = "CASE") -> None:
    files = one_of(readable_formats())
    command.add_argument("case", metavar=metavar, help=f"a bundled case's name, or a file: {files}")
    command.add_argument(
        "--first-day", metavar="YYYY-MM-DD", help="to read from an RTS-GMLC folder or zip"
    )
    command.add_argument("--last-day", metavar="YYYY-MM-DD", help="default: the first day")


def _solving(command: ArgumentParser) -> None:
    _case(command)
    command.add_argument(
        "--gap", type=float, metavar="G", help="relative; default: 0.001, which is 0.1%%"
    )
    command.add_argument("--time-limit", type=float, metavar="S", help="in seconds; default: 60")
    command.add_argument("--json", action="store_true", help="print JSON instead of a table")


def _one_method(command: ArgumentParser) -> None:
    _solving(command)
    command.add_argument(
        "--method", choices=METHODS, default="exact", metavar="M", help=", ".join(METHODS)
    )
    command.add_argument("--seed", type=int, metavar="N", help="default: 0")
    command.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="any other setting"
    )


def _serve(serve: ArgumentParser) -> None:
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")


def _solve(solve: ArgumentParser) -> None:
    _one_method(solve)
    solve.add_argument("--weight", type=float, metavar="W", help="on cost, from 0 to 1")
    solve.add_argument("--outages", action="store_true", help="add the N-1 report")
    solve.add_argument("--window", type=float, metavar="H", help="roll the horizon by these hours")
    solve.add_argument("--look-ahead", type=float, metavar="H", help="of each window; default: 24")


def _front(front: ArgumentParser) -> None:
    _one_method(front)
    front.add_argument("--points", type=int, default=11, help="default: %(default)s")
    front.add_argument("--scalarisation", choices=("weighted", "conic", "epsilon", "spread"))


def _sweep(sweep: ArgumentParser) -> None:
    _solving(sweep)
    sweep.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME[=FROM:TO[:STEPS]]",
        help="once or twice: load, efficiency, reservoir, plant, renewables, emission_price or "
        "weight; plant:ITEM, reservoir:ITEM and efficiency:ITEM vary one named item; "
        "default: plant and reservoir, in 5 steps over their sliders' ranges",
    )


def _race(race: ArgumentParser) -> None:
    _solving(race)
    race.add_argument("--both-forms", action="store_true", help="also run each method as published")
    race.add_argument(
        "--method",
        action="append",
        choices=METHODS,
        metavar="M",
        help="once for each method; default: all that can handle the case",
    )
    race.add_argument(
        "--seeds", type=int, default=3, metavar="N", help="runs of a random method; default: 3"
    )
    race.add_argument(
        "--set", action="append", default=[], metavar="M.NAME=VALUE", help="a method's setting"
    )


def _value(value: ArgumentParser) -> None:
    series_flags(value)
    value_flags(value)


def _size(size: ArgumentParser) -> None:
    _solving(size)
    size_flags(size)


def _site(site: ArgumentParser) -> None:
    _solving(site)
    plant_flags(site)


def _verify(verify: ArgumentParser) -> None:
    _case(verify)
    verify.add_argument("result", metavar="RESULT", help="a file from `pshs solve --json`")


def _convert(convert: ArgumentParser) -> None:
    _case(convert, "IN")
    convert.add_argument("target", metavar="OUT", help=one_of(writable_formats()))
    convert.add_argument("--period", type=int, metavar="N", help="solve, and export this period")
    convert.add_argument("--day-shape", action="store_true", help="apply a daily load shape")
    convert.add_argument(
        "--plant", nargs=4, metavar=("BUS", "MW", "HOURS", "EFFICIENCY"), help="add a plant"
    )


def _series(series: ArgumentParser) -> None:
    series_flags(series)
    placing_flags(series)
