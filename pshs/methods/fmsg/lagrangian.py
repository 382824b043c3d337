"""The sharp augmented Lagrangian of one period, and a minimiser for it.

L = F + c·‖h‖ − u·h has kinks exactly where its minimum lies. BFGS with a weak Wolfe line search
(Lewis and Overton) is known to converge on such functions, where smooth methods stall.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pshs.physics.compiled import compiled, inner

_MOST_ITERATIONS_PER_VARIABLE = 120


class Problem(NamedTuple):
    """In per unit. The variables are those of (magnitudes, angles, taps) that `free` marks."""

    ends: Any  # 2 by branches
    admittance: Any  # 4 by branches, at a tap of 1
    shunt: Any
    demand: Any
    curve: Any  # buses by 7: constant, linear, quadratic, then two (amplitude, rate) pairs
    low: Any  # limits of (bus P, bus Q, magnitudes, taps, flows at the from end, at the to end)
    high: Any
    free: Any


def evaluate(problem: Problem, x: Any, u: Any, c: float) -> tuple[float, float, Any, Any]:
    """L, F, h, and the limited quantities themselves."""
    values, h, gradient = np.empty(len(u)), np.empty(len(u)), np.empty(len(x))
    value, cost = _lagrangian(problem, x, u, c, 0.0, values, h, gradient)
    return value, cost, h, values


def minimise(problem: Problem, start: Any, u: Any, c: float, precision: float) -> Any:
    """Sharpen in steps: on the sharp tip itself, BFGS cannot slide along the feasible set."""
    x, free = start.copy(), np.flatnonzero(problem.free)
    for blunt in (3e-2, 1e-3, 3e-5, 1e-6):
        _descend(problem, x, u, c, blunt, precision, free, np.eye(len(free)) * blunt / c)
    return x


@compiled
def _lagrangian(
    problem: Problem, x: Any, u: Any, c: float, blunt: float, values: Any, h: Any, gradient: Any
) -> tuple[float, float]:
    """L and F. Fills the last three arguments; `blunt` rounds the tip of ‖h‖."""
    buses, terms, by_value = (
        len(problem.demand),
        np.empty((4, problem.ends.shape[1]), np.complex128),
        np.empty(len(u)),
    )
    _quantities(problem, x, terms, values)
    squares, pull, cost = blunt * blunt, 0.0, 0.0
    for n in range(len(u)):
        # An equality gives its signed error, an inequality max(0, its excess): equation 22.
        error = values[n] - min(max(values[n], problem.low[n]), problem.high[n])
        by_value[n] = 1.0 if problem.low[n] == problem.high[n] else (error > 0) - 1.0 * (error < 0)
        h[n] = by_value[n] * error
        squares, pull = squares + error * error, pull + u[n] * h[n]
    norm = squares**0.5
    for n in range(len(u)):
        by_value[n] *= c * h[n] / max(norm, 1e-300) - u[n]
    for i in range(buses):
        curve, p = problem.curve[i], values[i]
        cost += curve[0] + (curve[1] + curve[2] * p) * p
        by_value[i] += curve[1] + 2 * curve[2] * p
        for n in range(3, 7, 2):
            if curve[n]:
                term = curve[n] * math.exp(min(curve[n + 1] * p, 200.0))
                cost, by_value[i] = cost + term, by_value[i] + curve[n + 1] * term
    _chain(problem, x, terms, by_value, gradient)
    return cost + c * norm - pull, cost


@inner
def _quantities(problem: Problem, x: Any, terms: Any, values: Any) -> None:
    """Equations 2 and 15 to 18. `terms` keeps the four parts of each branch's flows."""
    buses, lines = len(problem.demand), problem.ends.shape[1]
    for i in range(buses):
        power = problem.demand[i] + x[i] * x[i] * problem.shunt[i].conjugate()
        values[i], values[buses + i], values[2 * buses + i] = power.real, power.imag, x[i]
    for k in range(lines):
        i, j, tap = problem.ends[0, k], problem.ends[1, k], x[2 * buses + k]
        near, across = x[i] / tap, x[buses + i] - x[buses + j]
        product = near * x[j] * complex(math.cos(across), math.sin(across))
        terms[0, k] = problem.admittance[0, k].conjugate() * near * near
        terms[1, k] = problem.admittance[1, k].conjugate() * product
        terms[2, k] = (problem.admittance[2, k] * product).conjugate()
        terms[3, k] = problem.admittance[3, k].conjugate() * x[j] * x[j]
        values[3 * buses + k] = tap
        for end in range(2):
            flow, bus = terms[2 * end, k] + terms[2 * end + 1, k], problem.ends[end, k]
            values[bus], values[buses + bus] = (
                values[bus] + flow.real,
                values[buses + bus] + flow.imag,
            )
            values[3 * buses + (1 + end) * lines + k] = flow.real


