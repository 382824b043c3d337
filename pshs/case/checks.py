"""Checks across fields: contradictions that can be named before any solving.

Each check takes the case and one record, and yields (field or path, message).
"""

import difflib
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

from pshs.case.fields import MAX_MAGNITUDE, Record
from pshs.case.problems import Path
from pshs.case.schema import (
    Branch,
    Bus,
    Case,
    Curve,
    Device,
    Load,
    Market,
    Mode,
    Network,
    Plant,
    Renewable,
    Reservoir,
    ThermalUnit,
)

Found = Iterator[tuple[str | Path, str]]
Check = Callable[[Case, Any], Found]
_MAX_ITEM_PERIODS = 5_000_000


def find_contradictions(case: Case, *, partial: bool = False) -> list[tuple[Path, str]]:
    """Run every check. In a `partial` case, skip the checks that need a faulty field."""
    found: list[tuple[Path, str]] = []
    for path, record in _walk(case, ()):
        for check in _CHECKS.get(type(record), ()):
            try:
                for where, message in check(case, record):
                    found.append(
                        (path + (where if isinstance(where, tuple) else (where,)), message)
                    )
            except AttributeError:
                if not partial:
                    raise
    return found


def _walk(record: Record, path: Path) -> Iterator[tuple[Path, Record]]:
    yield path, record
    for name, value in record.__dict__.items():
        if isinstance(value, Record):
            yield from _walk(value, (*path, name))
        elif isinstance(value, tuple) and value and isinstance(value[0], Record):
            for row, item in enumerate(value):
                yield from _walk(item, (*path, name, row))


def _ordered(low: str, high: str, blame: str | None = None) -> Check:
    def check(case: Case, record: Record) -> Found:
        least, most = getattr(record, low), getattr(record, high)
        if least is not None and most is not None and least > most:
            if blame == high:
                yield high, f"{most:g} is below {low} ({least:g})."
            else:
                yield low, f"{least:g} is above {high} ({most:g})."

    return check


def _within(name: str, low: str, high: str) -> list[Check]:
    return [_ordered(low, name, blame=name), _ordered(name, high)]


def _paired(first: str, second: str) -> Check:
    def check(case: Case, record: Record) -> Found:
        for given, other in ((first, second), (second, first)):
            if getattr(record, given) is not None and getattr(record, other) is None:
                yield other, f"is needed when {given} is given."

    return check


def _length(case: Case, where: str | Path, values: Sequence[float] | None) -> Found:
    if values is not None and len(values) != case.periods:
        yield where, f"has {len(values)} values, but the case has {case.periods} periods."


def _series(name: str) -> Check:
    return lambda case, record: _length(case, name, getattr(record, name))


def _unique(name: str) -> Check:
    def check(case: Case, record: Record) -> Found:
        seen: set[str] = set()
        for row, item in enumerate(getattr(record, name)):
            given = getattr(item, "name", None)
            if given in seen:
                yield (name, row, "name"), "is used twice. Names must be unique within a list."
            if given is not None:
                seen.add(given)

    return check


def _refers(name: str, noun: str, targets: Callable[[Case], Sequence[Any] | None]) -> Check:
    def check(case: Case, record: Record) -> Found:
        given, items = getattr(record, name), targets(case)
        if given is None or items is None or any(item.name == given for item in items):
            return
        nearest = difflib.get_close_matches(given, [item.name for item in items[:200]], 1, 0.7)
        hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
        yield name, f"there is no {noun} named {given!r}.{hint}"

    return check


def _bus(name: str) -> Check:
    return _refers(name, "bus", lambda case: case.network.buses if case.network else None)


def _reservoir(name: str) -> Check:
    return _refers(name, "reservoir", lambda case: case.reservoirs)


def _rising(name: str, key: str) -> Check:
    def check(case: Case, record: Record) -> Found:
        for row, (before, after) in enumerate(pairwise(getattr(record, name)), 1):
            if getattr(after, key) <= getattr(before, key):
                yield (name, row, key), f"must be above the one before ({getattr(before, key):g})."

    return check


def _curve_size(where: str | Path, curve: Curve | None, *powers: float) -> Found:
    if curve and curve.exp_amplitude:
        exponent = max(curve.exp_rate * power for power in powers)
        if exponent > 200 or abs(curve.exp_amplitude) * math.exp(exponent) > MAX_MAGNITUDE:
            path = where if isinstance(where, tuple) else (where,)
            yield (*path, "exp_rate"), "makes the curve too large at full power. It is per MW."


