"""The batched Newton-Raphson kernel.

Members of a population sit side by side on the last axis, so each innermost loop is one SIMD
sweep.
"""

from typing import Any

import numpy as np

from pshs.physics.compiled import compiled, inner

LANES = 32
_MOST_STEPS = 12
_DIVERGED = 1e6


@compiled
def solve_batch(
    pattern: Any,
    admittance: Any,
    reference: int,
    power: Any,
    voltage: Any,
    held: Any,
    q_low: Any,
    q_high: Any,
    tolerance: float,
) -> Any:
    """Solve each row of `power` and `voltage` in place, and return which converged."""
    members, buses = power.shape
    converged = np.zeros(members, np.bool_)
    state = np.empty((7, buses, LANES))
    e, f, p_set, q_set, pq, p, q = (
        state[0],
        state[1],
        state[2],
        state[3],
        state[4],
        state[5],
        state[6],
    )
    blocks = np.empty((len(admittance), 4, LANES))
    step = np.empty((buses, 2, LANES))
    worst, active, steps = np.empty(LANES), np.empty(LANES), np.empty(LANES)
    for first in range(0, members, LANES):
        count = min(LANES, members - first)
        for i in range(buses):
            for lane in range(LANES):
                member = first + min(lane, count - 1)
                e[i, lane], f[i, lane] = voltage[member, i].real, voltage[member, i].imag
                p_set[i, lane], q_set[i, lane] = power[member, i].real, power[member, i].imag
                pq[i, lane] = 0.0 if held[member, i] else 1.0
        for lane in range(LANES):
            active[lane], steps[lane] = lane < count, 0.0
        while True:
            _linearise(pattern, admittance, e, f, p, q, blocks)
            _mismatch(reference, p_set, q_set, pq, p, q, step, worst)
            switched = unfinished = False
            for lane in range(count):
                if not active[lane]:
                    continue
                if worst[lane] < tolerance:
                    member, free = first + lane, True
                    for i in range(buses):
                        if not pq[i, lane] and i != reference:
                            allowed = min(max(q[i, lane], q_low[member, i]), q_high[member, i])
                            if abs(allowed - q[i, lane]) > tolerance:
                                pq[i, lane], q_set[i, lane], free = 1.0, allowed, False
                    converged[member], active[lane], steps[lane] = free, 0.0 if free else 1.0, 0
                    switched |= not free
                elif steps[lane] >= _MOST_STEPS or not worst[lane] < _DIVERGED:
                    active[lane] = 0.0
                steps[lane] += 1
                unfinished |= active[lane] > 0
            if not unfinished:
                break
            if switched:
                _mismatch(reference, p_set, q_set, pq, p, q, step, worst)
            _hold(pattern, reference, pq, blocks)
            _eliminate(pattern, blocks, step)
            _advance(e, f, step, active)
        for lane in range(count):
            for i in range(buses):
                voltage[first + lane, i] = complex(e[i, lane], f[i, lane])
                power[first + lane, i] = complex(p[i, lane], q[i, lane])
    return converged


@inner
def _linearise(pattern: Any, admittance: Any, e: Any, f: Any, p: Any, q: Any, blocks: Any) -> None:
    """Bus powers, and the 2×2 Jacobian blocks of (P, Q) by (angle, relative magnitude)."""
    starts, columns, diagonal = pattern[0], pattern[1], pattern[2]
    for i in range(len(diagonal)):
        for lane in range(LANES):
            p[i, lane] = q[i, lane] = 0.0
        for entry in range(starts[i], starts[i + 1]):
            j, g, b = columns[entry], admittance[entry].real, admittance[entry].imag
            for lane in range(LANES):
                real, imaginary = g * e[j, lane] - b * f[j, lane], g * f[j, lane] + b * e[j, lane]
                active = e[i, lane] * real + f[i, lane] * imaginary
                reactive = f[i, lane] * real - e[i, lane] * imaginary
                blocks[entry, 0, lane], blocks[entry, 1, lane] = reactive, active
                blocks[entry, 2, lane], blocks[entry, 3, lane] = -active, reactive
            for lane in range(LANES):
                p[i, lane] += blocks[entry, 1, lane]
                q[i, lane] += blocks[entry, 3, lane]
        own = diagonal[i]
        for lane in range(LANES):
            blocks[own, 0, lane] -= q[i, lane]
            blocks[own, 1, lane] += p[i, lane]
            blocks[own, 2, lane] += p[i, lane]
            blocks[own, 3, lane] += q[i, lane]


