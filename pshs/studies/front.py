"""The trade-off between cost and emission."""

import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, Literal

import numpy as np

from pshs.case.fields import NonNegative, Number, Record, Whole
from pshs.case.fields import field as declare
from pshs.case.parse import parse_record
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case, Curve
from pshs.methods import exact
from pshs.methods.exact.method import least_cost, shortfall_of
from pshs.methods.exact.session import Session, WarmStart
from pshs.methods.objective import Objective, ObjectiveTerm
from pshs.methods.protocol import ignore
from pshs.physics.network import Array
from pshs.results.assemble import assemble
from pshs.results.notices import Code, Notice
from pshs.results.schema import Result
from pshs.results.totals import starting_water_value
from pshs.studies.solve import explain_failure, finalise, prepare

# Totals closer than this share count as equal.
_TIE = 1e-7
# An end of the front is replaced only for a gain above this share, not for rounding.
_REAL_GAIN = 1e-3
_SLIGHT = 1e-3  # a weight that only breaks ties
_COST, _EMISSION = 0, 1  # positions in `_totals`


class FrontOptions(Record):
    points: Whole = declare("Points", "", "How many schedules.", 11, ge=2, le=101)
    scalarisation: Literal["weighted", "conic", "epsilon", "spread"] = declare(
        "Scalarisation",
        "",
        "Weighted sum, conic, ε-constraint on emission, or spread evenly along the curve.",
        "weighted",
    )
    beta: NonNegative = declare(
        "Beta", "", "Opening of the cone, as a share of the smaller weight.", 0.9, lt=1
    )
    reference_cost: Number | None = declare(
        "Reference cost", "money", "Tip of the cone. If empty, it moves between the ends.", None
    )
    reference_emission_kg: Number | None = declare(
        "Reference emission", "kg", "Tip of the cone. If empty, it moves between the ends.", None
    )


@dataclass
class Front:
    """Schedules from the cleanest to the cheapest, and the position of the best compromise."""

    points: list[Result]
    compromise: int | None = None
    messages: list[str] = field(default_factory=list)

    def to_dict(self) -> Raw:
        points = [point.to_dict() for point in self.points]
        return {"points": points, "compromise": self.compromise, "messages": self.messages}


def has_trade_off(case: Case) -> bool:
    return any(unit.emission != Curve() for unit in case.thermal_units)


def at_point(case: Case, point: Result | None) -> Case:
    """The case whose optimum is that point of its front. With no point: the cheapest end."""
    cap = None
    if point and point.emission_kg is not None:
        # Rounded up, so that the point itself is within it.
        cap = float(f"{point.emission_kg + _TIE * abs(point.emission_kg):.9g}")
    return case.model_copy(update={"weight": 1.0, "emission_cap_kg": cap})


def front(
    case: Case,
    points: int = 11,
    method: str = "exact",
    *,
    on_point: Callable[[int, Result], None] = lambda position, result: None,
    **settings: Any,
) -> Front:
    """Trace cost against emission. No verified point of an exact front is dominated by another.

    `settings` are those of `solve`, applied to each point, and `scalarisation`, `beta`,
    `reference_cost` and `reference_emission_kg`.
    """
    session = Session()
    tracer = Tracer(case, method, settings | {"points": points}, session)
    found: dict[int, Result] = {}
    for position, result in tracer.trace(range(points)):
        found[position] = result
        on_point(position, result)
    if method == "exact" and not found[points - 1].has_schedule:
        explain_failure(case, found[points - 1], tracer.settings.time_limit, session)
    results = [found[position] for position in sorted(found)]
    if method == "exact":
        results = [tracer.undominated(result, results) for result in results]
    return Front(results, best_compromise(results), [notice.text for notice in tracer.notices])


def dominates(first: Result, second: Result) -> bool:
    ours, theirs = _totals(first), _totals(second)
    tie = _TIE * abs(theirs)
    return bool((ours <= theirs + tie).all() and (ours < theirs - 10 * tie).any())


def best_compromise(points: list[Result]) -> int | None:
    """The verified point whose worse objective is nearest its best, as a share of its range."""
    usable = [position for position, point in enumerate(points) if point.verified]
    if not usable:
        return None
    totals = np.array([_totals(points[position]) for position in usable])
    regret = (totals - totals.min(axis=0)) / np.maximum(np.ptp(totals, axis=0), 1e-12)
    return usable[int(np.argmin(regret.max(axis=1) + 1e-6 * regret.sum(axis=1)))]


def _totals(result: Result) -> Array:
    return np.array([result.net_cost, result.emission_kg], dtype=float)


