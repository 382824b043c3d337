"""The pool: its price, its offers, the wind's bid and who gains."""

import numpy as np

from pshs.case.schema import Case, Pool
from pshs.presenters.figures import base
from pshs.presenters.figures.base import Figure, Style, axis, figure, steps, text, time_axis
from pshs.presenters.figures.layers import groups
from pshs.results.pool import offer
from pshs.results.schema import Result, Settlement

_MOST_BARS = 20


def _colours(case: Case) -> dict[tuple[str, str], str]:
    """Units and farms have their group's colour, as in the Studio."""
    by_group = {(g.table, name): g.colour for g in groups(case) for name in g.members}
    return base.colours(case) | by_group


def clearing_price(case: Case, settled: Settlement) -> Figure:
    if not any(settled.price_setter):
        return figure(
            [steps("Price", case, settled.price_per_mwh, base.INK, yhoverformat=",.2f")],
            time_axis(case),
            axis(f"{'Mean price' if case.grid else 'Price'} ({case.currency}/MWh)"),
        )
    setters = [text(name or "no unit") for name in settled.price_setter]
    look: Style = {
        "text": [*setters, setters[-1]],
        "hovertemplate": "%{y:.3f}, set by %{text}<extra></extra>",
    }
    trace = steps("Price", case, settled.price_per_mwh, base.INK, **look)
    return figure([trace], time_axis(case), axis(f"Price ({case.currency}/MWh)"))


def offer_stack(case: Case, result: Result, settled: Settlement, period: int) -> Figure:
    """The running units' offers by price. A unit's minimum counts with its first segment."""
    blocks, palette = [], _colours(case)
    for unit in case.thermal_units:
        schedule = result.thermal_units[unit.name]
        edges, prices = (each[:, period] for each in offer(case, unit, case.pool or Pool()))
        edges[0] = 0
        for low, high, price in (
            zip(edges, edges[1:], prices, strict=False) if schedule.on[period] else ()
        ):
            taken = float(np.clip(schedule.p_mw[period], low, high))
            blocks += [(price, 1.0, taken - low, unit.name), (price, 0.3, high - taken, unit.name)]
    blocks = sorted(
        (block for block in blocks if block[2] > 1e-6), key=lambda block: (block[0], -block[1])
    )
    if not blocks:
        return base.blank("No unit runs in this period.")
    prices, shades, widths, names = zip(*blocks, strict=True)
    ends, traces = np.cumsum(widths), []
    for name in dict.fromkeys(names):
        of_unit = np.array(names) == name
        look: Style = {
            "width": base.values(np.array(widths)[of_unit]),
            "hovertemplate": "%{width:.1f} MW at %{y:.3f}",
        }
        bar = base.bars(
            name,
            base.values((ends - np.array(widths) / 2)[of_unit]),
            base.values(np.array(prices)[of_unit]),
            palette["thermal_units", name],
            **look,
        )
        bar["marker"]["opacity"] = np.array(shades)[of_unit].tolist()
        traces.append(bar)
    traces.append(
        base.line(
            "Price",
            [0, float(ends[-1])],
            [settled.price_per_mwh[period]] * 2,
            base.INK,
            line={"dash": "dash"},
        )
    )
    sides = axis("Offered (MW); pale: not accepted"), axis(f"Offer ({case.currency}/MWh)")
    return figure(traces, *sides, barmode="overlay", hovermode="closest")


def wind_fan(case: Case, settled: Settlement) -> Figure | None:
    if not case.renewables:
        return None
    scenarios = range(len(case.probabilities))
    available = np.sum(
        [[farm.available_mw(n) for n in scenarios] for farm in case.renewables], axis=0
    )
    padded, traces = np.hstack([available, available[:, -1:]]), []
    for title, shares in (
        (("All scenarios", (0, 1)), ("Middle half", (0.25, 0.75))) if case.scenarios else ()
    ):
        low, high = np.quantile(
            padded, shares, axis=0, weights=case.probabilities, method="inverted_cdf"
        )
        traces += base.band(title, base.edges(case), low, high, "rgba(0,158,115,0.2)", "hv")
    traces.append(steps("Expected", case, np.array(case.probabilities) @ available, base.GREEN))
    traces.append(
        steps(
            "Bid",
            case,
            np.sum(list(settled.bids_mw.values()), axis=0),
            base.INK,
            line={"dash": "dot"},
        )
    )
    return figure(traces, time_axis(case), axis("Power (MW)", rangemode="tozero"))


def benefits(case: Case, settled: Settlement) -> Figure:
    """Of many participants, those that gain or lose most."""
    palette, accounts, title = _colours(case), settled.accounts, ""
    if len(accounts) > _MOST_BARS:
        title = f"The {_MOST_BARS} largest of {len(accounts)}"
        accounts = sorted(accounts, key=lambda account: -abs(account.benefit))[:_MOST_BARS]
        accounts.sort(key=lambda account: -account.benefit)
    colours = [palette[account.table, account.name] for account in accounts]
    look: Style = {"hovertemplate": "%{y:,.2f}<extra></extra>"}
    trace = base.bars(
        "Benefit", list(range(len(accounts))), [a.benefit for a in accounts], colours, **look
    )
    sides = (
        base.named_axis(title, [a.name for a in accounts]),
        axis(f"Benefit ({case.currency})", separatethousands=True),
    )
    return figure([trace], *sides, hovermode="closest")
