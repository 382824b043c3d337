"""Naidoo, Coetzee and Potgieter (2019)."""

from collections.abc import Iterator, Sequence

import numpy as np

from pshs.studies.market import benefit_of, cleared_for
from pshs.studies.papers.paper import Paper, PrintedTable, Row
from pshs.studies.papers.printed import naidoo as printed
from pshs.studies.papers.seeds import median_run, runs, with_seed
from pshs.studies.variants import Solves, Variant

SEEDS = 3
# The paper's three cases, by our name for each: its title, and what it leaves out.
_CASES = {
    "all": ("Case 1, all", None),
    "no plant": ("Case 2, no plant", "storage"),
    "no wind": ("Case 3, no wind", "renewables"),
}
# The columns of Table 5: who gains, and what the paper calls them.
_PARTICIPANTS = {"thermal_units": "units", "plants": "plant", "renewables": "wind"}
_WIND = "The paper's wind scenarios are not printed, so ours are synthetic."


def _exact_name(name: str) -> str:
    return "exact" if name == "all" else f"exact {name}"


def _plan() -> dict[str, Variant]:
    for_benefit = cleared_for("producer_benefit")
    exact = {"settings": {"gap": 0.005}, "totals_only": True}
    cases = {
        name: for_benefit.model_copy(update={"without": without})
        for name, (_, without) in _CASES.items()
    }
    # Without the wind there are no scenarios, which makes that case the quickest.
    plan = {_exact_name(name): cases[name].model_copy(update=exact) for name in reversed(cases)}
    for seed in range(SEEDS):
        for name, variant in cases.items():
            plan |= with_seed(name, variant.model_copy(update={"method": "market-genetic"}), seed)
    return plan


def _tables(solves: Solves) -> list[PrintedTable]:
    rows = [row for name in _CASES for row in _benefits(solves, name)]
    note = "Ours are medians over the seeds, so the parts need not add up to the total."
    return [PrintedTable("Table 5: benefit in $", rows, 5, note=note)]


def _benefits(solves: Solves, name: str) -> Iterator[Row]:
    title, benefits = _CASES[name][0], printed.TABLE_5[name]
    settled = [result.settlement for result in runs(solves, name) if result.settlement]
    dearer, spread = _reasons(solves, name)
    reasons = {
        "thermal_units": Row("", None, None, if_higher=dearer),
        "plants": Row("", None, None, if_lower=spread),
        "renewables": Row("", None, None, _WIND),
    }
    for (table, who), benefit in zip(_PARTICIPANTS.items(), benefits, strict=True):
        if benefit:
            row = reasons[table]._replace(what=f"{title}: {who}", printed=benefit)
            yield row.over_seeds(benefit_of(settlement, table) for settlement in settled)
    total = Row(f"{title}: total", sum(benefits), None, "The sum of the participants' benefits.")
    yield total.over_seeds(settlement.producer_benefit for settlement in settled)
    best = solves.objective(_exact_name(name))
    why = "The maximum benefit on our synthetic data, to within its gap."
    yield Row(f"{title}: total, exact", sum(benefits), best and -best, why)


def _reasons(solves: Solves, name: str) -> tuple[str, str]:
    """Why the units gain more and the plant less, from the prices of our median run."""
    solved = median_run(solves, name)
    if not (solved and solved.result.settlement):
        return "", ""
    prices, dearer, spread = solved.result.settlement.price_per_mwh, "", ""
    if np.mean(prices) > np.mean(printed.PRICES):
        dearer = (
            f"Our search keeps an expensive unit running to raise the price, to a mean of "
            f"{np.mean(prices):.2f} $/MWh against {np.mean(printed.PRICES):.2f} in the paper's "
            "case 1. Our reserve, which is paid too, is synthetic."
        )
    for plant in solved.result.plants.values():
        spread = "Our plant stays idle."
        if min(plant.p_mw) < 0 < max(plant.p_mw):
            spread = (
                f"Our plant {_trade(plant.p_mw, prices)}, and a round trip loses 14% of the "
                f"energy. In the paper's case 1 the nights stay cheap, so its plant "
                f"{_trade(printed.PLANT_MW, printed.PRICES)}. The search seeks the producers' "
                "total, so the plant's own loss does not stop it."
            )
    return dearer, spread


def _trade(p_mw: Sequence[float], prices: Sequence[float]) -> str:
    buys, sells = (np.average(prices, weights=np.multiply(s, p_mw).clip(0)) for s in (-1, 1))
    return f"buys at {buys:.2f} and sells at {sells:.2f} $/MWh"


PAPER = Paper(
    "Naidoo, Coetzee and Potgieter (2019): genetic algorithm in a pool market",
    "Twelve solves, about a minute.",
    "pool-market",
    _plan,
    _tables,
    system=(
        "Ten thermal units, a 50 MW wind plant and a plant of four 40 MW units bid into a "
        "day-ahead pool, for a load of 400 to 1,200 MW. The paper seeks the producers' maximum "
        "total benefit: with all of them, without the plant, and without the wind. It does not "
        "print its wind, its reserve or its plant's costs, so ours are synthetic."
    ),
)