def _size(case: Case, _: Case) -> Found:
    lists = (case.loads, case.thermal_units, case.plants, case.markets, case.renewables)
    items = sum(map(len, lists)) + len(case.reservoirs) + len(case.bus_names)
    if items * case.periods * max(len(case.scenarios), 1) > _MAX_ITEM_PERIODS:
        yield "period_hours", f"items × periods × scenarios is above {_MAX_ITEM_PERIODS:,}."


def _probabilities(case: Case, _: Case) -> Found:
    total = math.fsum(case.probabilities)
    if abs(total - 1) > 1e-6:
        last = len(case.scenarios) - 1
        yield ("scenarios", last, "probability"), f"the probabilities sum to {total:.8g}, not 1."


def _one_reference(case: Case, network: Network) -> Found:
    rows = [row for row, bus in enumerate(network.buses) if bus.reference]
    if not rows:
        yield ("buses", 0, "reference"), "no bus is the reference. Mark exactly one."
    for row in rows[1:]:
        first = network.buses[rows[0]].name
        yield ("buses", row, "reference"), f"bus {first} is the reference already. Mark only one."


def _connected(case: Case, network: Network) -> Found:
    neighbours: dict[str, list[str]] = {bus.name: [] for bus in network.buses}
    for branch in network.branches:
        if branch.from_bus in neighbours and branch.to_bus in neighbours:
            neighbours[branch.from_bus].append(branch.to_bus)
            neighbours[branch.to_bus].append(branch.from_bus)
    root = next((bus for bus in network.buses if bus.reference), network.buses[0]).name
    reached, frontier = {root}, [root]
    while frontier:
        new = set(neighbours[frontier.pop()]) - reached
        reached |= new
        frontier += new
    for row, bus in enumerate(network.buses):
        if bus.name not in reached:
            yield ("buses", row, "name"), f"is on an island: no line connects it to bus {root}."


def _secure_needs_lines(case: Case, network: Network) -> Found:
    if network.secure and network.model == "single_bus":
        yield "secure", "needs the ac or dc model, as a single bus has no lines to lose."


def _branch_ends(case: Case, branch: Branch) -> Found:
    if branch.from_bus == branch.to_bus:
        yield "to_bus", "is the same as from_bus."


def _impedance(case: Case, branch: Branch) -> Found:
    if math.hypot(branch.r_pu, branch.x_pu) < 1e-9:
        yield "x_pu", "r_pu and x_pu are both zero. Give an impedance, or merge the two buses."
    elif branch.x_pu == 0 and case.network and (case.network.model == "dc" or case.network.secure):
        yield "x_pu", "must not be zero in the dc model or for N-1 screening."


def _has_bus(case: Case, device: Device) -> Found:
    if case.grid and device.bus is None:
        yield "bus", "is needed, because the case has a network."


def _reactive_limits(case: Case, unit: ThermalUnit) -> Found:
    for name in ("q_min_mvar", "q_max_mvar"):
        if case.is_ac and getattr(unit, name) is None:
            yield name, "is needed, because the case has an AC network."


def _unit_curves(case: Case, unit: ThermalUnit) -> Found:
    yield from _curve_size("fuel", unit.fuel, unit.p_min_mw, unit.p_max_mw)
    yield from _curve_size("emission", unit.emission, unit.p_min_mw, unit.p_max_mw)


def _fuel_points(case: Case, unit: ThermalUnit) -> Found:
    points = unit.fuel_points
    if len(points) == 1:
        yield "fuel_points", "needs at least two points."
    elif points and (points[0].p_mw > unit.p_min_mw or points[-1].p_mw < unit.p_max_mw):
        yield "fuel_points", f"must cover {unit.p_min_mw:g} to {unit.p_max_mw:g} MW."


def _start_costs(case: Case, unit: ThermalUnit) -> Found:
    for row, (hotter, colder) in enumerate(pairwise(unit.start_costs), 1):
        if colder.cost < hotter.cost:
            yield ("start_costs", row, "cost"), "a colder start cannot cost less than a hotter one."


def _initial_state(case: Case, unit: ThermalUnit) -> Found:
    output = unit.initial_p_mw
    if unit.initial_status_h == 0:
        yield "initial_status_h", "must be positive (on) or negative (off), not 0."
    elif output and not unit.initially_on:
        yield "initial_p_mw", f"is {output:g} MW, but initial_status_h says the unit is off."
    elif output is not None and unit.initially_on and not unit.p_min_mw <= output <= unit.p_max_mw:
        yield "initial_p_mw", f"{output:g} is outside {unit.p_min_mw:g} to {unit.p_max_mw:g} MW."


