"""MATPOWER's case format, version 2."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pshs.case.fields import MAX_BRANCHES, MAX_BUSES, MAX_ITEMS
from pshs.case.problems import InputError
from pshs.formats.imported import (
    Imported,
    Notes,
    Raw,
    cost_points,
    finish,
    polynomial_cost,
    unique_name,
)
from pshs.formats.matpower_text import read_fields
from pshs.formats.snapshot import Snapshot

# Each table's columns, how many of them a file must have, and the most rows allowed.
_TABLES = {
    "bus": ("number type pd qd gs bs area vm va base_kv zone vmax vmin", 13, MAX_BUSES),
    "gen": ("bus pg qg qmax qmin vg mbase status pmax pmin pc1 pc2", 10, MAX_ITEMS),
    "branch": (
        "first second r x b rate_a rate_b rate_c ratio shift status angmin angmax",
        11,
        MAX_BRANCHES,
    ),
}
_REFERENCE, _ISOLATED = 3, 4
_PIECEWISE, _POLYNOMIAL = 1, 2


def read(text: str, name: str) -> Imported:
    """One one-hour period with every unit in service must-run, as MATPOWER's OPF has it."""
    fields, notes = read_fields(text, name), Notes()
    buses, generators, branches = (_rows(fields, table, name) for table in _TABLES)
    if not isinstance(fields.get("baseMVA"), float):
        raise InputError(f"{name} needs mpc.baseMVA, as one number.")
    used = {*_TABLES, "gencost", "baseMVA", "version", "name"}
    notes.add("Not represented", *(f"mpc.{key}" for key in fields if key not in used))
    isolated = {bus["number"] for bus in buses if bus["type"] == _ISOLATED}
    notes.add(
        "Left out, with all that is on them, as isolated (type 4): buses",
        *map(_name, sorted(isolated)),
    )
    buses = [bus for bus in buses if bus["number"] not in isolated]
    data = {
        "name": str(fields.get("name") or name)[:200],
        "network": {
            "base_mva": fields["baseMVA"],
            "buses": [_bus(bus, notes) for bus in buses],
            "branches": _branches(
                [b for b in branches if not isolated & {b["first"], b["second"]}], notes
            ),
        },
        "loads": [
            {
                "name": f"Load {_name(bus['number'])}",
                "bus": _name(bus["number"]),
                "p_mw": [bus["pd"]],
                "q_mvar": [bus["qd"]],
            }
            for bus in buses
            if bus["pd"] or bus["qd"]
        ],
        "thermal_units": _units(generators, fields.get("gencost"), isolated, notes),
    }
    return finish(data, f"the MATPOWER file {name}", notes)


def _rows(fields: Raw, table: str, name: str) -> list[dict[str, float]]:
    titles, least, most = _TABLES[table]
    rows: Any = fields.get(table)
    if not _is_matrix(rows):
        raise InputError(
            f"{name} has no mpc.{table} table. Only MATPOWER's version 2 format is read."
        )
    if len(rows) > most:
        raise InputError(f"{name}: mpc.{table} has more than the limit of {most:,} rows.")
    for number, row in enumerate(rows, 1):
        if len(row) < least or len(row) != len(rows[0]):
            expected = max(least, len(rows[0]))
            raise InputError(
                f"{name}, mpc.{table}, row {number}: has {len(row)} columns, not {expected}."
            )
    return [dict(zip(titles.split(), [*row.tolist(), 0.0, 0.0], strict=False)) for row in rows]


def _is_matrix(value: Any) -> Any:
    return isinstance(value, list) and all(isinstance(row, np.ndarray) for row in value)


def _name(number: float) -> str:
    return f"{number:.15g}"