@inner
def _chain(problem: Problem, x: Any, terms: Any, by_value: Any, gradient: Any) -> None:
    """From the slopes by the limited quantities to the slopes by the variables."""
    buses, lines = len(problem.demand), problem.ends.shape[1]
    for i in range(buses):
        by_shunt = by_value[i] * problem.shunt[i].real - by_value[buses + i] * problem.shunt[i].imag
        gradient[i], gradient[buses + i] = by_value[2 * buses + i] + 2 * x[i] * by_shunt, 0.0
    for k in range(lines):
        i, j = problem.ends[0, k], problem.ends[1, k]
        at_from = complex(by_value[i] + by_value[3 * buses + lines + k], -by_value[buses + i])
        at_to = complex(by_value[j] + by_value[3 * buses + 2 * lines + k], -by_value[buses + j])
        outward, inward = at_from * terms[1, k], at_to * terms[2, k]
        by_near = 2 * (at_from * terms[0, k]).real + outward.real + inward.real
        gradient[i] += by_near / x[i]
        gradient[j] += (2 * (at_to * terms[3, k]).real + outward.real + inward.real) / x[j]
        gradient[buses + i] += inward.imag - outward.imag
        gradient[buses + j] -= inward.imag - outward.imag
        gradient[2 * buses + k] = by_value[3 * buses + k] - by_near / x[2 * buses + k]


@compiled
def _descend(
    problem: Problem,
    x: Any,
    u: Any,
    c: float,
    blunt: float,
    precision: float,
    free: Any,
    inverse: Any,
) -> None:
    """BFGS on the `free` entries of `x`, in place, from the inverse Hessian given."""
    count, values, h = len(free), np.empty(len(u)), np.empty(len(u))
    trial, gradient, new_gradient = x.copy(), x.copy(), x.copy()
    direction, turned = np.empty(count), np.empty(count)
    value = marked = _lagrangian(problem, x, u, c, blunt, values, h, gradient)[0]
    for iteration in range(1, _MOST_ITERATIONS_PER_VARIABLE * count):
        slope = 0.0
        for a in range(count):
            direction[a] = 0.0
            for b in range(count):
                direction[a] -= inverse[a, b] * gradient[free[b]]
            slope += direction[a] * gradient[free[a]]
        short, long, step, accepted = 0.0, np.inf, 1.0, False
        for _ in range(50 if slope < 0 else 0):
            for a in range(count):
                trial[free[a]] = x[free[a]] + step * direction[a]
            new_value, new_slope = (
                _lagrangian(problem, trial, u, c, blunt, values, h, new_gradient)[0],
                0.0,
            )
            for a in range(count):
                new_slope += direction[a] * new_gradient[free[a]]
            if not new_value <= value + 1e-4 * step * slope:
                long = step
            elif new_slope < 0.5 * slope:
                short = step
            else:
                accepted = True
                break
            step = (short + long) / 2 if long < np.inf else 2 * step
        for a in range(count):
            direction[a] *= step if accepted else short
            x[free[a]] += direction[a]
            turned[a] = new_gradient[free[a]] - gradient[free[a]]
        if not accepted:
            return
        value, gradient, new_gradient = new_value, new_gradient, gradient
        _update(inverse, direction, turned)
        if iteration % (3 * count) == 0:
            if marked - value < precision:
                return
            marked = value


@inner
def _update(inverse: Any, moved: Any, turned: Any) -> None:
    """The BFGS update of the inverse Hessian."""
    count = len(moved)
    bent, along, curved = np.empty(count), 0.0, 0.0
    for a in range(count):
        bent[a] = 0.0
        for b in range(count):
            bent[a] += inverse[a, b] * turned[b]
        along, curved = along + moved[a] * turned[a], curved + bent[a] * turned[a]
    gain = (1 + curved / along) / along
    for a in range(count):
        for b in range(count):
            inverse[a, b] += (
                gain * moved[a] * moved[b] - (bent[a] * moved[b] + moved[a] * bent[b]) / along
            )
