"""One period as a pandapower network. Cases are per unit, so all buses get one nominal voltage."""

import math
from itertools import pairwise
from typing import Any

from pshs.formats.snapshot import Snapshot
from pshs.results.replay import build_network


def write(shot: Snapshot) -> str:
    import pandapower as pp

    network = shot.network.model_copy(update={"branches": tuple(shot.branches)})
    net = build_network(network)
    net.name, net.sgen = shot.name, net.sgen.iloc[:0]
    net.shunt = net.shunt[net.shunt[["p_mw", "q_mvar"]].any(axis=1)]
    net.bus["min_vm_pu"], net.bus["max_vm_pu"] = (
        [getattr(bus, f"v_{edge}_pu") for bus in network.buses] for edge in ("min", "max")
    )
    for bus, demand in enumerate(shot.demand):
        if demand:
            pp.create_load(net, bus, demand.real, demand.imag, controllable=False)
    reference = int(net.ext_grid.at[0, "bus"])
    net.ext_grid["vm_pu"], net.ext_grid["va_degree"] = shot.voltage[reference]
    swing = next((g for g in shot.generators if g.bus == reference and g.in_service), None)
    bounds = ("min_p_mw", "max_p_mw", "min_q_mvar", "max_q_mvar")
    net.ext_grid[[*bounds, "controllable"]] = [
        *(swing.p_range + swing.q_range if swing else [0.0] * 4),
        True,
    ]
    for generator in shot.generators:
        limits = dict(zip(bounds, generator.p_range + generator.q_range, strict=True))
        common: dict[str, Any] = {
            "name": generator.name,
            "in_service": generator.in_service,
            "controllable": True,
            **limits,
        }
        if generator is swing:
            table, index, net.ext_grid["name"] = "ext_grid", 0, generator.name
        elif generator.q_range[0] < generator.q_range[1] and generator.bus != reference:
            table, index = (
                "gen",
                pp.create_gen(
                    net,
                    generator.bus,
                    generator.power.real,
                    shot.voltage[generator.bus][0],
                    **common,
                ),
            )
        else:
            table, index = (
                "sgen",
                pp.create_sgen(
                    net, generator.bus, generator.power.real, generator.power.imag, **common
                ),
            )
        if points := generator.cost_points:
            pieces = [
                [p, q, (dear - cheap) / (q - p)] for (p, cheap), (q, dear) in pairwise(points)
            ]
            pp.create_pwl_cost(net, index, table, pieces)
        else:
            cost = generator.cost
            pp.create_poly_cost(
                net, index, table, cost.linear, cost.constant, cp2_eur_per_mw2=cost.quadratic
            )
    ratings = {branch.name: branch.rating_mw or math.nan for branch in shot.branches}
    line_mva, trafo_mva = (
        net[table]["name"].map(ratings).astype(float) for table in ("line", "trafo")
    )
    line_kv = net.bus["vn_kv"].to_numpy()[net.line["from_bus"].to_numpy(int)]
    net.line["max_i_ka"] = (line_mva / math.sqrt(3) / line_kv).fillna(net.line["max_i_ka"])
    net.line["max_loading_percent"] = 100 * line_mva / line_mva
    net.trafo["max_loading_percent"] = 100 * trafo_mva / net.trafo["sn_mva"]
    return str(pp.to_json(net))
