"""Searches closing in on the exact bound."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from pshs.methods import METHODS
from pshs.presenters.figures import base
from pshs.presenters.figures.base import Figure, Style, Trace, axis, figure, line
from pshs.studies import variants
from pshs.studies.race import Entrant

# The view ends this far above the bound, as first guesses can be a hundred times too high.
_VIEW_SHARE = 0.2
_FEW_POINTS = 30


def convergence(
    runs: Sequence[tuple[Entrant, variants.Trace]], bound: float | None, currency: str
) -> Figure:
    curves = [curve for entrant, trace in runs for curve in _curves(entrant, trace)]
    if not curves:
        return base.blank("Starting…")
    for first_of_its_name in {curve["name"]: curve for curve in reversed(curves)}.values():
        first_of_its_name["showlegend"] = True
    floor = min(curve["y"][-1] for curve in curves) if bound is None else bound
    upright = axis(f"Objective ({currency})", separatethousands=True, **_view(curves, floor))
    if bound is not None:
        longest, dashed = max(curve["x"][-1] for curve in curves), {"dash": "dash", "width": 1.5}
        curves.append(line("Exact bound", [0, longest], [bound] * 2, base.INK, line=dashed))
    return figure(
        curves, axis("Time (s)", rangemode="tozero"), upright, hovermode="closest", showlegend=True
    )


def _view(curves: Sequence[Trace], floor: float) -> Style:
    """A range that holds the floor and every curve's end. If those are far apart, a log scale."""
    ends = [floor, *(curve["y"][-1] for curve in curves)]
    low, high = min(ends), max(ends)
    start = max(max(curve["y"]) for curve in curves)
    if high > 2 * low > 0:
        top = max(high, min(start, 10 * high))
        return {"type": "log", "range": np.log10([low / 1.2, top * 1.2]).tolist()}
    top = max(high, min(start, floor + _VIEW_SHARE * abs(floor)))
    height = max(top - low, 1e-3 * abs(floor), 1e-9)
    return {"range": [low - 0.08 * height, low + 1.1 * height]}


def _curves(entrant: Entrant, trace: variants.Trace) -> Iterator[Trace]:
    """Each stage of the genetic algorithm starts afresh, so it gets a curve of its own."""
    colour = base.PALETTE[list(METHODS).index(entrant.method) % len(base.PALETTE)]
    known = (point for point in trace if point.objective is not None)
    for _, stage in groupby(known, lambda point: point.stage == "reactive"):
        seconds, _, values, _ = zip(*stage, strict=True)
        yield line(
            entrant.title,
            base.values(seconds),
            np.minimum(values, 1e12),
            colour,
            line={"shape": "hv", "dash": "dot" if entrant.as_published else "solid"},
            mode="lines+markers" if len(values) < _FEW_POINTS else "lines",
            legendgroup=entrant.title,
            showlegend=False,
        )
