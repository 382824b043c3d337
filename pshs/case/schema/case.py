"""The case: everything that describes one scheduling problem."""

from itertools import accumulate
from typing import Literal

from pshs.case.calendar import Calendar, calendar_of
from pshs.case.declaration import BASIC, LABEL, CoveredBy, Family, Shape, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    MAX_ITEMS,
    MAX_PERIODS,
    MAX_SCENARIOS,
    Flag,
    Name,
    NonNegative,
    NonNegativeSeries,
    OrSeries,
    Positive,
    Record,
    Text,
    field,
)
from pshs.case.groups import Group
from pshs.case.problems import Raw
from pshs.case.schema.common import Device
from pshs.case.schema.forecasts import Load, Renewable, Scenario
from pshs.case.schema.lines import Link
from pshs.case.schema.market import Market, Pool
from pshs.case.schema.network import Network
from pshs.case.schema.plants import Plant
from pshs.case.schema.reservoirs import Reservoir
from pshs.case.schema.thermal import ThermalUnit
from pshs.case.varying import Varying

FORMAT = 1
SYSTEM_BUS = "system"


class Case(Record):
    """A scheduling problem. Get one from `pshs.load_case`, which also runs the input checks."""

    format: Literal[1] = field("Format", "", "Version of the file format.", FORMAT, needs=LABEL)
    name: Name = field(
        "Name", "", "The name of the case.", "case", needs=LABEL, common=True, group=Group.LABELS
    )
    description: Text = field(
        "Description",
        "",
        "What the case describes.",
        "",
        needs=LABEL,
        common=True,
        group=Group.LABELS,
        shown_last=True,
    )
    source: Text = field(
        "Source",
        "",
        "Where its data comes from.",
        "",
        needs=LABEL,
        group=Group.LABELS,
        shown_last=True,
    )
    currency: Name = field(
        "Currency",
        "",
        "The symbol or code shown with amounts of money.",
        "$",
        needs=LABEL,
        common=True,
        group=Group.LABELS,
    )
    volume_unit: Name = field(
        "Volume unit",
        "",
        "The unit of reservoir volumes, such as MWh, hm³ or acre-ft.",
        "MWh",
        needs=LABEL,
        common=True,
        group=Group.LABELS,
    )
    start: Name | None = field(
        "Start",
        "",
        "Local time at which period 1 begins, such as 2024-10-26T00:00. If empty, no dates.",
        None,
        needs=CoveredBy(Feature.STARTS_PER_DAY),
        common=True,
        group=Group.TIME,
    )
    timezone: Name | None = field(
        "Time zone",
        "",
        "IANA name, such as Europe/Berlin. If empty, there is no daylight saving time.",
        None,
        needs=CoveredBy(Feature.STARTS_PER_DAY),
        common=True,
        group=Group.TIME,
    )
    period_hours: tuple[Positive, ...] = field(
        "Period length",
        "h",
        "Length of each period.",
        min_length=1,
        max_length=MAX_PERIODS,
        needs=BASIC,
        shape=Shape.SERIES,
        group=Group.TIME,
    )
    weight: NonNegative = field(
        "Weight on cost",
        "",
        "objective = weight × cost + (1 − weight) × priced emission.",
        1.0,
        le=1,
        needs=BASIC,
        common=True,
        group=Group.OBJECTIVE,
    )
    emission_price_per_kg: NonNegative = field(
        "Emission price",
        "money/kg",
        "Converts emissions to money in the objective. It is not part of the cost.",
        0.0,
        needs=BASIC,
        common=True,
        group=Group.OBJECTIVE,
    )
    emission_charge_per_kg: OrSeries[NonNegative] = field(
        "Emission charge",
        "money/kg",
        "A carbon tax or allowance price that is really paid, so it is part of the cost.",
        0.0,
        needs=Feature.EMISSION_CHARGE,
        shape=Shape.NUMBER_OR_SERIES,
        group=Group.OBJECTIVE,
        also_called=("carbon", "co2", "carbon_price"),
    )
    emission_cap_kg: NonNegative | None = field(
        "Emission cap",
        "kg",
        "Maximum expected emissions over all periods.",
        None,
        needs=Feature.EMISSION_CAP,
        group=Group.OBJECTIVE,
        limit=Wording(
            binds="The emission cap binds",
            remedy="The emission cap must rise from {old} kg to {new} kg.",
            family=Family.EMISSION_CAP,
            spans_periods=True,
        ),
        also_called=("emission_limit",),
    )
    shortfall_price_per_mwh: Positive | None = field(
        "Shortfall price",
        "money/MWh",
        "Cost of unserved load. If empty, all load must be served.",
        None,
        needs=Feature.SHORTFALL,
        group=Group.OBJECTIVE,
        also_called=("voll", "value_of_lost_load", "load_shedding"),
    )
    reserve_mw: NonNegativeSeries | None = field(
        "Reserve",
        "MW",
        "Spinning reserve required.",
        None,
        needs=Feature.RESERVE,
        shape=Shape.SERIES,
        group=Group.RESERVE,
        limit=Wording(
            binds="The reserve requirement binds",
            remedy="The reserve is {change} MW short {when}.",
            family=Family.RESERVE,
        ),
    )
    reserve_down_mw: NonNegativeSeries | None = field(
        "Downward reserve",
        "MW",
        "Required capacity to reduce output.",
        None,
        needs=Feature.DOWNWARD_RESERVE,
        shape=Shape.SERIES,
        group=Group.RESERVE,
        limit=Wording(
            binds="The downward reserve requirement binds",
            remedy="The downward reserve is {change} MW short {when}.",
            family=Family.RESERVE,
        ),
    )
    reserve_response_h: Positive | None = field(
        "Response time",
        "h",
        "A unit offers no more reserve than it can ramp in this time. If empty, no limit.",
        None,
        needs=Feature.RAMPED_RESERVE,
        group=Group.RESERVE,
        limit=Wording(
            binds="The reserve's response time binds",
            remedy="The reserve needs {new} h to respond {when}; it is allowed {old}.",
            family=Family.RESPONSE_TIME,
        ),
    )
    reserve_within_ramps: Flag = field(
        "Reserve within ramps",
        "",
        "A thermal unit's output plus reserve obeys its ramp-up, start-up and shut-down limits.",
        False,
        needs=Feature.RAMPED_RESERVE,
        group=Group.RESERVE,
    )
    network: Network | None = field(
        "Network",
        "",
        "Without it, all devices are on one bus with no losses.",
        None,
        needs=CoveredBy(Feature.AC, Feature.DC),
        group=Group.NETWORK,
    )
    pool: Pool | None = field(
        "Pool",
        "",
        "Optional rules for settling the schedule.",
        None,
        needs=BASIC,
        group=Group.POOL,
    )
    loads: tuple[Load, ...] = field(
        "Loads", "", "Demand.", (), max_length=MAX_ITEMS, needs=BASIC, group=Group.LOADS
    )
    thermal_units: tuple[ThermalUnit, ...] = field(
        "Thermal units",
        "",
        "Units that burn fuel.",
        (),
        max_length=MAX_ITEMS,
        needs=BASIC,
        group=Group.THERMAL_UNITS,
    )
    reservoirs: tuple[Reservoir, ...] = field(
        "Reservoirs",
        "",
        "Reservoirs of water, or other energy storage.",
        (),
        max_length=MAX_ITEMS,
        needs=BASIC,
        group=Group.RESERVOIRS,
    )
    plants: tuple[Plant, ...] = field(
        "Plants",
        "",
        "Pumped-storage and hydro plants.",
        (),
        max_length=MAX_ITEMS,
        needs=Feature.PLANT,
        group=Group.PLANTS,
    )
    markets: tuple[Market, ...] = field(
        "Markets",
        "",
        "Trade at given prices.",
        (),
        max_length=MAX_ITEMS,
        needs=Feature.MARKETS,
        group=Group.MARKETS,
    )
    renewables: tuple[Renewable, ...] = field(
        "Wind and solar",
        "",
        "Plants whose output depends on the weather.",
        (),
        max_length=MAX_ITEMS,
        needs=Feature.RENEWABLES,
        group=Group.WIND_AND_SOLAR_FARMS,
    )
    scenarios: tuple[Scenario, ...] = field(
        "Scenarios",
        "",
        "Possible outcomes of the weather.",
        (),
        max_length=MAX_SCENARIOS,
        needs=Feature.SCENARIOS,
        group=Group.SCENARIOS,
    )

    @property
    def periods(self) -> int:
        return len(self.period_hours)

    @property
    def calendar(self) -> Calendar | None:
        return calendar_of(self.start, self.timezone, self.period_hours) if self.start else None

    @property
    def day_of_period(self) -> tuple[int, ...]:
        """The day on which each period begins, from 0. Without a calendar, a day is 24 h."""
        if self.calendar:
            return self.calendar.days
        begins = accumulate(self.period_hours[:-1], initial=0.0)
        return tuple(int(round(hours, 6) // 24) for hours in begins)

    @property
    def grid(self) -> Network | None:
        """The network, unless the case is solved as a single bus."""
        return self.network if self.network and self.network.model != "single_bus" else None

    @property
    def links(self) -> tuple[Link, ...]:
        return self.grid.links if self.grid else ()

    @property
    def is_ac(self) -> bool:
        return self.network is not None and self.network.model == "ac"

    @property
    def is_secure(self) -> bool:
        return self.grid is not None and self.grid.secure

    @property
    def hours_before_start(self) -> float:
        """The length of the period before period 1, for the ramp from `initial_p_mw`."""
        return self.period_hours[0]

    @property
    def seeks_benefit(self) -> bool:
        return self.pool is not None and self.pool.objective == "producer_benefit"

    def reserve_price(self, sign: int) -> Varying:
        """For upward (+1) or downward (−1) reserve. It is sold once, where it is paid best."""
        field = "reserve_price_per_mw_h" if sign > 0 else "reserve_down_price_per_mw_h"
        offers = [prices for market in self.markets if (prices := getattr(market, field))]
        return tuple(map(max, zip(*offers, strict=True))) or 0.0

    @property
    def bus_names(self) -> list[str]:
        return [bus.name for bus in self.grid.buses] if self.grid else [SYSTEM_BUS]

    @property
    def probabilities(self) -> list[float]:
        return [scenario.probability for scenario in self.scenarios] or [1.0]

    def bus_of(self, device: Device) -> str:
        return device.bus if self.grid and device.bus else SYSTEM_BUS

    def reservoir(self, name: str) -> Reservoir:
        return next(reservoir for reservoir in self.reservoirs if reservoir.name == name)

    def to_dict(self) -> Raw:
        """The case as its file holds it: JSON values, defaults left out."""
        return {"format": FORMAT} | self.model_dump(mode="json", exclude_defaults=True)