def _outages(case: Case, unit: ThermalUnit) -> Found:
    for period in unit.outage_periods:
        if not 1 <= period <= case.periods:
            yield "outage_periods", f"there is no period {period}. They run 1 to {case.periods}."
            return
    stuck_high = (unit.initial_p_mw or 0) > (unit.shutdown_limit_mw or math.inf)
    if 1 in unit.outage_periods and stuck_high:
        yield "outage_periods", "it cannot stop in period 1 from above shutdown_limit_mw."


def _forced_switches(case: Case, unit: ThermalUnit) -> Found:
    """Outages and must-run fix when a unit switches, which its minimum times may forbid."""
    if not (unit.outage_periods or unit.must_run):
        return
    outages = set(unit.outage_periods)
    on, since = unit.initially_on, -unit.initial_hours
    for period, start in enumerate(accumulate(case.period_hours[:-1], initial=0.0), 1):
        wanted = period not in outages and (unit.must_run or on)
        if wanted == on:
            continue
        name = "min_up_h" if on else "min_down_h"
        if start - since < getattr(unit, name) - 1e-9:
            cause = "an outage stops it" if on else "must_run starts it"
            yield name, f"cannot be kept: {cause} in period {period}, after {start - since:g} h."
            return
        on, since = wanted, start


def _end_rule(case: Case, reservoir: Reservoir) -> Found:
    if reservoir.volume_end is not None and reservoir.end_value is not None:
        yield "end_value", "cannot be given together with volume_end. Clear one of them."


def _spill_route(case: Case, reservoir: Reservoir) -> Found:
    below = {other.name: other.spill_to for other in case.reservoirs}
    name = reservoir.spill_to
    for _ in below:
        if name == reservoir.name:
            yield "spill_to", "leads back to this reservoir, but spill runs only downhill."
            return
        if name is None:
            return
        name = below.get(name)


def _plant_reservoirs(case: Case, plant: Plant) -> Found:
    if plant.lower == plant.upper:
        yield "lower", "is the same reservoir as upper."


def _plant_initial_state(case: Case, plant: Plant) -> Found:
    least = -plant.units if plant.pump else 0
    if not least <= plant.initial_units_running <= plant.units:
        yield "initial_units_running", f"must be between {least} and {plant.units}."


def _groups_cover_reservoir(case: Case, plant: Plant) -> Found:
    upper = next((item for item in case.reservoirs if item.name == plant.upper), None)
    for mode in ("generate", "pump"):
        for name in ("flow_by_volume", "power_by_volume"):
            groups = getattr(getattr(plant, mode), name, ())
            if not (upper and groups):
                continue
            if groups[0].volume > upper.volume_min or groups[-1].volume < upper.volume_max:
                span = f"{upper.volume_min:g} to {upper.volume_max:g}"
                yield (mode, name), f"must cover the volumes of {upper.name}, {span}."


def _one_curve(case: Case, mode: Mode) -> Found:
    if (mode.flow is not None) + bool(mode.flow_by_volume) + bool(mode.power_by_volume) != 1:
        yield "flow", "give exactly one of flow, flow_by_volume and power_by_volume."


def _flow_is_sound(case: Case, mode: Mode) -> Found:
    curves: list[tuple[Path, Curve]] = [(("flow",), mode.flow)] if mode.flow else []
    curves += [(("flow_by_volume", i, "flow"), g.flow) for i, g in enumerate(mode.flow_by_volume)]
    powers = [mode.p_min_mw + (mode.p_max_mw - mode.p_min_mw) * step / 20 for step in range(21)]
    for path, curve in curves:
        oversized = list(_curve_size(path, curve, mode.p_min_mw, mode.p_max_mw))
        yield from oversized
        for power in () if oversized else powers:
            flow = curve.constant + curve.linear * power + curve.quadratic * power**2
            if curve.exp_amplitude:
                flow += curve.exp_amplitude * math.exp(curve.exp_rate * power)
            if flow < 0:
                yield path, f"is negative at {power:g} MW. Flows are positive in both modes."
                break


