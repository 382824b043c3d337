"""What items of several kinds have in common."""

from pshs.case.declaration import BASIC, LABEL, Family, Wording
from pshs.case.fields import (
    Name,
    Number,
    Record,
    field,
)

# The lists whose items a field can name.
BUSES = ("network", "buses")
RESERVOIRS = ("reservoirs",)

MIN_REACTIVE = Wording(
    binds="{item} is at its lower reactive limit",
    remedy="{item} must go down to {new} MVAr {when}; its limit is {old}.",
    family=Family.REACTIVE_POWER,
)
MAX_REACTIVE = Wording(
    binds="{item} is at its upper reactive limit",
    remedy="{item} must give {new} MVAr {when}; its limit is {old}.",
    family=Family.REACTIVE_POWER,
)
ZONE = Wording(
    binds="{item} is at the edge of a forbidden zone",
    remedy="{item} must run at {new} MW {when}, in the forbidden zone that has its edge at {old}.",
    family=Family.ZONES,
)
STARTS = Wording(
    binds="{item} starts as often as it may",
    remedy="The starts of {item} must reach {new} in a day; its limit is {old}.",
    family=Family.STARTS,
    spans_periods=True,
)


class Curve(Record):
    """constant + linear·P + quadratic·P² + exp_amplitude·exp(exp_rate·P), with P in MW."""

    constant: Number = field(
        "Constant", "*", "The part that does not depend on power.", 0.0, needs=BASIC
    )
    linear: Number = field("Linear", "* per MW", "Coefficient of P.", 0.0, needs=BASIC, common=True)
    quadratic: Number = field("Quadratic", "* per MW²", "Coefficient of P².", 0.0, needs=BASIC)
    exp_amplitude: Number = field(
        "Exponential amplitude", "*", "Factor of the exponential term.", 0.0, needs=BASIC
    )
    exp_rate: Number = field(
        "Exponential rate", "1/MW", "Rate of the exponential term.", 0.0, needs=BASIC
    )


class Item(Record):
    name: Name = field("Name", "", "It must be unique within its list.", needs=LABEL)


class Device(Item):
    bus: Name | None = field(
        "Bus",
        "",
        "The bus that it connects to. Needed only with a network.",
        None,
        needs=BASIC,
        common=True,
        refers_to=BUSES,
    )
