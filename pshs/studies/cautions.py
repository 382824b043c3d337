"""What a reader of a result should know about its case: input that is unused, or works oddly."""

from collections.abc import Iterator

import numpy as np

from pshs.case.problems import after_number, label
from pshs.case.schema import Case, Curve, Reservoir, ThermalUnit
from pshs.case.topology import islands, periods_by_outage
from pshs.physics.network import Grid
from pshs.physics.round_trip import energy_warnings
from pshs.results.notices import Code, Notice
from pshs.results.phrases import amount, listing, when
from pshs.results.schema import Result, UnitSchedule

_MOST_NAMED = 5
_TOLERANCE_MW = 1e-3


def cautions(case: Case, result: Result) -> list[Notice]:
    texts_by_code = {
        Code.CURVES_MAKE_ENERGY: energy_warnings(case),
        Code.START_OUTSIDE_LIMITS: _starts_outside_limits(case),
        Code.NETWORK_MODEL: _simplified_network(case),
        Code.ISLANDS: _islands(case),
        Code.SECURITY: _screened_security(case),
        Code.NO_COSTS: _without_costs(case),
        Code.NO_EFFECT: _without_effect(case),
        Code.RAMP_DODGED: _dodged_ramps(case, result),
    }
    return [Notice.of(code, text) for code, texts in texts_by_code.items() for text in texts]


def _starts_outside_limits(case: Case) -> Iterator[str]:
    for reservoir in case.reservoirs:
        yield from reservoir_cautions(case, reservoir)


def reservoir_cautions(case: Case, reservoir: Reservoir) -> Iterator[str]:
    item, start = label("Reservoir", reservoir.name), reservoir.volume_start
    unit = after_number(case.volume_unit)
    if (allowed := reservoir.within_limits(start, 0)) != start:
        side = "below its minimum" if start < allowed else "above its maximum"
        yield (
            f"{item} starts at {amount(start)} {unit}, {side} of "
            f"{amount(allowed)}. It must be within its limits by the end of the first period."
        )
    target = reservoir.target_volume
    if reservoir.volume_end is None and target is not None and target != start:
        yield (
            f"{item} ends at {amount(target)} {unit}, which is as near to its "
            "start volume as its last limits allow."
        )


def _without_costs(case: Case) -> Iterator[str]:
    """As after an import of a format that holds none."""
    priced = any(
        unit.fuel != Curve()
        or unit.emission != Curve()
        or unit.fuel_points
        or unit.start_costs
        or unit.valve_amplitude
        for unit in case.thermal_units
    )
    if case.thermal_units and not (priced or case.markets):
        yield (
            "No thermal unit has a cost, so any schedule that serves the load is as good as "
            "another. Give each unit its fuel cost."
        )


def _without_effect(case: Case) -> Iterator[str]:
    """Rules that lack what they would act on."""
    offered = any(plant.offers_reserve for plant in case.plants)
    by_pumps = any(plant.pump_offers_reserve for plant in case.plants)
    for sign, name, held in (
        (1, "reserve", offered or by_pumps),
        (-1, "downward reserve", offered),
    ):
        if case.reserve_price(sign) and not held:
            yield f"The {name} price earns nothing, as no plant has offers_reserve set."
    ramps = [plant.ramp_mw_per_h for plant in case.plants]
    for unit in case.thermal_units:
        ramps += [unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h]
    if case.reserve_response_h and all(rate is None for rate in ramps):
        yield "The reserve's response time limits nothing, as no unit or plant has a ramp limit."
    if case.emission_charge_per_kg and all(unit.emission == Curve() for unit in case.thermal_units):
        yield "The emission charge costs nothing, as no unit has an emission curve."


def _simplified_network(case: Case) -> Iterator[str]:
    devices = (*case.loads, *case.thermal_units, *case.plants, *case.markets, *case.renewables)
    if case.grid is None and any(device.bus for device in devices):
        yield "Solved as one lossless bus: buses, lines and reactive power are ignored."
    if case.grid and not case.is_ac:
        yield (
            "Solved with the DC model: losses, voltages and reactive power are ignored, "
            "MVA limits count as MW, and each tap stays at its tap_ratio."
        )


