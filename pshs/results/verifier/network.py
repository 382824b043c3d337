"""Kirchhoff's laws and the network's limits, from the schedule's voltages and angles."""

import numpy as np

from pshs.case.problems import label
from pshs.case.schema import Branch, Case, Network
from pshs.results.laws import Array, series
from pshs.results.schema import BranchSchedule, Dispatch
from pshs.results.verifier.audit import ANGLE_DEG, BALANCE_MW, VOLTAGE_PU, Audit


def net_injections(case: Case, dispatch: Dispatch) -> dict[str, Array]:
    """Complex power, in MVA, that the devices at each bus put into the network."""
    injected = {name: np.zeros(case.periods, complex) for name in case.bus_names}
    for table in ("thermal_units", "plants", "markets", "renewables"):
        for device in getattr(case, table):
            part = getattr(dispatch, table)[device.name]
            injected[case.bus_of(device)] += series(part.p_mw, case) + 1j * series(
                part.q_mvar, case
            )
    for load in case.loads:
        demand = series(load.p_mw, case) + 1j * series(load.q_mvar, case)
        if load.name in dispatch.loads:
            unserved = np.array(dispatch.loads[load.name].shortfall_mw)
            demand *= 1 - unserved / np.where(demand.real > 0, demand.real, np.inf)
        injected[case.bus_of(load)] -= demand
    return injected


def transformer_settings(case: Case, branch: Branch, dispatch: Dispatch) -> tuple[Array, Array]:
    """Tap ratio and phase shift in degrees, by period."""
    stated = dispatch.branches.get(branch.name) or BranchSchedule()
    tap = series(stated.tap_ratio, case, branch.tap_ratio)
    return tap, series(stated.shift_deg, case, branch.shift_deg)


def check_network(audit: Audit, dispatch: Dispatch) -> None:
    case = audit.case
    surplus = net_injections(case, dispatch)
    if case.grid:
        with np.errstate(all="ignore"):
            _check_grid(audit, case.grid, dispatch, surplus)
    for name, power in surplus.items():
        item = label("Bus", name)
        audit.excess(item, "active power does not balance", abs(power.real), BALANCE_MW, "MW")
        if case.is_ac:
            audit.excess(
                item, "reactive power does not balance", abs(power.imag), BALANCE_MW, "MVAr"
            )


def _check_grid(audit: Audit, grid: Network, dispatch: Dispatch, surplus: dict[str, Array]) -> None:
    """Check each bus and branch, and take what they carry away out of `surplus`."""
    case = audit.case
    angle = {name: series(bus.angle_deg, case) for name, bus in dispatch.buses.items()}
    voltage = {}
    for bus in grid.buses:
        size = series(dispatch.buses[bus.name].v_pu if case.is_ac else None, case, 1.0)
        if case.is_ac:
            item = label("Bus", bus.name)
            audit.within(item, "voltage", size, bus.v_min_pu, bus.v_max_pu, VOLTAGE_PU, "pu")
        voltage[bus.name] = size * np.exp(1j * np.radians(angle[bus.name]))
        surplus[bus.name] -= size**2 * complex(bus.shunt_g_mw, -bus.shunt_b_mvar)
    carried = []
    for branch in grid.branches:
        item = label("Line", branch.name)
        tap, shift = transformer_settings(case, branch, dispatch)
        across = angle[branch.from_bus] - angle[branch.to_bus]
        if case.is_ac:
            inner = voltage[branch.from_bus] / (tap * np.exp(1j * np.radians(shift)))
            sent, returned = _pi_flows(branch, inner, voltage[branch.to_bus])
            audit.within(item, "tap", tap, *branch.tap_range, VOLTAGE_PU, "pu")
        else:
            sent = np.radians(across - shift) / (branch.x_pu * branch.tap_ratio)
            returned = -sent
        sent, returned = sent * grid.base_mva, returned * grid.base_mva
        surplus[branch.from_bus] -= sent
        surplus[branch.to_bus] -= returned
        carried.append((sent - returned).real / 2)
        audit.within(item, "phase shift", shift, *branch.shift_range_deg, ANGLE_DEG, "deg")
        audit.within(
            item, "angle", across, branch.angle_min_deg, branch.angle_max_deg, ANGLE_DEG, "deg"
        )
        _check_flows(audit, branch, sent, returned, dispatch.branches.get(branch.name))
    if grid.secure:
        _check_outages(audit, grid, np.array(carried))


def _pi_flows(branch: Branch, near: Array, far: Array) -> tuple[Array, Array]:
    through = (near - far) / complex(branch.r_pu, branch.x_pu)
    leak = complex(branch.g_pu, branch.b_pu) / 2
    return near * np.conj(through + leak * near), far * np.conj(leak * far - through)


def _check_flows(
    audit: Audit, branch: Branch, sent: Array, returned: Array, stated: BranchSchedule | None
) -> None:
    item = label("Line", branch.name)
    active = np.maximum(abs(sent.real), abs(returned.real))
    apparent = np.maximum(abs(sent), abs(returned))
    audit.within(item, "active flow", active, None, branch.p_max_mw, BALANCE_MW, "MW")
    audit.within(item, "apparent flow", apparent, None, branch.s_max_mva, BALANCE_MW, "MVA")
    true = {
        "p_from_mw": sent.real,
        "p_to_mw": returned.real,
        "q_from_mvar": sent.imag,
        "q_to_mvar": returned.imag,
    }
    for key, flow in true.items():
        if (values := getattr(stated, key, None)) is not None:
            rule = f"{key} does not follow from the voltages"
            audit.excess(item, rule, abs(flow - values), BALANCE_MW, "MVA")


def _check_outages(audit: Audit, grid: Network, carried: Array) -> None:
    """Linear N-1: send each lost line's flow through the DC network that is left."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components
    from scipy.sparse.linalg import spsolve

    position = {bus.name: i for i, bus in enumerate(grid.buses)}
    ends = sparse.lil_array((len(grid.branches), len(position)))
    for row, branch in enumerate(grid.branches):
        ends[row, position[branch.from_bus]], ends[row, position[branch.to_bus]] = 1, -1
    ends = ends.tocsr()
    ratings = np.array([branch.outage_rating_mw or np.inf for branch in grid.branches])
    intact = np.array([1 / (branch.x_pu * branch.tap_ratio) for branch in grid.branches])
    for lost, outage in enumerate(grid.branches):
        left = np.arange(len(intact)) != lost
        if connected_components(abs(ends[left]).T @ abs(ends[left]))[0] > 1:
            continue
        laplacian = sparse.csc_array(ends.T @ sparse.diags_array(intact * left) @ ends)
        angles = spsolve(laplacian[1:, 1:], ends[[lost]].toarray()[0, 1:])
        share = intact * left * (ends[:, 1:] @ angles)
        excess = abs(carried + np.outer(share, carried[lost])) - ratings[:, None]
        for row in np.flatnonzero(left & (excess > BALANCE_MW).any(axis=1)).tolist():
            item, rule = label("Line", grid.branches[row].name), f"overloads if {outage.name} trips"
            audit.excess(item, rule, excess[row], BALANCE_MW, "MW")
