"""One period of a case as plain generators and loads, which is all that other formats hold."""

from dataclasses import dataclass

import numpy as np

from pshs.case.problems import InputError
from pshs.case.schema import Branch, Case, Curve, Network
from pshs.formats.imported import UNLIMITED, exported_cost
from pshs.results.laws import series
from pshs.results.schema import Result
from pshs.results.verifier.network import net_injections, transformer_settings


@dataclass(frozen=True)
class Generator:
    name: str
    bus: int
    power: complex
    p_range: tuple[float, float]
    q_range: tuple[float, float]
    in_service: bool = True
    cost: Curve = Curve()  # noqa: RUF009
    cost_points: list[tuple[float, float]] | None = None


@dataclass(frozen=True)
class Snapshot:
    name: str
    network: Network
    branches: list[Branch]  # at their settings in this period
    voltage: list[tuple[float, float]]  # pu and degrees, by bus
    demand: list[complex]
    generators: list[Generator]
    notes: list[str]


def snapshot(case: Case, result: Result | None, period: int) -> Snapshot:
    """Period `period`, counted from 1: as solved, or without a result at a flat start."""
    if case.network is None or (result and not case.grid):
        raise InputError("This format needs a network, and the case is a single bus.")
    if not 1 <= period <= case.periods:
        raise InputError(f"There is no period {period}. They run from 1 to {case.periods}.")
    if result and not result.has_schedule:
        raise InputError("The case has no schedule to export. " + " ".join(result.messages))
    network, t = case.network, period - 1
    index = {bus.name: n for n, bus in enumerate(network.buses)}
    if homeless := [
        d.name
        for d in (*case.loads, *case.thermal_units, *case.plants, *case.markets, *case.renewables)
        if not d.bus
    ]:
        raise InputError(f"{homeless[0]}, bus: is needed to export the network.")
    generators = _generators(case, result, t, index)
    demand, voltage, branches = [0j] * len(index), [(1.0, 0.0)] * len(index), list(network.branches)
    for load in case.loads:
        demand[index[load.bus or ""]] += complex(load.p_mw[t], series(load.q_mvar, case)[t])
    if result:
        demand = [-complex(net[t]) for net in net_injections(case, result).values()]
        for generator in generators:
            demand[generator.bus] += generator.power
        buses = [result.buses[name] for name in index]
        voltage = [(series(b.v_pu, case, 1.0)[t], series(b.angle_deg, case)[t]) for b in buses]
        for n, branch in enumerate(branches):
            tap, shift = (float(values[t]) for values in transformer_settings(case, branch, result))
            branches[n] = branch.model_copy(update={"tap_ratio": tap, "shift_deg": shift})
    notes = [
        f"Exported: period {period} of {case.periods}, "
        f"{'as solved' if result else 'unsolved'}, with fuel costs. "
        "The format has no place for emission, reservoirs, reserve, tap ranges or rules "
        "across periods."
    ]
    notes += ["A plant is a generator fixed at its power in this period."] * bool(case.plants)
    notes += ["Limits in MW became limits in MVA."] * any(branch.p_max_mw for branch in branches)
    notes += ["With scenarios, the values are expected ones."] * bool(case.scenarios)
    return Snapshot(
        case.name, network, branches, voltage, np.round(demand, 9).tolist(), generators, notes
    )


def _generators(
    case: Case, result: Result | None, t: int, index: dict[str, int]
) -> list[Generator]:
    found = []
    for table in ("thermal_units", "plants", "markets", "renewables"):
        for device in getattr(case, table):
            part = getattr(result, table)[device.name] if result else None
            power = complex(part.p_mw[t], series(part.q_mvar, case)[t]) if part else 0j
            count, live, cost, points = 1, True, Curve(), None
            if table == "thermal_units":
                available = t + 1 not in device.outage_periods
                on, span = part.on[t] if part else available, (device.p_min_mw, device.p_max_mw)
                live = on or (device.condenser and available)
                if on or not live:
                    cost, points = device.fuel, exported_cost(device.fuel, device.fuel_points, span)
                else:
                    span = (0.0, 0.0)
            elif table == "plants":
                count = abs(part.units_running[t]) if part else 0
                span, live = (power.real, power.real), count > 0
            elif table == "markets":
                sell, buy = (
                    UNLIMITED if x is None else x for x in (device.sell_max_mw, device.buy_max_mw)
                )
                span, cost = (-sell, buy), Curve(linear=device.price_per_mwh[t])
            else:
                most = sum(p * device.available_mw(n)[t] for n, p in enumerate(case.probabilities))
                span = (0.0 if device.curtailable else most, most)
            reactive = count * (device.q_min_mvar or 0.0), count * (device.q_max_mvar or 0.0)
            found.append(
                Generator(device.name, index[device.bus], power, span, reactive, live, cost, points)
            )
    return found
