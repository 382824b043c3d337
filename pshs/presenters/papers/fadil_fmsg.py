"""The figures of Fadıl, Urazel and Gök."""

from pshs.presenters.figures import base
from pshs.presenters.figures.base import Charts, Figure, axis, drawn_each, figure, line, markers
from pshs.presenters.papers.marks import printed_points
from pshs.results.schema import Result
from pshs.studies.papers.printed import fadil_fmsg as printed
from pshs.studies.variants import Solves


def charts(solves: Solves) -> Charts:
    result = solves.verified("fmsg plant")
    return drawn_each(
        {
            "Table 4: the search for the water price": lambda: _bisection(result),
            "Table 5: stored water": lambda: _stored_water(solves, result),
        }
    )


def _bisection(result: Result | None) -> Figure:
    table, name = printed.WATER_PRICES, "Printed (does not follow from its curves)"
    traces = [printed_points(name, list(table), list(table.values()))]
    if result:
        prices = [step.price for step in result.water_prices]
        water = [step.net_water for step in result.water_prices]
        traces.append(markers("Ours", prices, water, base.BLUE, size=9))
    sides = axis("Water price (R/acre-ft)"), axis("Net water used (acre-ft)")
    return figure(traces, *sides, hovermode="closest", showlegend=True)


def _stored_water(solves: Solves, result: Result | None) -> Figure:
    hours = base.edges(solves.case)
    traces = [line("Printed", hours, printed.VOLUMES, base.GREY, line=base.DOTTED)]
    if result:
        (upper,) = result.reservoirs.values()
        traces.append(line("Ours", hours, upper.volume, base.BLUE))
    sides = base.time_axis(solves.case), axis("Upper volume (acre-ft)")
    return figure(traces, *sides, showlegend=True)
