"""A schedule on one time axis: supply, price and stored water, each a panel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pshs.case.schema import Case, Reservoir
from pshs.case.varying import is_series
from pshs.physics.network import Array
from pshs.presenters.figures import base
from pshs.presenters.figures.base import GENERATING, PUMPING, Figure, Style, Trace, axis, line
from pshs.presenters.figures.layers import groups
from pshs.presenters.figures.timeline import Timeline
from pshs.presenters.story import RUNNING_MW, plant_power, story_price
from pshs.presenters.words import pollutant, unit_name
from pshs.results.laws import series
from pshs.results.phrases import amount
from pshs.results.schema import Result
from pshs.studies.earnings import only_trades, sole_market
from pshs.studies.variants import Solved

_MOST_NAMED_PLANTS, _MOST_BARS = 3, 20
_GAP = 0.06  # for a caption above each panel, as a share of the height
_UNSERVED, _BOUGHT, _SOLD = "#c92a2a", "#98a2ae", "#5f6b7a"

_CAPTION: Style = {
    "xref": "paper",
    "yref": "paper",
    "x": 0,
    "xanchor": "left",
    "yanchor": "bottom",
    "showarrow": False,
    "font": {"weight": 600},
}


@dataclass(frozen=True)
class Panel:
    traces: list[Trace]
    axis: Style
    height: float = 1.0


def day(
    case: Case, result: Result, previous: Solved | None = None, reservoir: str | None = None
) -> Figure:
    """One hover line runs through the panels. What a case lacks has none.

    With the name of a `reservoir`, the last panel shows that one alone.
    """
    if case.periods == 1 and not only_trades(case):
        return _one_period(case, result)
    time = Timeline(case)
    power, prices = supply(time, result), price(time, result)
    uppers = [r for r in case.reservoirs if any(plant.upper == r.name for plant in case.plants)]
    chosen = [r for r in case.reservoirs if r.name == reservoir]
    water = stored(time, result, chosen or uppers or case.reservoirs, previous)
    order = (prices, power, water) if only_trades(case) else (power, prices, water)
    return stacked(time, [panel for panel in order if panel])


def _one_period(case: Case, result: Result) -> Figure:
    """With no time to spread over, each unit gets a bar; among many, each group."""
    one_each = len(case.thermal_units) + len(case.renewables) <= _MOST_BARS
    found = [layer for layer in _layers(case, result, one_each) if abs(layer[1][0]) > RUNNING_MW]
    names, powers = [name for name, _, _ in found], [float(mw[0]) for _, mw, _ in found]
    look: Style = {"texttemplate": "%{y:,.1f}", "textposition": "outside", "cliponaxis": False}
    colours = [colour for _, _, colour in found]
    bars = base.bars("Power", list(range(len(found))), powers, colours, hoverinfo="skip", **look)
    title = f"Power (MW), for a load of {amount(demand(case)[0])} MW"
    return base.figure([bars], base.named_axis("", names), axis(title))


def stacked(time: Timeline, panels: Sequence[Panel]) -> Figure:
    traces: list[Trace] = []
    axes: Style = {}
    captions: list[Style] = []
    share = (1 - _GAP * len(panels)) / sum(panel.height for panel in panels)
    top, suffix = 1 - _GAP, ""
    for number, panel in enumerate(panels, 1):
        suffix, bottom = str(number) if number > 1 else "", max(top - share * panel.height, 0)
        domain = [round(bottom, 4), round(top, 4)]
        axes[f"yaxis{suffix}"] = panel.axis | {"domain": domain, "fixedrange": True, "title": None}
        captions.append(_CAPTION | {"text": panel.axis["title"]["text"], "y": domain[1]})
        traces += [trace | {"yaxis": f"y{suffix}"} for trace in panel.traces]
        top = bottom - _GAP
    spike = {"spikemode": "across", "spikethickness": 1, "spikedash": "solid"}
    across = time.axis() | spike | {"anchor": f"y{suffix}", "spikecolor": base.GREY}
    return base.figure(
        traces,
        across,
        axes.pop("yaxis"),
        hovermode="x unified",
        hoversubplots="axis",
        annotations=captions,
        margin=base.margins(46, 36 if time.case.calendar else 44),
        showlegend=sum(trace.get("showlegend", True) for trace in traces) > 1,
        uirevision=time.edges[-1],  # A zoom outlasts an edit.
        **axes,
    )


def demand(case: Case) -> Array:
    return np.zeros(case.periods) + np.sum([load.p_mw for load in case.loads], axis=0)


def supply(time: Timeline, result: Result) -> Panel:
    """What feeds the system is stacked above zero, and what draws on it below."""
    case, traces = time.case, []
    for name, power, colour in _layers(case, result):
        if abs(power).max() > RUNNING_MW:
            look: Style = {"fillcolor": colour, "line": {"width": 0}, "yhoverformat": ",.1f"}
            side = "+" if power.max() > RUNNING_MW else "-"
            traces.append(time.steps(name, power, colour, stackgroup=side, **look))
    if only_trades(case):
        reach = {} if traces else {"range": [-1, 1], "tickvals": [0]}
        traces = traces or [time.steps("Idle", np.zeros(case.periods), base.GREY)]
        return Panel(traces, axis("Power (MW)", separatethousands=True, **reach))
    traces.append(time.steps("Load", demand(case), base.INK, yhoverformat=",.1f"))
    return Panel(traces, axis("Power (MW)", separatethousands=True), 2.2)


def _layers(case: Case, result: Result, one_each: bool = False) -> Iterator[tuple[str, Array, str]]:
    found = groups(case)
    if one_each:
        found = [replace(g, name=name, members=(name,)) for g in found for name in g.members]
    for group in found:
        power = np.sum([getattr(result, group.table)[n].p_mw for n in group.members], axis=0)
        yield group.name, power.clip(0), group.colour
        yield f"{group.name}, consuming", power.clip(None, 0), group.colour
    # Trade alone would only mirror the rest.
    if case.markets and not only_trades(case):
        traded = np.array([market.p_mw for market in result.markets.values()])
        yield "Bought", traded.clip(0).sum(axis=0), _BOUGHT
        yield "Sold", traded.clip(None, 0).sum(axis=0), _SOLD
    yield from _plant_layers(case, result)
    if result.loads:
        yield "Unserved", np.sum([x.shortfall_mw for x in result.loads.values()], 0), _UNSERVED


def _plant_layers(case: Case, result: Result) -> Iterator[tuple[str, Array, str]]:
    powers = {name: np.array(plant.p_mw) for name, plant in result.plants.items()}
    if 1 < len(powers) <= _MOST_NAMED_PLANTS:
        for (name, power), strength in zip(powers.items(), (1, 0.68, 0.4), strict=False):
            yield f"{name} generating", power.clip(0), base.paler(GENERATING, strength)
            yield f"{name} pumping", power.clip(None, 0), base.paler(PUMPING, strength)
    elif powers:
        table = np.array(list(powers.values()))
        yield "Generating", table.clip(0).sum(axis=0), GENERATING
        yield "Pumping", table.clip(None, 0).sum(axis=0), PUMPING


def price(time: Timeline, result: Result) -> Panel | None:
    """The price, filled in where the plants pump or generate."""
    case = time.case
    prices = story_price(case, result)
    if prices is None:
        return None
    power = plant_power(case, result)
    traces = [
        _filled(f"Price when {word}", time.edges, prices, sign * power > RUNNING_MW, colour)
        for word, sign, colour in (("pumping", -1, PUMPING), ("generating", 1, GENERATING))
    ]
    look: Style = {"showlegend": False, "line": {"width": 1.5}, "yhoverformat": ",.4~r"}
    look |= {"fill": "tozeroy", "fillcolor": base.FAINT}
    traces.insert(0, time.steps("Price", prices, base.INK, **look))
    if (market := sole_market(case)) and market.sell_price_per_mwh:
        quiet: Style = {"line": base.DOTTED, "showlegend": False, "yhoverformat": ",.4~r"}
        offers = (("To buy", market.price_per_mwh), ("To sell", market.sell_price_per_mwh))
        traces[:0] = [time.steps(name, offer, base.GREY, **quiet) for name, offer in offers]
    title = f"Price ({case.currency}/MWh)"
    is_capped = case.emission_cap_kg is not None
    if (case.weight < 1 or is_capped) and result.emission_kg and not (case.pool or market):
        title += f", including the {pollutant(case, lower=True)} {'cap' if is_capped else 'price'}"
    upright = axis(title, rangemode="tozero", separatethousands=True, nticks=4)
    return Panel(traces, upright, 1.3 if only_trades(case) else 1.0)


def _filled(name: str, edges: Sequence[float], heights: Array, on: Array, colour: str) -> Trace:
    """One outline for each spell. It has a stroke, so that it shows at a price of zero too."""
    x: list[float | None] = []
    y: list[float | None] = []
    for begin, end in np.flatnonzero(np.diff(np.r_[0, on, 0])).reshape(-1, 2):
        x += [*np.repeat(edges[begin : end + 1], 2).tolist(), None]
        y += [0, *np.repeat(heights[begin:end], 2).tolist(), 0, None]
    look: Style = {"fill": "toself", "fillcolor": colour, "hoverinfo": "skip", "showlegend": False}
    return line(name, x, y, colour, {"width": 2.5}, **look)


def stored(
    time: Timeline, result: Result, reservoirs: Sequence[Reservoir], previous: Solved | None = None
) -> Panel | None:
    """Several reservoirs are shown as shares of their ranges, as their sizes can differ widely."""
    case, as_shares, traces = time.case, len(reservoirs) > 1, []
    for position, reservoir in enumerate(reservoirs):
        low, high = reservoir.lowest_volume, reservoir.highest_volume
        offset, scale = (low, 100 / (high - low or 1)) if as_shares else (0, 1)
        colour = base.reservoir_colour(position)
        for name, limit in (("Minimum", reservoir.volume_min), ("Maximum", reservoir.volume_max)):
            if is_series(limit) or not position:
                ends = (series(limit, case) - offset) * scale
                shade = colour if as_shares and is_series(limit) else base.GREY
                traces.append(_limit(f"{name} of {reservoir.name}", time.edges, ends, shade))
        if previous and (before := previous.result.reservoirs.get(reservoir.name)):
            look: Style = {"line": base.DOTTED, "showlegend": not position, "hoverinfo": "skip"}
            old = (np.array(before.volume) - offset) * scale
            traces.append(line("Before", base.edges(previous.case), old, base.GREY, **look))
        volume = (np.array(result.reservoirs[reservoir.name].volume) - offset) * scale
        traces += _volume(time, reservoir.name, volume, colour, named=as_shares)
    title = "Reservoirs (% full)"
    if len(reservoirs) == 1:
        which = f" {reservoirs[0].name}" if len(case.reservoirs) > 1 else ""
        title = f"Reservoir{which} ({unit_name(case.volume_unit)})"
    upright = axis(title, separatethousands=True, zeroline=False, showgrid=False, nticks=4)
    return Panel(traces, upright) if traces else None


def _limit(name: str, edges: Sequence[float], at_ends: Array, colour: str) -> Trace:
    """A limit holds at the end of each period."""
    x, y = (edges[1:], at_ends) if np.ptp(at_ends) else ([0, edges[-1]], at_ends[[0, 0]])
    return line(name, x, y, colour, base.LIMIT, showlegend=False, hoverinfo="skip")


def _volume(time: Timeline, name: str, volume: Array, colour: str, *, named: bool) -> list[Trace]:
    """A volume lies on an edge. A hover in the middle of a period gets both of its edges."""
    look: Style = {"line": {"width": 2.5}, "showlegend": named}
    drawn = line(name, time.edges, volume, colour, yhoverformat=",.4~r", **look)
    if not time.is_centred:
        return [drawn]
    both = np.c_[time.padded(volume[:-1]), time.padded(volume[1:])].round(6).tolist()
    template = "%{customdata[0]:,.4~r} → %{customdata[1]:,.4~r}"
    hover: Style = {"customdata": both, "hovertemplate": template, "showlegend": False}
    twin = time.steps(f"{name} level", (volume[:-1] + volume[1:]) / 2, colour, **hover)
    twin["line"]["width"] = 0
    return [drawn | {"hoverinfo": "skip"}, twin]
