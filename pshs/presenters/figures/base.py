"""The look that all figures share. They are plain dicts, which are ten times faster to build."""

import html
import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pshs.case.schema import Case
from pshs.presenters.figures import clock

Style = dict[str, Any]  # any of Plotly's objects, as its JSON
Figure = Style
Trace = Style
Charts = dict[str, Figure | None]  # by title; None where the case has nothing to show
Drawing = Callable[[], Figure | None]  # called through `drawn`, so that it fails alone
Numbers = ArrayLike | Sequence[float | None]  # None and NaN leave a gap

GRAPH_CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "showTips": False,
    "responsive": True,
    "modeBarButtons": [["toImage", "resetScale2d"]],
    "toImageButtonOptions": {"format": "png", "scale": 2, "filename": "pshs-chart"},
}

# Okabe and Ito's and Paul Tol's colour-blind-safe colours. Blues are kept for water.
# Each shows on white and on the dark theme.
BLUE, SKY, GREEN, ORANGE, RED, PINK = (
    "#2383d6",
    "#56B4E9",
    "#009E73",
    "#E69F00",
    "#D55E00",
    "#CC79A7",
)
GENERATING, PUMPING = BLUE, "#d6488f"  # in every chart, and for nothing else beside them
INK = "#1f2630"  # The style sheet turns lines of this colour light in the dark theme.
GREY, FAINT = "#7d8590", "rgba(125,133,144,0.16)"
PALETTE = (BLUE, ORANGE, GREEN, PINK, RED, SKY, "#999933", "#AA4499")
THERMAL = (
    ORANGE,
    RED,
    "#857b70",
    "#999933",
    "#DDCC77",
    "#9a84d6",
    "#a33b1c",
    "#f08a5d",
    "#b0a393",
    "#c27c0e",
)
_WATER = ("#1597a5", "#7f6fd8", "#8a9a2b", "#b5803a")
_FAMILIES = {
    "thermal_units": THERMAL,
    "plants": (BLUE, SKY, "#6f63d2"),
    "renewables": (GREEN, "#44AA99", "#117733"),
    "markets": ("#98a2ae", "#5f6b7a"),
}
DOTTED = {"color": GREY, "width": 1.5, "dash": "dot"}
LIMIT = {"width": 1, "dash": "dash"}
SEQUENTIAL = "Viridis"


def text(value: object) -> str:
    """Plotly reads tags and %{templates} in text, so a user's words are escaped."""
    return html.escape(str(value), quote=False).replace("%{", "%&#123;")


def colours(case: Case) -> dict[tuple[str, str], str]:
    """One colour for each device, by list and name, the same in every chart."""
    return {
        (table, device.name): family[position % len(family)]
        for table, family in _FAMILIES.items()
        for position, device in enumerate(getattr(case, table))
    }


def reservoir_colour(position: int) -> str:
    return _WATER[position % len(_WATER)]


def paler(colour: str, strength: float) -> str:
    """The colour mixed with white."""
    parts = (int(colour[n : n + 2], 16) for n in (1, 3, 5))
    return "#" + "".join(f"{round(255 - strength * (255 - part)):02x}" for part in parts)


def values(numbers: Numbers) -> list[float]:
    """Short enough to send, exact enough to read."""
    array = np.asarray(numbers, dtype=float)
    largest = np.nanmax(abs(array), initial=1e-9)
    return list(np.round(array, max(7 - int(np.log10(largest)), 0)).tolist())


def around(value: float, share: float) -> list[float]:
    """An axis's range with `value` in the middle."""
    reach = share * abs(value) or 1.0
    return [value - reach, value + reach]


def edges(case: Case) -> list[float]:
    return values(np.concatenate([[0], np.cumsum(case.period_hours)]))


def line(
    name: object, x: Numbers, y: Numbers, colour: str, line: Style | None = None, **more: object
) -> Trace:
    trace: Trace = {"type": "scatter", "mode": "lines", "name": text(name), "x": x, "y": values(y)}
    return trace | {"line": {"color": colour, "width": 2} | (line or {})} | more