def _ray(on_chord: Array, money_per_kg: float) -> Objective:
    """The worse of the two totals' excesses over a point of the chord between the ends.

    Its optimum is where the chord's normal meets the front (Das and Dennis's normal-boundary
    intersection), so even steps along the chord give nearly even steps along the curve.
    """
    cost, emission = on_chord.tolist()
    weights = ((1.0, _SLIGHT * money_per_kg), (_SLIGHT, money_per_kg))
    return Objective(tuple(_term_about(cost, emission, *pair) for pair in weights))


def _term_about(cost: float, emission: float, on_cost: float, on_emission: float) -> ObjectiveTerm:
    """Measured from these totals, and raised by the cost, so that a gap stays a share of it."""
    return ObjectiveTerm(on_cost, on_emission, abs(cost) - on_cost * cost - on_emission * emission)


def _without_prices(point: Result) -> Result:
    """For a schedule whose prices belong to another objective than its weight's."""
    for dispatch in (point, *point.scenarios.values()):
        for bus in dispatch.buses.values():
            bus.price_per_mwh = None
        for reservoir in dispatch.reservoirs.values():
            reservoir.water_value = None
    return point


class Tracer:
    """Finds a front's points, or any share of them, so that several workers can split a front."""

    def __init__(self, case: Case, method: str, settings: Raw, session: Session) -> None:
        names = FrontOptions.model_fields
        given = {
            key: value for key, value in settings.items() if key in names and value is not None
        }
        rest = {key: value for key, value in settings.items() if key not in names}
        options = self._options = parse_record(FrontOptions, given)
        self._method, self.settings = prepare(case, method, rest)
        if method != "exact" and options.scalarisation != "weighted":
            raise InputError(f"The {method} method traces weighted sums only. Use exact.")
        if getattr(self.settings, "window_h", None):
            raise InputError("A front needs the whole horizon at once: leave window_h out.")
        if case.seeks_benefit and has_trade_off(case):
            raise InputError(
                "A front trades cost against emission: set pool.objective to least_cost."
            )
        self._case, self._name, self._warm_start = case, method, WarmStart()
        self._session = session
        self._weights = np.linspace(0, 1, options.points).round(12).tolist()
        self.notices: list[Notice] = []

    def trace(self, positions: Collection[int]) -> Iterator[tuple[int, Result]]:
        """Each point as it is found. An end comes again once its ties are broken."""
        last, weighted = self._options.points - 1, self._options.scalarisation == "weighted"
        ends: dict[int, Result] = {}
        # A weighted sum with a price on emission is the only kind that can do without this end.
        stands_alone = weighted and self._case.emission_price_per_kg and has_trade_off(self._case)
        if last in positions or not stands_alone:
            ends[last] = self._solve(1.0)
            if last in positions:
                yield last, ends[last]
            if not self._prepare_from(ends[last]):
                return
        if 0 in positions or not weighted:
            ends[0] = self._solve(0.0)
            if 0 in positions:
                yield 0, ends[0]
        inner = [position for position in positions if 0 < position < last]
        if weighted or not ends[0].has_schedule:
            for position in inner:
                yield position, self._solve(self._weights[position])
            yield from self._improve_ends(ends, positions)
        else:
            # These points are placed between the ends, which must therefore be final.
            yield from self._improve_ends(ends, positions)
            for position in inner:
                yield position, self._solve_between(self._weights[position], ends[0], ends[last])

    def _prepare_from(self, cheapest: Result) -> bool:
        """Price emission if the case does not. Returns whether the front has more points."""
        if not has_trade_off(self._case):
            text = "No unit has an emission curve, so the front is one point."
            self.notices.append(Notice.of(Code.NO_TRADE_OFF, text))
            return False
        if cheapest.has_schedule and not self._case.emission_price_per_kg:
            self._price_emission(cheapest)
        return cheapest.has_schedule

    def _improve_ends(
        self, ends: dict[int, Result], positions: Collection[int]
    ) -> Iterator[tuple[int, Result]]:
        """Break the ties of `ends` in place. Yields those of `positions` that have changed."""
        if self._name != "exact":
            return
        for position, end in ends.items():
            if end.verified:
                ends[position] = self._break_tie(end)
            if position in positions and ends[position] is not end:
                yield position, ends[position]

    def _price_emission(self, cheapest: Result) -> None:
        cost, emission = abs(_totals(cheapest))
        price = float(f"{max(cost, 1) / (emission or 1):.2g}")
        self._case = self._case.model_copy(update={"emission_price_per_kg": price})
        text = (
            f"The case has no emission price, so the front weighs emission at {price:g} "
            f"{self._case.currency}/kg, which makes the two totals alike in size."
        )
        self.notices.append(Notice.of(Code.EMISSION_PRICE, text))

    def undominated(self, point: Result, others: list[Result]) -> Result:
        """Within the gap, another point's schedule can be better on both counts: take it."""
        if not point.verified:
            return point
        best = point
        for other in others:
            if other.verified and dominates(other, best):
                best = other
        return point if best is point else self._with_schedule(point, best)

    def _solve(self, weight: float, objective: Objective | None = None) -> Result:
        began, case = time.perf_counter(), self._weighted(weight)
        if self._name == "exact":
            objective = objective or Objective.of(case)
            if objective.rewards_shedding(case):
                objective = replace(objective, shortfall_mw=self._shortfall)
            result = exact.run(
                case, self.settings, ignore, objective, self._warm_start, session=self._session
            )
            self._warm_start.hints = [result] if result.verified else []
        else:
            result = self._method.run(case, self.settings, ignore)
        return finalise(case, result, self._name, began, weight_is_chosen=False)

    @cached_property
    def _shortfall(self) -> Array | None:
        """What the least-cost schedule sheds, which is the most that any point may."""
        cheapest = least_cost(self._case, self.settings, self._session)
        return shortfall_of(self._case, cheapest) if cheapest.verified else None

    def _solve_between(self, weight: float, cleanest: Result, cheapest: Result) -> Result:
        """A point that is no weighted sum. Each total is measured by its range between the ends."""
        start, end = _totals(cleanest), _totals(cheapest)
        on_chord = start + weight * (end - start)
        ranges = np.maximum(abs(end - start), _TIE * abs(end) + 1e-12)
        money_per_kg = float(ranges[_COST] / ranges[_EMISSION])
        if self._options.scalarisation == "conic":
            return self._solve(weight, self._cone(weight, on_chord, money_per_kg))
        if self._options.scalarisation == "spread":
            return _without_prices(self._solve(weight, _ray(on_chord, money_per_kg)))
        # The slight weight on emission picks the cleanest of the cheapest schedules.
        term = ObjectiveTerm(1.0, _SLIGHT * money_per_kg)
        return self._solve(weight, Objective((term,), emission_cap_kg=float(on_chord[_EMISSION])))

    def _cone(self, weight: float, on_chord: Array, money_per_kg: float) -> Objective:
        """w·(f − tip) + β·‖f − tip‖₁, for the totals f, as the largest of its four faces."""
        options = self._options
        cost, emission = on_chord.tolist()
        if options.reference_cost is not None:
            cost = options.reference_cost + starting_water_value(self._case)
        if options.reference_emission_kg is not None:
            emission = options.reference_emission_kg
        beta = options.beta * min(weight, 1 - weight)
        faces = []
        for cost_side, emission_side in product((-beta, beta), repeat=2):
            on_cost, on_emission = weight + cost_side, (1 - weight + emission_side) * money_per_kg
            faces.append(_term_about(cost, emission, on_cost, on_emission))
        return Objective(tuple(faces))

    def _break_tie(self, end: Result) -> Result:
        """Among the schedules as good as `end` on its own total, find the best on the other."""
        cost, emission = (float(total + _TIE / 2 * abs(total)) for total in _totals(end))
        if end.weight:  # the cheapest end
            weight, other = 0.0, _EMISSION
            objective = replace(Objective.of(self._weighted(weight)), cost_cap=cost)
        else:
            weight, other = 1.0, _COST
            objective = replace(Objective.of(self._weighted(weight)), emission_cap_kg=emission)
        self._warm_start.hints = [end]
        rival = self._solve(weight, objective)
        if not rival.verified:
            return end
        before, after = _totals(end)[other], _totals(rival)[other]
        return self._with_schedule(end, rival) if before - after > _REAL_GAIN * abs(before) else end

    def _with_schedule(self, point: Result, better: Result) -> Result:
        """`better`'s schedule at `point`'s weight. Its prices belong to another weight, and go."""
        dispatches = [dispatch.model_copy(deep=True) for dispatch in better.dispatches]
        result = assemble(
            self._weighted(point.weight or 0.0), dispatches, point.bound, self.settings.gap
        )
        result.method, result.seconds = point.method, point.seconds + better.seconds
        return _without_prices(result).note(*point.notices)

    def _weighted(self, weight: float) -> Case:
        return self._case.model_copy(update={"weight": weight})
