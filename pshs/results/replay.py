"""A second opinion: pandapower solves each period's power flow from the scheduled injections."""

import contextlib
import logging
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from pshs.case.problems import label
from pshs.case.schema import Branch, Case, Network
from pshs.results.laws import series
from pshs.results.schema import Result, Violation
from pshs.results.verifier.audit import BALANCE_MW, VOLTAGE_PU, Audit
from pshs.results.verifier.network import net_injections, transformer_settings

# Everything is per unit, so one nominal voltage serves all buses.
_KV = 100.0


@dataclass(frozen=True)
class Replay:
    """The largest differences between the schedule and pandapower."""

    flows: int
    voltage_error_pu: float
    swing_error_mva: float
    violations: list[Violation]

    def __str__(self) -> str:
        verdict = "disagrees with" if self.violations else "agrees with"
        return (
            f"pandapower {verdict} the schedule in {self.flows} power flow"
            f"{'s' * (self.flows != 1)}: voltages differ by up to {self.voltage_error_pu:.1e} pu, "
            f"the reference bus's power by up to {self.swing_error_mva:.1e} MVA."
        )


def replay(case: Case, result: Result) -> Replay | None:
    """Replay every period and scenario. None if the case has no AC network to replay."""
    if not (case.is_ac and case.grid and case.grid.branches):
        return None
    audit, grid = Audit(case), case.grid
    net = build_network(grid)
    reference = next(i for i, bus in enumerate(grid.buses) if bus.reference)
    voltage_error = swing_error = 0.0
    named = result.by_scenario
    for audit.scenario, dispatch in named.items():
        injected = np.array(list(net_injections(case, dispatch).values()))
        sizes = np.array([series(dispatch.buses[b.name].v_pu, case, 1.0) for b in grid.buses])
        angles = np.array([series(dispatch.buses[b.name].angle_deg, case) for b in grid.buses])
        settings = [transformer_settings(case, b, dispatch) for b in grid.branches if _has_tap(b)]
        for t in range(case.periods):
            net.sgen["p_mw"], net.sgen["q_mvar"] = injected[:, t].real, injected[:, t].imag
            net.ext_grid["vm_pu"], net.ext_grid["va_degree"] = (
                sizes[reference, t],
                angles[reference, t],
            )
            if settings:
                net.trafo["vn_hv_kv"] = [_KV * tap[t] for tap, _ in settings]
                net.trafo["shift_degree"] = [shift[t] for _, shift in settings]
                net.shunt.loc[net.shunt.index[-len(settings) :], "vn_kv"] = net.trafo[
                    "vn_hv_kv"
                ].values
            if not _solve(net, sizes[:, t], angles[:, t]):
                audit.report("The network", "has no power flow in pandapower", t + 1)
                continue
            errors = abs(net.res_bus["vm_pu"].to_numpy() - sizes[:, t])
            swing = float(np.hypot(*net.res_ext_grid.iloc[0][["p_mw", "q_mvar"]]))
            voltage_error, swing_error = max(voltage_error, errors.max()), max(swing_error, swing)
            if errors.max() > VOLTAGE_PU:
                item = label("Bus", grid.buses[errors.argmax()].name)
                audit.report(item, "voltage differs in pandapower", t + 1, errors.max(), "pu")
            # The reference bus gathers the mismatch that each bus is allowed.
            if swing > BALANCE_MW * len(grid.buses):
                item = label("Bus", grid.buses[reference].name)
                audit.report(item, "power differs in pandapower", t + 1, swing, "MVA")
    return Replay(case.periods * len(named), float(voltage_error), swing_error, audit.violations)


def _has_tap(branch: Branch) -> bool:
    return branch.adjustable or branch.tap_ratio != 1 or branch.shift_deg != 0


def build_network(grid: Network) -> Any:
    """The network in pandapower, with an external grid, and a source at each bus."""
    import pandapower as pp

    net = pp.create_empty_network(sn_mva=grid.base_mva)
    buses = pp.create_buses(net, len(grid.buses), _KV, name=[bus.name for bus in grid.buses])
    at = {bus.name: index for bus, index in zip(grid.buses, buses, strict=True)}
    pp.create_ext_grid(net, next(at[bus.name] for bus in grid.buses if bus.reference))
    pp.create_sgens(net, buses, p_mw=0.0)
    ohms = _KV**2 / grid.base_mva
    if lines := [branch for branch in grid.branches if not _has_tap(branch)]:
        pp.create_lines_from_parameters(
            net,
            [at[line.from_bus] for line in lines],
            [at[line.to_bus] for line in lines],
            length_km=1.0,
            r_ohm_per_km=[line.r_pu * ohms for line in lines],
            x_ohm_per_km=[line.x_pu * ohms for line in lines],
            c_nf_per_km=[line.b_pu / ohms / (2 * np.pi * net.f_hz) * 1e9 for line in lines],
            g_us_per_km=[line.g_pu / ohms * 1e6 for line in lines],
            max_i_ka=1e6,
            name=[line.name for line in lines],
        )
    transformers = [branch for branch in grid.branches if _has_tap(branch)]
    for branch in transformers:
        impedance = np.copysign(np.hypot(branch.r_pu, branch.x_pu), branch.x_pu)
        ends = at[branch.from_bus], at[branch.to_bus]
        pp.create_transformer_from_parameters(
            net,
            *ends,
            grid.base_mva,
            _KV * branch.tap_ratio,
            _KV,
            100 * branch.r_pu,
            100 * impedance,
            0.0,
            0.0,
            branch.shift_deg,
            name=branch.name,
        )
    # A transformer's charging becomes two shunts. Those behind a tap come last, to follow it.
    shunts = [(bus.name, complex(bus.shunt_g_mw, bus.shunt_b_mvar)) for bus in grid.buses]
    for end in ("to_bus", "from_bus"):
        half = grid.base_mva / 2
        shunts += [(getattr(b, end), complex(b.g_pu, b.b_pu) * half) for b in transformers]
    powers = np.array([power for _, power in shunts])
    places = [at[name] for name, _ in shunts]
    rated = [_KV] * (len(shunts) - len(transformers)) + [_KV * b.tap_ratio for b in transformers]
    pp.create_shunts(net, places, q_mvar=-powers.imag, p_mw=powers.real, vn_kv=rated)
    return net


def _solve(net: Any, sizes: Any, angles: Any) -> bool:
    import pandapower as pp

    logging.getLogger("pandapower").setLevel(logging.ERROR)
    # With every bus but one taken as PQ, a flat start can miss a stressed grid's solution.
    for start in ({"init": "flat"}, {"init_vm_pu": sizes, "init_va_degree": angles}):
        with warnings.catch_warnings(), contextlib.suppress(pp.LoadflowNotConverged):
            warnings.simplefilter("ignore")
            pp.runpp(net, numba=False, calculate_voltage_angles=True, **start)
        if net.converged and abs(net.res_bus["vm_pu"].to_numpy() - sizes).max() <= VOLTAGE_PU:
            break
    return bool(net.converged)
