"""The algorithm's settings. α, β and γ are the paper's."""

from typing import ClassVar

from pshs.case.fields import Flag, NonNegative, Positive, Whole, field
from pshs.methods.protocol import PublishedSettings


class MarketGeneticSettings(PublishedSettings):
    DEPARTURES: ClassVar = {
        "priority_seeding": False,
        "population": 5,
        "any_gene": 0.0,
        "distinct_elite": False,
        "sound_first": False,
    }

    population: Whole = field("Population", "", "Chromosomes in a generation.", 80, ge=4, le=1000)
    generations: Whole = field(
        "Generations", "", "How many generations to run.", 1500, ge=1, le=100_000
    )
    elite_share: Positive = field("Elite", "", "Share that survives and breeds.", 0.4, le=0.9)
    crossover: NonNegative = field("Crossover", "", "Chance of a cut between units.", 0.6, le=1)
    mutation: NonNegative = field("Mutation", "", "Chance for each row, at an edge.", 0.12, le=1)
    shift: NonNegative = field("Shift", "", "Chance of moving a row by one period.", 0.1, le=1)
    alpha: NonNegative = field("α", "", "Penalty on minimum times.", 10.0)
    beta: NonNegative = field("β", "", "Penalty on imbalance.", 4.0)
    gamma: NonNegative = field("γ", "", "Penalty on missing reserve.", 2.0)
    priority_seeding: Flag = field(
        "Priority seeding", "", "Seed by a priority list of cost, within the minimum times.", True
    )
    any_gene: NonNegative = field(
        "Any gene", "", "Share of mutations that need not be at an edge.", 0.15, le=1
    )
    distinct_elite: Flag = field("Distinct elite", "", "No two survivors are equally fit.", True)
    sound_first: Flag = field(
        "Feasible first", "", "A chromosome that breaks no rule outranks all that do.", True
    )
