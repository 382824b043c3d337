"""Plants, which move water between reservoirs."""

from dataclasses import replace

from pshs.case.declaration import BASIC, CoveredBy, Family, Shape, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    MAX_ZONES,
    Count,
    Flag,
    Name,
    NonNegative,
    Number,
    OrSeries,
    Positive,
    Range,
    Record,
    Whole,
    field,
)
from pshs.case.groups import Group
from pshs.case.schema.common import (
    MAX_REACTIVE,
    MIN_REACTIVE,
    RESERVOIRS,
    STARTS,
    ZONE,
    Curve,
    Device,
)
from pshs.case.varying import Varying


class FlowGroup(Record):
    volume: NonNegative = field(
        "Volume", "volume", "Upper reservoir volume at which this curve applies.", needs=BASIC
    )
    flow: Curve = field(
        "Flow", "volume/h", "Flow of one unit as a function of its power.", needs=BASIC
    )


class PowerGroup(Record):
    """P = alpha·Q² + beta·Q + gamma for one unit, with Q in volume/h."""

    volume: NonNegative = field(
        "Volume", "volume", "Upper reservoir volume at which this curve applies.", needs=BASIC
    )
    alpha: Number = field("Alpha", "MW per (volume/h)²", "Coefficient of Q².", 0.0, needs=BASIC)
    beta: Positive = field("Beta", "MW per volume/h", "Coefficient of Q.", needs=BASIC)
    gamma: Number = field("Gamma", "MW", "Constant term.", 0.0, needs=BASIC)


class Mode(Record):
    p_min_mw: NonNegative = field(
        "Minimum power",
        "MW",
        "Minimum power of one running unit.",
        0.0,
        needs=BASIC,
        common=True,
        not_above="p_max_mw",
        limit=(
            Wording("{item} generates at its minimum", kind="generate.p_min_mw", idle_at_zero=True),
            Wording("{item} pumps at its minimum", kind="pump.p_min_mw", idle_at_zero=True),
        ),
    )
    p_max_mw: NonNegative = field(
        "Maximum power",
        "MW",
        "Maximum power of one unit. For a fixed-speed pump, make it equal to the minimum.",
        needs=BASIC,
        limit=(
            Wording("{item} generates at its maximum", kind="generate.p_max_mw"),
            Wording("{item} pumps at its maximum", kind="pump.p_max_mw"),
        ),
    )
    flow: Curve | None = field(
        "Flow", "volume/h", "Flow of one unit as a function of its power.", None, needs=BASIC
    )
    flow_by_volume: tuple[FlowGroup, ...] = field(
        "Flow by volume",
        "",
        "Head-dependent flow curves, by upper reservoir volume. They replace the flow curve.",
        (),
        max_length=20,
        needs=Feature.HEAD,
        rising_in="volume",
    )
    power_by_volume: tuple[PowerGroup, ...] = field(
        "Power by volume",
        "",
        "Head-dependent curves of power against flow, by volume. They replace the flow curve.",
        (),
        max_length=20,
        needs=Feature.HEAD,
        rising_in="volume",
    )
    start_cost: NonNegative = field(
        "Start-up cost",
        "money",
        "Cost of starting one unit.",
        0.0,
        needs=Feature.PLANT_COSTS,
        also_called=("startup_cost",),
    )
    running_cost_per_mwh: NonNegative = field(
        "Running cost",
        "money/MWh",
        "Variable O&M cost, such as wear.",
        0.0,
        needs=Feature.PLANT_COSTS,
    )
    forbidden_mw: tuple[Range, ...] = field(
        "Forbidden zones",
        "MW",
        "Ranges of power, each from low to high, in which a unit must not run.",
        (),
        max_length=MAX_ZONES,
        needs=Feature.PLANT_ZONES,
        limit=(
            replace(ZONE, kind="generate.forbidden_mw"),
            replace(ZONE, kind="pump.forbidden_mw"),
        ),
        also_called=("prohibited", "rough", "rough_zones"),
    )
    starts_max_per_day: Count | None = field(
        "Maximum starts per day",
        "starts",
        "For each unit, in each calendar day, or in each 24 h if the case has no dates.",
        None,
        needs=Feature.STARTS_PER_DAY,
        limit=(
            replace(
                STARTS,
                binds="{item} starts to generate as often as it may",
                kind="generate.starts_max_per_day",
            ),
            replace(
                STARTS,
                binds="{item} starts to pump as often as it may",
                kind="pump.starts_max_per_day",
            ),
        ),
    )

    @property
    def starts_so_far(self) -> int:
        """Those that the plant's units have made before period 1, on the same day."""
        return 0


