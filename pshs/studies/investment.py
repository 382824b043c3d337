"""Whether a plant pays for itself: net present value, payback and internal rate of return."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pshs.case.fields import NonNegative, Record, Whole, field
from pshs.results.phrases import amount

_YEAR_H, _MEAN_YEAR_H = 8760, 8766
_KW_PER_MW = 1000


class Costs(Record):
    cost_per_kw: NonNegative = field(
        "Cost of power", "money/kW", "The cost of machines, waterways and grid connection."
    )
    cost_per_kwh: NonNegative = field("Cost of storage", "money/kWh", "The cost of the reservoirs.")
    upkeep_per_kw_year: NonNegative = field(
        "Fixed O&M", "money/kW-year", "The fixed cost of operation and maintenance.", 0.0
    )
    life_years: Whole = field("Lifetime", "years", "How long the plant operates.", 50, ge=1, le=200)
    discount_rate: NonNegative = field(
        "Discount rate", "", "Per year, for the net present value.", 0.06, lt=1
    )


@dataclass(frozen=True)
class Appraisal:
    """It is built at once, and earns the same at the end of each year of its life."""

    power_mw: float
    storage_hours: float
    income_per_year: float  # before upkeep
    investment: float
    npv: float
    payback_years: float | None  # not discounted; None if it earns no more than its upkeep
    irr: float | None  # None then too, and if it costs nothing


def appraise(costs: Costs, power_mw: float, storage_hours: float, income: float) -> Appraisal:
    """`income` is a year's profit or saving."""
    kw = power_mw * _KW_PER_MW
    investment = kw * (costs.cost_per_kw + costs.cost_per_kwh * storage_hours)
    net = income - kw * costs.upkeep_per_kw_year
    npv = net * _annuity_factor(costs.discount_rate, costs.life_years) - investment
    payback = investment / net if net > 0 else None
    irr = _rate_of_return(payback, costs.life_years) if payback else None
    return Appraisal(power_mw, storage_hours, income, investment, npv, payback, irr)


def best_of(appraisals: Sequence[Appraisal]) -> Appraisal:
    return max(appraisals, key=lambda each: each.npv)


def years_in(hours: float) -> float:
    """Calendar years count as whole ones, leap years too."""
    whole = round(hours / _MEAN_YEAR_H)
    return whole if whole and abs(hours - whole * _MEAN_YEAR_H) <= 24 else hours / _YEAR_H


def scaling_warning(hours: float) -> str | None:
    """What must be said of yearly figures, unless the horizon is of whole years."""
    years = years_in(hours)
    if years == round(years):
        return None
    span = f"{amount(hours / 24, 3)} days" if hours > 96 else f"{amount(hours)} h"
    return (
        f"Yearly figures are scaled from {span}: multiplied by 8,760 h / {amount(hours, 6)} h = "
        f"{amount(1 / years)}. That assumes that the whole year is like these hours, "
        "which is unlikely because of seasons and weekends."
    )


def cost_questions(costs: Costs) -> list[str]:
    """About figures that can be used, but look like a slip."""
    if costs.cost_per_kwh > costs.cost_per_kw > 0:
        return [
            f"Are the two costs swapped? A kWh of storage ({amount(costs.cost_per_kwh)}) usually "
            f"costs far less than a kW of power ({amount(costs.cost_per_kw)})."
        ]
    return []


def _annuity_factor(rate: float, years: int) -> float:
    """What 1 at the end of each year is worth now."""
    return -math.expm1(-years * math.log1p(rate)) / rate if rate else float(years)


def _rate_of_return(payback_years: float, years: int) -> float:
    """The rate at which the annuity factor equals the payback time."""
    from scipy.optimize import brentq

    # At these rates, the last year alone repays twice over, and an endless life only half.
    lowest, highest = (2 * payback_years) ** (-1 / years) - 1, 2 / payback_years
    lowest = max(lowest, -1 + 1e-12)
    if _annuity_factor(lowest, years) < payback_years:
        return -1.0
    return float(brentq(lambda rate: _annuity_factor(rate, years) - payback_years, lowest, highest))
