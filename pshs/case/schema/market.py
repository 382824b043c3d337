"""Trade at given prices, and the pool that settles a schedule."""

from typing import Literal

from pshs.case.declaration import BASIC, Family, Shape, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    NonNegative,
    NonNegativeSeries,
    Number,
    OrSeries,
    Positive,
    Record,
    Series,
    Whole,
    field,
)
from pshs.case.schema.common import (
    MAX_REACTIVE,
    MIN_REACTIVE,
    Device,
)


class Market(Device):
    price_per_mwh: Series = field(
        "Price",
        "money/MWh",
        "Paid for purchases. Also earned on sales, unless there is a selling price.",
        needs=BASIC,
        shape=Shape.SERIES,
    )
    sell_price_per_mwh: Series | None = field(
        "Selling price",
        "money/MWh",
        "Earned on sales. If empty, the price applies. No period has both purchases and sales.",
        None,
        needs=Feature.SELLING_PRICE,
        absent_as="price_per_mwh",
        shape=Shape.SERIES,
    )
    reserve_price_per_mw_h: NonNegativeSeries | None = field(
        "Reserve price",
        "money/MW/h",
        "Paid for the upward reserve that plants hold.",
        None,
        needs=Feature.RESERVE_PRICES,
        shape=Shape.SERIES,
    )
    reserve_down_price_per_mw_h: NonNegativeSeries | None = field(
        "Downward reserve price",
        "money/MW/h",
        "Paid for the downward reserve that plants hold.",
        None,
        needs=Feature.RESERVE_PRICES,
        shape=Shape.SERIES,
    )
    buy_max_mw: OrSeries[NonNegative] | None = field(
        "Maximum purchase",
        "MW",
        "Maximum import from this market. If empty, no limit.",
        None,
        needs=BASIC,
        common=True,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="Purchases from {item} are at their limit",
            remedy="{new} MW must be bought from {item} {when}; the limit is {old}.",
            family=Family.TRADE,
        ),
    )
    sell_max_mw: OrSeries[NonNegative] | None = field(
        "Maximum sale",
        "MW",
        "Maximum export to this market. If empty, no limit.",
        None,
        needs=BASIC,
        common=True,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="Sales to {item} are at their limit",
            remedy="{new} MW must be sold to {item} {when}; the limit is {old}.",
            family=Family.TRADE,
        ),
    )
    q_min_mvar: Number = field(
        "Minimum reactive power",
        "MVAr",
        "Limit on the reactive power that the external grid supplies.",
        0.0,
        needs=BASIC,
        not_above="q_max_mvar",
        limit=MIN_REACTIVE,
    )
    q_max_mvar: Number = field(
        "Maximum reactive power",
        "MVAr",
        "Limit on the reactive power that the external grid supplies.",
        0.0,
        needs=BASIC,
        limit=MAX_REACTIVE,
    )

    @property
    def selling_prices(self) -> tuple[float, ...]:
        return self.sell_price_per_mwh or self.price_per_mwh


class Pool(Record):
    """A day-ahead pool with one price a period, set by the most expensive offer segment in use."""

    objective: Literal["least_cost", "producer_benefit"] = field(
        "Objective",
        "",
        "Clear the market at minimum cost, or for the producers' maximum benefit.",
        "least_cost",
        needs=Feature.BENEFIT,
        common=True,
    )
    segments: Whole = field(
        "Segments",
        "",
        "Number of equal segments in each unit's offer.",
        3,
        ge=1,
        le=10,
        needs=BASIC,
    )
    reserve_share: NonNegative = field(
        "Reserve share",
        "fraction",
        "Reserve earns this share of a unit's highest marginal cost.",
        0.15,
        needs=BASIC,
    )
    surplus_discount: NonNegative = field(
        "Surplus discount",
        "fraction",
        "Wind or solar output above its bid earns the price less this share of it.",
        0.5,
        needs=BASIC,
    )
    deficit_premium: NonNegative = field(
        "Deficit premium",
        "fraction",
        "Wind or solar output missing from its bid costs the price plus this share of it.",
        0.5,
        needs=BASIC,
    )
    price_step_mw: Positive = field(
        "Price step",
        "MW",
        "How far into a segment a unit must be for that segment to set the price.",
        0.01,
        ge=0.001,
        needs=BASIC,
    )
