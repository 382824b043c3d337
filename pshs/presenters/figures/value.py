"""A trading plant's year at a glance, its months, and one week in detail."""

from datetime import date, timedelta

import numpy as np

from pshs.case.calendar import start_text
from pshs.case.schema import Case
from pshs.methods.price_taker.day_ahead import clock_hours
from pshs.physics.network import Array
from pshs.presenters.figures import base
from pshs.presenters.figures.base import Figure, Style, Trace, axis, figure
from pshs.studies.value.accounts import Accounts
from pshs.studies.value.terms import PLANT
from pshs.studies.value.valuation import Valuation

FORESIGHT, DAY_AHEAD = "Perfect foresight", "Day by day"
COLOURS = {FORESIGHT: base.GREEN, DAY_AHEAD: base.ORANGE}
_AT_REST = "rgba(125,133,144,0.10)"
_FINEST_H = 0.25
_MOST_DAYS_AS_BARS = 62
_CLIPPED_PERCENT = 1  # of the prices at each end, so that a spike does not wash out the rest


def schedules(found: Valuation) -> dict[str, Accounts]:
    return {FORESIGHT: found} | ({DAY_AHEAD: found.day_ahead} if found.day_ahead else {})


def operation_map(found: Valuation) -> Figure:
    most = found.terms.power_mw
    scale = [[0, base.PUMPING], [0.5, _AT_REST], [1, base.GENERATING]]
    ticks = {"tickvals": [-0.9 * most, 0, 0.9 * most], "ticktext": ["Pump", "Idle", "Generate"]}
    look = {"colorscale": scale, "zmin": -most, "zmax": most}
    return _day_by_hour(found.case, "Power", found.result.plants[PLANT].p_mw, "MW", look, ticks)


def price_map(found: Valuation) -> Figure:
    prices, unit = found.prices.values, f"{found.currency}/MWh"
    low, high = np.percentile(prices, [_CLIPPED_PERCENT, 100 - _CLIPPED_PERCENT]).tolist()
    look = {"colorscale": base.SEQUENTIAL} | ({"zmin": low, "zmax": high} if low < high else {})
    key = {"title": {"text": base.text(unit), "side": "right"}}
    return _day_by_hour(found.case, "Price", prices, unit, look, key)


