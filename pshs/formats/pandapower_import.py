"""A pandapower network as a case. pandapower itself turns its equipment into per-unit branches."""

import logging
import math
import warnings
from typing import Any

import numpy as np

from pshs.case.problems import InputError
from pshs.formats.imported import (
    UNLIMITED,
    Imported,
    Notes,
    Raw,
    cost_points,
    finish,
    polynomial_cost,
    unique_name,
)
from pshs.formats.pandapower_tables import build_network

# Tables whose rows can be units, with the sign that turns their power into generation.
_SOURCES = {"ext_grid": 1, "gen": 1, "sgen": 1, "storage": -1, "load": -1}
_OPEN_BAND = (0.5, 1.5)


def read(data: Raw, name: str) -> Imported:
    notes = Notes()
    net = build_network(data, name, notes)
    logging.getLogger("pandapower").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            raw = _Converter(net, notes).convert()
    except InputError:
        raise
    except Exception as error:  # pandapower raises every kind for tables that do not fit together
        reason = f"{type(error).__name__}: {str(error)[:200]}"
        raise InputError(f"pandapower cannot build the network in {name} ({reason}).") from None
    return finish(
        {"name": str(net.name or name.split(".")[0] or name)[:200]} | raw,
        f"the pandapower file {name}",
        notes,
    )


def _given(row: Any, column: str, absent: Any) -> Any:
    value = row.get(column)
    return absent if value is None or value != value else value


def _in_service(frame: Any) -> Any:
    return frame["in_service"].astype(bool)


