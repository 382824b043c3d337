"""The figures of Yaşar."""

from pshs.presenters.figures import base
from pshs.presenters.figures.base import (
    Charts,
    Figure,
    Trace,
    axis,
    drawn_each,
    figure,
    line,
    markers,
)
from pshs.presenters.papers.marks import printed_points, totals
from pshs.studies.papers import yasar
from pshs.studies.papers.printed import yasar as printed
from pshs.studies.variants import Solves

_CONES = {"equation 8": ("Equation 8", base.ORANGE), "unscaled": ("β not scaled by γ", base.GREEN)}
_TREND_WEIGHTS = (0.3, 0.5, 0.7)


def charts(solves: Solves) -> Charts:
    return drawn_each(
        {
            "Figure 2: weighted sum and conic, at weights 0.1 to 0.9": lambda: _fronts(solves),
            "Table 5: cost against β": lambda: _trend(solves),
        }
    )


def _fronts(solves: Solves) -> Figure:
    sums = [result for weight, result in yasar.weighted_sums(solves).items() if 0 < weight < 1]
    printed_sums = [point for weight, point in printed.TABLE_4.items() if 0 < weight < 1]
    sum_costs, sum_emissions = zip(*printed_sums, strict=True)
    cone_costs, cone_emissions = zip(*printed.TABLE_5.values(), strict=True)
    cones = list(yasar.conic(solves, "equation 8").values())
    traces = [
        printed_points("Printed, weighted sum", sum_emissions, sum_costs),
        markers("Printed, conic", cone_emissions, cone_costs, base.GREY, size=4),
        markers("Weighted sum", *totals(sums), base.BLUE),
        markers("Conic", *totals(cones), base.ORANGE, symbol="circle-open", size=7),
    ]
    return figure(traces, axis("Emission (kg/h)"), axis("Cost (R/h)"), hovermode="closest")


def _trend(solves: Solves) -> Figure:
    traces, labels = [], []
    for weight in _TREND_WEIGHTS:
        theirs = {beta: cost for (w, beta), (cost, _) in printed.TABLE_5.items() if w == weight}
        drawn: list[Trace] = [printed_points("Printed", list(theirs), list(theirs.values()))]
        for cone, (name, colour) in _CONES.items():
            results = yasar.conic(solves, cone).items()
            ours = {beta: result.cost or 0.0 for (w, beta), result in results if w == weight}
            drawn.append(line(name, list(ours), list(ours.values()), colour))
        is_first = weight == _TREND_WEIGHTS[0]
        traces += [each | {"legendgroup": each["name"], "showlegend": is_first} for each in drawn]
        label = {"text": f"w = {weight}", "showarrow": False, "xanchor": "right"}
        labels.append(label | {"x": 0, "y": max(theirs.values())})
    return figure(traces, axis("β"), axis("Cost (R/h)"), hovermode="closest", annotations=labels)