@inner
def _mismatch(
    reference: int, p_set: Any, q_set: Any, pq: Any, p: Any, q: Any, step: Any, worst: Any
) -> None:
    for lane in range(LANES):
        worst[lane] = 0.0
    for i in range(len(p)):
        counted = 0.0 if i == reference else 1.0
        for lane in range(LANES):
            step[i, 0, lane] = counted * (p_set[i, lane] - p[i, lane])
            step[i, 1, lane] = counted * pq[i, lane] * (q_set[i, lane] - q[i, lane])
        for lane in range(LANES):
            # A sum, not a maximum, so that a NaN cannot hide.
            worst[lane] += abs(step[i, 0, lane]) + abs(step[i, 1, lane])


@inner
def _hold(pattern: Any, reference: int, pq: Any, blocks: Any) -> None:
    """Where a magnitude or angle is given, its equation becomes "no change"."""
    starts, diagonal = pattern[0], pattern[2]
    for i in range(len(diagonal)):
        moving, free = 0.0 if i == reference else 1.0, 0.0
        for lane in range(LANES):
            free += moving * pq[i, lane]
        if free == LANES:
            continue
        for entry in range(starts[i], starts[i + 1]):
            for part in range(4):
                for lane in range(LANES):
                    blocks[entry, part, lane] *= moving * (pq[i, lane] if part > 1 else 1.0)
        for lane in range(LANES):
            blocks[diagonal[i], 0, lane] += 1.0 - moving
            blocks[diagonal[i], 3, lane] += 1.0 - moving * pq[i, lane]


@inner
def _eliminate(pattern: Any, blocks: Any, step: Any) -> None:
    """Block Gaussian elimination in bus order. `step` turns from mismatch into correction."""
    starts, columns, diagonal, targets = pattern
    cursor = 0
    # Working copies let the compiler see that what is read and written cannot overlap.
    m, v = np.empty((4, LANES)), np.empty((4, LANES))
    for i in range(len(diagonal)):
        own = diagonal[i]
        for entry in range(starts[i], own):
            k = columns[entry]
            _copy(m, blocks[entry])
            for upper in range(diagonal[k] + 1, starts[k + 1]):
                _product(v, m, blocks[upper])
                _subtract(blocks[targets[cursor]], v)
                cursor += 1
            _apply(v, m, step[k])
            _subtract(step[i], v)
        for lane in range(LANES):
            a, b = blocks[own, 0, lane], blocks[own, 1, lane]
            c, d = blocks[own, 2, lane], blocks[own, 3, lane]
            inverse = 1.0 / (a * d - b * c)
            m[0, lane], m[1, lane] = d * inverse, -b * inverse
            m[2, lane], m[3, lane] = -c * inverse, a * inverse
        for upper in range(own + 1, starts[i + 1]):
            _product(v, m, blocks[upper])
            _copy(blocks[upper], v)
        _apply(v, m, step[i])
        _copy(step[i], v)
    for i in range(len(diagonal) - 1, -1, -1):
        for upper in range(diagonal[i] + 1, starts[i + 1]):
            _apply(v, blocks[upper], step[columns[upper]])
            _subtract(step[i], v)


@inner
def _product(out: Any, left: Any, right: Any) -> None:
    for row in (0, 2):
        for column in (0, 1):
            for lane in range(LANES):
                out[row + column, lane] = (
                    left[row, lane] * right[column, lane]
                    + left[row + 1, lane] * right[2 + column, lane]
                )


@inner
def _apply(out: Any, block: Any, vector: Any) -> None:
    for row in range(2):
        for lane in range(LANES):
            out[row, lane] = (
                block[2 * row, lane] * vector[0, lane] + block[2 * row + 1, lane] * vector[1, lane]
            )


@inner
def _copy(out: Any, source: Any) -> None:
    for row in range(len(out)):
        for lane in range(LANES):
            out[row, lane] = source[row, lane]


@inner
def _subtract(out: Any, source: Any) -> None:
    for row in range(len(out)):
        for lane in range(LANES):
            out[row, lane] -= source[row, lane]


@inner
def _advance(e: Any, f: Any, step: Any, active: Any) -> None:
    """Turn and stretch each voltage. The Cayley form of the turn needs no sine or cosine."""
    for i in range(len(e)):
        for lane in range(LANES):
            half = 0.5 * step[i, 0, lane] if active[lane] else 0.0
            stretch = (1.0 + (step[i, 1, lane] if active[lane] else 0.0)) / (1.0 + half * half)
            cosine, sine = stretch * (1.0 - half * half), stretch * 2.0 * half
            real, imaginary = e[i, lane], f[i, lane]
            e[i, lane], f[i, lane] = (
                real * cosine - imaginary * sine,
                real * sine + imaginary * cosine,
            )
