"""What the plants do and why, and why an edit changed nothing."""

from collections.abc import Collection, Iterable

import numpy as np

from pshs.case.limits import limit_wording
from pshs.case.schema import Case
from pshs.physics.network import Array
from pshs.physics.round_trip import full_power_efficiency
from pshs.presenters.words import clock_spans, mass, money, quantity, sized_money
from pshs.results.phrases import listing
from pshs.results.reserve import held_reserve
from pshs.results.schema import BindingLimit, Result
from pshs.studies.earnings import earnings, energy_price, sole_market
from pshs.studies.parameters import kind_of, parameters_in, plants_affected
from pshs.studies.plateau import concerns
from pshs.studies.variants import Solved

RUNNING_MW = 1e-3
_TRICKLE_SHARE = 0.02  # of the highest power: less does not show on the chart
_SAME_SHARE = 2e-5  # Totals closer than this have not changed.
_AT_CAP = 0.999
_STORE = ("volume_min", "volume_max")
_POWER = ("generate.p_max_mw", "pump.p_max_mw")
_TRADE = ("buy_max_mw", "sell_max_mw")
# By slider: the limits that can keep it from mattering.
_STOPPERS = {
    "plant": (*_TRADE, *_STORE, "line"),
    "reservoir": (*_TRADE, *_POWER, "line"),
    "renewables": (*_TRADE, *_STORE, "pump.p_max_mw", "p_min_mw", "line"),
}


def plant_power(case: Case, result: Result) -> Array:
    return np.zeros(case.periods) + np.sum([p.p_mw for p in result.plants.values()], axis=0)


def story_price(case: Case, result: Result) -> Array | None:
    """The mean over the plants' buses by their size; with no plant, over the loads'."""
    sizes: dict[str, float] = {}
    for plant in case.plants:
        bus = case.bus_of(plant)
        sizes[bus] = sizes.get(bus, 0) + plant.units * plant.generate.p_max_mw
    for load in () if case.plants else case.loads:
        bus = case.bus_of(load)
        sizes[bus] = sizes.get(bus, 0) + abs(sum(load.p_mw))
    sizes = {bus: size for bus, size in sizes.items() if size} or {case.bus_names[0]: 1}
    prices = [energy_price(case, result, bus) for bus in sizes]
    known = [price for price in prices if price is not None]
    if len(known) < len(sizes):
        return None
    # Rounded, or a price of zero would be drawn as the solver's noise.
    return np.asarray(np.average(known, axis=0, weights=[*sizes.values()]).round(6) + 0.0)


def story(case: Case, result: Result) -> str:
    if not case.plants:
        return _without_plants(case, result)
    earned, is_one = earnings(case, result), len(case.plants) == 1
    table = np.array([plant.p_mw for plant in result.plants.values()])
    deeds = [
        _deed(case, verb + ("s" if is_one else ""), power, energy, price)
        for verb, power, energy, price in (
            ("pump", -table.min(axis=0), earned.pumped_mwh, earned.buying_price),
            ("generate", table.max(axis=0), earned.generated_mwh, earned.selling_price),
        )
        if power.max() > RUNNING_MW
    ]
    subject = "The plant" if is_one else "The plants"
    reserve = _reserve(case, result, earned.reserve_income)
    if not deeds:
        why = f", {reserve}" if reserve else _why_idle(case, result)
        return f"{subject} {'stays' if is_one else 'stay'} idle{why}."
    done = ", and ".join(deeds) + (f", {reserve}" if reserve else "")
    return f"{subject} {done}{_why_no_more(case, result)}."


def _reserve(case: Case, result: Result, income: float) -> str:
    """Only reserve that is paid for: what a requirement assigns to a plant is often arbitrary."""
    held = []
    for sign, way in ((1, "upward"), (-1, "downward")):
        most = sum(held_reserve(case, plant, sign) for plant in result.plants.values())
        if np.any(case.reserve_price(sign)) and np.max(most) > RUNNING_MW:
            held.append(f"{quantity(float(np.max(most)), 'MW', 3)} {way}")
    if not held or income <= 0:
        return ""
    earning = " ".join(sized_money(round(income), case.currency))
    return f"earning {earning} for reserve of up to {listing(held)}"


def _deed(case: Case, verb: str, power: Array, energy_mwh: float, price: float | None) -> str:
    at = "" if price is None else f" at {_price(case, price)}"
    on = power > max(RUNNING_MW, _TRICKLE_SHARE * power.max())
    if (power[~on] > RUNNING_MW).any():
        at += " mostly"
    return f"{verb} {_energy(energy_mwh)}{at} {clock_spans(case, np.flatnonzero(on).tolist())}"


def _energy(mwh: float) -> str:
    return quantity(mwh / 1000, "GWh", 3) if mwh >= 1e4 else quantity(mwh, "MWh", 3)


def _price(case: Case, price: float) -> str:
    return f"{money(round(price, 6), 3)} {case.currency}/MWh"


def _why_no_more(case: Case, result: Result) -> str:
    if limit := _first_limit(result.binding_limits, (*_STORE, *_POWER, *_TRADE)):
        name = _limit_name(case, limit)
        return f". {name[0].upper()}{name[1:]} is the main limit"
    earned, share = earnings(case, result), result.round_trip_efficiency
    if share and share < 1 and earned.buying_price and earned.selling_price:
        return f". More would not be profitable at a round-trip efficiency of {share:.0%}"
    return ""


