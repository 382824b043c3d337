"""What is said of a plant's size and of what it is worth."""

from collections.abc import Sequence

from pshs.presenters.figures.base import Figure
from pshs.presenters.figures.size import hours_curve
from pshs.presenters.figures.value import DAY_AHEAD, FORESIGHT
from pshs.presenters.headline import Tile
from pshs.presenters.words import ABSENT, Table, money, short_money
from pshs.results.phrases import amount
from pshs.studies.investment import Appraisal, best_of
from pshs.studies.size import Sizing
from pshs.studies.value.valuation import Valuation


def curves(found: Valuation) -> dict[str, list[Appraisal]]:
    both = {FORESIGHT: found.appraisals(), DAY_AHEAD: found.appraisals(day_ahead=True)}
    return {name: curve for name, curve in both.items() if curve}


def curve_chart(found: Valuation) -> Figure:
    return hours_curve(curves(found), found.terms.storage_hours, found.currency)


def hours_table(found: Valuation) -> Table:
    """The plant as it was given, and with the best store."""
    rows, own = [], found.terms.storage_hours
    for name, curve in curves(found).items():
        yours, best = next(each for each in curve if each.storage_hours == own), best_of(curve)
        for which, each in (("yours", yours), ("best", best)):
            rows.append([f"{name}, {which}", *_cells(each)])
    return Table("Investment", ["Plant", *_header(found.currency)], rows)


def hours_answer(found: Valuation) -> str:
    """For a finished curve."""
    said = []
    for name, curve in curves(found).items():
        best, lead = best_of(curve), "With perfect foresight" if name == FORESIGHT else name
        worth = f"{short_money(best.npv)} {found.currency}"
        if best.npv < 0:
            said.append(
                f"{lead}, no size is profitable: {best.storage_hours:g} h has the "
                f"smallest loss, at {worth}."
            )
        else:
            said.append(f"{lead}, {best.storage_hours:g} h is best, and is worth {worth}.")
        if best is curve[-1]:
            said.append("That is the largest storage capacity tried, so more may be better.")
    return " ".join(said)


def map_answer(sizing: Sizing) -> str:
    """For a finished map."""
    best = sizing.best
    if not (best and best.appraisal and best.found):
        return ""
    plant = f"{amount(best.power_mw)} MW with {best.storage_hours:g} h"
    worth = f"{short_money(best.appraisal.npv)} {sizing.currency}"
    if sizing.out_of_time:
        said = [
            "Some solves ran out of time, so the best size is not known. "
            f"The highest value found is {worth}, for {plant}."
        ]
    elif best.appraisal.npv < 0:
        said = [f"No size tried is profitable. {plant} has the smallest loss, at {worth}."]
    else:
        said = [f"Of the sizes tried, {plant} is best, and is worth {worth}."]
        axes = {
            "power": (best.power_mw, sizing.grid.powers_mw),
            "storage": (best.storage_hours, sizing.grid.hours),
        }
        if edges := [name for name, (own, tried) in axes.items() if min(tried) < own == max(tried)]:
            said.append(f"That is the most {' and '.join(edges)} tried, so more may be better.")
    saving = best.found.saving
    said.append(
        f"It {'raises' if saving < 0 else 'lowers'} the cost by {money(round(abs(saving), 2), 4)} "
        f"{sizing.currency} in {amount(sizing.horizon_h)} h, compared with {sizing.compared_with}."
    )
    if best.found.within_gaps and best.found.saving:
        said.append("Its saving is smaller than the solver's gaps, so it is not certain.")
    elif best.found.least is not None and best.found.most is not None:
        ends = (money(round(end, 2), 4) for end in (best.found.least, best.found.most))
        said.append(f"Within the solver's gaps, that can be from {' to '.join(ends)}.")
    return " ".join(said)


def tiles(best: Appraisal, currency: str) -> list[Tile]:
    payback, irr = _payback(best), _irr(best)
    cost = f"for {short_money(best.investment)} {currency} invested"
    size = f"{amount(best.power_mw)} MW, {best.storage_hours:g} h"
    return [
        Tile("size", "Best size", size, note="of those tried"),
        Tile("income", "Annual saving", short_money(best.income_per_year), currency),
        Tile("npv", "Net present value", short_money(best.npv), currency, cost),
        Tile(
            "payback", "Payback", payback, "years" if best.payback_years else "", "not discounted"
        ),
        Tile("irr", "Internal rate of return", irr),
    ]


def map_table(sizing: Sizing) -> Table:
    """Best first."""
    header = ["Power (MW)", *_header(sizing.currency), "Larger than the solver's gaps"]
    ranked = [(point.appraisal, point.found) for point in sizing.points]
    rows = [
        [amount(each.power_mw), *_cells(each), "no" if found.within_gaps else "yes"]
        for each, found in sorted(ranked, key=lambda pair: -pair[0].npv if pair[0] else 0)
        if each and found
    ]
    return Table("Sizes", header, rows)


def _header(currency: str) -> Sequence[str]:
    in_money = (f"{name} ({currency})" for name in ("Investment", "Annual income", "NPV"))
    return ["Storage (h)", *in_money, "Payback (years)", "IRR"]


def _cells(each: Appraisal) -> list[str]:
    in_money = (money(round(value)) for value in (each.investment, each.income_per_year, each.npv))
    return [f"{each.storage_hours:g}", *in_money, _payback(each), _irr(each)]


def _payback(each: Appraisal) -> str:
    return "never" if each.payback_years is None else amount(each.payback_years, 3)


def _irr(each: Appraisal) -> str:
    return ABSENT if each.irr is None else f"{each.irr:z.1%}".replace("-", "−")
