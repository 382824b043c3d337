"""The arguments of `value`, `size` and `site`. Each `dest` is the name that Python takes."""

from argparse import ArgumentParser


def plant_flags(command: ArgumentParser) -> None:
    command.add_argument("--power", dest="power_mw", type=float, required=True, metavar="MW")
    command.add_argument(
        "--hours", dest="storage_hours", type=float, required=True, metavar="H", help="of storage"
    )
    _efficiency(command)


def value_flags(value: ArgumentParser) -> None:
    plant_flags(value)
    value.add_argument(
        "--out", action="append", default=[], metavar="FILE", help="write an .xlsx or an .html"
    )
    value.add_argument("--time-limit", type=float, metavar="S", help="in seconds; default: 600")
    more = value.add_argument_group("more about the plant")
    more.add_argument("--units", type=int, metavar="N", help="that share the power; default: 1")
    more.add_argument("--fixed-speed", action="store_true", help="pumps are off or at full power")
    for flag, name, metavar, meaning in (
        ("--least-load", "least_share", "SHARE", "minimum load of a running unit, from 0 to 0.9"),
        ("--start-cost", "start_cost", "MONEY", "of one unit"),
        ("--wear", "wear_per_mwh", "MONEY", "per MWh generated"),
        ("--grid-fee", "grid_fee_per_mwh", "MONEY", "per MWh pumped"),
        ("--reserve-duration", "reserve_duration_h", "H", "how long reserve must be deliverable"),
    ):
        more.add_argument(flag, dest=name, type=float, metavar=metavar, help=meaning)
    for flag in ("--reserve-price", "--reserve-down-price"):
        more.add_argument(flag, metavar="PRICE", help="per MW and hour: a number, or a column")
    more.add_argument("--currency", metavar="LABEL", help="if the file does not give one")
    _costs(value, "costs, to find the best hours of storage", required=False)


def size_flags(size: ArgumentParser) -> None:
    size.add_argument(
        "--power",
        dest="powers_mw",
        type=float,
        nargs="+",
        metavar="MW",
        help="default: five, up to a quarter of the peak load",
    )
    size.add_argument("--hours", type=float, nargs="+", metavar="H", help="default: 2 4 6 8 12")
    _efficiency(size)
    size.add_argument("--bus", help="default: that of the first plant, or the reference bus")
    size.add_argument("--replace", dest="replaces", action="store_true", help="the case's plants")
    _costs(size, "costs", required=True)


def _efficiency(command: ArgumentParser) -> None:
    command.add_argument(
        "--efficiency",
        type=float,
        default=0.78,
        metavar="SHARE",
        help="round-trip efficiency; default: 0.78, which is 78%%",
    )


def _costs(command: ArgumentParser, title: str, *, required: bool) -> None:
    costs = command.add_argument_group(title)
    for flag in ("--cost-per-kw", "--cost-per-kwh"):
        costs.add_argument(flag, type=float, required=required, metavar="MONEY")
    costs.add_argument(
        "--upkeep",
        dest="upkeep_per_kw_year",
        type=float,
        metavar="MONEY",
        help="fixed O&M per kW and year",
    )
    costs.add_argument("--life", dest="life_years", type=int, metavar="YEARS", help="default: 50")
    costs.add_argument(
        "--discount-rate", type=float, metavar="SHARE", help="default: 0.06, which is 6%%"
    )
