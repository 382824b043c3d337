"""The network over time: voltages, and how full the lines are."""

import numpy as np

from pshs.case.schema import Case
from pshs.case.varying import Varying
from pshs.physics.network import Array
from pshs.presenters.figures import base
from pshs.presenters.figures.base import Figure, Style, Trace, axis, figure, line
from pshs.presenters.figures.timeline import Timeline
from pshs.presenters.words import period_span
from pshs.results.laws import series
from pshs.results.schema import Result

_MOST_LINES = 10
_MOST_MARKS = 3000
_MARK = "#1f2631"  # Not quite `INK`, as it must stay dark on the heat map in the dark theme.
_AT_LIMIT_PU = 1e-4
_QUIET = "#98a2ae"
# Violet below 1 pu and amber above. The middle is nearly clear, so that it suits both themes.
_VOLTAGES = [[0, "rgba(106,81,196,1)"], [0.5, "rgba(160,160,170,0.15)"], [1, "rgba(230,150,20,1)"]]


def voltages(case: Case, result: Result) -> Figure | None:
    """Buses by periods. A triangle marks a voltage at its limit."""
    if not (case.is_ac and case.grid):
        return None
    time, names = Timeline(case), [base.text(name) for name in case.bus_names]
    sizes = np.array([result.buses[name].v_pu for name in case.bus_names])
    low, high = np.array([(bus.v_min_pu, bus.v_max_pu) for bus in case.grid.buses]).T[..., None]
    reach = max(float(np.ceil(100 * abs(sizes - 1).max() - 1e-3)) / 100, 0.01)
    heat: Trace = {
        "type": "heatmap",
        "name": "Voltage",
        "x": time.edges,
        "y": names,
        "z": sizes.round(4).tolist(),
        "colorscale": _VOLTAGES,
        "zmin": 1 - reach,
        "zmax": 1 + reach,
        "colorbar": {"thickness": 8, "outlinewidth": 0, "xpad": 2, "ypad": 0, "nticks": 4},
        "hovertemplate": "Bus %{y}: %{z:.3f} pu<br>%{x}<extra></extra>",
        "showlegend": False,
    }
    # A voltage that is held at one value is a set point, and no limit that was reached.
    is_free = high - low > _AT_LIMIT_PU
    marks = [
        _marks(title, symbol, time, names, is_free & (slack < _AT_LIMIT_PU))
        for title, symbol, slack in (
            ("At maximum", "triangle-up", high - sizes),
            ("At minimum", "triangle-down", sizes - low),
        )
    ]
    buses = axis("Bus", type="category", range=[len(names) - 0.5, -0.5], showgrid=False, ticks="")
    across = base.with_fewer_ticks(time.axis_of_middles()) | {"zeroline": False, "ticks": ""}
    across["visible"] = case.periods > 1
    traces = [heat, *(trace for trace in marks if trace["x"])]
    look: Style = {"hovermode": "closest", "margin": base.margins(46, 36 if case.calendar else 44)}
    return figure(traces, across, buses, showlegend=len(traces) > 1, **look)


def _marks(title: str, symbol: str, time: Timeline, names: list[str], at_limit: Array) -> Trace:
    cells = np.argwhere(at_limit)
    buses, periods = cells[:: len(cells) // _MOST_MARKS + 1].T
    size = 6 if len(names) <= 30 and time.case.periods <= 48 else 3.5
    return {
        "type": "scatter",
        "mode": "markers",
        "name": title,
        "x": [time.middles[t] for t in periods],
        "y": [names[bus] for bus in buses],
        "marker": {"symbol": symbol, "size": size, "color": _MARK},
        "hoverinfo": "skip",
    }


def bus_day(case: Case, result: Result, name: str) -> Figure:
    """One bus's voltage between its limits."""
    assert case.grid
    time, bus = Timeline(case), case.grid.buses[case.bus_names.index(name)]
    quiet: Style = {"hoverinfo": "skip", "legendgroup": "limits"}
    traces = [
        line("Limits", [0, time.edges[-1]], [limit] * 2, base.GREY, base.LIMIT, **quiet)
        for limit in (bus.v_min_pu, bus.v_max_pu)
    ]
    traces[1]["showlegend"] = False
    sizes = result.buses[name].v_pu or []
    traces.append(time.steps(f"Bus {name}", sizes, base.ORANGE, yhoverformat=".3f"))
    return figure(traces, base.with_fewer_ticks(time.axis()), axis("Voltage (pu)"))


def _rating(limit: Varying | None, case: Case) -> Array:
    """By period. Where there is none, no flow is a share of it."""
    rating = series(limit, case)
    return np.where(rating > 0, rating, np.inf)


def line_use(case: Case, result: Result) -> tuple[Array, Array]:
    """Lines by periods: the larger end's active flow in MW, and its share of the line's limit."""
    assert case.grid
    flows, shares = [], []
    for branch in case.grid.branches:
        flow, zeros = result.branches[branch.name], [0.0] * case.periods
        ends = np.array([flow.p_from_mw, flow.p_to_mw]) + 1j * np.array(
            [flow.q_from_mvar or zeros, flow.q_to_mvar or zeros]
        )
        flows.append(abs(ends.real).max(axis=0))
        by_mva = abs(ends).max(axis=0) / _rating(branch.s_max_mva, case)
        shares.append(np.maximum(flows[-1] / _rating(branch.p_max_mw, case), by_mva))
    return np.array(flows), np.array(shares)


def _link_use(case: Case, result: Result) -> tuple[Array, Array]:
    assert case.grid
    ends = (result.links[link.name] for link in case.grid.links)
    sent = np.array([np.maximum(end.p_from_mw, end.p_to_mw) for end in ends])
    return sent, sent / np.array([_rating(link.p_max_mw, case) for link in case.grid.links])


def loading(case: Case, result: Result) -> Figure | None:
    """The fullest lines and links, each against its rating in that period."""
    if not (case.grid and (case.grid.branches or case.grid.links)):
        return None
    uses = line_use(case, result), _link_use(case, result)
    flows, shares = (
        np.vstack([t.reshape(-1, case.periods) for t in pair]) for pair in zip(*uses, strict=True)
    )
    titles = [branch.name for branch in case.grid.branches]
    titles += [f"Link {link.name}" for link in case.grid.links]
    use, title = (
        (100 * shares, "Peak loading (% of limit)") if shares.any() else (flows, "Peak flow (MW)")
    )
    top = np.argsort(use.max(axis=1), kind="stable")[-_MOST_LINES:]
    peaks = use.max(axis=1)[top]
    colour = [base.RED if share > 0.999 else _QUIET for share in shares.max(axis=1)[top]]
    notes = [base.text(period_span(case, t + 1)) for t in use.argmax(axis=1)[top]]
    look: Style = {
        "orientation": "h",
        "hovertext": notes,
        "hovertemplate": "%{x:.1f}<br>%{hovertext}<extra></extra>",
    }
    trace = base.bars("Loading", base.values(peaks), list(range(len(top))), colour, **look)
    names = [titles[row] for row in top]
    span = {"range": [0, max(101, peaks.max())]} if shares.any() else {}
    return figure([trace], axis(title, **span), base.named_axis("", names), hovermode="closest")
