"""Cost against emission, with storage and without it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pshs.case.edit import has_storage
from pshs.case.schema import Case
from pshs.presenters.figures import base
from pshs.presenters.figures.base import Figure, Style, Trace, axis, figure, line
from pshs.presenters.figures.fronts import Points, efficient
from pshs.presenters.words import mass_unit, money, pollutant, prefixed, quantity, sized_money
from pshs.results.schema import Result
from pshs.studies.front import best_compromise

_APART = 0.015  # Points closer than this share of the curve's spans are drawn as one.


@dataclass(frozen=True)
class _Units:
    case: Case
    kg: float
    mass: str
    money: float
    currency: str


def _units_for(case: Case, result: Result) -> _Units:
    kg, mass = mass_unit(result.emission_kg or 0)
    for least, size, prefix in ((1e6, 1e6, "M"), (1e5, 1e3, "k")):
        if abs(result.net_cost or 0) >= least:
            return _Units(case, kg, mass, size, prefixed(prefix, case.currency))
    return _Units(case, kg, mass, 1, case.currency)


def trade_off(case: Case, points: Points, current: Result, without: Points | None = None) -> Figure:
    """`points` can be clicked. `without` is the front of the case without storage."""
    units, traces = _units_for(case, current), []
    if bare := _distinct(without or {}):
        look: Style = {"legendrank": 2, "line": {"dash": "dot"}, "marker": {"size": 6}}
        traces.append(_curve("Without storage", bare, base.GREY, units, **look))
    if drawn := _distinct(points):
        name = "With storage" if has_storage(case) else "Trade-off curve"
        look = {"legendrank": 1, "marker": {"size": 8}, "customdata": list(drawn)}
        traces.append(_curve(name, drawn, base.GREEN, units, **look))
    x, y = (current.emission_kg or 0) / units.kg, (current.net_cost or 0) / units.money
    ring = {"symbol": "circle-open", "size": 15, "color": base.RED, "line": {"width": 2.5}}
    traces.append(line("Shown", [x], [y], base.RED, mode="markers", marker=ring, hoverinfo="skip"))
    across = axis(f"{pollutant(case)} ({units.mass})", separatethousands=True, nticks=6)
    upright = axis(f"Cost ({units.currency})", separatethousands=True, nticks=6)
    layout: Style = {"hovermode": "closest", "showlegend": True, "margin": base.margins(58, 44)}
    if len(traces) == 1:  # Around a lone point, Plotly would zoom in to its last digit.
        across["range"], upright["range"] = base.around(x, 0.1), base.around(y, 0.1)
    elif bare and drawn and _are_far_apart(traces[0]["x"], traces[1]["x"]):
        # On one axis each would be a smudge, so the axis is broken between them.
        is_right = traces[0]["x"][0] > traces[1]["x"][0]
        ours, theirs = ([0, 0.6], [0.7, 1]) if is_right else ([0.4, 1], [0, 0.3])
        traces[0]["xaxis"] = "x2"
        across |= {"domain": ours, "nticks": 4, "tickangle": 0}
        layout["xaxis2"] = across | axis("(broken axis)", domain=theirs, nticks=3)
        upright |= {"anchor": "free", "position": 0}
    return figure(traces, across, upright, **layout)


def _are_far_apart(first: list[float], second: list[float]) -> bool:
    """Whether the gap between two curves' emissions is wider than both of them."""
    gap = max(min(first) - max(second), min(second) - max(first))
    return len(second) > 1 and gap > 1.5 * (np.ptp(first) + np.ptp(second))


def _distinct(points: Points) -> Points:
    """Where a front has a gap, several searches end on the schedule at its edge."""
    results = efficient(points)
    totals = np.array([(r.net_cost, r.emission_kg) for r in results.values()], dtype=float)
    kept: Points = {}
    last = np.full(2, np.inf)
    for (position, result), total in zip(results.items(), totals, strict=True):
        if (abs(total - last) > _APART * np.ptp(totals, axis=0)).any():
            kept[position], last = result, total
    return kept


def _curve(name: str, points: Points, colour: str, units: _Units, **look: Any) -> Trace:
    results = list(points.values())
    best = best_compromise(results) if len(results) > 2 else None
    notes = [
        _note(result, cheaper, units, is_compromise=position == best)
        for position, (result, cheaper) in enumerate(
            zip(results, [*results[1:], None], strict=False)
        )
    ]
    x = base.values([(result.emission_kg or 0) / units.kg for result in results])
    y = [(result.net_cost or 0) / units.money for result in results]
    return line(name, x, y, colour, mode="lines+markers", hovertext=notes, hoverinfo="text", **look)


def _note(result: Result, cheaper: Result | None, units: _Units, *, is_compromise: bool) -> str:
    cost, kg, currency = result.net_cost or 0, result.emission_kg or 0, units.case.currency
    lines = [f"{' '.join(sized_money(cost, currency))}, {quantity(kg / units.kg, units.mass)}"]
    if cheaper is None:
        lines.append("The cheapest")
    elif (avoided_kg := (cheaper.emission_kg or 0) - kg) > 0:
        per_kg = (cost - (cheaper.net_cost or 0)) / avoided_kg
        lines += [
            f"{money(1000 * per_kg, 3)} {currency} per tonne avoided,",
            "compared with the next cheaper point",
        ]
    if is_compromise:
        lines.append("The best compromise")
    return "<br>".join(map(base.text, lines))
