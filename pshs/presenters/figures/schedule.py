"""One schedule over time, a chart at a time. Each is None where the case has nothing to show."""

import numpy as np

from pshs.case.schema import Case
from pshs.presenters.figures import base, day
from pshs.presenters.figures.base import Figure, axis, figure, steps, time_axis
from pshs.presenters.figures.grid import line_use, loading, voltages
from pshs.presenters.figures.running import commitment, reserve
from pshs.presenters.figures.timeline import Timeline
from pshs.presenters.words import unit_name
from pshs.results.schema import Result

__all__ = [
    "commitment",
    "dispatch",
    "line_use",
    "loading",
    "prices",
    "reserve",
    "voltages",
    "volumes",
    "water_values",
]


def dispatch(case: Case, result: Result) -> Figure:
    panel = day.supply(Timeline(case, centred=False), result)
    return figure(panel.traces, time_axis(case), panel.axis, showlegend=len(panel.traces) > 1)


def volumes(case: Case, result: Result) -> Figure | None:
    panel = day.stored(Timeline(case, centred=False), result, case.reservoirs)
    return figure(panel.traces, time_axis(case), panel.axis) if panel else None


def prices(case: Case, result: Result, buses: list[str] | None = None) -> Figure | None:
    found = (result.in_money(result.buses[name].price_per_mwh) for name in buses or result.buses)
    table = np.array([price for price in found if price is not None])
    if not len(table):
        return None
    traces = [steps("Price", case, table[0], base.INK)]
    if len(table) > 1:
        between = {"fill": "tonexty", "fillcolor": base.FAINT}
        traces = [
            steps("Highest bus price", case, table.max(axis=0), base.ORANGE),
            steps("Lowest bus price", case, table.min(axis=0), base.GREEN, **between),
        ]
    return figure(traces, time_axis(case), axis(f"Price ({case.currency}/MWh)"))


def water_values(case: Case, result: Result) -> Figure | None:
    traces = [
        steps(name, case, np.round(worth, 6), base.reservoir_colour(position))
        for position, (name, reservoir) in enumerate(result.reservoirs.items())
        if (worth := result.in_money(reservoir.water_value)) is not None
    ]
    title = f"Water value ({case.currency}/{unit_name(case.volume_unit)})"
    return figure(traces, time_axis(case), axis(title, rangemode="tozero")) if traces else None