def _bus(bus: dict[str, float], notes: Notes) -> Raw:
    low, high = max(bus["vmin"], 0.1), min(bus["vmax"], 2.0)
    if low > bus["vmin"] or high < bus["vmax"]:
        notes.add("Voltage limits were brought within 0.1 to 2 pu at buses", _name(bus["number"]))
    return {
        "name": _name(bus["number"]),
        "v_min_pu": low,
        "v_max_pu": high,
        "reference": bus["type"] == _REFERENCE,
        "shunt_g_mw": bus["gs"],
        "shunt_b_mvar": bus["bs"],
        "base_kv": bus["base_kv"] or None,
    }


def _branches(rows: list[dict[str, float]], notes: Notes) -> list[Raw]:
    found, taken = [], set[str]()
    for row in rows:
        ends = {"from_bus": _name(row["first"]), "to_bus": _name(row["second"])}
        name = unique_name("-".join(ends.values()), taken)
        if not row["status"]:
            notes.add("Left out, as out of service: lines", name)
            continue
        branch = {"name": name, **ends, "r_pu": row["r"], "x_pu": row["x"], "b_pu": row["b"]}
        branch |= {"tap_ratio": row["ratio"] or 1.0, "shift_deg": row["shift"]}
        if 0 != row["rate_a"] != np.inf:
            branch["s_max_mva"] = row["rate_a"]
        if row["rate_c"] not in (0, np.inf, row["rate_a"]):
            branch["emergency_max_mw"] = row["rate_c"]
        if row["rate_b"] not in (0, row["rate_a"], row["rate_c"]):
            notes.add("The short-term rating (rateB) is not represented: lines", name)
        # Two zeros, or ±360, mean no limit.
        for key, limit in (("angle_min_deg", row["angmin"]), ("angle_max_deg", row["angmax"])):
            if 90 <= abs(limit) < 360:
                notes.add("Angle limits of 90° or more are not represented: lines", name)
            elif not abs(limit) >= 360 and (row["angmin"] or row["angmax"]):
                branch[key] = limit
        found.append(branch)
    return found


def _units(
    rows: list[dict[str, float]], costs: Any, isolated: set[float], notes: Notes
) -> list[Raw]:
    if not costs:
        notes.add("With no costs in the file, every unit is free", "mpc.gencost")
    elif not _is_matrix(costs) or len(costs) not in (len(rows), 2 * len(rows)):
        raise InputError(f"mpc.gencost must have one row for each of the {len(rows)} generators.")
    elif len(costs) > len(rows):
        notes.add("Not represented", "the costs of reactive power")
    found, taken = [], set[str]()
    for number, row in enumerate(rows):
        name = unique_name(f"G{_name(row['bus'])}", taken)
        if not row["status"] > 0 or row["bus"] in isolated:
            notes.add("Left out, as out of service: units", name)
            continue
        limits = {
            "p_min_mw": "pmin",
            "p_max_mw": "pmax",
            "q_min_mvar": "qmin",
            "q_max_mvar": "qmax",
        }
        unit: Raw = {"name": name, "bus": _name(row["bus"]), "must_run": True}
        unit |= {key: notes.finite(row[column], name) for key, column in limits.items()}
        if row["pc1"] or row["pc2"]:
            notes.add("Capability curves are not represented: units", name)
        if row["pmin"] < 0 == row["pmax"] and (row["qmin"] or row["qmax"]):
            notes.add("The fixed power factor of dispatchable loads is not represented", name)
        found.append(unit | (_cost(costs[number].tolist(), unit, notes) if costs else {}))
    return found


def _cost(row: list[float], unit: Raw, notes: Notes) -> Raw:
    model, start, stop, count, *terms = [*row, 0, 0, 0, 0][: max(len(row), 4)]
    needed = count * (2 if model == _PIECEWISE else 1)
    if model not in (_PIECEWISE, _POLYNOMIAL) or not 0 <= needed <= len(terms) or count % 1:
        raise InputError(
            f"mpc.gencost of {unit['name']}: needs model 1 or 2, and as many terms as it says."
        )
    if stop:
        notes.add("Shut-down costs are not represented: units", unit["name"])
    starts, terms = {"start_costs": [{"cost": start}]} if start else {}, terms[: int(needed)]
    if model == _PIECEWISE:
        return starts | {"fuel_points": cost_points(np.reshape(terms, (-1, 2)), unit)}
    return starts | polynomial_cost(terms[::-1], unit, notes)