def _why_idle(case: Case, result: Result) -> str:
    shares = [share for plant in case.plants if (share := full_power_efficiency(case, plant))]
    prices = story_price(case, result)
    if not shares:
        return ": there is no water that is worth using"
    if prices is None:
        return ""
    low, high, best = float(prices.min()), float(prices.max()), max(shares)
    if market := sole_market(case):
        low, high = min(market.price_per_mwh), max(market.selling_prices)
    if high * best <= low:
        return (
            f": at a round-trip efficiency of {best:.0%}, power pumped at {_price(case, low)} "
            f"must sell above {_price(case, low / best)}, "
            f"and the price peaks at {_price(case, high)}"
        )
    spread = f"although prices range from {money(low, 3)} to {_price(case, high)}"
    if result.status != "optimal":
        return f" in this schedule, {spread}"
    return f", {spread}: within its limits, no cycle earns more than it costs"


def _without_plants(case: Case, result: Result) -> str:
    prices = story_price(case, result)
    if prices is None:
        return "This case has no storage."
    low, high = int(prices.argmin()), int(prices.argmax())
    if money(prices[low], 3) == money(prices[high], 3):
        return f"This case has no storage. One more MWh costs {_price(case, prices[low])}."
    return (
        f"This case has no storage: power costs from {_price(case, prices[low])} "
        f"{clock_spans(case, [low])} to {_price(case, prices[high])} {clock_spans(case, [high])}."
    )


def _first_limit(limits: Iterable[BindingLimit], kinds: Collection[str]) -> BindingLimit | None:
    """The one worth most among these kinds. "line" stands for any limit of a line or link."""
    for limit in limits:
        is_line = limit_wording(limit.kind).binds.startswith(("Line", "Link"))
        if ("line" if is_line else limit.kind) in kinds:
            return limit
    return None


def _limit_name(case: Case, limit: BindingLimit) -> str:
    if limit.kind in _TRADE:
        return f"the cap on {'purchases' if limit.kind == 'buy_max_mw' else 'sales'}"
    if limit.kind in _STORE:
        return f"the size of {'the reservoir' if len(case.reservoirs) == 1 else limit.item}"
    power = "pumping power" if limit.kind.startswith("pump") else "generating power"
    return f"its {power}" if len(case.plants) == 1 else f"the {power} of {limit.item}"


def _binds(case: Case, limit: BindingLimit) -> str:
    """Its wording, for the middle of a sentence."""
    wording = limit_wording(limit.kind).binds
    item = limit.item
    if limit.kind in _STORE:
        item = "the reservoir" if len(case.reservoirs) == 1 else f"reservoir {item}"
    elif limit.kind in _POWER and len(case.plants) == 1:
        item = "the plant"
    return (wording[0].lower() + wording[1:]).format(item=item)


def no_effect(now: Solved, before: Solved | None) -> tuple[str, str] | None:
    """The slider whose last move changed no total, and what stops it."""
    case, result = now.case, now.result
    if before is None or not (result.verified and before.result.verified):
        return None
    if result.out_of_time or before.result.out_of_time:
        return None
    sliders = parameters_in(case).items()
    moved = [key for key, each in sliders if _differ(each.read(case), each.read(before.case))]
    old = before.result
    totals = (result.net_cost, old.net_cost), (result.emission_kg, old.emission_kg)
    if len(moved) != 1 or any(_differ(*pair) for pair in totals):
        return None
    return moved[0], f"No effect{_why_no_effect(moved[0], case, result)}."


def _why_no_effect(key: str, case: Case, result: Result) -> str:
    slider = kind_of(key)
    if slider in ("weight", "emission_price"):
        return f": {', and '.join(_why_no_cleaner(slider, case, result))}"
    if slider == "renewables" and not _has_forecast(case):
        return ": the wind and solar forecast is 0 MW in every period"
    plants = plants_affected(case, key)
    is_idle = plants and all(
        max(map(abs, result.plants[p.name].p_mw)) <= RUNNING_MW for p in plants
    )
    if is_idle and slider in ("plant", "reservoir", "efficiency"):
        return ": the plant stays idle" if len(plants) == 1 else ": the plants stay idle"
    limits = (limit for limit in result.binding_limits if concerns(case, key, limit))
    if limit := _first_limit(limits, _STOPPERS.get(slider, ())):
        return f": {_binds(case, limit)}"
    unused = {
        "plant": "power",
        "reservoir": "storage capacity",
        "renewables": "wind and solar power",
    }.get(slider)
    return f": there is more {unused} than is worth using" if unused else ""


def _why_no_cleaner(slider: str, case: Case, result: Result) -> list[str]:
    reasons = []
    if (cap := case.emission_cap_kg) is not None:
        is_ranked = _first_limit(result.binding_limits, ("emission_cap_kg",))
        if is_ranked or (result.emission_kg or 0.0) >= _AT_CAP * cap:
            reasons.append(f"the emission cap of {mass(cap)} sets the emission")
    if slider == "emission_price" and case.weight == 1:
        reasons.append("at weight 1, only cost counts")
    if slider == "weight" and not case.emission_price_per_kg:
        reasons.append("the emission price is 0")
    return reasons or ["the same schedule is still the best"]


def _has_forecast(case: Case) -> bool:
    scenarios = range(len(case.probabilities))
    return any(any(each.available_mw(n)) for each in case.renewables for n in scenarios)


def _differ(first: float | None, second: float | None) -> bool:
    if first is None or second is None:
        return first != second
    return abs(first - second) > _SAME_SHARE * max(abs(first), abs(second))