class Plant(Device):
    upper: Name = field(
        "Upper reservoir",
        "",
        "The reservoir that it generates from and pumps into.",
        needs=BASIC,
        refers_to=RESERVOIRS,
    )
    lower: Name | None = field(
        "Lower reservoir",
        "",
        "The reservoir that it releases into and pumps from. If empty, it is unlimited.",
        None,
        needs=Feature.LOWER,
        common=True,
        refers_to=RESERVOIRS,
    )
    delay_h: NonNegative = field(
        "Travel time",
        "h",
        "Released water reaches the lower reservoir this much later.",
        0.0,
        needs=Feature.TRAVEL_TIME,
        also_called=("travel", "lag", "water_delay"),
    )
    units: Whole = field(
        "Units",
        "",
        "Number of identical units. The running units share the power equally.",
        1,
        ge=1,
        le=50,
        needs=Feature.PLANT_UNITS,
        common=True,
    )
    q_min_mvar: Number = field(
        "Minimum reactive power",
        "MVAr",
        "Limit for one running unit.",
        0.0,
        needs=BASIC,
        not_above="q_max_mvar",
        limit=MIN_REACTIVE,
    )
    q_max_mvar: Number = field(
        "Maximum reactive power",
        "MVAr",
        "Limit for one running unit.",
        0.0,
        needs=BASIC,
        limit=MAX_REACTIVE,
    )
    generate: Mode = field(
        "Generate", "", "One unit as a turbine.", needs=BASIC, group=Group.ONE_UNIT_GENERATING
    )
    pump: Mode | None = field(
        "Pump",
        "",
        "One unit as a pump. Without it, the plant is conventional hydro.",
        None,
        needs=BASIC,
        group=Group.ONE_UNIT_PUMPING,
    )
    units_available: OrSeries[Count] | None = field(
        "Units available",
        "units",
        "How many units may run in each period. 0 is an outage of the whole plant.",
        None,
        needs=Feature.PLANT_OUTAGES,
        absent_as="units",
        shape=Shape.NUMBER_OR_SERIES,
        group=Group.OPERATION,
        not_above="units",
        limit=Wording(
            binds="{item} is short of units",
            remedy="{item} needs {new} of its units {when}, and has {old}.",
            family=Family.AVAILABILITY,
        ),
        also_called=("outage", "availab", "maintenance"),
    )
    ramp_mw_per_h: NonNegative | None = field(
        "Ramp limit",
        "MW/h",
        "Maximum rate of change of the whole plant's net power. If empty, no limit.",
        None,
        needs=Feature.PLANT_RAMPS,
        group=Group.OPERATION,
        limit=Wording(
            binds="{item} ramps as fast as it can",
            remedy="{item} must ramp by {new} MW/h {when}; it can do {old}.",
            family=Family.RAMPS,
        ),
        also_called=("ramp", "ramp_rate"),
    )
    initial_p_mw: Number | None = field(
        "Initial power",
        "MW",
        "Before period 1: + generating, − pumping. If empty, period 1 has no ramp limit.",
        None,
        needs=CoveredBy(Feature.PLANT_RAMPS),
        group=Group.OPERATION,
    )
    idle_between_modes_h: NonNegative = field(
        "Idle time between modes",
        "h",
        "Minimum idle time between pumping and generating.",
        0.0,
        needs=Feature.IDLE_TIME,
        group=Group.OPERATION,
        also_called=("changeover", "transition_time", "mode_change"),
    )
    initial_units_running: Whole = field(
        "Initially running",
        "units",
        "Before period 1: + generating, − pumping.",
        0,
        needs=CoveredBy(Feature.PLANT_COSTS, Feature.IDLE_TIME, Feature.STARTS_PER_DAY),
        group=Group.OPERATION,
    )
    offers_reserve: Flag = field(
        "Offers reserve",
        "",
        "Provides downward reserve, and upward reserve while it is not pumping.",
        False,
        needs=Feature.PLANT_RESERVE,
        group=Group.OPERATION,
    )
    pump_offers_reserve: Flag = field(
        "Pump offers reserve",
        "",
        "Pumping that could be stopped counts as reserve.",
        False,
        needs=Feature.PLANT_RESERVE,
        group=Group.OPERATION,
    )
    reserve_duration_h: Positive = field(
        "Reserve duration",
        "h",
        "How long its water must sustain the reserve.",
        1.0,
        needs=CoveredBy(Feature.PLANT_RESERVE),
        group=Group.OPERATION,
    )

    @property
    def available_units(self) -> Varying:
        return self.units if self.units_available is None else self.units_available

    @property
    def before_start(self) -> tuple[int, float]:
        """Units last running before period 1 (+ generating, − pumping), and hours idle since."""
        return self.initial_units_running, 0.0
