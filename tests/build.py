"""Small cases, written briefly."""

import pshs
from pshs.case.edit import with_changes

NO_PLANT = {"plants": [], "reservoirs": []}


def unit(name, price, most=100, **fields):
    return {"name": name, "p_max_mw": most, "fuel": {"linear": price}} | fields


def ac_unit(name, bus, price, most=300, **fields):
    return unit(name, price, most, bus=bus, q_min_mvar=-300, q_max_mvar=300) | fields


def plant(**fields):
    modes = {
        "generate": {"p_max_mw": 10, "flow": {"linear": 1}},
        "pump": {"p_max_mw": 10, "flow": {"linear": 0.8}},
    }
    for name, mode in modes.items():
        change = fields.pop(name, {})
        modes[name] = None if change is None else mode | change
    return {"name": "P", "upper": "U"} | modes | fields


def reservoir(name="U", **fields):
    return {"name": name, "volume_max": 100, "volume_start": 0} | fields


def line(first, second, **fields):
    return {"name": first + second, "from_bus": first, "to_bus": second, "x_pu": 0.1} | fields


def network(buses, branches, **fields):
    listed = [{"name": bus} if isinstance(bus, str) else bus for bus in buses]
    listed[0] = listed[0] | {"reference": True}
    return {"buses": listed, "branches": branches} | fields


def case(load, *units, hours=None, at=None, **fields):
    data = {
        "period_hours": hours or [1] * len(load),
        "loads": [{"name": "L", "p_mw": load, "bus": at}],
        "thermal_units": list(units),
    }
    return pshs.load_case(data | fields)


def trading(prices, *plants, reservoirs=None, hours=None, **fields):
    data = {
        "period_hours": hours or [1] * len(prices),
        "markets": [{"name": "M", "price_per_mwh": prices}],
        "plants": list(plants),
        "reservoirs": reservoirs or [reservoir()],
    }
    return pshs.load_case(data | fields)


def edited(base, changes):
    """`changes` maps a dotted path, such as "loads.0.p_mw.2", to its new value."""
    base = pshs.load_case(base) if isinstance(base, str) else base
    paths = [tuple(int(k) if k.isdigit() else k for k in key.split(".")) for key in changes]
    return with_changes(base, zip(paths, changes.values(), strict=True))


def solved(problem, **settings):
    result = pshs.solve(problem, **{"gap": 1e-6} | settings)
    assert result.verified, result.messages
    assert pshs.verify(problem, result) == []
    return result
