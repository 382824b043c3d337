"""What is forecast rather than scheduled: loads, wind and sun."""

from typing import Literal

from pshs.case.declaration import BASIC, LABEL, Family, Shape, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    Flag,
    Name,
    NonNegative,
    NonNegativeSeries,
    Number,
    OrSeries,
    Positive,
    Series,
    field,
)
from pshs.case.schema.common import (
    MAX_REACTIVE,
    MIN_REACTIVE,
    Device,
    Item,
)


class Load(Device):
    p_mw: Series = field(
        "Active load",
        "MW",
        "Active power demand.",
        needs=BASIC,
        shape=Shape.SERIES,
    )
    q_mvar: Series | None = field(
        "Reactive load",
        "MVAr",
        "Reactive power demand. If empty, zero.",
        None,
        needs=BASIC,
        common=True,
        shape=Shape.SERIES,
        shown_last=True,
    )


class Renewable(Device):
    kind: Literal["wind", "solar"] = field(
        "Kind", "", "Wind or solar.", "wind", needs=LABEL, common=True
    )
    group: Name | None = field(
        "Group",
        "",
        "A label such as Offshore. Charts are stacked and coloured by group.",
        None,
        needs=LABEL,
    )
    capacity_mw: Positive = field("Capacity", "MW", "Installed power.", needs=BASIC)
    forecast_mw: NonNegativeSeries | None = field(
        "Forecast",
        "MW",
        "Power available, unless given by scenario.",
        None,
        needs=BASIC,
        common=True,
        shape=Shape.SERIES,
        not_above="capacity_mw",
    )
    scenarios_mw: tuple[NonNegativeSeries, ...] = field(
        "Scenario power",
        "MW",
        "Power available: one series for each of the case's scenarios.",
        (),
        needs=Feature.SCENARIOS,
        absent_as="forecast_mw",
        shape=Shape.SERIES_BY_SCENARIO,
        not_above="capacity_mw",
    )
    curtailable: Flag = field(
        "Curtailable",
        "",
        "Its output may be curtailed below what is available.",
        True,
        needs=Feature.FIRM_RENEWABLES,
    )
    min_mw: OrSeries[NonNegative] = field(
        "Must take",
        "MW",
        "Output that cannot be curtailed. If a scenario has less, all of that is taken.",
        0.0,
        needs=Feature.MUST_TAKE,
        shape=Shape.NUMBER_OR_SERIES,
        not_above="capacity_mw",
        limit=Wording(
            binds="{item} gives only what must be taken",
            remedy="Only {new} MW can be taken from {item} {when}, not {old}.",
            family=Family.MUST_TAKE,
            idle_at_zero=True,
        ),
        also_called=("p_min", "must_take"),
    )
    price_per_mwh: OrSeries[Number] = field(
        "Bid",
        "money/MWh",
        "What its output costs. It may be negative, as with a subsidy.",
        0.0,
        needs=Feature.FARM_BIDS,
        shape=Shape.NUMBER_OR_SERIES,
        also_called=("bid", "cost"),
    )
    q_min_mvar: Number = field(
        "Minimum reactive power",
        "MVAr",
        "Minimum reactive power output.",
        0.0,
        needs=BASIC,
        not_above="q_max_mvar",
        limit=MIN_REACTIVE,
    )
    q_max_mvar: Number = field(
        "Maximum reactive power",
        "MVAr",
        "Maximum reactive power output.",
        0.0,
        needs=BASIC,
        limit=MAX_REACTIVE,
    )

    def available_mw(self, scenario: int) -> tuple[float, ...]:
        return self.scenarios_mw[scenario] if self.scenarios_mw else self.forecast_mw or ()


class Scenario(Item):
    probability: Positive = field(
        "Probability", "", "The probabilities of all scenarios must sum to 1.", le=1, needs=BASIC
    )