def _power_is_reachable(case: Case, mode: Mode) -> Found:
    groups = mode.power_by_volume
    for row, group in enumerate(groups):
        if group.gamma > mode.p_min_mw:
            yield ("power_by_volume", row, "gamma"), "is above p_min_mw: power from no water."
        following = groups[min(row + 1, len(groups) - 1)]
        for step in range(10):
            alpha, beta, gamma = (
                getattr(group, name) * (1 - step / 10) + getattr(following, name) * step / 10
                for name in ("alpha", "beta", "gamma")
            )
            if beta**2 + 4 * alpha * (mode.p_max_mw - gamma) <= 0:
                yield ("power_by_volume", row), f"never reaches p_max_mw ({mode.p_max_mw:g})."
                break


def _availability(case: Case, farm: Renewable) -> Found:
    if not farm.scenarios_mw and farm.forecast_mw is None:
        yield "forecast_mw", "is needed, unless scenarios_mw is given."
    if farm.scenarios_mw and len(farm.scenarios_mw) != len(case.scenarios):
        counts = f"{len(farm.scenarios_mw)} series, but the case has {len(case.scenarios)}"
        yield "scenarios_mw", f"has {counts} scenarios."
    series: list[tuple[Path, Any]] = [(("forecast_mw",), farm.forecast_mw)]
    series += [(("scenarios_mw", row), values) for row, values in enumerate(farm.scenarios_mw)]
    for path, values in series:
        yield from _length(case, path, values)
        for period, value in enumerate(values or ()):
            if value > farm.capacity_mw:
                yield (*path, period), f"{value:g} is above capacity_mw ({farm.capacity_mw:g})."


def _bounded_trade(case: Case, market: Market) -> Found:
    unlimited_buyers = (m for m in case.markets if m is not market and m.sell_max_mw is None)
    for other in unlimited_buyers if market.buy_max_mw is None else ():
        if any(a < b for a, b in zip(market.price_per_mwh, other.price_per_mwh, strict=False)):
            yield "buy_max_mw", f"is needed, or reselling to {other.name} would earn without end."
            return


_LISTS = ("loads", "thermal_units", "reservoirs", "plants", "markets", "renewables", "scenarios")
_DEVICE: list[Check] = [_has_bus, _bus("bus")]
_REACTIVE = _ordered("q_min_mvar", "q_max_mvar")
_POWER = _ordered("p_min_mw", "p_max_mw")
_CHECKS: dict[type, list[Check]] = {
    Case: [*map(_unique, _LISTS), _series("reserve_mw"), _probabilities, _size],
    Network: [
        _unique("buses"),
        _unique("branches"),
        _one_reference,
        _connected,
        _secure_needs_lines,
    ],
    Bus: [_ordered("v_min_pu", "v_max_pu")],
    Branch: [
        _bus("from_bus"),
        _bus("to_bus"),
        _branch_ends,
        _impedance,
        _ordered("angle_min_deg", "angle_max_deg"),
        _paired("tap_min", "tap_max"),
        _ordered("tap_min", "tap_max"),
        _paired("shift_min_deg", "shift_max_deg"),
        _ordered("shift_min_deg", "shift_max_deg"),
    ],
    Load: [*_DEVICE, _series("p_mw"), _series("q_mvar")],
    ThermalUnit: [
        *_DEVICE,
        _POWER,
        _REACTIVE,
        _reactive_limits,
        _unit_curves,
        _fuel_points,
        _rising("fuel_points", "p_mw"),
        _rising("start_costs", "after_off_h"),
        _start_costs,
        _initial_state,
        _ordered("p_min_mw", "startup_limit_mw", blame="startup_limit_mw"),
        _ordered("p_min_mw", "shutdown_limit_mw", blame="shutdown_limit_mw"),
        _outages,
        _forced_switches,
    ],
    Reservoir: [
        _ordered("volume_min", "volume_max"),
        *_within("volume_start", "volume_min", "volume_max"),
        *_within("volume_end", "volume_min", "volume_max"),
        _series("inflow"),
        _end_rule,
        _reservoir("spill_to"),
        _spill_route,
    ],
    Plant: [
        *_DEVICE,
        _REACTIVE,
        _reservoir("upper"),
        _reservoir("lower"),
        _plant_reservoirs,
        _plant_initial_state,
        _groups_cover_reservoir,
    ],
    Mode: [
        _POWER,
        _one_curve,
        _flow_is_sound,
        _power_is_reachable,
        _rising("flow_by_volume", "volume"),
        _rising("power_by_volume", "volume"),
    ],
    Market: [*_DEVICE, _REACTIVE, _series("price_per_mwh"), _bounded_trade],
    Renewable: [*_DEVICE, _REACTIVE, _availability],
}
