"""Fadil, Demir and Urazel (2013)."""

from collections.abc import Iterator
from itertools import pairwise, product
from statistics import median

import numpy as np

from pshs.results.schema import Result
from pshs.studies.papers.by_period import PeriodTable, period_rows
from pshs.studies.papers.paper import Paper, PrintedTable, Row
from pshs.studies.papers.printed import fadil_genetic as printed
from pshs.studies.papers.seeds import median_run, runs, seed_name, with_seed
from pshs.studies.variants import Solves, Variant

WEIGHTS = [step / 10 for step in range(11)]
_TABLES_WEIGHT = 0.5
_TABLES_SEEDS, _CURVES_SEEDS = 5, 3
_PUMP_SLOPE = ("plants", 0, "pump", "flow", "linear")
_PLAIN = "plain"  # stands for `genetic` as published
_LUCK = "The search is random, and the network is fitted."
_DEPARTURES = "Our departures help the search, and the network is fitted."
_EARLY = "At Table 1's rates, the population loses its diversity before it reaches the optimum."
_FREE_WATER = (
    "The pump curve lifts 200 acre-ft/h at no cost, so low pumping powers are the most profitable; "
    "runs differ in how much of that they find."
)


def name_of(method: str, efficiency: int | None, weight: float = _TABLES_WEIGHT) -> str:
    """A solve's name. `efficiency` is the plant's in %, or None for no plant."""
    return f"{method} {efficiency or 'none'} {weight}"


def _solve(method: str, efficiency: int | None, weight: float, seed: int) -> dict[str, Variant]:
    variant = Variant(
        method="genetic" if method == _PLAIN else method,
        changes=((_PUMP_SLOPE, printed.TABLE_3[efficiency][0]),) if efficiency else (),
        without=None if efficiency else "storage",
        parameters={"weight": weight},
        settings={"as_published": True} if method == _PLAIN else {},
        totals_only=weight != _TABLES_WEIGHT or method != "genetic",
    )
    return with_seed(name_of(method, efficiency, weight), variant, seed)


def _plan() -> dict[str, Variant]:
    """Every table and figure gets its first solves early, and the further seeds come last."""
    tabled, plants, middle = (None, 75), (None, *printed.TABLE_3), [_TABLES_WEIGHT]
    plan: dict[str, Variant] = {}
    for methods, systems, weights, seeds in (
        (["exact"], tabled, middle, 1),
        (["genetic"], plants, middle, 1),
        (["exact"], plants, WEIGHTS, 1),
        (["genetic", _PLAIN], tabled, middle, _TABLES_SEEDS),
        (["genetic"], plants, middle, _TABLES_SEEDS),
        (["genetic", "fmsg"], plants, WEIGHTS, 1),
        (["genetic"], plants, WEIGHTS, _CURVES_SEEDS),
    ):
        for seed, weight, method, efficiency in product(range(seeds), weights, methods, systems):
            plan |= _solve(method, efficiency, weight, seed)
    return plan


def results_without_plant(solves: Solves, method: str) -> list[Result]:
    """Figure 1: the verified results over the weights and the seeds."""
    return [result for w in WEIGHTS for result in runs(solves, name_of(method, None, w))]


def savings(solves: Solves, method: str, efficiency: int) -> list[list[float]]:
    """Figures 2 and 5: by weight, the share of the objective that the plant saves in each seed."""

    def by_seed(weight: float) -> Iterator[float]:
        for seed in range(_TABLES_SEEDS):
            with_plant, without = (
                solves.objective(seed_name(name_of(method, plant, weight), seed))
                for plant in (efficiency, None)
            )
            if with_plant and without:
                yield 1 - with_plant / without

    return [list(by_seed(weight)) for weight in WEIGHTS]


def printed_saving() -> float:
    return 1 - sum(printed.WITH_PLANT["reactive"]) / sum(printed.NO_PLANT["reactive"])


def _tables(solves: Solves) -> list[PrintedTable]:
    totals = [*_totals(solves, None, "No plant"), *_totals(solves, 75, "With the plant")]
    return [
        PrintedTable(
            "Tables 2 and 4: fuel plus emission cost in R, at weight 0.5",
            totals,
            6,
            note="The paper prints one run. Ours is the median over the seeds.",
        ),
        PrintedTable("Table 3: the plant's energy", list(_energies(solves)), 7),
        PrintedTable(
            "Figures 2 and 5: weights at which a more efficient plant saves more",
            list(_orderings(solves)),
            note="The paper concludes that it does, and names no exception among its 11 weights.",
        ),
    ]


