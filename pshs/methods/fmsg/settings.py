"""F-MSG's settings. The defaults are the paper's, where it gives them."""

from typing import ClassVar

from pshs.case.fields import Flag, Positive, Whole, field
from pshs.methods.protocol import PublishedSettings


class FmsgSettings(PublishedSettings):
    DEPARTURES: ClassVar = {
        "share_water": False,
        "valley_starts": 0,
        "growing_step": False,
    }

    feasibility: Positive = field(
        "ε₁", "pu", "A smaller ‖h‖, on a base of at most 100 MVA, counts as zero.", 5e-5
    )
    least_step: Positive = field("ε₂", "money", "The bound search ends below this step.", 0.05)
    first_step: Positive = field("Δ₁", "money", "First step of the bound.", 50.0)
    first_penalty: Positive | None = field(
        "c₁",
        "money/pu",
        "First penalty on ‖h‖. If empty: 2500, or the cost of 1 pu over the period if less.",
        None,
    )
    most_updates: Whole = field("M", "", "Dual updates at one bound.", 250, ge=1, le=10_000)
    alpha: Positive = field("α", "", "Weight of u in a dual update.", 1.0)
    relaxation: Positive = field("λ", "", "Length of a dual step.", 1.9, lt=2)
    water_tolerance: Positive = field("TOL", "volume", "Net water that ends the bisection.", 5.0)
    bisections: Whole = field("Bisections", "", "Halvings of the water price.", 8, ge=1, le=60)
    share_water: Flag = field(
        "Share the water", "", "After the bisection, any period may still change its mode.", True
    )
    valley_starts: Whole = field(
        "Valley starts",
        "",
        "Further starts among valve points and forbidden zones.",
        3,
        ge=0,
        le=50,
    )
    growing_step: Flag = field(
        "Growing step", "", "Δ doubles until a feasible point is found.", True
    )
