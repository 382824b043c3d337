"""What is said of a valuation: on its page, in its report and in a terminal."""

from datetime import date

from pshs.case.declaration import declaration_of
from pshs.case.fields import Record
from pshs.case.helpers import SHARES
from pshs.case.varying import is_series
from pshs.methods.price_taker.day_ahead import DAYS_REMEMBERED, days_ahead
from pshs.presenters.figures.value import schedules
from pshs.presenters.headline import Tile
from pshs.presenters.words import ABSENT, Table, money
from pshs.results.phrases import amount, listing
from pshs.studies.value.accounts import Accounts, Day
from pshs.studies.value.valuation import Valuation

# Each figure of `Accounts`, with its title and its unit.
FIGURES = {
    "sales": ("Sales", "money"),
    "reserve": ("Reserve income", "money"),
    "purchases": ("Pumping cost", "money"),
    "grid_fees": ("Grid fees", "money"),
    "wear": ("Wear cost", "money"),
    "start_costs": ("Start costs", "money"),
    "profit": ("Profit", "money"),
    "profit_per_kw_year": ("Profit per kW-year", "money"),
    "generated_mwh": ("Generated", "MWh"),
    "pumped_mwh": ("Pumped", "MWh"),
    "cycles": ("Full cycles", ""),
    "selling_price": ("Mean selling price", "money/MWh"),
    "buying_price": ("Mean buying price", "money/MWh"),
}
_OPTIONAL = ("reserve", "grid_fees", "wear", "start_costs")
_IN_THE_TITLE = ("power_mw", "storage_hours", "efficiency", "currency")
_BEST_DAYS = 8
_NO_GAP = 5e-7


def title(found: Valuation) -> str:
    terms = found.terms
    return (
        f"{amount(terms.power_mw, 6)} MW, {amount(terms.storage_hours, 6)} h of storage, "
        f"{100 * terms.efficiency:g}% round-trip efficiency"
    )


def options_in_use(found: Valuation) -> str:
    """Such as "Also given: units and grid fee.", so that none counts unseen."""
    declared, terms = type(found.terms).model_fields, found.terms
    used = [
        str(info.title).lower()
        for name, info in declared.items()
        if name not in _IN_THE_TITLE and getattr(terms, name) != info.default
    ]
    return f"Also given: {listing(used)}." if used else ""


def span(found: Valuation) -> str:
    """Such as "366 days, 1 Jan 2024 – 31 Dec 2024"."""
    count = len(found.days)
    length = f"{count:,} days" if found.horizon_h > 48 else f"{amount(found.horizon_h)} h"
    if not found.case.calendar:
        return length
    ends = dict.fromkeys(
        day_name(day, "{0.day} {0:%b %Y}") for day in (found.days[0], found.days[-1])
    )
    return f"{length}, {' – '.join(ends)}"


def tiles(found: Valuation, *, working: bool = False) -> list[Tile]:
    unit, later = found.currency, found.day_ahead
    day_ahead = Tile("day-ahead", "Profit, day by day", "…" if working else ABSENT)
    if later:
        share = f"{later.profit / found.profit:z.0%} of that" if found.profit > 0 else ""
        day_ahead = Tile("day-ahead", day_ahead.title, _figure(later.profit), unit, share)
    per_kw = f"day by day: {_figure(later.profit_per_kw_year)}" if later else ""
    sold, bought = (
        "" if price is None else f"at an average of {_figure(price)} {unit}/MWh"
        for price in (found.selling_price, found.buying_price)
    )
    running = found.grid_fees + found.wear + found.start_costs
    others = {"Reserve income": found.reserve, "Fees, wear and starts": running}
    return [
        Tile("profit", "Profit, perfect foresight", _figure(found.profit), unit, "an upper bound"),
        day_ahead,
        Tile("per-kw", "Profit per kW-year", _figure(found.profit_per_kw_year), unit, per_kw),
        Tile("sales", "Sales", _figure(found.sales), unit, sold),
        Tile("purchases", "Pumping cost", _figure(found.purchases), unit, bought),
        *(Tile("other", name, _figure(each), unit) for name, each in others.items() if each),
        Tile("cycles", "Full cycles", amount(found.cycles, 3), note=_cycles_note(found)),
    ]


def foresight_caveat(found: Valuation) -> str:
    if not found.generated_mwh and not found.reserve:
        return "The plant stays idle: no two prices are far enough apart to pay for its losses."
    return (
        "Perfect foresight knows every price in advance, so it is an upper bound. Day by day, each "
        "day is scheduled knowing only its own prices and the past."
    )


