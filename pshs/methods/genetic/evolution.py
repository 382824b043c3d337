"""The operators of Table 1, on genes of a few bits each."""

from collections.abc import Callable

import numpy as np

from pshs.methods.genetic.settings import GeneticSettings
from pshs.physics.network import Array

Fitness = Callable[[Array], tuple[Array, Array]]


def evolve(
    first: Array,
    fitness: Fitness,
    settings: GeneticSettings,
    rng: np.random.Generator,
    watch: Callable[[float], bool],
) -> Array:
    """Minimise objective + penalty over genes in [0, 1], from the generation `first`.

    `watch` is told each generation's best, and ends the stage by returning true.
    """
    top, ramp = 2**settings.bits - 1, settings.ramp_share * settings.generations
    strings = np.rint(first * top).astype(np.int64)
    best, best_string, stalled = np.inf, strings[0], 0
    for generation in range(settings.generations):
        objective, penalty = fitness(strings / top)
        scores = objective + penalty
        gaining = generation < ramp or best - scores.min() >= settings.stall_tolerance
        stalled = 0 if gaining else stalled + 1
        if scores.min() < best:
            best, best_string = float(scores.min()), strings[scores.argmin()]
        if watch(best) or 0 < settings.stall_generations <= stalled or not strings.size:
            break
        # At full size from the start, the penalties would drown the objective.
        share = settings.ramp_start ** (1 - generation / ramp) if generation < ramp else 1.0
        strings = _breed(
            strings[np.argsort(objective + share * penalty, kind="stable")], settings, rng
        )
    return best_string / top


def _breed(ranked: Array, settings: GeneticSettings, rng: np.random.Generator) -> Array:
    size, genes = ranked.shape
    count = size - min(settings.elite, size - 1)
    # Stochastic uniform selection: equal steps from one random start, along a wheel cut by rank.
    wheel = np.cumsum(np.arange(size, 0, -1))
    pointers = (rng.random() + np.arange(2 * count)) * wheel[-1] / (2 * count)
    first, second = ranked[rng.permutation(np.searchsorted(wheel, pointers))].reshape(
        2, count, genes
    )
    # Scattered crossover: each bit from either parent.
    mask = rng.integers(0, 2**settings.bits, (count, genes)) * (
        rng.random((count, 1)) < settings.crossover
    )
    children = (first & ~mask) | (second & mask)
    bits = children.size * settings.bits
    flips = rng.integers(0, bits, rng.binomial(bits, settings.mutation))
    np.bitwise_xor.at(children.reshape(-1), flips // settings.bits, 1 << flips % settings.bits)
    return np.vstack([ranked[: size - count], children])