def by_day_and_time(case: Case, series: base.Numbers) -> tuple[Array, float]:
    """A row for each time of day and a column for each day, and the hours that a row spans.

    A time that the clock skips is NaN, and one that it shows twice is the mean.
    """
    slots = round(24 / np.clip(min(case.period_hours), _FINEST_H, 1))
    first = np.array(case.day_of_period) * slots + (clock_hours(case) * slots / 24 + 1e-6) // 1
    widths = np.maximum(np.rint(np.multiply(case.period_hours, slots / 24)), 1).astype(int)
    within = np.arange(widths.sum()) - np.repeat(widths.cumsum() - widths, widths)
    cells = np.repeat(first, widths).astype(int) + within
    size = (cells.max() // slots + 1) * slots
    totals = np.bincount(cells, np.repeat(np.asarray(series, float), widths), size)
    counts = np.bincount(cells, minlength=size)
    means = np.where(counts, totals / np.maximum(counts, 1), np.nan)
    return means.reshape(-1, slots).T, 24 / slots


def _is_monthly(found: Valuation) -> bool:
    return bool(found.months) and len(found.days) > _MOST_DAYS_AS_BARS


def profit_title(found: Valuation) -> str:
    return f"Profit by {'month' if _is_monthly(found) else 'day'}"


def profit_by_month(found: Valuation) -> tuple[str, Figure]:
    """With its title, as a short horizon is shown by day."""
    monthly = _is_monthly(found)
    traces = []
    for name, accounts in schedules(found).items():
        profits = accounts.months if monthly else dict(accounts.days)
        traces.append(
            base.bars(name, list(profits), base.values([*profits.values()]), COLOURS[name])
        )
    across = _days_axis(found.case, len(found.days))
    if monthly:
        every = f"M{len(found.months) // 13 + 1}"
        across |= {"tickformat": "%b<br>%Y", "dtick": every, "hoverformat": "%B %Y"}
    up = axis(f"Profit ({found.currency})", tickformat="~s", hoverformat=",.0f")
    return profit_title(found), figure(traces, across, up, bargap=0.25)


def weeks(case: Case) -> dict[str, str]:
    """The title of each, by the number of its first day. Several dated ones begin on Mondays."""
    last, calendar = case.day_of_period[-1], case.calendar
    before = calendar.edges[0].weekday() if calendar and last >= 7 else 0
    titles = {}
    for monday in range(-before, last + 1, 7):
        first, end = max(monday, 0), min(monday + 6, last)
        titles[str(first)] = f"Days {first + 1}–{end + 1}"
        if calendar:
            one, other = (calendar.edges[0] + timedelta(days=day) for day in (first, end))
            since = f"{one.day} {one:%b} – " if end > first else ""
            titles[str(first)] = f"{since}{other.day} {other:%b %Y}"
    return titles


def week_of(case: Case, day: str | int) -> str:
    """The key in `weeks` of a day as the charts name it: by its date, or its number from 1."""
    if case.calendar:
        number = (date.fromisoformat(str(day)[:10]) - case.calendar.edges[0].date()).days
    else:
        number = int(str(day).removeprefix("day ")) - 1
    return max((key for key in weeks(case) if int(key) <= number), key=int, default="0")


def week(found: Valuation, key: str) -> Figure:
    """Price, power and store, on one time axis."""
    case, later = found.case, [int(each) for each in weeks(found.case) if int(each) > int(key)]
    first, last = np.searchsorted(case.day_of_period, [int(key), min(later, default=np.inf)])
    first = min(first, case.periods - 1)
    last = max(last, first + 1)
    start = start_text(case.calendar.edges[first]) if case.calendar else None
    part = case.model_copy(update={"period_hours": case.period_hours[first:last], "start": start})
    power = np.array(found.result.plants[PLANT].p_mw[first:last])
    filled: Style = {"yaxis": "y2", "fill": "tozeroy", "line": {"width": 0}}
    traces = [
        base.steps("Price", part, found.prices.values[first:last], base.INK, line={"width": 1.5}),
        base.steps("Generating", part, power.clip(0), base.GENERATING, **filled),
        base.steps("Pumping", part, power.clip(max=0), base.PUMPING, **filled),
    ]
    for trace in traces[1:]:
        trace["fillcolor"] = trace["line"]["color"]
    for name, accounts in schedules(found).items():
        (store,) = accounts.result.reservoirs.values()
        volumes, title = store.volume[first : last + 1], f"Stored, {name.lower()}"
        traces.append(base.line(title, base.edges(part), volumes, COLOURS[name], yaxis="y3"))
    full = case.reservoirs[0].highest_volume
    return figure(
        traces,
        base.time_axis(part) | {"anchor": "y3", "tickangle": "auto"},
        axis(f"{found.currency}/MWh", domain=[0.68, 1], hoverformat=",.2f"),
        yaxis2=axis("MW", domain=[0.34, 0.63], hoverformat=",.4~r", separatethousands=True),
        yaxis3=axis(
            "MWh",
            domain=[0, 0.29],
            range=[-0.04 * full, 1.04 * full],
            hoverformat=",.4~r",
            separatethousands=True,
        ),
        hoversubplots="axis",
    )


def _day_by_hour(
    case: Case, name: str, series: base.Numbers, unit: str, look: Style, key: Style
) -> Figure:
    cells, step_h = by_day_and_time(case, series)
    days = range(cells.shape[1])
    first = case.calendar.edges[0].date() if case.calendar else None
    minutes = [round(60 * step_h * slot) for slot in range(len(cells))]
    trace: Trace = {
        "type": "heatmap",
        "name": name,
        "x": [str(first + timedelta(days=day)) if first else day + 1 for day in days],
        "y": [f"{minute // 60:02}:{minute % 60:02}" for minute in minutes],
        "z": np.round(cells, max(4 - int(np.log10(np.nanmax(abs(cells)) or 1)), 0)).tolist(),
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 4} | key,
        "hoverongaps": False,
        "hovertemplate": f"%{{x}} %{{y}}: %{{z:,}} {base.text(unit)}<extra></extra>",
    }
    times = {"type": "category", "dtick": max(round(len(cells) / 4), 1), "tick0": 0}
    up = axis("", showgrid=False, autorange="reversed", **times)
    return figure([trace | look], _days_axis(case, len(days)), up, hovermode="closest")


def _days_axis(case: Case, days: int) -> Style:
    each_day = days <= 8
    if case.calendar is None:
        return axis("Day", showgrid=False, zeroline=False) | ({"dtick": 1} if each_day else {})
    ticks = {"dtick": 86_400_000, "tickformat": "%a %-d<br>%b"} if each_day else {}
    return axis("", type="date", showgrid=False, hoverformat="%a %-d %b %Y", **ticks)