def verdict(found: Valuation) -> str:
    """Every schedule of a valuation has passed the verifier."""
    both = "Both schedules are" if found.day_ahead else "The schedule is"
    which = "The one with foresight" if found.day_ahead else "It"
    gap = found.result.gap
    if gap is None:
        return f"{both} verified."
    proof = (
        "the best possible" if gap < _NO_GAP else f"within {100 * gap:.2g}% of the best possible"
    )
    return f"{both} verified. {which} is proved {proof}."


def comparison(found: Valuation) -> Table:
    columns = schedules(found)
    rows = [
        [
            labelled(name, unit, found.currency),
            *(_figure(getattr(accounts, key)) for accounts in columns.values()),
        ]
        for key, (name, unit) in figures_in_use(found).items()
    ]
    return Table("Accounts", ["Figure", *columns], rows)


def figures_in_use(found: Valuation) -> dict[str, tuple[str, str]]:
    accounts: list[Accounts] = list(schedules(found).values())
    return {
        key: named
        for key, named in FIGURES.items()
        if key not in _OPTIONAL or any(getattr(each, key) for each in accounts)
    }


def best_days(found: Valuation) -> list[Day]:
    return sorted(found.days, key=lambda day: -day.profit)[:_BEST_DAYS]


def best_days_table(found: Valuation) -> Table:
    rows = [
        [
            day_name(day),
            _figure(day.profit),
            f"{day.profit / found.profit:z.1%}" if found.profit > 0 else ABSENT,
        ]
        for day in best_days(found)
    ]
    return Table("Best days", ["Day", f"Profit ({found.currency})", "Share of the total"], rows)


def day_name(day: Day, layout: str = "{0:%a} {0.day} {0:%b %Y}") -> str:
    if day.date[0].isdigit():
        return layout.format(date.fromisoformat(day.date))
    return day.date.capitalize()


def inputs(found: Valuation) -> list[tuple[str, str | float]]:
    """The data's source, and each figure that the valuation was given."""
    prices = found.prices
    lengths = ", ".join(f"{hours:.4g}" for hours in sorted(set(prices.period_hours))[:4])
    rows: list[tuple[str, str | float]] = [
        ("Source of the prices", prices.source or "Not given"),
        ("Span", span(found)),
        ("Periods", f"{len(prices.values):,} of {lengths} h"),
    ]
    if prices.start:
        rows.append(("Time zone", prices.timezone or "The file's own clock"))
    for record in filter(None, (found.terms, found.costs)):
        rows += _fields_of(record, found.currency)
    return rows


def inputs_table(found: Valuation) -> Table:
    rows = [
        [name, each if isinstance(each, str) else amount(each, 8)] for name, each in inputs(found)
    ]
    return Table("Data and inputs", ["Item", "Value"], rows)


def assumptions(found: Valuation) -> list[str]:
    said = [
        "The plant is a price-taker: it trades any amount at the given prices, and does not change "
        "them. A large plant would reduce the price differences that it earns from.",
        "Its reservoir starts and ends half full. It never pumps and generates at once, is always "
        "available, and has the same efficiency at any load and head.",
        "A day's profit is its income minus its costs. Stored energy is not counted.",
    ]
    if found.day_ahead:
        said.append(
            "Day by day, each day is fixed at its start, knowing its own prices. The "
            f"{days_ahead(found.terms.storage_hours)} days after it are forecast as the mean, at "
            f"each time of day, of the last {DAYS_REMEMBERED} days."
        )
    if found.case.plants[0].offers_reserve:
        said.append(
            "Reserve is paid for being available, also while idle, and is never activated. "
            "Enough water, or free storage capacity, is kept to deliver it for its duration."
        )
    if found.costs:
        said.append(
            "The plant is built at once, and earns these prices' profit at the end of each year "
            "of its life. There is no tax, inflation or residual value. Payback is not discounted."
        )
    return said


def labelled(name: str, unit: str, currency: str) -> str:
    return f"{name} ({unit.replace('money', currency)})" if unit else name


def _fields_of(record: Record, currency: str) -> list[tuple[str, str | float]]:
    rows: list[tuple[str, str | float]] = []
    for key, value in record:
        info = type(record).model_fields[key]
        unit = declaration_of(info).unit
        if key in SHARES:
            value, unit = round(100 * value, 10), "%"
        elif isinstance(value, bool):
            value = "Yes" if value else "No"
        elif is_series(value):
            value = f"A series, with a mean of {amount(sum(value) / len(value))}"
        if value is not None:
            rows.append((labelled(str(info.title), unit, currency), value))
    return rows


def _figure(value: float | None) -> str:
    """Whole, unless it is small."""
    if value is None:
        return ABSENT
    return money(round(value, 2), 5 if abs(value) < 1000 else 4)


def _cycles_note(found: Valuation) -> str:
    return f"{amount(24 * found.cycles / found.horizon_h, 2)} per day"
