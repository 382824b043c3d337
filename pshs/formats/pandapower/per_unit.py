"""pandapower's own per-unit tables of a network. Only this module uses its private names.

The public `to_ppc` leaves out buses that have no branches, and does not say which row an element
became.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pandapower import pandapowerNet
from pandapower.auxiliary import _init_runpp_options
from pandapower.pd2ppc import _pd2ppc


@dataclass(frozen=True)
class PerUnit:
    """The columns are those of `pandapower.pypower.idx_bus` and `idx_brch`."""

    buses: NDArray[np.float64]
    branches: NDArray[np.float64]
    bus_positions: NDArray[np.int64]  # by the bus's index in the network
    first_branches: dict[str, int]  # the position of the first row of each table, such as "line"


def per_unit(net: pandapowerNet) -> PerUnit:
    """The two steps with which `runpp` begins."""
    _init_runpp_options(
        net,
        algorithm="nr",
        calculate_voltage_angles=True,
        init="flat",
        max_iteration="auto",
        tolerance_mva=1e-8,
        trafo_model="t",
        trafo_loading="current",
        enforce_p_lims=False,
        enforce_q_lims=False,
        check_connectivity=False,
        voltage_depend_loads=False,
        numba=False,
    )
    tables, _ = _pd2ppc(net)
    lookups = net._pd2ppc_lookups
    firsts = {table: first for table, (first, _) in lookups["branch"].items()}
    return PerUnit(tables["bus"].real, tables["branch"].real, lookups["bus"], firsts)
