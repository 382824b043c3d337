"""The fixed problem on the true curves and the full AC equations, solved by IPOPT."""

from collections import OrderedDict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np
from scipy import sparse

from pshs.case.schema import Curve
from pshs.methods.exact.fixed import Fixed, Solution
from pshs.methods.exact.laws import Law
from pshs.methods.exact.model.ac import Lifted
from pshs.methods.exact.program import INF, Kind, digest
from pshs.physics.network import Array

_MISS_TOLERANCE = 1e-6
_KEPT_SOLVERS = 6
_KEPT_STARTS = 8
_OPTIONS = {
    "print_time": False,
    "show_eval_warnings": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
    "ipopt.print_level": 0,
    "ipopt.sb": "yes",
    "ipopt.tol": 1e-8,
    "ipopt.max_iter": 400,
    "ipopt.mu_strategy": "adaptive",
    "ipopt.nlp_scaling_method": "none",
    "ipopt.bound_relax_factor": 1e-10,
    "ipopt.honor_original_bounds": "yes",
    "ipopt.mumps_pivot_order": 0,
    "ipopt.mumps_permuting_scaling": 0,
    "ipopt.mumps_scaling": 0,
    "ipopt.mumps_mem_percent": 100,
    "ipopt.min_refinement_steps": 0,
    "ipopt.constr_mult_init_max": 0,
}
_WARM_OPTIONS = {
    "ipopt.warm_start_init_point": "yes",
    "ipopt.warm_start_bound_push": 1e-5,
    "ipopt.warm_start_slack_bound_push": 1e-5,
    "ipopt.warm_start_mult_bound_push": 1e-5,
    "ipopt.mu_oracle": "probing",
    "ipopt.max_iter": 25,
}
# IPOPT's last points with their multipliers, by problem structure and decisions.
Starts = dict[bytes, dict[str, Any]]


@dataclass
class _Compiled:
    problem: dict[str, Any]
    options: dict[str, Any]
    formulas: Any

    @cached_property
    def cold(self) -> Any:
        return ca.nlpsol("dispatch", "ipopt", self.problem, self.options)

    @cached_property
    def warm(self) -> Any:
        return ca.nlpsol("dispatch", "ipopt", self.problem, self.options | _WARM_OPTIONS)


# Loads, limits and weights are arguments of a solver, so most edits of a case reuse it.
_compiled: OrderedDict[bytes, _Compiled] = OrderedDict()


def forget() -> None:
    """Drop the kept solvers, so that a benchmark's next solve starts from nothing."""
    _compiled.clear()


