"""Net present value against a plant's size."""

from collections.abc import Mapping, Sequence

import numpy as np

from pshs.presenters.figures import base
from pshs.presenters.figures.base import Figure, Trace, axis, figure
from pshs.presenters.figures.value import COLOURS
from pshs.presenters.words import short_money
from pshs.studies.investment import Appraisal, best_of
from pshs.studies.size import SizePoint, Sizing

MAP_FIGURES = {"npv": "Net present value", "saving": "Annual saving"}
_LOSS_TO_GAIN = [[0, "#e8a070"], [0.5, "#f4f4f0"], [1, "#4fbf9f"]]


def hours_curve(curves: Mapping[str, Sequence[Appraisal]], own_h: float, currency: str) -> Figure:
    """Each curve's best is starred, and the plant's own hours have a dotted line."""
    traces: list[Trace] = []
    for name, curve in curves.items():
        best, colour = best_of(curve), COLOURS[name]
        hours, values = [each.storage_hours for each in curve], [each.npv for each in curve]
        line = base.line(name, hours, values, colour, mode="lines+markers", marker={"size": 5})
        star = base.markers(
            f"Best, {name.lower()}",
            [best.storage_hours],
            [best.npv],
            colour,
            symbol="star",
            size=16,
        )
        label = {"mode": "markers+text", "text": [f"best: {best.storage_hours:g} h"]}
        quiet = {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False}
        side = "bottom center" if traces else "top center"
        traces += [line, star | label | quiet | {"textposition": side}]
    own = {"type": "line", "x0": own_h, "x1": own_h, "yref": "paper", "y0": 0, "y1": 1}
    named = {"label": {"text": "yours", "textposition": "start", "textangle": 0, "xanchor": "left"}}
    return figure(
        traces,
        axis("Hours of storage", rangemode="tozero", showgrid=False),
        axis(f"Net present value ({currency})", hoverformat=",.0f", exponentformat="B"),
        shapes=[own | named | {"line": base.DOTTED}],
    )


def size_map(sizing: Sizing, shown: str, years: float) -> Figure:
    """`shown` is one of `MAP_FIGURES`. The best size is framed, and "≈" marks a doubtful one."""
    powers = sorted({point.power_mw for point in sizing.points})
    hours = sorted({point.storage_hours for point in sizing.points})
    figures = [_figure_of(point, shown, years) for point in sizing.points]
    labels = [
        "" if value is None else ("≈ " if _is_doubtful(point) else "") + short_money(value)
        for point, value in zip(sizing.points, figures, strict=True)
    ]
    reach = max((abs(value) for value in figures if value), default=1.0)
    shape, title = (len(powers), len(hours)), f"{MAP_FIGURES[shown]} ({sizing.currency})"
    trace: Trace = {
        "type": "heatmap",
        "name": MAP_FIGURES[shown],
        "z": base.values(np.reshape(np.array(figures, float), shape).T),
        "text": np.reshape(labels, shape).T.tolist(),
        "texttemplate": "%{text}",
        "textfont": {"color": base.INK},
        "colorscale": _LOSS_TO_GAIN,
        "zmin": -reach,
        "zmax": reach,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hoverongaps": False,
        "hovertemplate": f"{base.text(title)}: %{{z:,.0f}}<extra></extra>",
    }
    frames = []
    if best := sizing.best:
        x, y = powers.index(best.power_mw), hours.index(best.storage_hours)
        box = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
        frames.append({"type": "rect", "line": {"color": base.BLUE, "width": 3}} | box)
    across = base.named_axis("Power (MW)", [f"{power:,g}" for power in powers])
    up = base.named_axis("Storage (h)", [f"{each:g}" for each in hours])
    return figure([trace], across, up, hovermode="closest", shapes=frames)


def _figure_of(point: SizePoint, shown: str, years: float) -> float | None:
    if shown == "npv":
        return point.appraisal.npv if point.appraisal else None
    return point.found.saving / years if point.found else None


def _is_doubtful(point: SizePoint) -> bool:
    return bool(point.found and point.found.within_gaps)
