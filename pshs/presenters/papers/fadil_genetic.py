"""The figures of Fadil, Demir and Urazel."""

from collections.abc import Callable
from itertools import dropwhile, takewhile
from statistics import median

import numpy as np

from pshs.methods import RANDOM_METHODS
from pshs.methods.genetic.settings import GeneticSettings
from pshs.physics.network import Array
from pshs.presenters.figures import base, studies
from pshs.presenters.figures.base import Charts, Figure, axis, drawn_each, figure, line, markers
from pshs.presenters.figures.fronts import front_figure
from pshs.presenters.papers.marks import beside_printed, printed_points, totals
from pshs.studies.papers import fadil_genetic
from pshs.studies.papers.fadil_genetic import WEIGHTS, name_of
from pshs.studies.papers.printed import fadil_genetic as printed
from pshs.studies.papers.seeds import median_run, seed_name
from pshs.studies.variants import Solves

# The efficiencies' marks stand this far apart at each weight, so that their bars do not overlap.
_APART = 0.018


def charts(solves: Solves) -> Charts:
    case, name = solves.case, "Printed, 75%"
    found = {f"{e}%": median_run(solves, name_of("genetic", e)) for e in printed.TABLE_3}
    medians = [(title, solved) for title, solved in found.items() if solved]
    power = base.steps(name, case, printed.TABLE_4.p_mw["PS"], base.GREY, line=base.DOTTED)
    volumes = line(name, base.edges(case), printed.VOLUMES, base.GREY, line=base.DOTTED)
    return drawn_each(
        {
            "Figure 1: trade-off without the plant, all seeds": lambda: _trade_off_by_stage(solves),
            "Figure 2: saving by the genetic algorithm, over seeds": lambda: _savings(
                solves, "genetic"
            ),
            "Figure 3: plant power, in the median run": lambda: beside_printed(
                studies.storage_power(medians), power, case, "Plant power (MW); pumping below 0"
            ),
            "Figure 4: stored water, in the median run": lambda: beside_printed(
                studies.stored_water(medians), volumes, case, "Upper volume (acre-ft)"
            ),
            "Figure 5: saving by F-MSG": lambda: _savings(solves, "fmsg"),
            "Figure 6: convergence of the reactive stage": lambda: _reactive_fitness(solves),
        }
    )


def _trade_off_by_stage(solves: Solves) -> Figure:
    genetic, fmsg, exact = (
        fadil_genetic.results_without_plant(solves, name) for name in ("genetic", "fmsg", "exact")
    )
    fuel, emission_cost = zip(*printed.NO_PLANT.values(), strict=True)
    traces = [
        line("Exact", *totals(exact), base.INK, line={"width": 1.5}),
        markers("Active stage", *totals([r.stages[0] for r in genetic]), base.ORANGE, size=6),
        markers("Reactive stage", *totals(genetic), base.BLUE, size=6),
        markers("F-MSG", *totals(fmsg), base.GREEN, size=6),
        printed_points("Printed", [cost / 1000 for cost in emission_cost], fuel),
    ]
    return front_figure("R", traces)


def _savings(solves: Solves, method: str) -> Figure:
    """A random method's marks are medians, and their bars the range over the seeds."""
    traces, is_random = [], method in RANDOM_METHODS
    for n, (efficiency, colour) in enumerate(zip(printed.TABLE_3, base.PALETTE, strict=False)):
        exact = _percent(fadil_genetic.savings(solves, "exact", efficiency), median)
        traces.append(line(f"{efficiency}%, exact", WEIGHTS, exact, colour))
        by_seed = fadil_genetic.savings(solves, method, efficiency)
        middle, low, high = (_percent(by_seed, pick) for pick in (median, min, max))
        weights = base.values(np.add(WEIGHTS, is_random * (n - 1) * _APART))
        traces.append(markers(f"{efficiency}%", weights, middle, colour, size=7))
        if is_random:
            reach = {"array": base.values(high - middle), "arrayminus": base.values(middle - low)}
            traces[-1]["error_y"] = reach | {"color": colour, "thickness": 1, "width": 2}
    if method == "genetic":
        traces.append(printed_points("Printed, 75%", [0.5], [100 * fadil_genetic.printed_saving()]))
    sides = axis("Weight on cost", range=[-0.05, 1.05]), axis("Saving (% of the objective)")
    return figure(traces, *sides, hovermode="closest")


def _percent(by_weight: list[list[float]], pick: Callable[[list[float]], float]) -> Array:
    return 100 * np.array([pick(seeds) if seeds else np.nan for seeds in by_weight])


def _reactive_fitness(solves: Solves) -> Figure | None:
    curves = []
    for seed, colour in enumerate(base.PALETTE):
        trace = solves.trace(seed_name(name_of("genetic", None), seed))
        after_active = dropwhile(lambda point: point.stage != "reactive", trace)
        if stage := list(takewhile(lambda point: point.stage == "reactive", after_active)):
            # A long trace is stored thinned, evenly.
            along = base.values(np.linspace(1, GeneticSettings().generations, len(stage)).round())
            curves.append(line(f"Seed {seed}", along, [p.objective for p in stage], colour))
    sides = axis("Generation"), axis("Lowest fitness, with penalties (R)", type="log")
    return figure(curves, *sides) if curves else None
