"""Where more of a parameter stops helping, and which limits stop it."""

from collections.abc import Sequence
from dataclasses import dataclass

from pshs.case.schema import Case
from pshs.results.schema import BindingLimit, Result
from pshs.studies.parameters import kind_of, plants_affected

# More of these should help. A higher emission price helps only the emission.
GROWING = ("plant", "reservoir", "renewables", "efficiency", "emission_price")
_FLAT_SHARE = 0.01  # of the curve's whole rise
_ROUNDING = 1e-6
# A limit's saving is that of a 1% step, so one that caps a gain saves about 1% of that gain.
_TELLING_SHARE = 0.001
_MOST_LIMITS = 2


@dataclass(frozen=True)
class Plateau:
    """With no `limits`, none stops it: more is not worth using at the prices there.

    They are None if the objective still improves, as no limit then explains the flat figure.
    """

    parameter: str
    begins: float
    limits: list[BindingLimit] | None


def find_plateau(
    case: Case,
    parameter: str,
    curve: Sequence[tuple[float, Result]],
    heights: Sequence[float],
    saving: float | None,
) -> Plateau | None:
    """`curve` holds verified results by rising value, and `saving` is the plants' at the last.

    `heights` is the figure in question at each, signed so that lower is better.
    """
    if kind_of(parameter) not in GROWING or len(curve) < 2:
        return None
    figure = "emission_kg" if parameter == "emission_price" else "net_objective"
    aims = [getattr(result, figure) or 0.0 for _, result in curve]
    noise = _ROUNDING * abs(aims[0])
    knee = _knee(heights, noise)
    # A figure that clearly gets worse again has a best point, and no plateau.
    relapse, gain = max(heights[knee:]) - min(heights), heights[0] - min(heights)
    if knee == len(curve) - 1 or relapse > max(gain / 2, noise):
        return None
    if _knee(aims, noise) > knee:
        return Plateau(parameter, curve[knee][0], None)
    at_stake = max(aims[0] - min(aims), saving or 0.0) if figure == "net_objective" else 0.0
    before, after = curve[0][1] if knee else None, curve[knee + 1][1]
    # The limit that takes over; failing that, one that has been binding all along.
    grown, binding = (
        [
            limit
            for limit, growth in _grown_limits(start, after)
            if growth > _TELLING_SHARE * at_stake and _can_stop(case, parameter, limit)
        ]
        for start in (before, None)
    )
    return Plateau(parameter, curve[knee][0], (grown or binding)[:_MOST_LIMITS])


def _knee(heights: Sequence[float], noise: float) -> int:
    """The first position at which they are as good as at their lowest."""
    slack = max(_FLAT_SHARE * (heights[0] - min(heights)), noise)
    return next(n for n, height in enumerate(heights) if height <= min(heights) + slack)


def concerns(case: Case, parameter: str, limit: BindingLimit) -> bool:
    """False for a limit of a plant or reservoir that has no link to the parameter's item."""
    if parameter == kind_of(parameter):
        return True
    plants = plants_affected(case, parameter)
    if limit.kind.startswith(("generate.", "pump.")):
        return any(limit.item == plant.name for plant in plants)
    if limit.kind.startswith(("volume_", "spill_", "release_")):
        return any(limit.item in (plant.upper, plant.lower) for plant in plants)
    return True


def _grown_limits(before: Result | None, after: Result) -> list[tuple[BindingLimit, float]]:
    """The limit that takes over is the one whose easing has gained most in worth."""
    earlier = {(old.kind, old.item): old.saving for old in before.binding_limits} if before else {}
    growths = [
        (limit, limit.saving - earlier.get((limit.kind, limit.item), 0.0))
        for limit in after.binding_limits
    ]
    return sorted(growths, key=lambda pair: -pair[1])


def _can_stop(case: Case, parameter: str, limit: BindingLimit) -> bool:
    """An end volume always binds, and a thermal unit's limits reach a plant only as prices."""
    if limit.kind.startswith("volume_end") or not concerns(case, parameter, limit):
        return False
    is_thermal = any(unit.name == limit.item for unit in case.thermal_units)
    if parameter == "emission_price":
        return is_thermal
    return parameter == "renewables" or not is_thermal or limit.kind.startswith("line")
