"""The buses, loads and branches of a pandapower network.

pandapower itself turns its equipment into per-unit tables like MATPOWER's, which it calls the ppc.
A bus has an index in the network, and a position in the ppc.
"""

import json
import math

import numpy as np
from numpy.typing import NDArray
from pandapower import pandapowerNet
from pandapower.pypower import idx_brch, idx_bus
from pandas import Series

from pshs.case.problems import Raw
from pshs.formats.equipment import unique_name
from pshs.formats.notes import Notes
from pshs.formats.pandapower.per_unit import per_unit
from pshs.formats.pandapower.tables import given, in_service

_WIDEST_VOLTAGE_RANGE = (0.5, 1.5)
_NO_RATING_MVA = 1e9


class Grid:
    """`buses` holds the case's raw buses by position."""

    def __init__(self, net: pandapowerNet, notes: Notes) -> None:
        self._net, self._notes = net, notes
        self._ppc = per_unit(net)
        self.buses = self._buses()
        self._limit_voltages()
        self._place_buses()

    def position(self, bus_index: int) -> int:
        return int(self._ppc.bus_positions[int(bus_index)])

    def bus_in_service(self, bus_index: int) -> Raw | None:
        is_in_service = self._net.bus.at[int(bus_index), "in_service"]
        return self.buses.get(self.position(bus_index)) if is_in_service else None

    def held_voltage(self, position: int) -> float | None:
        """The set point of a bus whose voltage is regulated."""
        row = self._ppc.buses[position]
        return float(row[idx_bus.VM]) if row[idx_bus.BUS_TYPE] == idx_bus.PV else None

    def loads(self) -> list[Raw]:
        loads = []
        for position, bus in self.buses.items():
            name = bus["name"]
            p_mw, q_mvar = self._ppc.buses[position, [idx_bus.PD, idx_bus.QD]].tolist()
            if p_mw or q_mvar:
                loads.append(
                    {"name": f"Load {name}", "bus": name, "p_mw": [p_mw], "q_mvar": [q_mvar]}
                )
        return loads

    def branches(self) -> list[Raw]:
        """Where a branch's shunts differ at its two ends, its to bus takes the difference."""
        ratings, base_mva = self._ratings(), self._net.sn_mva
        branches, taken = [], set[str]()
        for position, row in enumerate(self._ppc.branches):
            from_bus = self.buses.get(int(row[idx_brch.F_BUS]))
            to_bus = self.buses.get(int(row[idx_brch.T_BUS]))
            if not (row[idx_brch.BR_STATUS] and from_bus and to_bus):
                continue
            name = unique_name(f"{from_bus['name']}-{to_bus['name']}", taken)
            if from_bus is to_bus:
                self._notes.add("Left out, as both ends are on one bus: lines", name)
                continue
            if row[idx_brch.BR_R_ASYM] or row[idx_brch.BR_X_ASYM]:
                self._notes.add(
                    "Impedances that differ by direction are not represented: lines", name
                )
            to_bus["shunt_g_mw"] += float(row[idx_brch.BR_G_ASYM] * base_mva / 2)
            to_bus["shunt_b_mvar"] += float(row[idx_brch.BR_B_ASYM] * base_mva / 2)
            branches.append(
                {
                    "name": name,
                    "from_bus": from_bus["name"],
                    "to_bus": to_bus["name"],
                    "s_max_mva": ratings.get(position),
                    **_pi_model(row),
                }
            )
        return branches

    def _buses(self) -> dict[int, Raw]:
        names, buses = self._bus_names(), {}
        for position, row in enumerate(self._ppc.buses):
            # pandapower marks a bus without branches as unused. One that is in service is kept,
            # as an island.
            if position not in names and row[idx_bus.BUS_TYPE] == idx_bus.NONE:
                continue
            buses[position] = {
                # Star points of transformers, and the open ends of lines, are buses too.
                "name": names.get(position, f"inner {position}"),
                "reference": bool(row[idx_bus.BUS_TYPE] == idx_bus.REF),
                "shunt_g_mw": float(row[idx_bus.GS]),
                "shunt_b_mvar": float(row[idx_bus.BS]),
                "base_kv": float(row[idx_bus.BASE_KV]) or None,
            }
        return buses

    def _bus_names(self) -> dict[int, str]:
        """Of the network's buses in service. Those that switches join share the first's name."""
        names: dict[int, str] = {}
        for index in self._net.bus.index[in_service(self._net.bus)]:
            name = names.setdefault(self.position(index), str(index))
            if name != str(index):
                self._notes.add("Merged by closed switches: buses", f"{index} into {name}")
        return names

    def _limit_voltages(self) -> None:
        for raw_bus in self.buses.values():
            raw_bus["v_min_pu"], raw_bus["v_max_pu"] = _WIDEST_VOLTAGE_RANGE
        for index, row in self._net.bus.iterrows():
            if not (bus := self.buses.get(self.position(index))):
                continue
            bus["v_min_pu"] = max(bus["v_min_pu"], float(given(row, "min_vm_pu", 0)))
            bus["v_max_pu"] = min(bus["v_max_pu"], float(given(row, "max_vm_pu", 2)))
            if (bus["v_min_pu"], bus["v_max_pu"]) == _WIDEST_VOLTAGE_RANGE:
                self._notes.add(
                    "With no voltage limits given, 0.5 to 1.5 pu is allowed at buses", bus["name"]
                )

    def _place_buses(self) -> None:
        for index, row in self._net.bus.iterrows():
            if (bus := self.bus_in_service(index)) and "x" not in bus:
                try:
                    bus |= _place(row)
                except (ValueError, TypeError, LookupError, RecursionError):
                    self._notes.add("Left out, as no points: the positions of buses", str(index))

    def _ratings(self) -> dict[int, float]:
        """In MVA, by the branch's position."""
        ratings = {}
        for table, first in self._ppc.first_branches.items():
            for position, (index, row) in enumerate(self._net[table].iterrows(), first):
                rating = self._rating(table, index, row)
                if 0 < rating < _NO_RATING_MVA:
                    ratings[position] = rating
        return ratings

    def _rating(self, table: str, index: int, row: Series) -> float:
        """As in pandapower's own OPF, only max_loading_percent makes a limit. 0 means none."""
        loading = given(row, "max_loading_percent", 0) / 100
        if not loading:
            return 0.0
        if table == "line":
            rated_mva = math.sqrt(3) * row["max_i_ka"] * self._net.bus.at[row["from_bus"], "vn_kv"]
            self._notes.add("Current limits became MVA limits at 1 pu", f"line {index}")
        elif table == "trafo":
            rated_mva = row["sn_mva"]
        else:
            self._notes.add("Loading limits are not represented", f"{table} {index}")
            return 0.0
        derating, parallel = given(row, "df", 1), given(row, "parallel", 1)
        return float(loading * rated_mva * derating * parallel)


def _place(row: Series) -> dict[str, float]:
    """A bus's `geo` is a GeoJSON point, as text."""
    if geo := given(row, "geo"):
        x, y = (json.loads(geo) if isinstance(geo, str) else geo)["coordinates"][:2]
    else:
        x, y = given(row, "geo_x"), given(row, "geo_y")
    if x is None or y is None or not math.isfinite(float(x) + float(y)):
        return {}
    return {"x": float(x), "y": float(y)}


def _pi_model(row: NDArray[np.float64]) -> dict[str, float]:
    return {
        "r_pu": float(row[idx_brch.BR_R]),
        "x_pu": float(row[idx_brch.BR_X]),
        "b_pu": float(row[idx_brch.BR_B]),
        "g_pu": float(row[idx_brch.BR_G]),
        "shift_deg": float(row[idx_brch.SHIFT]),
        "tap_ratio": float(row[idx_brch.TAP]) or 1.0,
    }
