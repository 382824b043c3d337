"""The features that a case may use. A method names those it handles, and refuses the rest."""

from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from pshs.case.schema import Case, Mode


def _units(*names: str) -> Callable[[Case], bool]:
    return lambda case: any(
        getattr(u, n) not in (None, ()) for u in case.thermal_units for n in names
    )


def _branches(test: Callable[[Any], Any]) -> Callable[[Case], bool]:
    return lambda case: bool(case.grid and any(map(test, case.grid.branches)))


def _modes(case: Case) -> list[Mode]:
    return [mode for plant in case.plants for mode in (plant.generate, plant.pump) if mode]


def _shares_a_bus(case: Case) -> bool:
    counts = Counter(device.bus for device in (*case.thermal_units, *case.plants))
    return case.is_ac and max(counts.values(), default=0) > 1


def _lacks_swing_unit(case: Case) -> bool:
    references = [bus.name for bus in case.grid.buses if bus.reference] if case.grid else []
    return case.is_ac and not any(unit.bus in references for unit in case.thermal_units)


# By key: how to name the feature, and whether a case has it.
FEATURES: dict[str, tuple[str, Callable[[Case], Any]]] = {
    "ac": ("an AC network", lambda case: case.is_ac),
    "dc": ("a DC network", lambda case: case.grid and not case.is_ac),
    "single_bus": ("a case without a network", lambda case: not case.grid),
    "no_units": ("a case without thermal units", lambda case: not case.thermal_units),
    "no_swing": ("a reference bus without a thermal unit", _lacks_swing_unit),
    "shared_bus": ("several units on one bus", _shares_a_bus),
    "secure": ("N-1 security", lambda case: case.grid and case.grid.secure),
    "line_limits": ("line limits", _branches(lambda b: b.p_max_mw)),
    "mva_limits": ("MVA limits", _branches(lambda b: b.s_max_mva)),
    "angle_limits": (
        "angle limits",
        _branches(lambda b: {b.angle_min_deg, b.angle_max_deg} != {None}),
    ),
    "taps": ("optimised taps", _branches(lambda b: b.tap_min)),
    "shifters": ("optimised phase shifts", _branches(lambda b: b.shift_min_deg is not None)),
    "minimum_times": (
        "minimum up and down times",
        lambda case: any(unit.min_up_h or unit.min_down_h for unit in case.thermal_units),
    ),
    "start_costs": ("start costs", _units("start_costs")),
    "ramps": (
        "ramp limits",
        _units("ramp_up_mw_per_h", "ramp_down_mw_per_h", "startup_limit_mw", "shutdown_limit_mw"),
    ),
    "outages": ("unit outages", _units("outage_periods")),
    "fuel_points": ("piecewise-linear costs", _units("fuel_points")),
    "reserve": ("spinning reserve", lambda case: any(case.reserve_mw or ())),
    "emission_cap": ("an emission cap", lambda case: case.emission_cap_kg is not None),
    "shortfall": ("a shortfall price", lambda case: case.shortfall_price_per_mwh),
    "markets": ("trade at given prices", lambda case: case.markets),
    "renewables": ("wind and solar farms", lambda case: case.renewables),
    "firm_renewables": (
        "farms that cannot be curtailed",
        lambda case: any(not f.curtailable for f in case.renewables),
    ),
    "scenarios": ("scenarios", lambda case: case.scenarios),
    "benefit": ("the producer-benefit objective", lambda case: case.seeks_benefit),
    "plant": ("pumped storage", lambda case: case.plants),
    "no_plant": ("a case without a plant", lambda case: not case.plants),
    "plants": ("several plants", lambda case: len(case.plants) > 1),
    "plant_units": ("plants of several units", lambda case: any(p.units > 1 for p in case.plants)),
    "fixed_speed": (
        "fixed-speed units",
        lambda case: any(m.p_min_mw == m.p_max_mw for m in _modes(case)),
    ),
    "head": ("head-dependent curves", lambda case: any(mode.flow is None for mode in _modes(case))),
    "lower": ("lower reservoirs", lambda case: any(plant.lower for plant in case.plants)),
    "spill": ("spill", lambda case: any(reservoir.spill_max for reservoir in case.reservoirs)),
    "loose_water": (
        "inflow or a change of volume in a reservoir that no plant uses",
        lambda case: any(
            any(r.inflow or ()) or r.target_volume != r.volume_start
            for r in case.reservoirs
            if not any(r.name in (plant.upper, plant.lower) for plant in case.plants)
        ),
    ),
    "end_value": (
        "an end value for water",
        lambda case: any(r.end_value is not None for r in case.reservoirs),
    ),
    "plant_costs": (
        "a plant's start and running costs",
        lambda case: any(mode.start_cost or mode.running_cost_per_mwh for mode in _modes(case)),
    ),
    "idle_time": (
        "idle time between modes",
        lambda case: any(p.idle_between_modes_h for p in case.plants),
    ),
    "plant_reserve": (
        "reserve from a plant",
        lambda case: case.reserve_mw and any(plant.offers_reserve for plant in case.plants),
    ),
}


def beyond(handled: Collection[str]) -> Callable[[Case], list[str]]:
    """The `unsupported` function of a method that handles just these features."""
    refused = [FEATURES[key] for key in FEATURES if key not in handled]
    assert len(refused) + len(handled) == len(FEATURES), "unknown feature"
    return lambda case: [name for name, present in refused if present(case)]