def write(shot: Snapshot, stem: str) -> str:
    network, base = shot.network, shot.network.base_mva
    names = [bus.name for bus in network.buses]
    numbered = all(re.fullmatch(r"[1-9][0-9]{0,8}", name) for name in names)
    number = {name: int(name) if numbered else n for n, name in enumerate(names, 1)}
    regulated = {generator.bus for generator in shot.generators if generator.in_service}
    # MATPOWER's branches have no conductance to ground, so the buses take it.
    leak = dict.fromkeys(names, 0.0)
    for branch in shot.branches:
        leak[branch.from_bus] += branch.g_pu * base / 2 / branch.tap_ratio**2
        leak[branch.to_bus] += branch.g_pu * base / 2
    buses = [
        [
            *(
                number[bus.name],
                _REFERENCE if bus.reference else 1 + (n in regulated),
                load.real,
                load.imag,
            ),
            *(
                bus.shunt_g_mw + leak[bus.name],
                bus.shunt_b_mvar,
                1,
                *voltage,
                bus.base_kv or 0,
                1,
                bus.v_max_pu,
                bus.v_min_pu,
            ),
        ]
        for n, (bus, load, voltage) in enumerate(
            zip(network.buses, shot.demand, shot.voltage, strict=True)
        )
    ]
    generators = [
        [
            *(
                number[names[g.bus]],
                g.power.real,
                g.power.imag,
                *g.q_range[::-1],
                shot.voltage[g.bus][0],
            ),
            *(base, g.in_service, *g.p_range[::-1], *[0] * 11),
        ]
        for g in shot.generators
    ]
    branches = [
        [
            *(
                number[b.from_bus],
                number[b.to_bus],
                b.r_pu,
                b.x_pu,
                b.b_pu,
                b.rating_mw or 0,
                0,
                b.emergency_max_mw or 0,
            ),
            *(0 if (b.tap_ratio, b.shift_deg) == (1, 0) else b.tap_ratio, b.shift_deg, 1),
            *(
                -360 if b.angle_min_deg is None else b.angle_min_deg,
                360 if b.angle_max_deg is None else b.angle_max_deg,
            ),
        ]
        for b in shot.branches
    ]
    costs = [
        [_PIECEWISE, 0, 0, len(g.cost_points), *np.ravel(g.cost_points)]
        if g.cost_points
        else [_POLYNOMIAL, 0, 0, 3, g.cost.quadratic, g.cost.linear, g.cost.constant]
        for g in shot.generators
    ]
    function = re.sub(r"\W", "_", stem, flags=re.ASCII)
    lines = [f"function mpc = {function if function[:1].isalpha() else f'case_{function}'}"]
    lines += [
        *(f"% {note}" for note in shot.notes),
        "mpc.version = '2';",
        f"mpc.baseMVA = {base:.15g};",
    ]
    for table, rows in zip(
        [*_TABLES, "gencost"], (buses, generators, branches, costs), strict=True
    ):
        lines += [f"mpc.{table} = [", *_matrix(rows), "];"]
    if not numbered:
        quoted = (" ".join(name.split()).replace("'", "''") for name in names)
        lines += ["mpc.bus_name = {", *(f"\t'{name}';" for name in quoted), "};"]
    return "\n".join(lines) + "\n"


def _matrix(rows: Sequence[Sequence[Any]]) -> Iterable[str]:
    width = max(map(len, rows), default=0)
    for row in rows:
        yield (
            "\t"
            + "\t".join(f"{value + 0.0:.15g}" for value in [*row, *[0] * (width - len(row))])
            + ";"
        )
