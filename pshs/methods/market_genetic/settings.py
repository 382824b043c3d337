"""The algorithm's settings. α, β and γ are the paper's."""

from pshs.case.fields import NonNegative, Positive, Whole, field
from pshs.methods.protocol import Settings


class MarketGeneticSettings(Settings):
    population: Whole = field("Population", "", "Chromosomes in a generation.", 80, ge=4, le=1000)
    generations: Whole = field("Generations", "", "How many.", 1500, ge=1, le=100_000)
    elite_share: Positive = field("Elite", "", "Share that survives and breeds.", 0.4, le=0.9)
    crossover: NonNegative = field("Crossover", "", "Chance of a cut between units.", 0.6, le=1)
    mutation: NonNegative = field("Mutation", "", "Chance for each row, at an edge.", 0.12, le=1)
    shift: NonNegative = field("Shift", "", "Chance of moving a row by one period.", 0.1, le=1)
    alpha: NonNegative = field("α", "", "Penalty on minimum times.", 10.0)
    beta: NonNegative = field("β", "", "Penalty on imbalance.", 4.0)
    gamma: NonNegative = field("γ", "", "Penalty on missing reserve.", 2.0)
