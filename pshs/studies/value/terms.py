"""The plant that is valued, and the case in which it trades."""

from collections.abc import Iterator

from pshs.case.fields import Flag, Name, NonNegative, OrSeries, Positive, Record, Whole, field
from pshs.case.helpers import storage_plant
from pshs.case.parse import parse_case
from pshs.case.problems import Raw
from pshs.case.schema import Case
from pshs.case.time_series import TimeSeries
from pshs.case.varying import greatest, is_series
from pshs.results.phrases import amount

PLANT = "Storage"
UNKNOWN_CURRENCY = "¤"
RESERVE_PRICES = ("reserve_price", "reserve_down_price")
# Beyond these, a figure can be used, but is more likely a slip.
_LARGEST_MW, _LONGEST_H, _WORST_ROUND_TRIP = 10_000, 500, 0.35


class Terms(Record):
    power_mw: Positive = field(
        "Power", "MW", "The same for pumping and generating.", ge=0.001, le=1e6
    )
    storage_hours: Positive = field(
        "Storage", "h", "Hours of generation at full power.", ge=0.01, le=1e5
    )
    efficiency: Positive = field(
        "Round-trip efficiency",
        "",
        "Energy generated, relative to energy used for pumping.",
        0.78,
        ge=0.01,
        le=1,
    )
    units: Whole = field(
        "Units", "", "The number of identical units that share the power.", 1, ge=1, le=12
    )
    fixed_speed: Flag = field(
        "Fixed-speed pumps", "", "Each pump is either off or at full power.", False
    )
    least_share: NonNegative = field(
        "Minimum load", "", "Of a running unit, relative to its full power.", 0.0, le=0.9
    )
    start_cost: NonNegative = field(
        "Start cost", "money", "For each start of one unit, pumping or generating.", 0.0
    )
    wear_per_mwh: NonNegative = field(
        "Wear cost", "money/MWh", "Paid on the energy generated.", 0.0
    )
    grid_fee_per_mwh: NonNegative = field(
        "Grid fee", "money/MWh", "Paid on the energy used for pumping.", 0.0
    )
    reserve_price: OrSeries[NonNegative] = field(
        "Upward reserve price", "money/MW/h", "Paid for capacity kept available.", 0.0
    )
    reserve_down_price: OrSeries[NonNegative] = field(
        "Downward reserve price", "money/MW/h", "Paid for capacity kept available.", 0.0
    )
    reserve_duration_h: Positive = field(
        "Reserve duration",
        "h",
        "How long the plant must be able to deliver its reserve.",
        1.0,
        ge=0.01,
        le=1000,
    )
    currency: Name | None = field("Currency", "", "Used if the price file does not give one.", None)


def trading_case(prices: TimeSeries, terms: Terms) -> Case:
    """`storage_plant`'s plant, alone with a market that has no limit."""
    parts = storage_plant(
        terms.power_mw,
        terms.storage_hours,
        terms.efficiency,
        name=PLANT,
        units=terms.units,
        fixed_speed=terms.fixed_speed,
    )
    plant = parts["plants"][0]
    for name, running_cost in (("generate", terms.wear_per_mwh), ("pump", terms.grid_fee_per_mwh)):
        mode = plant[name]
        least = max(mode.get("p_min_mw", 0.0), terms.least_share * mode["p_max_mw"])
        mode.update(p_min_mw=least, start_cost=terms.start_cost, running_cost_per_mwh=running_cost)
    market: Raw = {"name": "Market", "price_per_mwh": prices.values}
    for name in RESERVE_PRICES:
        if greatest(price := getattr(terms, name)):
            market[f"{name}_per_mw_h"] = price if is_series(price) else [price] * len(prices.values)
            plant.update(offers_reserve=True, reserve_duration_h=terms.reserve_duration_h)
    labels = {
        "name": "my-plant",
        "source": f"Prices: {prices.source}"[:5000] if prices.source else "",
        "currency": currency_of(prices, terms),
    }
    return parse_case(labels | prices.time_fields | parts | {"markets": [market]})


def currency_of(prices: TimeSeries, terms: Terms) -> str:
    return prices.currency or terms.currency or UNKNOWN_CURRENCY


def plant_questions(power_mw: float, storage_hours: float, efficiency: float) -> Iterator[str]:
    if power_mw > _LARGEST_MW:
        yield (
            f"Is the power in kW? {amount(power_mw)} MW is more than any plant has. "
            f"In MW, it would be {amount(power_mw / 1000)}."
        )
    if storage_hours > _LONGEST_H:
        yield (
            f"Is the storage in MWh? {amount(storage_hours)} h is {amount(storage_hours / 24, 3)} "
            f"days at full power. {amount(storage_hours)} MWh would be "
            f"{amount(storage_hours / power_mw, 3)} h."
        )
    if efficiency < _WORST_ROUND_TRIP:
        yield (
            f"Is {100 * efficiency:g}% the loss? The round-trip efficiency is the part of the "
            f"energy that is recovered, which would be {100 * (1 - efficiency):g}%."
        )
