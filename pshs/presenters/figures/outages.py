"""The N-1 report, by line and period."""

from pshs.case.schema import Case
from pshs.presenters.figures import base
from pshs.presenters.figures.base import Figure, axis, figure, text
from pshs.results.phrases import when
from pshs.results.schema import Outage

_OUTCOMES = {
    "secure": "rgba(125,133,144,0.22)",
    "voltage": base.SKY,
    "overload": base.ORANGE,
    "collapse": base.RED,
    "splits": base.GREY,
}
_MOST_PERIOD_LABELS = 11


def outage_map(case: Case, rows: list[Outage]) -> Figure:
    """Each outage's worst outcome over the scenarios. What was not checked is blank."""
    assert case.grid
    checked, outcomes = {row.line for row in rows}, list(_OUTCOMES)
    names = [branch.name for branch in case.grid.branches if branch.name in checked]
    columns = {name: n for n, name in enumerate(names)}
    level: list[list[int | None]] = [[None] * len(names) for _ in range(case.periods)]
    notes = [[""] * len(names) for _ in range(case.periods)]
    for row in rows:
        t, n = row.period - 1, columns[row.line]
        if outcomes.index(row.outcome) >= (level[t][n] or 0):
            level[t][n], notes[t][n] = outcomes.index(row.outcome), _note(case, row)
    scale = [
        [(n + edge) / len(outcomes), colour]
        for n, colour in enumerate(_OUTCOMES.values())
        for edge in (0, 1)
    ]
    key = {
        "tickvals": list(range(len(outcomes))),
        "ticktext": outcomes,
        "thickness": 12,
        "outlinewidth": 0,
    }
    trace = {"type": "heatmap", "z": level, "text": notes, "y0": 1, "hoverinfo": "text"}
    trace |= {"xgap": 2 if len(names) <= 60 else 1, "ygap": 2 if case.periods <= 12 else 0}
    trace |= {"colorscale": scale, "zmin": -0.5, "zmax": len(outcomes) - 0.5, "colorbar": key}
    across = base.named_axis("Line out of service", names)
    return figure([trace | {"hoverongaps": False}], across, _periods(case), hovermode="closest")


def _periods(case: Case) -> base.Style:
    ticks = range(1, case.periods + 1, case.periods // _MOST_PERIOD_LABELS + 1)
    calendar = case.calendar
    labels = [calendar.label(period - 1) if calendar else str(period) for period in ticks]
    look = {"autorange": "reversed", "showgrid": False, "tickvals": list(ticks), "ticktext": labels}
    return axis("" if calendar else "Period", **look)


def _note(case: Case, row: Outage) -> str:
    lines = [f"Without {text(row.line)} {when(case, [row.period])}: {row.outcome}"]
    if row.loading:
        lines.append(f"Line {text(row.worst_line)} at {row.loading:.0%}")
    if row.voltage_pu:
        lines.append(f"Bus {text(row.worst_bus)} at {row.voltage_pu:.3f} pu")
    return "<br>".join(lines)
