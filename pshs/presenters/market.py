"""A settled schedule's headline, charts and accounts, and the table of cases side by side."""

from dataclasses import replace

from pshs.case.schema import Case
from pshs.presenters import headline
from pshs.presenters.figures import market
from pshs.presenters.figures.base import Charts, drawn_each
from pshs.presenters.headline import Tile
from pshs.presenters.shown import Shown
from pshs.presenters.words import Table, money, sized_money
from pshs.results.phrases import forecast_value
from pshs.results.schema import Settlement
from pshs.studies.earnings import only_trades
from pshs.studies.market import OBJECTIVES, MarketOutcome, benefit_of, is_pooled
from pshs.studies.variants import Solved

_TOTALS = ("Consumers pay", "Cost", "Producers' benefit")
_PARTICIPANTS = {
    "thermal_units": "… thermal units",
    "plants": "… plants",
    "renewables": "… wind and solar",
    "markets": "… trade",
}
_ACCOUNT_COLUMNS = {
    "energy_mwh": "Net energy (MWh)",
    "revenue": "Net revenue",
    "reserve": "Of which reserve",
    "imbalance": "Imbalance charge",
    "cost": "Cost",
    "benefit": "Benefit",
}
_NOTICEABLE = 0.5  # money
_MOST_IN_ORDER = 20  # More participants are listed by their benefit.


def basis(solved: Solved) -> str:
    """At which prices the schedule is settled."""
    case = solved.case
    if is_pooled(case):
        return "The pool has one price per period, set by the highest accepted offer."
    if only_trades(case):
        return "This case trades at given prices, and does not change them."
    text = "This case has no pool rules, so each participant pays or earns the marginal price"
    if case.pool:
        text = "A pool needs thermal units, so each participant pays or earns the marginal price"
    text += " at its bus." if case.grid else "."
    if case.weight < 1 and case.emission_price_per_kg:
        text += " That price includes the emission price, which is not in the costs below."
    elif case.emission_cap_kg is not None:
        text += " That price includes the cost of keeping within the emission cap."
    return text


def tiles(solved: Solved, settled: Settlement) -> list[Tile]:
    """The cost, and all of a trading case's figures, are the Studio's own."""
    case, spread = solved.case, solved.result.uncertainty
    studio = {tile.name: tile for tile in headline.tiles(Shown(solved))}
    wanted = ("cost", "sales", "purchases", "reserve") if only_trades(case) else ("cost",)
    found = [studio[name] for name in wanted if name in studio]
    if spread and found:
        deviation = f"expected; ± {money(spread.cost_deviation, 3)} over the scenarios"
        found[0] = replace(found[0], note=deviation)
    if spread and spread.perfect_forecast_value is not None:
        value = forecast_value(spread)
        found.append(Tile("forecast", "A perfect forecast saves", value, case.currency))
    return found if only_trades(case) else [*_both_sides(case, settled), *found]


def _both_sides(case: Case, settled: Settlement) -> list[Tile]:
    note = OBJECTIVES[case.pool.objective].lower() if case.pool and is_pooled(case) else ""
    kept = settled.consumers_pay - sum(account.revenue for account in settled.accounts)
    if abs(kept) >= _NOTICEABLE:  # Prices differ between buses by more than the losses cost.
        note = f"of which the network keeps {' '.join(sized_money(kept, case.currency))}"
    paid, gained = (
        sized_money(total, case.currency)
        for total in (settled.consumers_pay, settled.producer_benefit)
    )
    return [
        Tile("consumers", "Consumers pay", *paid, note),
        Tile("benefit", "Producers' benefit", *gained, "revenue minus cost"),
    ]


def charts(solved: Solved, settled: Settlement) -> Charts:
    case, several = solved.case, len(settled.accounts) > 1
    return drawn_each(
        {
            "Wind and its bid": lambda: market.wind_fan(case, settled) if settled.bids_mw else None,
            "Benefit by participant": lambda: market.benefits(case, settled) if several else None,
        }
    )


def accounts(solved: Solved, settled: Settlement) -> Table:
    """Without columns of zeros. A trading case's benefits add up to its profit."""
    columns = {
        key: title
        for key, title in _ACCOUNT_COLUMNS.items()
        if key not in ("reserve", "imbalance") or any(getattr(a, key) for a in settled.accounts)
    }
    listed = settled.accounts
    if len(listed) > _MOST_IN_ORDER:
        active = (a for a in listed if a.energy_mwh or a.revenue or a.cost)
        listed = sorted(active, key=lambda account: -account.benefit)
    rows = [[a.name, *(_figure(getattr(a, key)) for key in columns)] for a in listed]
    if idle := len(settled.accounts) - len(listed):
        rows.append([f"{idle} that stay idle", *["0"] * len(columns)])
    if only_trades(solved.case):
        rest = -(solved.result.net_cost or 0) - settled.producer_benefit
        if abs(rest) >= _NOTICEABLE:
            rows.append([_rest_title(solved.case), *[""] * (len(columns) - 1), _figure(rest)])
    return Table("Accounts", ["Participant", *columns.values()], rows)


def _rest_title(case: Case) -> str:
    has_valued_water = any(reservoir.end_value for reservoir in case.reservoirs)
    return "Stored water and other trade" if has_valued_water else "Other trade"


def _figure(value: float) -> str:
    return money(round(value, 2), 3)


def side_by_side(outcomes: list[MarketOutcome], working: bool = True) -> Table:
    """A kind of participant that gains nothing in any case has no row.

    `working` says whether the unfinished cases are still being solved.
    """
    titles = [*_TOTALS, *_PARTICIPANTS.values()]
    columns = [_column(outcome, working) for outcome in outcomes]
    empty = {"0", *(_lack(outcome, working) for outcome in outcomes)}
    rows = [
        [title, *cells]
        for title, *cells in zip(titles, *columns, strict=True)
        if title in _TOTALS or set(cells) - empty
    ]
    names = [
        f"{each.name} (out of time)" if each.out_of_time and each.settlement else each.name
        for each in outcomes
    ]
    return Table("Cases side by side", ["Figure", *names], rows)


def _lack(outcome: MarketOutcome, working: bool) -> str:
    """Why it has no settlement, if it has none."""
    if not outcome.finished:
        return "…" if working else "not solved"
    if outcome.out_of_time:
        return "out of time"
    return "no schedule" if outcome.cost is None else "no prices"


def _column(outcome: MarketOutcome, working: bool) -> list[str]:
    if (settled := outcome.settlement) is None:
        return [_lack(outcome, working)] * (len(_TOTALS) + len(_PARTICIPANTS))
    values = [settled.consumers_pay, outcome.cost or 0, settled.producer_benefit]
    values += [benefit_of(settled, table) for table in _PARTICIPANTS]
    return [money(round(value)) for value in values]