def markers(name: object, x: Numbers, y: Numbers, colour: str, **marker: object) -> Trace:
    return line(name, x, y, colour, mode="markers", marker={"size": 8} | marker)


def steps(name: object, case: Case, series: Numbers, colour: str, **more: Any) -> Trace:
    """A value that holds through each period."""
    held = np.asarray(series, dtype=float)
    style = {"shape": "hv"} | more.pop("line", {})
    return line(name, edges(case), np.append(held, held[-1]), colour, style, **more)


def band(
    name: str, x: Numbers, low: Numbers, high: Numbers, colour: str = FAINT, shape: str = "linear"
) -> list[Trace]:
    quiet: Style = {"line": {"width": 0, "shape": shape}, "hoverinfo": "skip", "legendgroup": name}
    return [
        line(name, x, low, colour, showlegend=False, **quiet),
        line(name, x, high, colour, fill="tonexty", fillcolor=colour, **quiet),
    ]


def bars(
    name: object, x: Numbers, y: Numbers, colour: str | Sequence[str], **more: object
) -> Trace:
    return {"type": "bar", "name": text(name), "x": x, "y": y, "marker": {"color": colour}} | more


def axis(title: str, **more: object) -> Style:
    look = {
        "automargin": True,
        "gridcolor": "#e7eaee",
        "zerolinecolor": "#aab2bd",
        "linecolor": "#aab2bd",
    }
    named = {"title": {"text": text(title), "standoff": 8}} if title else {}
    return named | {"exponentformat": "none"} | look | more


def named_axis(title: str, names: Sequence[str], most: int = 30, **more: object) -> Style:
    """Positions 0, 1, … labelled by name, thinned out when there are many."""
    every = len(names) // most + 1
    ticks = {
        "tickvals": list(range(0, len(names), every)),
        "ticktext": [text(n[:24]) for n in names[::every]],
    }
    return axis(title, showgrid=False, zeroline=False, **ticks, **more)


def time_axis(case: Case) -> Style:
    """In hours since the start, as `edges` are. With a calendar, it reads as local time."""
    horizon = sum(case.period_hours)
    if calendar := case.calendar:
        hovers = [(hours, calendar.label(edge)) for edge, hours in enumerate(edges(case))]
        return axis("", showgrid=False, zeroline=False, **clock.local_labels(calendar, hovers))
    ticks = {"dtick": 4} if 12 <= horizon <= 36 else {"dtick": 24} if 72 <= horizon <= 240 else {}
    return axis("Time (h)", range=[0, horizon], showgrid=False, **ticks)


def with_fewer_ticks(time: Style) -> Style:
    """A time axis for a narrow chart."""
    if "tickvals" in time:
        return time | {"tickvals": time["tickvals"][::2]}
    return time | {"dtick": 2 * time["dtick"]} if "dtick" in time else time


def margins(left: int, bottom: int) -> Style:
    """Room for the usual labels. With less, Plotly would find that out and draw it all again."""
    return {"l": left, "r": 20, "t": 6, "b": bottom}


def figure(traces: list[Trace], x: Style, y: Style, **layout: object) -> Figure:
    look = {
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": 8, "r": 10, "t": 8, "b": 8},
        "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": "#3d4652"},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 11},
        },
        "showlegend": 1 < sum(trace.get("showlegend", True) for trace in traces) <= 16,
        "hovermode": "x unified" if len(traces) <= 16 else "closest",
        "hoverlabel": {"namelength": 40},
        "separators": ".,",
    }
    return {"data": traces, "layout": look | layout}


def blank(message: str = "") -> Figure:
    note = {
        "text": text(message),
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
        "x": 0.5,
        "y": 0.5,
    }
    return figure([], {"visible": False}, {"visible": False}, annotations=[note] if message else [])


def drawn(drawing: Drawing) -> Figure | None:
    """A chart that fails says so in its own place, and takes nothing else down with it."""
    try:
        return drawing()
    except Exception:
        logging.getLogger("pshs.charts").exception("a chart could not be drawn")
        return blank("This chart could not be drawn.")


def drawn_each(drawings: Mapping[str, Drawing]) -> Charts:
    return {title: drawn(drawing) for title, drawing in drawings.items()}
