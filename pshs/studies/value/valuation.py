"""A plant's earnings with perfect foresight and day by day, and the best size of its store."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import NamedTuple

from pshs.case.helpers import parse_spec
from pshs.case.money import same_currency
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.case.time_series import TimeSeries
from pshs.formats.series.options import SeriesOptions
from pshs.methods.price_taker import day_by_day, with_foresight, within
from pshs.methods.price_taker.day_ahead import days_ahead
from pshs.methods.price_taker.method import Check
from pshs.methods.protocol import Settings
from pshs.results.schema import Result
from pshs.studies.investment import (
    Appraisal,
    Costs,
    appraise,
    best_of,
    cost_questions,
    scaling_warning,
    years_in,
)
from pshs.studies.value.accounts import Accounts, accounts_of
from pshs.studies.value.prices import (
    Prices,
    given_prices,
    price_notes,
    price_questions,
    with_reserve_columns,
)
from pshs.studies.value.terms import Terms, currency_of, plant_questions, trading_case

HOURS_TRIED = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 32, 48)


class Size(NamedTuple):
    """What the plant earns over the horizon with another store."""

    storage_hours: float
    profit: float
    day_ahead_profit: float | None


class Valuation(Accounts):
    """Its own figures are those of perfect foresight, which no real plant can beat."""

    prices: TimeSeries
    terms: Terms
    day_ahead: Accounts | None = None
    costs: Costs | None = None
    sizes: Sequence[Size] = ()
    unfinished: str = ""  # what the time limit left out

    @cached_property
    def case(self) -> Case:
        return trading_case(self.prices, self.terms)

    @property
    def currency(self) -> str:
        return currency_of(self.prices, self.terms)

    @property
    def horizon_h(self) -> float:
        return sum(self.prices.period_hours)

    @property
    def warnings(self) -> list[str]:
        """Why its figures may mislead."""
        terms = self.terms
        found = [
            *price_questions(self.prices),
            *plant_questions(terms.power_mw, terms.storage_hours, terms.efficiency),
            *(cost_questions(self.costs) if self.costs else ()),
        ]
        if terms.currency and not same_currency(terms.currency, self.currency):
            found.append(
                f"You gave the currency {terms.currency}, but the prices are in {self.currency}. "
                f"Nothing was converted: all money is in {self.currency}."
            )
        if terms.start_cost and not terms.least_share:
            found.append(
                "With no minimum load, a unit can stay on at 0 MW, which saves it starts. "
                "Give a minimum load for the start cost to count in full."
            )
        return found + list(filter(None, [scaling_warning(self.horizon_h), self.unfinished]))

    @property
    def notes(self) -> list[str]:
        """How the prices were read."""
        return [*self.prices.messages, *price_notes(self.prices, self.terms)]

    def appraisals(self, *, day_ahead: bool = False) -> list[Appraisal]:
        """Of each size so far and of its own, by rising hours. Empty without costs."""
        if self.costs is None:
            return []
        own = Size(
            self.terms.storage_hours, self.profit, self.day_ahead.profit if self.day_ahead else None
        )
        sizes = {size.storage_hours: size for size in (*self.sizes, own)}
        profits = {h: s.day_ahead_profit if day_ahead else s.profit for h, s in sizes.items()}
        years = years_in(self.horizon_h)
        return [
            appraise(self.costs, self.terms.power_mw, hours, profit / years)
            for hours, profit in sorted(profits.items())
            if profit is not None
        ]

    def to_dict(self) -> Raw:
        """As `pshs value --json` prints it."""
        data: Raw = {"currency": self.currency} | _figures(self)
        data["day_ahead"] = _figures(self.day_ahead) if self.day_ahead else None
        if self.costs:
            data["size"] = _sizing(self.appraisals(), self.terms)
            if self.day_ahead:
                data["day_ahead"]["size"] = _sizing(self.appraisals(day_ahead=True), self.terms)
        assumed = self.terms.model_dump() | (self.costs.model_dump() if self.costs else {})
        about = {"assumptions": assumed, "source": self.prices.source}
        return data | about | {"warnings": self.warnings, "messages": self.notes}


def value(
    prices: Prices,
    power_mw: float,
    storage_hours: float,
    efficiency: float = 0.78,
    *,
    day_ahead: bool = True,
    time_limit: float = 600.0,
    **options: object,
) -> Valuation:
    """What `storage_plant`'s plant earns at these prices, with no limit on trade.

    `prices` is a file, a series that was read, a dated pandas series, or hourly prices.
    `options` are the fields of `Terms`; for a file, those of `pshs series`, such as `column`; and
    to size the store, those of `Costs`. Without `day_ahead`, the schedule that lacks foresight is
    left out. So is, with a warning, whatever else `time_limit` seconds do not reach.
    """
    given = {name: each for name, each in options.items() if each is not None}
    reading = {name: given.pop(name) for name in SeriesOptions.model_fields if name in given}
    money = {name: given.pop(name) for name in Costs.model_fields if name in given}
    plant = {"power_mw": power_mw, "storage_hours": storage_hours, "efficiency": efficiency}
    costs = parse_spec(Costs, money) if money else None
    check = within(parse_spec(Settings, {"time_limit": time_limit}).time_limit)
    series, file = given_prices(prices, reading)
    terms = parse_spec(Terms, with_reserve_columns(plant | given, file))
    late = f"The time limit of {time_limit:g} s ended the work before"
    try:
        found = with_foresight_valued(series, terms, check)
    except TimeoutError:
        raise InputError(f"{late} any schedule. Allow more time, or give fewer units.") from None
    try:
        if day_ahead:
            found.day_ahead = valued_day_by_day(found.case, terms, check)
        if costs:
            *_, found.sizes = try_sizes(series, terms, check, day_ahead=day_ahead)
            found.costs = costs
    except TimeoutError:
        missing = ["the day-by-day schedule"] if day_ahead and not found.day_ahead else []
        missing += ["the best size"] if costs else []
        found.unfinished = f"{late} {' and '.join(missing)}. Allow more time."
    return found


def with_foresight_valued(
    prices: TimeSeries, terms: Terms, check: Check = lambda: None
) -> Valuation:
    case = trading_case(prices, terms)
    accounts = accounts_of(case, _foresight(case, check))
    return Valuation(**dict(accounts), prices=prices, terms=terms)


def valued_day_by_day(case: Case, terms: Terms, check: Check = lambda: None) -> Accounts:
    return accounts_of(case, _day_ahead(case, terms.storage_hours, check))


def try_sizes(
    prices: TimeSeries, terms: Terms, check: Check = lambda: None, *, day_ahead: bool = True
) -> Iterator[list[Size]]:
    """The sizes so far, after each solve: first all with foresight, which is the quicker."""
    cases, sizes = {}, {}
    for hours in HOURS_TRIED:
        case = cases[hours] = trading_case(
            prices, terms.model_copy(update={"storage_hours": hours})
        )
        sizes[hours] = Size(hours, -(_foresight(case, check).cost or 0.0), None)
        yield list(sizes.values())
    for hours, case in cases.items() if day_ahead else ():
        profit = -(_day_ahead(case, hours, check).cost or 0.0)
        sizes[hours] = sizes[hours]._replace(day_ahead_profit=profit)
        yield list(sizes.values())


def _foresight(case: Case, check: Check) -> Result:
    return _verified(case, with_foresight(case, Settings().gap, check))


def _day_ahead(case: Case, storage_hours: float, check: Check) -> Result:
    return _verified(case, day_by_day(case, days_ahead(storage_hours), check))


def _verified(case: Case, result: Result) -> Result:
    if not result.verified:
        raise ArithmeticError(f"The schedule failed its check. {result.violations[0]}")
    result.period_starts = case.calendar.period_starts if case.calendar else None
    return result


def _figures(accounts: Accounts) -> Raw:
    names = [name for name in Accounts.model_fields if name not in ("result", "days")]
    return {name: getattr(accounts, name) for name in names} | {
        "verified": accounts.result.verified,
        "gap": accounts.result.gap,
        "months": [{"month": month, "profit": each} for month, each in accounts.months.items()],
        "days": [day._asdict() for day in accounts.days],
    }


def _sizing(appraisals: list[Appraisal], terms: Terms) -> Raw:
    own = next(each for each in appraisals if each.storage_hours == terms.storage_hours)
    best = best_of(appraisals).storage_hours
    return asdict(own) | {"best_hours": best, "curve": list(map(asdict, appraisals))}
