"""Lines, transformers and HVDC links."""

from pshs.case.declaration import BASIC, CoveredBy, Family, Shape, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    Name,
    NonNegative,
    Number,
    OrSeries,
    Positive,
    Whole,
    field,
)
from pshs.case.groups import Group
from pshs.case.schema.common import (
    BUSES,
    Item,
)
from pshs.case.varying import Varying, lesser


class Branch(Item):
    from_bus: Name = field(
        "From bus", "", "The end that has the tap, if any.", needs=BASIC, refers_to=BUSES
    )
    to_bus: Name = field("To bus", "", "The other end.", needs=BASIC, refers_to=BUSES)
    r_pu: Number = field("Resistance", "pu", "Series resistance.", 0.0, needs=BASIC, common=True)
    x_pu: Number = field("Reactance", "pu", "Series reactance.", needs=BASIC)
    b_pu: Number = field("Susceptance", "pu", "Total charging susceptance.", 0.0, needs=BASIC)
    p_max_mw: OrSeries[Positive] | None = field(
        "Maximum power",
        "MW",
        "Limit on active power at either end. If empty, no limit.",
        None,
        needs=Feature.LINE_LIMITS,
        common=True,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="Line {item} is full",
            remedy="Line {item} must carry {new} MW {when}; its limit is {old}.",
            family=Family.LINES,
            kind="line_mw",
        ),
        also_called=("line_limit", "thermal_rating", "transfer_capacity"),
    )
    s_max_mva: OrSeries[Positive] | None = field(
        "Maximum apparent power",
        "MVA",
        "Limit on apparent power at either end. If empty, no limit.",
        None,
        needs=Feature.MVA_LIMITS,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="Line {item} is full",
            remedy="Line {item} must carry {new} MVA {when}; its limit is {old}.",
            family=Family.LINES,
            kind="line_mva",
        ),
    )
    emergency_max_mw: Positive | None = field(
        "Emergency rating",
        "MW",
        "Limit after another line's outage. If empty, the normal rating applies.",
        None,
        needs=CoveredBy(Feature.SECURE),
        limit=Wording(
            binds="Line {item} would be full after an outage",
            remedy="Line {item} must carry {new} MW after an outage {when}, not {old}.",
            family=Family.LINES,
            kind="outage_mw",
        ),
    )
    outage_periods: tuple[Whole, ...] = field(
        "Outages",
        "periods",
        "Periods, counted from 1, in which it is out of service.",
        (),
        needs=Feature.LINE_OUTAGES,
        shape=Shape.PERIOD_LIST,
        also_called=("in_service", "status", "maintenance"),
    )
    angle_min_deg: Number | None = field(
        "Minimum angle",
        "deg",
        "Minimum of the from-bus angle minus the to-bus angle.",
        None,
        gt=-90,
        lt=90,
        needs=Feature.ANGLE_LIMITS,
        group=Group.TRANSFORMERS_AND_ANGLES,
        shown_last=True,
        not_above="angle_max_deg",
        limit=Wording(
            binds="Line {item} is at its least angle",
            remedy="Line {item} needs an angle of {new}° {when}; its limit is {old}°.",
            family=Family.LINES,
        ),
    )
    angle_max_deg: Number | None = field(
        "Maximum angle",
        "deg",
        "Maximum of the from-bus angle minus the to-bus angle.",
        None,
        gt=-90,
        lt=90,
        needs=Feature.ANGLE_LIMITS,
        group=Group.TRANSFORMERS_AND_ANGLES,
        shown_last=True,
        limit=Wording(
            binds="Line {item} is at its greatest angle",
            remedy="Line {item} needs an angle of {new}° {when}; its limit is {old}°.",
            family=Family.LINES,
        ),
    )
    g_pu: Number = field(
        "Conductance",
        "pu",
        "Total shunt conductance, such as iron loss.",
        0.0,
        needs=BASIC,
        group=Group.TRANSFORMERS_AND_ANGLES,
        shown_last=True,
    )
    tap_ratio: Positive = field(
        "Tap ratio",
        "pu",
        "Turns ratio at the from end.",
        1.0,
        ge=0.1,
        le=10,
        needs=BASIC,
        group=Group.TRANSFORMERS_AND_ANGLES,
    )
    tap_min: Positive | None = field(
        "Minimum tap ratio",
        "pu",
        "With a minimum and a maximum, the tap ratio is optimised.",
        None,
        ge=0.5,
        le=2,
        needs=Feature.TAPS,
        group=Group.TRANSFORMERS_AND_ANGLES,
        given_with="tap_max",
        not_above="tap_max",
    )
    tap_max: Positive | None = field(
        "Maximum tap ratio",
        "pu",
        "Upper limit of an on-load tap changer.",
        None,
        ge=0.5,
        le=2,
        needs=Feature.TAPS,
        group=Group.TRANSFORMERS_AND_ANGLES,
    )
    shift_deg: Number = field(
        "Phase shift",
        "deg",
        "A positive shift delays the voltage at the to bus.",
        0.0,
        ge=-360,
        le=360,
        needs=BASIC,
        group=Group.TRANSFORMERS_AND_ANGLES,
    )
    shift_min_deg: Number | None = field(
        "Minimum phase shift",
        "deg",
        "With a minimum and a maximum, the phase shift is optimised.",
        None,
        gt=-90,
        lt=90,
        needs=Feature.SHIFTERS,
        group=Group.TRANSFORMERS_AND_ANGLES,
        given_with="shift_max_deg",
        not_above="shift_max_deg",
    )
    shift_max_deg: Number | None = field(
        "Maximum phase shift",
        "deg",
        "Upper limit of a phase-shifting transformer.",
        None,
        gt=-90,
        lt=90,
        needs=Feature.SHIFTERS,
        group=Group.TRANSFORMERS_AND_ANGLES,
    )

    @property
    def tap_range(self) -> tuple[float, float]:
        if self.tap_min is None or self.tap_max is None:
            return self.tap_ratio, self.tap_ratio
        return self.tap_min, self.tap_max

    @property
    def shift_range_deg(self) -> tuple[float, float]:
        if self.shift_min_deg is None or self.shift_max_deg is None:
            return self.shift_deg, self.shift_deg
        return self.shift_min_deg, self.shift_max_deg

    @property
    def adjustable(self) -> bool:
        return self.tap_min is not None or self.shift_min_deg is not None

    @property
    def rating_mw(self) -> Varying | None:
        if self.p_max_mw and self.s_max_mva:
            return lesser(self.p_max_mw, self.s_max_mva)
        return self.p_max_mw or self.s_max_mva

    @property
    def outage_rating_mw(self) -> Varying | None:
        return self.emergency_max_mw or self.rating_mw


class Link(Item):
    """A controllable link, such as HVDC. It carries active power alone, and joins no islands."""

    from_bus: Name = field("From bus", "", "One end.", needs=BASIC, refers_to=BUSES)
    to_bus: Name = field("To bus", "", "The other end.", needs=BASIC, refers_to=BUSES)
    p_max_mw: OrSeries[NonNegative] = field(
        "Maximum power",
        "MW",
        "Maximum power sent in either direction. 0 is an outage.",
        needs=BASIC,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="Link {item} is full",
            remedy="Link {item} must carry {new} MW {when}; its limit is {old}.",
            family=Family.LINES,
            kind="link_mw",
        ),
        also_called=("outage",),
    )
    loss_share: NonNegative = field(
        "Loss",
        "fraction",
        "Share of the power sent that does not arrive.",
        0.0,
        lt=1,
        needs=BASIC,
        common=True,
    )