class _Converter:
    def __init__(self, net: Any, notes: Notes) -> None:
        self._net, self._notes = net, notes

    def convert(self) -> Raw:
        from pandapower import convert_format
        from pandapower.auxiliary import _init_runpp_options
        from pandapower.pd2ppc import _pd2ppc
        from pandapower.pypower import idx_bus

        net, notes = self._net, self._notes
        convert_format(net)
        for table in (
            "bus",
            "line",
            "trafo",
            "trafo3w",
            "impedance",
            "shunt",
            "ward",
            "xward",
            *_SOURCES,
        ):
            idle = net[table].index[~_in_service(net[table])]
            notes.add("Left out, as out of service", *(f"{table} {n}" for n in idle))
        varying = net.load.filter(like="const_").fillna(0).any(axis=1)
        notes.add(
            "Taken as constant power, whatever the voltage",
            *(f"load {n}" for n in net.load.index[varying]),
        )
        sources = self._take_sources()
        # The two steps with which runpp begins. The public to_ppc drops the conductances.
        _init_runpp_options(
            net,
            "nr",
            True,
            "flat",
            "auto",
            1e-8,
            "t",
            "current",
            False,
            False,
            check_connectivity=False,
            voltage_depend_loads=False,
            numba=False,
        )
        net["_ppc"], _ = _pd2ppc(net)
        table = net._ppc["bus"].real
        self._names = self._name_buses(len(table))
        # pandapower marks a bus without branches as unused. It is kept, to be listed as left out.
        serving = {self._position(index) for index in net.bus.index[_in_service(net.bus)]}
        buses = {
            n: {
                "name": self._names[n],
                "reference": bool(row[idx_bus.BUS_TYPE] == idx_bus.REF),
                "shunt_g_mw": float(row[idx_bus.GS]),
                "shunt_b_mvar": float(row[idx_bus.BS]),
                "base_kv": float(row[idx_bus.BASE_KV]) or None,
            }
            for n, row in enumerate(table)
            if n in serving or row[idx_bus.BUS_TYPE] != idx_bus.NONE
        }
        self._limit_voltages(buses)
        units = [unit for source in sources if (unit := self._unit(*source, buses))]
        for n in buses.keys() - {self._position(row["bus"]) for _, _, row in sources}:
            if table[n, idx_bus.BUS_TYPE] == idx_bus.PV:  # the inner source of an extended ward
                buses[n] |= dict.fromkeys(("v_min_pu", "v_max_pu"), float(table[n, idx_bus.VM]))
                reach = {"q_min_mvar": -UNLIMITED, "q_max_mvar": UNLIMITED, "p_max_mw": 0}
                units.append(
                    {
                        "name": f"ward at {buses[n]['name']}",
                        "bus": buses[n]["name"],
                        "must_run": True,
                    }
                    | reach
                )
        loads = [
            {
                "name": f"Load {bus['name']}",
                "bus": bus["name"],
                "p_mw": [float(p)],
                "q_mvar": [float(q)],
            }
            for n, bus in buses.items()
            for p, q in [table[n, [idx_bus.PD, idx_bus.QD]]]
            if p or q
        ]
        network = {
            "base_mva": float(net.sn_mva),
            "buses": list(buses.values()),
            "branches": self._branches(buses),
        }
        return {"network": network, "loads": loads, "thermal_units": units}

    def _position(self, bus: Any) -> int:
        return int(self._net._pd2ppc_lookups["bus"][int(bus)])

    def _take_sources(self) -> list[tuple[str, int, Any]]:
        """The rows that become units. The rest of what draws or gives power is summed by bus."""
        found = []
        for table in _SOURCES:
            frame, always = self._net[table], table in ("ext_grid", "gen")
            for index, row in frame[_in_service(frame)].iterrows():
                if always or _given(row, "controllable", False):
                    found.append((table, int(index), row))
                    frame.loc[index, "in_service"] = always
                elif table != "load":
                    self._notes.add(
                        "Not controllable, so counted in their bus's load", f"{table} {index}"
                    )
        return found

    def _name_buses(self, count: int) -> dict[int, str]:
        names: dict[int, str] = {}
        for index in self._net.bus.index[_in_service(self._net.bus)]:
            if names.setdefault(self._position(index), str(index)) != str(index):
                self._notes.add(
                    "Merged by closed switches: buses",
                    f"{index} into {names[self._position(index)]}",
                )
        # Star points of transformers, and the open ends of lines, are buses too.
        return names | {n: f"inner {n}" for n in range(count) if n not in names}

    def _limit_voltages(self, buses: dict[int, Raw]) -> None:
        for bus in buses.values():
            bus["v_min_pu"], bus["v_max_pu"] = _OPEN_BAND
        for index, row in self._net.bus.iterrows():
            if own := buses.get(self._position(index)):
                own["v_min_pu"] = max(own["v_min_pu"], float(_given(row, "min_vm_pu", 0)))
                own["v_max_pu"] = min(own["v_max_pu"], float(_given(row, "max_vm_pu", 2)))
                if (own["v_min_pu"], own["v_max_pu"]) == _OPEN_BAND:
                    self._notes.add(
                        "With no voltage limits given, 0.5 to 1.5 pu is allowed at buses",
                        own["name"],
                    )

    def _unit(self, table: str, index: int, row: Any, buses: dict[int, Raw]) -> Raw | None:
        name, bus, sign = f"{table} {index}", buses.get(self._position(row["bus"])), _SOURCES[table]
        if bus is None:
            self._notes.add("Left out, as out of service", name)
            return None
        balances = table == "ext_grid" or _given(row, "slack", False)
        has_range = _given(row, "max_p_mw", None) is not None
        controllable = _given(row, "controllable", table != "ext_grid") and (
            has_range or table != "gen"
        )
        if table in ("ext_grid", "gen") and not controllable:
            bus["v_min_pu"] = bus["v_max_pu"] = float(row["vm_pu"])

        def span(column: str) -> list[float]:
            edges = (
                _given(row, f"min_{column}", -UNLIMITED),
                _given(row, f"max_{column}", UNLIMITED),
            )
            return sorted(
                sign * float(np.clip(edge, -UNLIMITED, UNLIMITED)) + 0.0 for edge in edges
            )

        active, reactive = span("p_mw"), span("q_mvar")
        if table == "gen" and not (controllable or balances):
            self._notes.add(
                "Not controllable, so held at their power and voltage with any reactive power", name
            )
            active, reactive = (
                [float(row["p_mw"] * _given(row, "scaling", 1))] * 2,
                [-UNLIMITED, UNLIMITED],
            )
        unit: Raw = {"name": name, "bus": bus["name"], "must_run": True}
        unit |= dict(
            zip(
                ("p_min_mw", "p_max_mw", "q_min_mvar", "q_max_mvar"), active + reactive, strict=True
            )
        )
        return unit | self._cost(table, index, unit, sign)

    def _cost(self, table: str, index: int, unit: Raw, sign: int) -> Raw:
        def rows(costs: Any) -> list[Any]:
            return [
                row
                for _, row in costs[(costs["et"] == table) & (costs["element"] == index)].iterrows()
            ]

        for row in rows(self._net.poly_cost):
            if any(
                _given(row, key, 0) for key in ("cq0_eur", "cq1_eur_per_mvar", "cq2_eur_per_mvar2")
            ):
                self._notes.add("Costs of reactive power are not represented", unit["name"])
            terms = [row["cp0_eur"], sign * row["cp1_eur_per_mw"], row["cp2_eur_per_mw2"]]
            return polynomial_cost(list(map(float, terms)), unit, self._notes)
        for row in rows(self._net.pwl_cost):
            if row["power_type"] != "p":
                self._notes.add("Costs of reactive power are not represented", unit["name"])
                continue
            # Each piece is (from, to, slope), and the first one's line passes through the origin.
            corners = [(row["points"][0][0], row["points"][0][0] * row["points"][0][2])]
            for begin, end, slope in row["points"]:
                corners.append((end, corners[-1][1] + (end - begin) * slope))
            return {
                "fuel_points": cost_points([(sign * p, cost) for p, cost in corners][::sign], unit)
            }
        self._notes.add("With no cost given, these are free", unit["name"])
        return {}

    def _branches(self, buses: dict[int, Raw]) -> list[Raw]:
        from pandapower.pypower import idx_brch as column

        net, found, taken = self._net, [], set[str]()
        rows, ratings = net._ppc["branch"].real, self._ratings()
        for n, row in enumerate(rows):
            ends = [buses.get(int(row[end])) for end in (column.F_BUS, column.T_BUS)]
            if not (row[column.BR_STATUS] and ends[0] and ends[1]):
                continue
            name = unique_name(f"{ends[0]['name']}-{ends[1]['name']}", taken)
            if ends[0] is ends[1]:
                self._notes.add("Left out, as both ends are on one bus: lines", name)
                continue
            if row[[column.BR_R_ASYM, column.BR_X_ASYM]].any():
                self._notes.add(
                    "Impedances that differ by direction are not represented: lines", name
                )
            # Unequal shunts at the two ends: the to bus takes the difference.
            ends[1]["shunt_g_mw"] += float(row[column.BR_G_ASYM] * net.sn_mva / 2)
            ends[1]["shunt_b_mvar"] += float(row[column.BR_B_ASYM] * net.sn_mva / 2)
            keys = {
                "r_pu": column.BR_R,
                "x_pu": column.BR_X,
                "b_pu": column.BR_B,
                "g_pu": column.BR_G,
                "shift_deg": column.SHIFT,
            }
            branch = {
                "name": name,
                "from_bus": ends[0]["name"],
                "to_bus": ends[1]["name"],
                "s_max_mva": ratings.get(n),
            }
            found.append(
                branch
                | {key: float(row[at]) for key, at in keys.items()}
                | {"tap_ratio": float(row[column.TAP]) or 1.0}
            )
        return found

    def _ratings(self) -> dict[int, float]:
        """By branch row. As in pandapower's own OPF, only max_loading_percent makes a limit."""
        net, found = self._net, {}
        for table, (first, _) in net._pd2ppc_lookups["branch"].items():
            for n, (index, row) in enumerate(net[table].iterrows(), first):
                if not (share := _given(row, "max_loading_percent", 0) / 100):
                    continue
                if table == "line":
                    rating = math.sqrt(3) * row["max_i_ka"] * net.bus.at[row["from_bus"], "vn_kv"]
                    self._notes.add("Current limits became MVA limits at 1 pu", f"line {index}")
                elif table == "trafo":
                    rating = row["sn_mva"]
                else:
                    self._notes.add("Loading limits are not represented", f"{table} {index}")
                    continue
                if (
                    0
                    < (
                        limit := float(
                            share * rating * _given(row, "df", 1) * _given(row, "parallel", 1)
                        )
                    )
                    < 1e9
                ):
                    found[n] = limit
        return found
