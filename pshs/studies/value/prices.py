"""Finding the prices in a table, and asking about a series that does not look like prices."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import suppress
from pathlib import Path
from typing import Any

from pshs.case.parse import parse_record
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.case.time_series import TimeSeries
from pshs.formats.series import read_series
from pshs.formats.series.options import Findings, SeriesOptions
from pshs.formats.series.parts import value_columns
from pshs.formats.series.preview import Preview, preview_of
from pshs.formats.series.table import read_table
from pshs.formats.text import read_bytes
from pshs.results.phrases import amount
from pshs.studies.value.terms import RESERVE_PRICES, Terms

Prices = str | os.PathLike[str] | TimeSeries | Sequence[float]

_PRICE_WORDS = re.compile(r"(/|per) ?[kmg]wh|pri[cjxs]|preis|prec|prez|lb?mp|rrp", re.IGNORECASE)
_LOAD_WORDS = re.compile(
    r"(?<![a-z])(load|demand|consum|generation|(netz)?last|verbrauch|erzeugung)", re.IGNORECASE
)
_NOT_MONEY = re.compile(r"MWh?|%|°.|m[³3]/[sh]|m/s")
_MOST_OFFERED, _MOST_TABLES = 3, 20
# No price per MWh in a major currency stays above the first, or below the second.
_LIKE_A_LOAD, _LIKE_PER_KWH = 1000, 3


class PriceFile:
    """A file, with the `options` of a series. With no column, the first of `columns` is read."""

    def __init__(self, content: bytes, name: str, options: Mapping[str, object]) -> None:
        self._options = parse_record(SeriesOptions, options)
        self._table = read_table(content, name, self._options)
        tables = [self._table, *self._table.others[:_MOST_TABLES]]
        titles = dict.fromkeys(table.header[n] for table in tables for n in value_columns(table))
        # Those that speak of prices come first.
        self.columns = sorted(titles, key=lambda title: not _PRICE_WORDS.search(title))

    def preview(self) -> Preview:
        column = self._options.column or next(iter(self.columns), None)
        return preview_of(self._table, self._options.model_copy(update={"column": column}))

    def prices(self, findings: Findings | None = None) -> TimeSeries:
        if not self.columns:
            raise InputError(f"{self._table.name} has no column of numbers. Is it the right file?")
        prices = self._read(findings, column=self._options.column or self.columns[0])
        refuse_other_series(prices, list(filter(_PRICE_WORDS.search, self.columns)))
        return prices

    def other_column(self, title: str) -> TimeSeries:
        return self._read(column=title, unit=None)

    def _read(self, findings: Findings | None = None, **changes: str | None) -> TimeSeries:
        return read_series(self._table, self._options.model_copy(update=changes), findings)


def given_prices(prices: Prices, reading: Raw) -> tuple[TimeSeries, PriceFile | None]:
    """The series, and its table if it has one. `reading` holds the options of a series."""
    if isinstance(prices, str | os.PathLike):
        file = PriceFile(read_bytes(Path(prices)), Path(prices).name, reading)
        return file.prices(), file
    if content := _dated_table(prices):
        file = PriceFile(content, "a pandas table", reading)
        return file.prices(), file
    if reading:
        raise InputError(f"{', '.join(reading)}: is only for prices that are read from a file.")
    if isinstance(prices, TimeSeries):
        refuse_other_series(prices)
        return prices, None
    with suppress(TypeError, ValueError):
        # Going through these would give keys, codes or column titles, and not the prices in order.
        is_list = not (isinstance(prices, Mapping | Set | bytes) or hasattr(prices, "columns"))
        if is_list and len(prices):
            return TimeSeries([1.0] * len(prices), [float(price) for price in prices]), None
    raise InputError("prices: must be a file, a dated pandas series, or a number for each hour.")


def _dated_table(prices: Any) -> bytes | None:
    """A pandas series or frame with times for its index, as CSV. Its steps need not be hours."""
    if not hasattr(getattr(prices, "index", None), "to_pydatetime"):
        return None
    is_unnamed = prices.ndim == 1 and prices.name is None
    return str(prices.to_csv(index_label="Time", header=["Price"] if is_unnamed else True)).encode()


def with_reserve_columns(given: Raw, file: PriceFile | None) -> Raw:
    """Raw terms, in which a reserve price that is text, and no number, names a column."""
    terms = dict(given)
    for name in RESERVE_PRICES:
        if isinstance(text := given.get(name), str):
            try:
                terms[name] = float(text)
            except ValueError:
                terms[name] = _reserve_column(name, text, file)
    return terms


def _reserve_column(name: str, title: str, file: PriceFile | None) -> list[float]:
    if file is None:
        raise InputError(f"{name}: must be a number, as the prices are not from a file.")
    try:
        series = file.other_column(title)
    except InputError as error:
        raise InputError(
            f"{name}: is not a number, so it was read as a column name. {error}"
        ) from None
    if _NOT_MONEY.fullmatch(series.unit):
        raise InputError(f"{name}: is “{series.column}” really a price? It is in {series.unit}.")
    return series.values


def prices_of(case: Case) -> TimeSeries:
    """Those of a case's first market."""
    if not case.markets:
        raise InputError(f"{case.name} has no market, and so no prices.")
    market = case.markets[0]
    return TimeSeries(
        list(case.period_hours),
        list(market.price_per_mwh),
        unit=f"{case.currency}/MWh",
        start=case.start,
        timezone=case.timezone,
        currency=case.currency,
        column=market.name,
        source=f"market {market.name} of the case {case.name}. {case.source}".strip(),
    )


def refuse_other_series(prices: TimeSeries, offered: Sequence[str] = ()) -> None:
    """`offered` are the columns of its file that look like prices."""
    title = prices.column or "the series"
    if _NOT_MONEY.fullmatch(prices.unit):
        reason = f"It is in {prices.unit}, not in money per MWh."
    elif prices.unit.endswith("/MWh") or _PRICE_WORDS.search(title):
        return
    elif _LOAD_WORDS.search(title):
        reason = "Its title suggests power, and has no currency."
    else:
        return
    others = " or ".join(f"“{column}”" for column in offered[:_MOST_OFFERED] if column != title)
    way_on = f"Did you mean {others}?" if others else "Did you mean another file?"
    raise InputError(
        f"Is “{title}” really a price? {reason} {way_on} If it is one, give its unit, as €/MWh."
    )


def price_questions(prices: TimeSeries) -> Iterator[str]:
    """About a series with no unit, whose numbers do not look like prices per MWh."""
    low, high = min(prices.values), max(prices.values)
    span = f"They name no unit, and run from {amount(low)} to {amount(high)}"
    if prices.unit.endswith("/MWh"):
        return
    if low > _LIKE_A_LOAD:
        yield f"Are these prices per MWh? {span}, as a load in MW would."
    elif 0 < max(high, -low) < _LIKE_PER_KWH:
        yield f"Are these prices per kWh? {span}. They were taken as per MWh."
    elif prices.column and not (prices.currency or _PRICE_WORDS.search(prices.column)):
        yield f"Is “{prices.column}” a price? Neither its title nor a unit says so."


def price_notes(prices: TimeSeries, terms: Terms) -> Iterator[str]:
    if not (prices.currency or terms.currency):
        yield "The prices name no currency, so money is shown as ¤. Give one to label it."
    if not prices.unit.endswith("/MWh"):
        yield "The prices name no unit of energy, and were taken as per MWh."
    if prices.start is None:
        yield "The prices have no dates, so each 24 h from the first counts as a day."