def _islands(case: Case) -> Iterator[str]:
    if case.grid is None:
        return
    found = sorted(islands(case.grid), key=len, reverse=True)
    if len(found) > 1:
        apart = _some([name for island in found[1:] for name in island], "buses")
        yield (
            f"The network is {len(found)} islands, and each balances on its own"
            f"{' with its links' if case.links else ''}. Apart from the largest: {apart}."
        )
    split = [
        t + 1
        for out, periods in periods_by_outage(case.grid, case.periods).items()
        if out and len(islands(case.grid, out)) > len(found)
        for t in periods
    ]
    if split:
        yield f"Line outages split the network {when(case, sorted(split))}."


def _some(names: list[str], noun: str) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more {noun}"]
    return listing(names)


def _screened_security(case: Case) -> Iterator[str]:
    if case.grid and case.grid.secure:
        text = "N-1 security is screened linearly, on active power."
        splitting = np.flatnonzero(np.isnan(np.diag(Grid(case.grid).outage_factors)))
        if names := [case.grid.branches[line].name for line in splitting]:
            text += f" It leaves out the lines whose loss splits the grid: {listing(names)}."
        yield text


def weight_cautions(case: Case) -> list[Notice]:
    emits = any(unit.emission != Curve() for unit in case.thermal_units)
    if case.weight == 0 and not case.emission_price_per_kg:
        text = "With weight 0 and no emission price the objective is 0 for every schedule."
    elif case.weight == 1 and case.emission_price_per_kg and emits:
        text = (
            f"At weight 1 the emission price of {amount(1000 * case.emission_price_per_kg)} "
            f"{case.currency}/t has no effect. At weight 0.5 it counts as much as money. "
            "For a charge that is really paid, use the emission charge."
        )
    else:
        return []
    return [Notice.of(Code.EMISSION_PRICE, text)]


def _dodged_ramps(case: Case, result: Result) -> Iterator[str]:
    """A ramp binds only while a unit stays on. Without these limits, a start or a stop is free."""
    if not result.has_schedule:
        return
    for starts, verb, ramp, key in (
        (True, "start", "above", "startup_limit_mw"),
        (False, "stop", "from above", "shutdown_limit_mw"),
    ):
        names = [
            unit.name
            for unit in case.thermal_units
            if getattr(unit, key) is None
            and any(
                _jumps(case, unit, d.thermal_units[unit.name], starts) for d in result.dispatches
            )
        ]
        if names:
            does, its = (f"{verb}s", "its") if len(names) == 1 else (verb, "their")
            yield (
                f"{_some(names, 'units')} {does} {ramp} the output that {its} ramp would allow, "
                f"as no {key} is given. Give one to hold a {verb} to the ramp."
            )


def _jumps(case: Case, unit: ThermalUnit, schedule: UnitSchedule, starts: bool) -> bool:
    """Whether it outruns its ramp by going off in between, or switches at twice its ramp."""
    rate = unit.ramp_up_mw_per_h if starts else unit.ramp_down_mw_per_h
    if rate is None:
        return False
    hours = np.array([case.hours_before_start, *case.period_hours])
    midpoints = np.cumsum(hours) - hours / 2
    on = np.array([unit.initially_on, *schedule.on])
    power = np.array([np.nan if unit.initial_p_mw is None else unit.initial_p_mw, *schedule.p_mw])
    if not starts:  # A stop is a start with time running backwards.
        on, power, midpoints = on[::-1], power[::-1], -midpoints[::-1]
    running = np.flatnonzero(on)
    outruns = np.diff(power[running]) > rate * np.diff(midpoints[running]) + _TOLERANCE_MW
    leaps = power[1:] > unit.least_mw + 2 * rate * np.diff(midpoints) + _TOLERANCE_MW
    return bool(outruns.any() or (leaps & on[1:] & ~on[:-1]).any())
