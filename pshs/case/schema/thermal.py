"""Thermal units."""

from pshs.case.declaration import BASIC, LABEL, CoveredBy, Family, Shape, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    MAX_ZONES,
    Count,
    Flag,
    Name,
    NonNegative,
    Number,
    OrSeries,
    Range,
    Record,
    Whole,
    field,
)
from pshs.case.groups import Group
from pshs.case.schema.common import (
    MAX_REACTIVE,
    MIN_REACTIVE,
    STARTS,
    ZONE,
    Curve,
    Device,
)
from pshs.case.varying import greatest, least


class StartCost(Record):
    after_off_h: NonNegative = field(
        "After off", "h", "Applies after the unit has been off for this long.", 0.0, needs=BASIC
    )
    cost: NonNegative = field("Cost", "money", "Cost of one start.", needs=BASIC)


class CostPoint(Record):
    p_mw: Number = field("Power", "MW", "Output at this point.", needs=BASIC)
    cost_per_h: Number = field("Cost", "money/h", "Cost at this point.", needs=BASIC)


class ThermalUnit(Device):
    p_min_mw: OrSeries[Number] = field(
        "Minimum power",
        "MW",
        "Minimum output while the unit is on.",
        0.0,
        needs=BASIC,
        common=True,
        shape=Shape.NUMBER_OR_SERIES,
        not_above="p_max_mw",
        limit=Wording(
            binds="{item} is held at its minimum output",
            remedy="{item} must go down to {new} MW {when}; it is held at {old} then.",
            family=Family.DERATINGS,
            idle_at_zero=True,
        ),
        also_called=("pmin", "min_stable_generation", "min_load"),
    )
    p_max_mw: OrSeries[Number] = field(
        "Maximum power",
        "MW",
        "Maximum output.",
        needs=BASIC,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="{item} is at its maximum output",
            remedy="{item} must give {new} MW {when}; it is held to {old} then.",
            family=Family.DERATINGS,
            idle_at_zero=True,  # a condenser, which has no turbine to uprate
        ),
        also_called=("pmax", "rated_power", "nameplate"),
    )
    q_min_mvar: Number | None = field(
        "Minimum reactive power",
        "MVAr",
        "Needed on an AC network.",
        None,
        needs=BASIC,
        common=True,
        not_above="q_max_mvar",
        limit=MIN_REACTIVE,
    )
    q_max_mvar: Number | None = field(
        "Maximum reactive power",
        "MVAr",
        "Needed on an AC network.",
        None,
        needs=BASIC,
        common=True,
        limit=MAX_REACTIVE,
    )
    must_run: Flag = field(
        "Must run",
        "",
        "The unit is on in every period, except during outages.",
        False,
        needs=BASIC,
        common=True,
    )
    condenser: Flag = field(
        "Synchronous condenser",
        "",
        "Supplies reactive power at no cost while off.",
        False,
        needs=BASIC,
    )
    group: Name | None = field(
        "Group",
        "",
        "A label such as Coal. Charts are stacked and coloured by group.",
        None,
        needs=LABEL,
    )
    forbidden_mw: tuple[Range, ...] = field(
        "Forbidden zones",
        "MW",
        "Ranges of output, each from low to high, in which the unit must not run.",
        (),
        max_length=MAX_ZONES,
        needs=Feature.FORBIDDEN_ZONES,
        limit=ZONE,
        also_called=("prohibited", "rough", "prohibited_operating_zones"),
    )
    energy_max_mwh: NonNegative | None = field(
        "Energy budget",
        "MWh",
        "Maximum energy generated over all periods.",
        None,
        needs=Feature.ENERGY_BUDGET,
        limit=Wording(
            binds="{item} uses all of its energy budget",
            remedy="{item} must give {new} MWh; its budget is {old}.",
            family=Family.ENERGY,
            spans_periods=True,
        ),
        also_called=("energy_limit", "fuel_limit"),
    )
    fuel: Curve = field(
        "Fuel", "money/h", "Fuel cost while on.", Curve(), needs=BASIC, group=Group.FUEL_COST
    )
    fuel_points: tuple[CostPoint, ...] = field(
        "Fuel points",
        "",
        "Points of a piecewise-linear cost, which is added to the fuel cost curve.",
        (),
        max_length=100,
        needs=Feature.FUEL_POINTS,
        group=Group.FUEL_COST,
        rising_in="p_mw",
    )
    fuel_factor: OrSeries[NonNegative] = field(
        "Fuel factor",
        "",
        "Multiplies the fuel cost. If the curve is a heat rate, this is the fuel price.",
        1.0,
        needs=Feature.FUEL_FACTOR,
        shape=Shape.NUMBER_OR_SERIES,
        group=Group.FUEL_COST,
        also_called=("fuel_price",),
    )
    valve_amplitude: NonNegative = field(
        "Valve-point amplitude",
        "money/h",
        "Adds |amplitude × sin(rate × (minimum power − P))| to the fuel cost.",
        0.0,
        needs=Feature.VALVE_POINTS,
        group=Group.FUEL_COST,
    )
    valve_rate: NonNegative = field(
        "Valve-point rate",
        "rad/MW",
        "The valve points are π / rate apart.",
        0.0,
        needs=CoveredBy(Feature.VALVE_POINTS),
        group=Group.FUEL_COST,
    )
    emission: Curve = field(
        "Emission", "kg/h", "Emission while on.", Curve(), needs=BASIC, group=Group.EMISSION
    )
    min_up_h: NonNegative = field(
        "Minimum up time",
        "h",
        "How long the unit must stay on after a start-up.",
        0.0,
        needs=Feature.MINIMUM_TIMES,
        group=Group.COMMITMENT,
        also_called=("min_run_time", "min_on_time"),
    )
    min_down_h: NonNegative = field(
        "Minimum down time",
        "h",
        "How long the unit must stay off after a shut-down.",
        0.0,
        needs=Feature.MINIMUM_TIMES,
        group=Group.COMMITMENT,
        also_called=("min_off_time",),
    )
    initial_status_h: Number | None = field(
        "Initial status",
        "h",
        "Hours on (+) or off (−) before period 1. If empty, it has been on for a long time.",
        None,
        needs=CoveredBy(Feature.MINIMUM_TIMES, Feature.START_COSTS, Feature.RAMPS),
        group=Group.COMMITMENT,
    )
    initial_p_mw: Number | None = field(
        "Initial output",
        "MW",
        "Output before period 1. If empty, period 1 has no ramp limit.",
        None,
        needs=CoveredBy(Feature.RAMPS),
        group=Group.RAMPS,
    )
    start_costs: tuple[StartCost, ...] = field(
        "Start-up costs",
        "",
        "Cost of one start-up, by the hours that the unit has been off: hot, warm or cold.",
        (),
        max_length=10,
        needs=Feature.START_COSTS,
        group=Group.COMMITMENT,
        rising_in="after_off_h",
        also_called=("startup_cost",),
    )
    starts_max_per_day: Count | None = field(
        "Maximum starts per day",
        "starts",
        "In each calendar day, or in each 24 h if the case has no dates.",
        None,
        needs=Feature.STARTS_PER_DAY,
        group=Group.COMMITMENT,
        limit=STARTS,
    )
    ramp_up_mw_per_h: NonNegative | None = field(
        "Ramp-up limit",
        "MW/h",
        "Maximum rate at which output rises. If empty, no limit.",
        None,
        needs=Feature.RAMPS,
        group=Group.RAMPS,
        also_called=("ramp_mw", "ramp_rate"),
        limit=Wording(
            binds="{item} ramps up as fast as it can",
            remedy="{item} must ramp up by {new} MW/h {when}; it can do {old}.",
            family=Family.RAMPS,
        ),
    )
    ramp_down_mw_per_h: NonNegative | None = field(
        "Ramp-down limit",
        "MW/h",
        "Maximum rate at which output falls. If empty, no limit.",
        None,
        needs=Feature.RAMPS,
        group=Group.RAMPS,
        limit=Wording(
            binds="{item} ramps down as fast as it can",
            remedy="{item} must ramp down by {new} MW/h {when}; it can do {old}.",
            family=Family.RAMPS,
        ),
    )
    startup_limit_mw: NonNegative | None = field(
        "Start-up limit",
        "MW",
        "Maximum output in the period of a start-up.",
        None,
        needs=Feature.RAMPS,
        group=Group.RAMPS,
        not_below="p_min_mw",
    )
    shutdown_limit_mw: NonNegative | None = field(
        "Shut-down limit",
        "MW",
        "Maximum output in the period before a shut-down.",
        None,
        needs=Feature.RAMPS,
        group=Group.RAMPS,
        not_below="p_min_mw",
    )
    outage_periods: tuple[Whole, ...] = field(
        "Outages",
        "periods",
        "Periods, counted from 1, in which it is unavailable.",
        (),
        needs=Feature.OUTAGES,
        shape=Shape.PERIOD_LIST,
        also_called=("availab", "units_available", "maintenance"),
        group=Group.COMMITMENT,
    )

    @property
    def least_mw(self) -> float:
        """The lowest of its minimum outputs, over all periods."""
        return least(self.p_min_mw)

    @property
    def greatest_mw(self) -> float:
        """The highest of its maximum outputs, over all periods."""
        return greatest(self.p_max_mw)

    @property
    def starts_so_far(self) -> int:
        """Those that it has made before period 1, on the same day."""
        return 0

    @property
    def initially_on(self) -> bool:
        return self.initial_status_h is None or self.initial_status_h > 0

    @property
    def initial_hours(self) -> float:
        """How long the unit has been in its initial state."""
        return float("inf") if self.initial_status_h is None else abs(self.initial_status_h)
