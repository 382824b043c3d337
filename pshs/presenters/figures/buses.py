"""The map's buses in one period: their colours, their labels, and the plants at them."""

import numpy as np

from pshs.case.schema import Case
from pshs.physics.network import Array
from pshs.presenters.figures import base
from pshs.presenters.figures.base import Style, Trace, text
from pshs.presenters.figures.places import bus_places, label_sides
from pshs.presenters.words import first_of
from pshs.results.schema import Result

FEW_BUSES = 30
_MOST_LABELS, _MOST_DEVICES_LABELLED, _MOST_DEVICES_NOTED, _LONGEST_LABEL = 250, 2, 12, 28
_AT_LIMIT_PU = 1e-4
_PLANT_STATES = {
    1: ("Plant generating", base.GENERATING),
    -1: ("Plant pumping", base.PUMPING),
    0: ("Plant idle", base.GREY),
}


Supply = dict[str, list[tuple[str, float]]]


def bus_traces(
    case: Case, result: Result, t: int, quantity: str, size: int, chosen: str
) -> list[Trace]:
    """The buses come last, and carry their names for a click. The `chosen` one is always named."""
    points, supply = bus_places(case), _supply(case, result, t)
    sizes = [size + 5 if name == chosen else size for name in case.bus_names]
    dots = _marks("Buses", points, base.GREY, size=sizes, opacity=1, line={"width": 0})
    colours, readings = _readings(case, result, t, quantity)
    dots["marker"] |= colours
    dots |= {"customdata": case.bus_names, "hoverinfo": "text", "showlegend": False}
    return [
        *_plants(case, result, points, t, size),
        *_at_voltage_limit(case, result, points, t, size),
        _labels(case, points, supply, size, chosen),
        dots | {"hovertext": _notes(case, t, readings, supply)},
    ]


def _supply(case: Case, result: Result, t: int) -> Supply:
    """By bus, its devices with their power: plants first, and then the largest."""
    found: Supply = {name: [] for name in case.bus_names}
    for tables in (("plants",), ("thermal_units", "renewables", "markets")):
        powers = [
            (device, getattr(result, table)[device.name].p_mw[t])
            for table in tables
            for device in getattr(case, table)
        ]
        for device, power in sorted(powers, key=lambda pair: -abs(pair[1])):
            found[device.bus].append((device.name, power))
    return found


def _device_text(name: str, power: float) -> str:
    short = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
    return f"{short} " + f"{power:z,.0f} MW".replace("-", "−")


def _marks(name: str, points: Array, colour: str, **marker: object) -> Trace:
    x, y = points.round(1).T.tolist()
    return base.markers(name, x, y, colour, **marker) | {"hoverinfo": "skip"}


def _plants(case: Case, result: Result, points: Array, t: int, size: int) -> list[Trace]:
    """A diamond behind each bus that has one."""
    power: dict[int, float] = {}
    for plant in case.plants:
        row = case.bus_names.index(case.bus_of(plant))
        power[row] = power.get(row, 0.0) + result.plants[plant.name].p_mw[t]
    traces = []
    for sign, (title, colour) in _PLANT_STATES.items():
        if rows := [row for row, mw in power.items() if np.sign(round(mw, 2)) == sign]:
            traces.append(_marks(title, points[rows], colour, symbol="diamond", size=size + 11))
    return traces


def _at_voltage_limit(case: Case, result: Result, points: Array, t: int, size: int) -> list[Trace]:
    assert case.grid
    rows = [
        row
        for row, bus in enumerate(case.grid.buses)
        if case.is_ac
        and (sizes := result.buses[bus.name].v_pu)
        and min(sizes[t] - bus.v_min_pu, bus.v_max_pu - sizes[t]) < _AT_LIMIT_PU
    ]
    ring: Style = {"symbol": "circle-open", "size": size + 7, "line": {"width": 2}}
    return [_marks("Voltage at its limit", points[rows], base.RED, **ring)] if rows else []


def _labels(case: Case, points: Array, supply: Supply, size: int, chosen: str) -> Trace:
    """As many as there is room for: the chosen bus, the plants, and then by their power."""
    names, plants = case.bus_names, {plant.name for plant in case.plants}
    has_plant = {case.bus_of(plant) for plant in case.plants}
    labels = []
    for name in names:
        devices = [each for each in supply[name] if len(names) <= FEW_BUSES or each[0] in plants]
        shown = (_device_text(*device) for device in devices[:_MOST_DEVICES_LABELLED])
        labels.append([name[:_LONGEST_LABEL], *shown])

    def importance(row: int) -> tuple[bool, bool, float]:
        name = names[row]
        return name == chosen, name in has_plant, sum(abs(mw) for _, mw in supply[name])

    order = sorted(range(len(names)), key=importance, reverse=True)[:_MOST_LABELS]
    sizes = np.array([size + (12 if name in has_plant else 2) for name in names])
    sides = label_sides(points, sizes / 2, labels, order)
    for row in order:
        if row not in sides and (len(names) <= FEW_BUSES or any(importance(row)[:2])):
            sides[row], labels[row] = "top center", labels[row][:1]  # The name alone, regardless.
    rows = list(sides)
    return _marks("Labels", points[rows], base.GREY, size=sizes[rows].tolist(), opacity=0) | {
        "mode": "markers+text",
        "text": [_label_text(*map(text, labels[row])) for row in rows],
        "textposition": list(sides.values()),
        "textfont": {"size": 11},
        "showlegend": False,
    }


def _label_text(bus: str, *devices: str) -> str:
    return "<br>".join([f"<b>{bus}</b>" if devices else bus, *devices])


def _readings(case: Case, result: Result, t: int, quantity: str) -> tuple[Style, list[str]]:
    """The buses' colours, on one scale for all periods, and their values in words."""
    by_price = quantity == "price" or not case.is_ac
    title, unit = ("Price", f"{case.currency}/MWh") if by_price else ("Voltage", "pu")
    states = (result.buses[name] for name in case.bus_names)
    series = [result.in_money(bus.price_per_mwh) if by_price else bus.v_pu for bus in states]
    if any(each is None for each in series):
        return {}, [f"has no {title.lower()}"] * len(series)
    table = np.array(series)
    key = {"title": {"text": text(f"{title} ({unit})"), "side": "right"}, "thickness": 12}
    colours = {
        "color": base.values(table[:, t]),
        "colorscale": base.SEQUENTIAL,
        "colorbar": key | {"outlinewidth": 0},
        "cmin": float(table.min()) - 1e-4,
        "cmax": float(table.max()) + 1e-4,
    }
    return colours, [f"{value:z,.{2 if by_price else 3}f} {text(unit)}" for value in table[:, t]]


def _notes(case: Case, t: int, readings: list[str], supply: Supply) -> list[str]:
    demand = dict.fromkeys(case.bus_names, 0.0)
    for load in case.loads:
        demand[case.bus_of(load)] += load.p_mw[t]
    notes = []
    for name, reading in zip(case.bus_names, readings, strict=True):
        loads = [("Load", demand[name])] if demand[name] else []
        lines = [text(_device_text(*device)) for device in loads + supply[name]]
        heading = f"<b>Bus {text(name)}</b> {reading}"
        notes.append("<br>".join([heading, *first_of(lines, _MOST_DEVICES_NOTED)]))
    return notes
