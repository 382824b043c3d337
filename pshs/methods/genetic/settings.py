"""The algorithm's settings. The defaults are those of the paper's Table 1, where it has them."""

from typing import ClassVar

from pshs.case.fields import Flag, NonNegative, Positive, Whole, field
from pshs.methods.protocol import PublishedSettings


class GeneticSettings(PublishedSettings):
    DEPARTURES: ClassVar = {
        "ramp_share": 0.0,
        "start_off": 0.0,
        "lines_in_reactive": False,
        "rescue": False,
    }

    population: Whole = field("Population", "", "Solutions in a generation.", 150, ge=4, le=2000)
    generations: Whole = field("Generations", "", "In each stage.", 150, ge=1, le=10_000)
    elite: Whole = field("Elite", "", "Best solutions that pass on unchanged.", 1, ge=0, le=100)
    crossover: NonNegative = field("Crossover", "", "Chance of scattered crossover.", 0.9999, le=1)
    both_children: Flag = field(
        "Both children", "", "A pair of parents has two children, and not one.", True
    )
    mutation: NonNegative = field("Mutation", "", "Chance for each bit.", 0.0001, le=1)
    bits: Whole = field("Bits", "", "Length of one gene.", 16, ge=4, le=24)
    rounds: Whole = field("Rounds", "", "Above 1: the stages alternate.", 1, ge=1, le=50)
    stall_generations: Whole = field(
        "Stall", "generations", "End a stage after so many without gain. 0: never.", 0, ge=0
    )
    stall_tolerance: NonNegative = field(
        "Stall tolerance", "", "A smaller gain counts as no gain.", 0.01
    )
    reactive_share: NonNegative = field(
        "Reactive share",
        "",
        "Of the reactive load, given by the units in the first stage.",
        0.8,
        le=2,
    )
    ramp_share: NonNegative = field(
        "Penalty ramp",
        "",
        "Share of a stage over which the penalties grow to their full size.",
        0.6,
        le=1,
    )
    ramp_start: Positive = field("Ramp start", "", "Their share at first.", 1e-4, le=1)
    start_off: NonNegative = field(
        "Start off",
        "",
        "Chance that a unit that may stop is off in the first generation.",
        0.95,
        le=1,
    )
    lines_in_reactive: Flag = field(
        "Lines in both stages", "", "Penalise line flows in the reactive stage too.", True
    )
    rescue: Flag = field("Rescue", "", "Repair a schedule that the stages leave broken.", True)
    k_motor: NonNegative = field("K motor", "", "Penalty on a motoring swing unit.", 1e6)
    k_swing_p: NonNegative = field("K swing P", "", "On the swing unit's active limits.", 0.8)
    k_swing_q: NonNegative = field("K swing Q", "", "On the swing unit's reactive limits.", 1.2)
    k_volume: NonNegative = field("K volume", "", "On the reservoir's limits.", 0.6)
    k_end_volume: NonNegative = field("K end volume", "", "On the end volume.", 0.53)
    k_line: NonNegative = field("K line", "", "On line limits.", 1000.0)
    k_voltage: NonNegative = field("K voltage", "", "On voltage limits.", 1e8)