class Nlp:
    """With `conic`, each W is free within its cone: the convex relaxation of the network."""

    def __init__(self, fixed: Fixed, seconds: float, *, conic: bool = False) -> None:
        self._fixed, self._conic, m = fixed, conic, fixed.matrices
        lifted = self._lifted = fixed.model.lifted
        free = fixed.live & (m.kind != Kind.DEFINED)
        if conic and lifted:
            free[lifted.real] = free[lifted.imaginary] = True
            free[lifted.angle] = False
        self._free = np.flatnonzero(free)
        self._laws = sorted(fixed.model.laws, key=lambda law: not isinstance(law.shape, Curve))
        defined = [law.value for law in self._laws]
        if lifted:
            defined += [] if conic else [lifted.real, lifted.imaginary]
            defined.append(lifted.squared_flow)
        self._defined = _flat(defined)
        self._counts = _flat([law.count for law in self._laws])
        self._elastic = np.flatnonzero(m.elastic[fixed.rows])
        self._cones = lifted.real.size if conic and lifted else 0
        self._matrix = fixed.live_matrix[fixed.rows]
        key = self._key = self._fingerprint(seconds)
        if key not in _compiled:
            _compiled[key] = self._compile(seconds)
            while len(_compiled) > _KEPT_SOLVERS:
                _compiled.popitem(last=False)
        _compiled.move_to_end(key)
        self._compiled = _compiled[key]

    def solve(self, x: Array, strictness: float = 1.0, starts: Starts | None = None) -> Solution:
        """Solve from `x`, for its decisions. `strictness` raises the price of missing a row."""
        m, bounds, free = self._fixed.matrices, self._fixed.bounds(x), self._free
        misses = 2 * len(self._elastic)
        price = strictness * max(300.0, 20 * abs(m.objective[self._fixed.live]).max(initial=0))
        weights = np.r_[m.objective[free], np.full(misses, price), m.objective[self._defined]]
        found = self._run(
            {} if starts is None else starts,
            self._key + digest([x[m.kind == Kind.INTEGER]]),
            x0=np.r_[(x / m.scale)[free], np.zeros(misses)],
            p=np.r_[weights, x[self._counts]],
            lbx=np.r_[bounds.low[free], np.zeros(misses)],
            ubx=np.r_[bounds.high[free], np.full(misses, INF)],
            lbg=np.r_[bounds.row_low, np.full(self._cones, -INF)],
            ubg=np.r_[bounds.row_high, np.zeros(self._cones)],
        )
        values, row_duals, bound_duals = (
            np.nan_to_num(found[key].full().ravel()) for key in ("x", "lam_g", "lam_x")
        )
        scaled, column_duals = x / m.scale, np.zeros(len(x))
        scaled[free], column_duals[free] = values[: len(free)], bound_duals[: len(free)]
        scaled[self._defined] = self._compiled.formulas(values, x[self._counts]).full().ravel()
        rows = found["g"].full().ravel()[: len(bounds.row_low)]
        missed = np.r_[values[len(free) :], bounds.row_low - rows, rows - bounds.row_high]
        feasible = missed.max(initial=0) < _MISS_TOLERANCE
        row_duals = row_duals[: len(self._fixed.rows)]
        return self._fixed.solution(bounds, scaled, row_duals, column_duals, bool(feasible))

    def _run(self, starts: Starts, key: bytes, **problem: Array) -> dict[str, Any]:
        """Carry on from an earlier solve of these decisions if that converges; else start anew."""
        warm = starts.pop(key, None)
        found = self._compiled.warm(**problem | warm) if warm else None
        if found is None or self._compiled.warm.stats()["return_status"] != "Solve_Succeeded":
            found = self._compiled.cold(**problem)
        starts[key] = {f"{name}0": found[name].full() for name in ("x", "lam_x", "lam_g")}
        if len(starts) > _KEPT_STARTS:
            del starts[next(iter(starts))]
        return dict(found)

    def _fingerprint(self, seconds: float) -> bytes:
        matrix, lifted = self._matrix, self._lifted
        arrays = [matrix.data, matrix.indices, matrix.indptr, self._fixed.matrices.scale]
        arrays += [
            self._free,
            self._defined,
            self._elastic,
            _flat([law.power for law in self._laws]),
        ]
        if lifted:
            arrays += [lifted.pairs, lifted.limited_flow.data, lifted.limited_flow.indices]
        return digest(arrays) + repr([seconds, *((x.shape, x.p_max) for x in self._laws)]).encode()

    def _compile(self, seconds: float) -> _Compiled:
        """Rows are linear in the variables and the formulas, so only those are differentiated."""
        count, misses = len(self._free), len(self._elastic)
        z = ca.MX.sym("z", count + 2 * misses)
        counts = ca.MX.sym("counts", len(self._counts))
        weights = ca.MX.sym("weights", z.numel() + len(self._defined))
        formulas, cones = self._formulas(z, counts)
        both, parameters = ca.vertcat(formulas, cones), ca.vertcat(weights, counts)
        rows = len(self._fixed.rows)
        give = sparse.csr_array(
            (np.ones(misses), (self._elastic, np.arange(misses))), (rows, misses)
        )
        linear = sparse.hstack([self._matrix[:, self._free], give, -give])
        linear = _constant(sparse.vstack([linear, sparse.csr_array((self._cones, z.numel()))]))
        mixing = _constant(
            sparse.block_diag([self._matrix[:, self._defined], sparse.eye_array(self._cones)])
        )
        prices = ca.vertcat(weights[z.numel() :, 0], ca.MX.zeros(self._cones, 1))
        objective = ca.dot(weights[: z.numel(), 0], z) + ca.dot(prices, both)
        constraints = ca.densify(ca.mtimes(linear, z) + ca.mtimes(mixing, both))
        jacobian = linear + ca.mtimes(mixing, ca.jacobian(both, z))
        share, duals = ca.MX.sym("share"), ca.MX.sym("duals", constraints.numel())
        emphasis = ca.MX.sym("emphasis", both.numel())
        curvature = ca.Function(
            "curvature", [z, counts, emphasis], [ca.triu(ca.hessian(ca.dot(emphasis, both), z)[0])]
        )
        hessian = curvature(z, counts, share * prices + ca.mtimes(mixing.T, duals))
        options = _OPTIONS | {
            "jac_g": ca.Function("jac_g", [z, parameters], [constraints, jacobian]),
            "hess_lag": ca.Function("hess_lag", [z, parameters, share, duals], [hessian]),
            "ipopt.max_wall_time": seconds,
        }
        problem = {"x": z, "p": parameters, "f": objective, "g": constraints}
        return _Compiled(problem, options, ca.Function("formulas", [z, counts], [formulas]))

    def _formulas(self, z: Any, counts: Any) -> tuple[Any, Any]:
        scale = self._fixed.matrices.scale
        position = np.full(len(scale), -1)
        position[self._free] = np.arange(len(self._free))

        def value(columns: Array) -> Any:
            return z[position[columns.ravel()].tolist(), 0] * scale[columns.ravel()]

        plain = [law for law in self._laws if isinstance(law.shape, Curve)]
        offset = sum(law.value.size for law in plain)
        parts = [_curves(plain, value, counts[:offset, 0])] if plain else []
        for law in self._laws[len(plain) :]:
            assert law.head
            count = counts[offset : offset + law.value.size, 0]
            offset += law.value.size
            # An idle unit is evaluated at full power, where its curve is known to be defined.
            each = value(law.power) / ca.fmax(count, 1) + law.p_max * (count < 0.5)
            parts.append(count * law.f(each, value(law.head.volume), ca))
        cones = ca.MX(0, 1)
        if self._lifted and self._lifted.real.size:
            network, cones = _network(self._lifted, value, self._conic)
            parts += network
        return ca.vertcat(ca.MX(0, 1), *parts) / scale[self._defined], cones


