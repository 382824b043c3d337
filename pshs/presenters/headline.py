"""A result's headline figures and remarks, as text that a page or a report can lay out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

from pshs.case.edit import can_pump, has_storage, without_storage
from pshs.case.schema import Case
from pshs.presenters.shown import ReplayVerdict, Shown
from pshs.presenters.words import (
    ABSENT,
    NEGLIGIBLE,
    duration,
    first_of,
    horizon,
    mass,
    mass_unit,
    money,
    pollutant,
    quantity,
    sized_money,
)
from pshs.results.notices import Code, Notice, Severity
from pshs.results.phrases import amount
from pshs.results.schema import Result
from pshs.studies.earnings import earnings, only_trades
from pshs.studies.saving import storage_saving
from pshs.studies.variants import Solved

_MOST_VIOLATIONS = 5
_SAME_SHARE = 1e-6


@dataclass(frozen=True)
class Tile:
    name: str
    title: str
    value: str
    unit: str = ""
    note: str = ""
    tone: Literal["", "good", "warn", "bad"] = ""
    meaning: str = ""  # shown on hover


def tiles(shown: Shown) -> list[Tile]:
    case, result = shown.case, shown.result
    if not result.has_schedule:
        return []
    if not shown.is_verified:
        return [_verdict(shown)]
    found = [_cost(case, result, shown.before)]
    if result.emission_kg or case.emission_cap_kg is not None:
        found.append(_emission(case, result, shown.before))
    if case.plants and _only_plants_trade(case):
        found += _trades(case, result)
    elif has_storage(case):
        found.append(_saving(shown))
    # Above 100% it is a fault of the curves, which a caution explains.
    if (share := result.round_trip_efficiency) and share <= 1:
        found.append(_round_trip(share))
    return [*found, _verdict(shown)]


def remarks(result: Result, replay: ReplayVerdict | None = None) -> list[Notice]:
    """What must be said beside a result. Remedies are shown on their own."""
    notices = [notice for notice in result.notices if notice.code != Code.REMEDY]
    broken = [*map(str, result.violations), *(replay.violations if replay else ())]
    if broken:
        text = " ".join(first_of(broken, _MOST_VIOLATIONS))
        notices.insert(0, Notice(code=Code.OTHER, severity=Severity.ERROR, text=text))
    return notices


def _only_plants_trade(case: Case) -> bool:
    return only_trades(case) and not (case.thermal_units or case.renewables)


def _cost(case: Case, result: Result, before: Solved | None) -> Tile:
    cost = result.net_cost or 0.0
    is_profit = cost < (NEGLIGIBLE if only_trades(case) else -NEGLIGIBLE)
    sign, title = (-1, "Profit") if is_profit else (1, "Cost")
    parts = "sales minus purchases and operating costs" if is_profit else "fuel, starts and trade"
    meaning = f"{money(round(sign * cost, 2), 9)} {case.currency}: {parts}"
    if result.starting_water_value:
        meaning += ", including the change in the value of stored water"
    meaning += ", as expected over the scenarios." if case.scenarios else "."
    note = f"over {horizon(case)}"
    if before:
        old = sign * (before.result.net_cost or 0.0)
        note = _change(
            sign * cost, old, " ".join(sized_money(abs(sign * cost - old), case.currency))
        )
    return Tile("cost", title, *sized_money(sign * cost, case.currency), note, meaning=meaning)


def _emission(case: Case, result: Result, before: Solved | None) -> Tile:
    kg = round(result.emission_kg or 0.0, 4)  # Under a cap of 0, it is the solver's noise.
    size, unit = mass_unit(kg)
    note = f"over {horizon(case)}"
    if before:
        old = before.result.emission_kg or 0.0
        note = _change(kg, old, quantity(abs(kg - old) / size, unit, 3))
    meaning = f"{amount(kg, 6)} kg, from the thermal units' emission curves."
    if (cap := case.emission_cap_kg) is not None:
        note += f", capped at {mass(cap)}"
        meaning += f" The case has an emission cap of {amount(cap, 6)} kg."
    return Tile("emission", pollutant(case), amount(kg / size), unit, note, meaning=meaning)


def _change(now: float, before: float, size: str) -> str:
    if abs(now - before) <= _SAME_SHARE * abs(before) or max(abs(now), abs(before)) < NEGLIGIBLE:
        return "no change"
    sign = "+" if now > before else "−"
    share = f" ({sign}{abs(now - before) / before:.1%})" if before >= NEGLIGIBLE else ""
    return f"{sign}{size}{share}"


def _trades(case: Case, result: Result) -> Iterator[Tile]:
    earned = earnings(case, result)
    for name, title, total, price, energy, verb in (
        ("sales", "Sales", earned.sales, earned.selling_price, earned.generated_mwh, "generated"),
        (
            "purchases",
            "Pumping costs",
            earned.purchases,
            earned.buying_price,
            earned.pumped_mwh,
            "pumped",
        ),
    ):
        if total is not None and price is not None:
            note = f"at {money(price, 3)} {case.currency}/MWh"
            meaning = f"For the {amount(energy)} MWh {verb}, at each period's price."
            yield Tile(name, title, *sized_money(total, case.currency), note, meaning=meaning)
    if earned.reserve_income:
        figure = sized_money(earned.reserve_income, case.currency)
        yield Tile(
            "reserve", "Reserve income", *figure, meaning="Paid for keeping capacity available."
        )


def _saving(shown: Shown) -> Tile:
    case, result, without = shown.case, shown.result, shown.baseline
    meaning = "The cost of the same case without pumped storage, minus this cost."
    if without_storage(case).plants:
        meaning += " Turbines that use natural water still run in that case."
    tile = partial(Tile, "saving", "Storage saves")
    saving = storage_saving(result, without)
    if saving is None or without is None:
        value, note = ABSENT, "not calculated"
        if without:
            note = "ran out of time" if without.out_of_time else "no schedule without it"
        elif shown.working:
            value, note = "…", "calculating"
        return tile(value, note=note, meaning=meaning)
    saved = (without.net_cost or 0.0) - (result.net_cost or 0.0)
    total = abs(without.net_cost or 0.0)
    note = f"{saved / total:z.1%} of the cost".replace("-", "−") if total >= NEGLIGIBLE else ""
    if case.weight < 1 and result.emission_kg:
        size, unit = mass_unit(result.emission_kg)
        avoided = ((without.emission_kg or 0.0) - result.emission_kg) / size
        change = quantity(round(abs(avoided), 6), unit, 3)
        of = pollutant(case, lower=True)
        note = f"and {change} of {of}" if avoided >= 0 else f"but emits {change} more"
        meaning += (
            f" Both weigh cost against emission at {case.weight:g}; that objective falls by "
            f"{money(round(saving.amount, 2), 4)} {case.currency}."
        )
    doubt = sum((each.gap or 0) * abs(each.objective or 0) for each in (result, without))
    if NEGLIGIBLE < abs(saving.amount) < doubt:
        note = "less than the solver's gap"
    elif result.out_of_time or without.out_of_time:
        note = "approximate: ran out of time"
    if (count := sum(map(can_pump, case.plants))) > 1:
        together = "both plants" if count == 2 else f"all {count} plants"
        note = f"{note} ({together})" if note else together
    return tile(*sized_money(saved, case.currency), note, meaning=meaning)


def _round_trip(share: float) -> Tile:
    meaning = "The energy generated from the pumped water, divided by the energy used to pump it."
    return Tile(
        "round-trip",
        "Round-trip efficiency",
        f"{100 * share:.1f}",
        "%",
        "in this schedule",
        meaning=meaning,
    )


def _verdict(shown: Shown) -> Tile:
    result, tile = shown.result, partial(Tile, "verdict")
    if not shown.is_verified:
        meaning = "This schedule breaks a limit, so it is not drawn."
        return tile("Checks", "Not verified", note="it breaks a limit", tone="bad", meaning=meaning)
    meaning = "A verifier that shares no code with the solver confirmed every equation and limit"
    meaning += ", and pandapower agrees." if shown.replay else "."
    note = "all limits are met"
    if result.gap is not None:
        note = f"within {max(result.gap, 1e-4):.2%} of the best possible"
        meaning += " The best possible is a bound that the search has proved."
    if shown.improving:
        note += ", so far"
    elif result.seconds:
        meaning += f" Solved in {duration(result.seconds)}."
    return tile("Checks", "Verified", note=note, tone="good", meaning=meaning)