def _totals(solves: Solves, efficiency: int | None, title: str) -> Iterator[Row]:
    """The paper adds fuel and emission cost, which is twice the objective at weight 0.5."""
    table = printed.WITH_PLANT if efficiency else printed.NO_PLANT
    ours, plain = (runs(solves, name_of(form, efficiency)) for form in ("genetic", _PLAIN))
    for position, (stage, costs) in enumerate(table.items()):
        row = Row(f"{title}, {stage} stage", sum(costs), None, _LUCK, if_lower=_DEPARTURES)
        yield row.over_seeds(2 * result.stages[position].objective for result in ours)
    total = sum(table["reactive"])
    row = Row(f"{title}, as published", total, None, _LUCK, if_higher=_EARLY)
    yield row.over_seeds(result.objective and 2 * result.objective for result in plain)
    best = solves.objective(name_of("exact", efficiency))
    why = "The optimum, to within its gap. The paper's search does not reach it."
    yield Row(f"{title}, exact", total, best and 2 * best, if_lower=why)


def _energies(solves: Solves) -> Iterator[Row]:
    reasons = {
        "generated (MWh)": _FREE_WATER,
        "pumped (MWh)": _FREE_WATER,
        "end volume (acre-ft)": "Our repair step closes it.",
    }
    for efficiency, (_, *table) in printed.TABLE_3.items():
        days = [_plant_day(solves, run) for run in runs(solves, name_of("genetic", efficiency))]
        for n, (what, reason) in enumerate(reasons.items()):
            row = Row(f"{efficiency}%: {what}", table[n], None, reason)
            yield row.over_seeds(day[n] for day in days)


def _plant_day(solves: Solves, result: Result) -> tuple[float, float, float]:
    """Energy generated, energy pumped and the end volume."""
    energy = np.multiply(result.plants["PS"].p_mw, solves.case.period_hours)
    end_volume = result.reservoirs["Upper"].volume[-1]
    return float(energy.clip(0).sum()), float(-energy.clip(None, 0).sum()), end_volume


def _orderings(solves: Solves) -> Iterator[Row]:
    """A count waits for all the weights."""
    noise = "At the other weights, random variation is larger than the effect of the efficiency."
    for method, title, reason in (
        ("exact", "Exact", ""),
        ("genetic", "Genetic algorithm, by the median over seeds", noise),
        ("fmsg", "F-MSG", ""),
    ):
        by_efficiency = [savings(solves, method, efficiency) for efficiency in printed.TABLE_3]
        count = None
        if all(all(by_weight) for by_weight in by_efficiency):
            count = sum(
                all(less < more for less, more in pairwise(map(median, at_weight)))
                for at_weight in zip(*by_efficiency, strict=True)
            )
        yield Row(title, len(WEIGHTS), count, reason)


def _by_period(solves: Solves) -> list[PeriodTable]:
    note = (
        "After the reactive stage. Ours is the run of median cost over the seeds. Pumping is "
        "negative. The paper's losses are its outputs minus its load."
    )
    tables = []
    for title, points, efficiency in (
        ("Table 2 by period: without the plant", printed.TABLE_2, None),
        ("Table 4 by period: with the 75% plant", printed.TABLE_4, 75),
    ):
        solved = median_run(solves, name_of("genetic", efficiency))
        rows = period_rows(points, solved.result if solved else None)
        tables.append(PeriodTable(title, rows, note))
    return tables


PAPER = Paper(
    "Fadil, Demir and Urazel (2013): two-stage genetic algorithm",
    "The tables fill in first. The curves over the weight take about 200 solves, some minutes.",
    "twelve-bus",
    _plan,
    _tables,
    by_period=_by_period,
    system=(
        "Five thermal units and a 130 MW pumped-storage plant serve 200 to 700 MW on 12 buses, "
        "over six periods of 4 hours. Two of the units are expensive, and can run as condensers. "
        "Fuel is weighed against emission, with the plant at three efficiencies. The paper's "
        "line data are in a figure that we do not have, so our network is fitted to its "
        "operating points."
    ),
)
