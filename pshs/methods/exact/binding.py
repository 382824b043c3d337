"""The limits that bind, ranked by what a small step past each would save."""

import numpy as np

from pshs.case.limits import is_whole, limit_unit, limit_wording
from pshs.case.problems import after_number
from pshs.case.schema import Case
from pshs.methods.exact.model.core import EXACT, UPPER, Model
from pshs.methods.exact.model.limits import Limit
from pshs.methods.exact.subproblem import Solution
from pshs.physics.network import Array
from pshs.results.phrases import amount, when
from pshs.results.schema import BindingLimit

_STEP_SHARE = 0.01
_NEGLIGIBLE = 1e-5


def size_of(model: Model, limit: Limit) -> float:
    """What a change of this limit is measured against."""
    if limit.kind.startswith("volume"):
        reservoir = model.case.reservoir(limit.item)
        return reservoir.highest_volume - reservoir.lowest_volume or reservoir.highest_volume
    if is_whole(limit.kind):
        return max(float(np.max(limit.value)), 1.0)
    if limit.kind.startswith("v_"):
        return 0.1
    if limit.kind == "spill_max" and not np.any(limit.value):
        return model.case.reservoir(limit.item).highest_volume / float(model.hours.sum())
    return float(np.max(np.abs(limit.value))) or model.program.power_scale


def by_period(model: Model, values: Array) -> Array:
    """Sum values of a limit's rows into the case's periods; its rows cover the last ones."""
    totals = values.reshape(-1, values.shape[-1] if values.ndim else 1).sum(axis=0)
    return np.pad(totals, (model.case.periods - len(totals), 0))


def binding_limits(model: Model, solution: Solution) -> list[BindingLimit]:
    found = [
        binding
        for limit in model.limits
        if solution.duals[limit.rows].any() and (binding := _if_binding(model, limit, solution))
    ]
    return sorted(found, key=lambda binding: -binding.saving)


def _if_binding(model: Model, limit: Limit, solution: Solution) -> BindingLimit | None:
    """The limit with its saving, unless that is negligible in every period."""
    negligible = _NEGLIGIBLE * model.matrices.objective_scale
    shadow_prices = _shadow_prices(limit, solution)
    step = 1.0 if is_whole(limit.kind) else _STEP_SHARE * size_of(model, limit)
    if limit_wording(limit.kind).idle_at_zero:
        # An upper limit that is zero only at times is a rule, such as a ban on spill at night.
        is_set = np.any(limit.value) if limit.side == UPPER else limit.value
        shadow_prices = np.where(is_set, shadow_prices, 0.0)
    if abs(shadow_prices).sum() * step <= negligible:
        return None
    direction = np.sign(shadow_prices.sum()) if limit.side == EXACT else limit.side
    savings = by_period(model, shadow_prices * direction * step)
    periods = (np.flatnonzero(savings > negligible) + 1).tolist()
    if not periods:
        return None
    return described(
        model.case,
        limit.kind,
        limit.item,
        periods,
        direction * step,
        float(savings.sum()),
        limit.remark,
    )


def described(
    case: Case,
    kind: str,
    item: str,
    periods: list[int],
    change: float,
    saving: float,
    remark: str = "",
) -> BindingLimit:
    """A limit that binds in these periods, and what a change of it would save."""
    wording, unit, step = limit_wording(kind), limit_unit(kind, case), abs(change)
    time = "" if wording.spans_periods else f" {when(case, periods)}"
    size = amount(step) if is_whole(kind) else f"{amount(step)} {after_number(unit)}"
    money = saving / case.weight if case.weight else None
    if money is None:  # Only emission counts.
        saved = f"{amount(saving / case.emission_price_per_kg, 3)} kg of emission"
    else:
        saved = f"{amount(money, 3)} {case.currency}"
    sentence = (
        f"{wording.binds.format(item=item)}{remark}{time}. "
        f"{'Raising' if change > 0 else 'Lowering'} "
        f"that limit by {size} would save about {saved}."
    )
    return BindingLimit(
        kind=kind,
        item=item,
        periods=periods,
        step=step,
        unit=unit,
        saving=saving,
        money_saving=money,
        sentence=sentence,
    )


def _shadow_prices(limit: Limit, solution: Solution) -> Array:
    """By row, the objective's fall for each unit by which the field's value rises."""
    duals = solution.duals[limit.rows]
    prices = duals * limit.factor * limit.exponent * limit.value ** (limit.exponent - 1)
    return prices if limit.count is None else prices * solution.x[limit.count]
