"""What the network importers share: the list of what was left behind, and the final clean-up."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pshs.case.parse import parse_case
from pshs.case.schema import Case, Curve
from pshs.physics.curves import evaluate
from pshs.results.phrases import listing

Raw = dict[str, Any]
UNLIMITED = 99_999.0
_MOST_NAMED = 6
_PIECES = 40


@dataclass(frozen=True)
class Imported:
    case: Case
    notes: list[str] = field(default_factory=list)


class Notes:
    """Gathers items under each remark, so that a thousand of them make one sentence."""

    def __init__(self) -> None:
        self._items: dict[str, list[str]] = defaultdict(list)

    def add(self, remark: str, *items: object) -> None:
        if items:
            self._items[remark] += map(str, items)

    def finite(self, value: float, item: str) -> float:
        if np.isinf(value):
            self.add(f"Infinite limits became ±{UNLIMITED:,.0f}", item)
        return float(np.clip(value, -UNLIMITED, UNLIMITED) if np.isinf(value) else value)

    def sentences(self) -> list[str]:
        found = []
        for remark, listed in self._items.items():
            items = list(dict.fromkeys(listed))
            more = [f"{len(items) - _MOST_NAMED} more"] * (len(items) > _MOST_NAMED)
            found.append(f"{remark}: {listing(items[:_MOST_NAMED] + more)}.")
        return found


def unique_name(wanted: str, taken: set[str]) -> str:
    """Parallel lines, and units on one bus, are told apart by a number."""
    name, copy = wanted, 1
    while name in taken:
        copy += 1
        name = f"{wanted} ({copy})"
    taken.add(name)
    return name


def cost_points(points: Any, unit: Raw) -> list[Raw]:
    """Corners of a piecewise cost, with the end pieces extended to the unit's limits."""
    corners = [list(map(float, point)) for point in points]
    if len(corners) > 1 and corners[0][0] < corners[1][0] and corners[-2][0] < corners[-1][0]:
        for end, inner, limit in (
            (0, 1, min(unit["p_min_mw"], corners[0][0])),
            (-1, -2, max(unit["p_max_mw"], corners[-1][0])),
        ):
            (p, cost), (other_p, other_cost) = corners[end], corners[inner]
            corners[end] = [limit, cost + (limit - p) * (cost - other_cost) / (p - other_p)]
    return [{"p_mw": p, "cost_per_h": cost} for p, cost in corners]


def polynomial_cost(rising: list[float], unit: Raw, notes: Notes) -> Raw:
    """The cost fields for coefficients of P⁰, P¹, …"""
    if not any(rising[3:]):
        return {"fuel": dict(zip(("constant", "linear", "quadratic"), rising, strict=False))}
    notes.add(f"Costs above second degree became {_PIECES} straight pieces", unit["name"])
    powers = np.linspace(unit["p_min_mw"], max(unit["p_max_mw"], unit["p_min_mw"] + 1), _PIECES + 1)
    with np.errstate(all="ignore"):
        return {
            "fuel_points": cost_points(
                zip(powers, np.polyval(rising[::-1], powers), strict=True), unit
            )
        }


def exported_cost(
    curve: Curve, points: Any, span: tuple[float, float]
) -> list[tuple[float, float]] | None:
    """Corners that stand for a cost which is no plain quadratic, or None if it is one."""
    if not (points or curve.exp_amplitude):
        return None
    corners = np.array([(point.p_mw, point.cost_per_h) for point in points] or [(0, 0)])
    bent = curve.quadratic or curve.exp_amplitude
    powers = np.unique(
        np.r_[
            np.linspace(span[0], max(span[1], span[0] + 1), _PIECES + 1 if bent else 2),
            np.clip(corners[:, 0], *span),
        ]
    )
    costs = evaluate(curve, powers) + np.interp(powers, corners[:, 0], corners[:, 1])
    return list(zip(powers.tolist(), costs.tolist(), strict=True))


def finish(data: Raw, origin: str, notes: Notes) -> Imported:
    """Keep the largest island that has a reference bus, and check the case."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    network = data["network"]
    buses, index = network["buses"], {bus["name"]: n for n, bus in enumerate(network["buses"])}
    links = [
        (index[b["from_bus"]], index[b["to_bus"]])
        for b in network["branches"]
        if {b["from_bus"], b["to_bus"]} <= index.keys()
    ]
    references = [n for n, bus in enumerate(buses) if bus["reference"]]
    if references and len(index) == len(buses):
        graph = sparse.coo_array(
            (np.ones(len(links)), np.array(links, int).reshape(-1, 2).T), (len(buses),) * 2
        )
        island = connected_components(graph, directed=False)[1]
        root = max(references, key=lambda n: (island == island[n]).sum())
        lost = {bus["name"] for bus, own in zip(buses, island, strict=True) if own != island[root]}
        for n in references:
            buses[n]["reference"] = n == root
            if n != root and buses[n]["name"] not in lost:
                notes.add(
                    "A case has one reference bus, so the angle is free at buses", buses[n]["name"]
                )
        for holder, table, key in (
            (network, "buses", "name"),
            (network, "branches", "from_bus"),
            (data, "loads", "bus"),
            (data, "thermal_units", "bus"),
        ):
            notes.add(
                f"Left out, as not connected to bus {buses[root]['name']} ({table})",
                *(i["name"] for i in holder[table] if i[key] in lost),
            )
            holder[table] = [item for item in holder[table] if item[key] not in lost]
    sentences = notes.sentences()
    source = " ".join([f"Imported from {origin}.", *sentences])[:5000]
    return Imported(parse_case({"source": source, "period_hours": [1]} | data), sentences)
