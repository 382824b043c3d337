"""What a system saves by having storage."""

from dataclasses import dataclass
from typing import NamedTuple

from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.results.schema import Result
from pshs.studies.variants import SettingValues, Variant

_NOISE = 1e-8  # of the objective: solvers' tolerances move it by this much


@dataclass(frozen=True)
class StorageSaving:
    """The fall in the objective, and its share of the objective without storage."""

    amount: float
    share: float | None


def baseline(settings: SettingValues, parameters: dict[str, float] | None = None) -> Variant:
    """The solve that a saving is measured against."""
    return Variant(
        without="storage", parameters=parameters or {}, settings=settings, totals_only=True
    )


def storage_saving(result: Result, without: Result | None) -> StorageSaving | None:
    """None unless both have a schedule. The water that was there at the start is no saving."""
    if result.net_objective is None or without is None or without.net_objective is None:
        return None
    before = without.net_objective
    amount = before - result.net_objective
    return StorageSaving(amount, amount / abs(before) if before else None)


class SavingRange(NamedTuple):
    """A saving, and the least and the most that the two solves' bounds allow, if they have any."""

    saving: float
    least: float | None
    most: float | None
    within_gaps: bool  # it is no larger than the two gaps together, or they are unknown


def saving_range(result: Result, without: Result) -> SavingRange | None:
    """What a case saves by an addition. None unless both are verified."""
    after, before = result.net_objective, without.net_objective
    if not (result.verified and without.verified) or after is None or before is None:
        return None
    saving = before - after
    if abs(saving) < _NOISE * abs(before):
        saving = 0.0
    if result.net_bound is None or without.net_bound is None:
        return SavingRange(saving, None, None, True)
    least, most = saving - (before - without.net_bound), saving + (after - result.net_bound)
    return SavingRange(saving, least, most, saving <= most - least)


def cost_saving_range(result: Result, without: Result) -> SavingRange | None:
    """The fall in cost. Below weight 1 the bounds are not on cost, so they give no range."""
    found = saving_range(result, without)
    if found is None or result.weight in (None, 1):
        return found
    before = without.net_cost or 0.0
    saving = before - (result.net_cost or 0.0)
    return SavingRange(
        saving if abs(saving) >= _NOISE * abs(before) else 0.0, None, None, found.within_gaps
    )


def refuse_no_saving(case: Case) -> None:
    """Refuse a case in which a new plant's saving would mean nothing."""
    if case.periods < 2:
        raise InputError(
            f"{case.name} has one period, so a plant has nothing to shift. Give it a daily load "
            "shape first: under New or import, or with pshs convert --day-shape."
        )
    if case.seeks_benefit:
        raise InputError(f"{case.name} is cleared for the producers' benefit: choose minimum cost.")