def _curves(laws: list[Law], value: Any, count: Any) -> Any:
    """All plain curves as one vector expression."""
    constant, linear, quadratic, amplitude, rate = (
        _flat([np.full(law.value.size, getattr(law.shape, name)) for law in laws], float)
        for name in Curve.model_fields
    )
    each = value(_flat([law.power for law in laws])) / ca.fmax(count, 1)
    total = (each * quadratic + linear) * each + constant
    if amplitude.any():
        total += ca.exp(each * (rate * (amplitude != 0))) * amplitude
    return count * total


def _network(lifted: Lifted, value: Any, conic: bool) -> tuple[list[Any], Any]:
    first, second = lifted.pairs
    squares = value(lifted.w[..., first]) * value(lifted.w[..., second])
    if conic:
        real, imaginary = value(lifted.real), value(lifted.imaginary)
        # Divided through so that the constraint is convex as written, not only as a set.
        cones = (real**2 + imaginary**2 - squares) / value(lifted.w[..., first])
        parts = []
    else:
        across = value(lifted.angle[..., first]) - value(lifted.angle[..., second])
        size = ca.sqrt(squares)
        real, imaginary = size * ca.cos(across), size * ca.sin(across)
        parts, cones = [real, imaginary], ca.MX(0, 1)
    if lifted.squared_flow.size:
        snapshots = lifted.w.size // lifted.w.shape[-1]
        products = ca.vertcat(
            *(ca.reshape(v, -1, snapshots) for v in (value(lifted.w), real, imaginary))
        )
        flows = (lifted.limited_flow.real, lifted.limited_flow.imag)
        active, reactive = (ca.mtimes(_constant(flow), products) for flow in flows)
        parts.append(ca.vec(active**2 + reactive**2))
    return parts, cones


def _flat(arrays: list[Array], dtype: type = int) -> Array:
    return np.concatenate([np.empty(0, dtype), *(array.ravel() for array in arrays)])


def _constant(matrix: Any) -> Any:
    columns = sparse.csc_array(matrix, copy=True)
    columns.sum_duplicates()
    columns.eliminate_zeros()
    pattern = ca.Sparsity(*columns.shape, columns.indptr.tolist(), columns.indices.tolist())
    return ca.DM(pattern, columns.data.tolist())
