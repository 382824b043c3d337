"""The settings of pseudo spot prices."""

from typing import ClassVar

from pshs.case.fields import Flag, NonNegative, Number, Positive, Whole, field
from pshs.methods.protocol import PublishedSettings


class PspaSettings(PublishedSettings):
    DEPARTURES: ClassVar = {"least_alpha": 0.25, "price_floor": False}

    alpha: Positive = field("Alpha", "", "First size of the step.", 1.0, le=2)
    least_alpha: Positive = field("Minimum alpha", "", "The search ends below it.", 0.01)
    shrink: Positive = field("Shrink", "", "Factor on alpha after a worse step.", 0.5, lt=1)
    tolerance: Positive = field("Tolerance", "money/h", "A smaller gain ends the search.", 1e-4)
    theta: Positive = field("Theta", "", "How fast a unit at its limit reprices.", 0.5, le=1)
    iterations: Whole = field("Iterations", "", "At most.", 1000, ge=1, le=100_000)
    cone_beta: NonNegative = field("Cone beta", "", "Above 0: conic scalarisation.", 0.0, lt=0.5)
    cone_cost: Number = field("Cone cost", "money/h", "Reference cost rate.", 0.0)
    cone_emission: Number = field("Cone emission", "kg/h", "Reference emission rate.", 0.0)
    cone_emission_scale: NonNegative = field(
        "Cone emission scale",
        "",
        "Factor on beta in the emission term. Equation 8 has 1, and Table 5 follows 0.001.",
        1.0,
        le=1,
    )
    price_floor: Flag = field(
        "Price floor", "", "Measures a step against a typical price where a bus's is smaller.", True
    )
