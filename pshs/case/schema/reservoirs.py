"""Reservoirs."""

from pshs.case.declaration import BASIC, CoveredBy, Family, Shape, Wording
from pshs.case.features import Feature
from pshs.case.fields import (
    Name,
    NonNegative,
    Number,
    OrSeries,
    Positive,
    Series,
    field,
)
from pshs.case.schema.common import RESERVOIRS, Item
from pshs.case.varying import greatest, in_period, least


class Reservoir(Item):
    volume_min: OrSeries[NonNegative] = field(
        "Minimum volume",
        "volume",
        "Minimum volume at the end of each period. By period, it is a lower rule curve.",
        0.0,
        needs=BASIC,
        common=True,
        shape=Shape.NUMBER_OR_SERIES,
        not_above="volume_max",
        also_called=("rule_curve", "guide_curve", "dead_storage"),
        limit=Wording(
            binds="{item} is at its lowest volume",
            remedy="{item} must fall to {new} {unit} {when}; its minimum is {old}.",
            family=Family.VOLUMES,
        ),
    )
    volume_max: OrSeries[Positive] = field(
        "Maximum volume",
        "volume",
        "Maximum volume at the end of each period. By period, it is an upper rule curve.",
        needs=BASIC,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="{item} is full",
            remedy="{item} must hold {new} {unit} {when}; its maximum is {old}.",
            family=Family.VOLUMES,
        ),
        also_called=("storage_capacity", "flood_control"),
    )
    volume_start: NonNegative = field(
        "Start volume",
        "volume",
        "Volume before period 1. It may be outside the limits.",
        needs=BASIC,
        also_called=("initial_volume",),
    )
    volume_end: NonNegative | None = field(
        "End volume",
        "volume",
        "Met exactly. If empty, the start volume, unless there is an end value or a minimum.",
        None,
        needs=CoveredBy(Feature.PLANT, Feature.LOOSE_WATER),
        common=True,
        limit=Wording(
            binds="{item} must meet its end volume",
            remedy="{item} can end at {new} {unit} at {extreme}, not at {old}.",
            family=Family.END_VOLUME,
            spans_periods=True,
        ),
        also_called=("final_volume", "target_volume"),
    )
    volume_end_min: NonNegative | None = field(
        "Minimum end volume",
        "volume",
        "A lower limit on the final volume, instead of an exact end volume.",
        None,
        needs=Feature.END_FLOOR,
        limit=Wording(
            binds="{item} ends on its floor",
            remedy="{item} can end at {new} {unit} at most; its floor is {old}.",
            family=Family.END_VOLUME,
            spans_periods=True,
        ),
    )
    end_value: Number | None = field(
        "End value",
        "money/volume",
        "Value of the water left at the end, instead of an end volume.",
        None,
        needs=Feature.END_VALUE,
        also_called=("water_value",),
    )
    inflow: Series | None = field(
        "Inflow",
        "volume/h",
        "Natural inflow.",
        None,
        needs=CoveredBy(Feature.PLANT, Feature.LOOSE_WATER),
        common=True,
        shape=Shape.SERIES,
    )
    spill_max: OrSeries[NonNegative] = field(
        "Maximum spill",
        "volume/h",
        "Maximum flow over the spillway. At 0, it cannot spill.",
        0.0,
        needs=Feature.SPILL,
        shape=Shape.NUMBER_OR_SERIES,
        limit=Wording(
            binds="{item} spills all that it may",
            remedy="{item} must spill up to {new} {unit} {when}; it may spill {old}.",
            family=Family.SPILL,
            idle_at_zero=True,
        ),
    )
    spill_to: Name | None = field(
        "Spills to",
        "",
        "The reservoir that receives the spilled water.",
        None,
        needs=CoveredBy(Feature.SPILL),
        refers_to=RESERVOIRS,
    )

    spill_delay_h: NonNegative = field(
        "Spill travel time",
        "h",
        "Spilled water reaches the next reservoir this much later.",
        0.0,
        needs=Feature.TRAVEL_TIME,
    )
    release_min: OrSeries[NonNegative] = field(
        "Minimum release",
        "volume/h",
        "Minimum outflow, through the turbines or spilled, such as an environmental flow.",
        0.0,
        needs=Feature.MINIMUM_RELEASE,
        shape=Shape.NUMBER_OR_SERIES,
        also_called=(
            "min_release",
            "min_flow",
            "flow_min",
            "outflow",
            "environmental",
            "min_discharge",
            "ecological_flow",
        ),
        limit=Wording(
            binds="{item} releases no more than it must",
            remedy="{item} can release only {new} {unit} {when}; its minimum is {old}.",
            family=Family.RELEASE,
            idle_at_zero=True,
        ),
    )
    loss_per_h: NonNegative = field(
        "Standing loss",
        "fraction/h",
        "Share of the stored volume that is lost each hour.",
        0.0,
        lt=1,
        needs=Feature.STANDING_LOSS,
        also_called=("evaporation", "leak", "self_discharge"),
    )

    @property
    def lowest_volume(self) -> float:
        """The lowest of its minimum volumes, over all periods."""
        return least(self.volume_min)

    @property
    def highest_volume(self) -> float:
        """The highest of its maximum volumes, over all periods."""
        return greatest(self.volume_max)

    @property
    def target_volume(self) -> float | None:
        """The last volume, unless that is free. It returns as near to its start as it may."""
        if self.end_value is not None or self.volume_end_min is not None:
            return None
        if self.volume_end is not None:
            return self.volume_end
        return self.within_limits(self.volume_start, -1)

    def within_limits(self, volume: float, t: int) -> float:
        """The nearest volume that is allowed at the end of period `t`, counted from 0."""
        return min(max(volume, in_period(self.volume_min, t)), in_period(self.volume_max, t))
