"""Figures of several solves: sweeps and comparisons."""

from collections.abc import Iterator, Sequence
from itertools import cycle, zip_longest

import numpy as np

from pshs.case.schema import Case
from pshs.physics.network import Array
from pshs.presenters.figures import base
from pshs.presenters.figures.base import (
    Figure,
    Trace,
    axis,
    figure,
    line,
    steps,
    text,
    time_axis,
)
from pshs.presenters.words import unit_name
from pshs.results.phrases import listing
from pshs.results.schema import Result
from pshs.studies.earnings import energy_price
from pshs.studies.parameters import reservoirs_by_relevance
from pshs.studies.variants import Solved

Named = Sequence[tuple[str, Solved]]


def sweep(
    titles: Sequence[str], axes: Sequence[Sequence[float]], title: str, values: Array
) -> Figure:
    """A curve over one parameter, or a heat map over two. Points not yet known are NaN."""
    if len(axes) == 1:
        return figure(
            [line(title, list(axes[0]), values, base.BLUE, mode="lines+markers")],
            axis(titles[0]),
            axis(title),
        )
    key = {"title": {"text": text(title), "side": "right"}, "thickness": 14, "outlinewidth": 0}
    trace: Figure = {
        "type": "heatmap",
        "name": "Sweep",
        "x": axes[0],
        "y": axes[1],
        "z": base.values(np.transpose(values)),
    }
    trace |= {
        "colorscale": base.SEQUENTIAL,
        "colorbar": key,
        "xgap": 2,
        "ygap": 2,
        "hoverongaps": False,
    }
    trace["texttemplate"] = "%{z:,.4~r}" if np.size(values) <= 100 else ""
    trace["hovertemplate"] = "%{x:,.4r}, %{y:,.4r}: %{z:,.5r}<extra></extra>"
    sides = [
        axis(name, showgrid=False, zeroline=False, tickvals=ticks, tickformat=",.3~r")
        for name, ticks in zip(titles, axes, strict=True)
    ]
    return figure([trace], sides[0], sides[1], hovermode="closest")


def storage_power(runs: Named) -> Figure | None:
    traces = []
    for name, case, result, colour in _coloured(runs):
        if result.plants:
            power = np.sum([plant.p_mw for plant in result.plants.values()], axis=0)
            traces.append(steps(name, case, power, colour))
    several = any(len(solved.case.plants) > 1 for _, solved in runs)
    return _over_time(
        runs, traces, "Power, sum of all plants (MW)" if several else "Plant power (MW)"
    )


def reservoirs_of(runs: Named) -> list[str]:
    """Those of any of the runs, the most relevant first."""
    ranked = zip_longest(*(reservoirs_by_relevance(solved.case) for _, solved in runs))
    return list(dict.fromkeys(name for names in ranked for name in names if name))


def stored_water(runs: Named, reservoir: str | None = None) -> Figure | None:
    """Of the reservoir with this name, or else of each run's most relevant one.

    Volumes in different units are shown as shares.
    """
    drawn = []
    for name, case, result, colour in _coloured(runs):
        own = [each for each in reservoirs_by_relevance(case) if each in result.reservoirs]
        if chosen := [each for each in own if reservoir in (None, each)]:
            drawn.append((name, case, result, colour, case.reservoir(chosen[0])))
    if not drawn:
        return None
    units = {case.volume_unit for _, case, *_ in drawn}
    names = list(dict.fromkeys(lake.name for *_, lake in drawn))
    traces = []
    for name, case, result, colour, lake in drawn:
        volume = np.array(result.reservoirs[lake.name].volume)
        if len(units) > 1:
            low, high = lake.lowest_volume, lake.highest_volume
            volume = 100 * (volume - low) / (high - low or 1)
        title = f"{name}: {lake.name}" if len(names) > 1 else name
        traces.append(line(title, base.edges(case), volume, colour))
    unit = unit_name(units.pop()) if len(units) == 1 else "% of its range"
    return _over_time(runs, traces, f"Volume of {listing(names)} ({unit})")


def mean_prices(runs: Named) -> Figure | None:
    currencies, traces = dict.fromkeys(solved.case.currency for _, solved in runs), []
    for name, case, result, colour in _coloured(runs):
        prices = (energy_price(case, result, bus) for bus in result.buses)
        if known := [price for price in prices if price is not None]:
            title = f"{name} ({case.currency})" if len(currencies) > 1 else name
            traces.append(steps(title, case, np.mean(known, axis=0), colour))
    what = "Mean bus price" if any(solved.case.grid for _, solved in runs) else "Price"
    return _over_time(runs, traces, f"{what} ({' or '.join(currencies)}/MWh)")


def _coloured(runs: Named) -> Iterator[tuple[str, Case, Result, str]]:
    for (name, solved), colour in zip(runs, cycle(base.PALETTE)):
        yield name, solved.case, solved.result, colour


def _over_time(runs: Named, traces: list[Trace], title: str) -> Figure | None:
    """The axis has dates only if they are those of every run."""
    if not traces:
        return None
    cases = [solved.case for _, solved in runs]
    longest = max(cases, key=lambda case: sum(case.period_hours))
    edges = set(base.edges(longest))
    same_start = len({(case.start, case.timezone) for case in cases}) == 1
    if same_start and all(edges.issuperset(base.edges(c)) for c in cases if c.calendar):
        time = time_axis(longest)
    else:
        time = axis("Hours from each run's start", range=[0, max(edges)], showgrid=False)
    return figure(traces, time, axis(title, separatethousands=True), showlegend=True)
