"""A pandapower network from its JSON, without pandapower's own loader.

That loader imports whichever modules the file names. Here the tables are read as plain values.
"""

from typing import Any

from pshs.case.fields import MAX_BRANCHES, MAX_BUSES
from pshs.case.problems import InputError
from pshs.formats.imported import Notes
from pshs.formats.text import parse_json

_KNOWN_MODULES = {"pandapower", "pandas", "numpy", "builtins", "geopandas", "shapely", "networkx"}
_PLAIN_TYPES = {"bool", "float64", "float32", "int64", "int32", "uint32", "uint64"}
# Tables that do not change a balanced power flow.
_HARMLESS = ("res_", "_", "bus_geodata", "line_geodata", "group", "substation", "loadcases")
_UNSUPPORTED = {
    *("dcline", "svc", "tcsc", "ssc", "vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc"),
    *("bus_dc", "line_dc", "load_dc", "source_dc", "controller", "measurement"),
}


def is_network(data: Any) -> bool:
    return isinstance(data, dict) and ("_class" in data or {"bus", "ext_grid"} <= data.keys())


def build_network(data: dict[str, Any], name: str, notes: Notes) -> Any:
    content = data.get("_object", data)
    if isinstance(content, str):
        content = parse_json(content.encode(errors="replace"), name)
    if not isinstance(content, dict) or data.get("_class", "pandapowerNet") != "pandapowerNet":
        raise InputError(f"{name} is not a pandapower network.")
    _refuse_foreign_modules([data.get("_module", "pandapower"), content], name)
    tables = {
        key: _table(value, f"{name}, table {key}")
        for key, value in content.items()
        if isinstance(value, dict)
        and str(value.get("_class")).endswith("DataFrame")
        and not key.startswith(_HARMLESS)
    }
    for key, table in tables.items():
        most = MAX_BUSES if key == "bus" else 2 * MAX_BRANCHES
        if len(table) > most:
            raise InputError(f"{name}: table {key} has more than the limit of {most:,} rows.")
    import pandapower as pp

    net = pp.create_empty_network()
    for key in ("sn_mva", "f_hz", "version", "format_version", "name"):
        value = content.get(key)
        value = value.get("_object") if isinstance(value, dict) else value
        if isinstance(value, str | int | float):
            net[key] = value
    if "format_version" not in content:
        net["format_version"] = net["version"]
    for key, table in tables.items():
        if key not in _UNSUPPORTED and (key in net or key.endswith("characteristic_table")):
            net[key] = table
        elif len(table):
            notes.add("Not represented", f"{key} ({len(table)} rows)")
    if content.get("user_pf_options"):
        notes.add("Not represented", "user_pf_options")
    return net


def _refuse_foreign_modules(level: list[Any], name: str) -> None:
    modules = level[:1]
    while level:
        modules += [
            node["_module"] for node in level if isinstance(node, dict) and "_module" in node
        ]
        nodes = (node for node in level if isinstance(node, dict | list))
        level = [
            child for node in nodes for child in (node.values() if isinstance(node, dict) else node)
        ]
    for module in modules:
        if str(module).split(".")[0] not in _KNOWN_MODULES:
            raise InputError(
                f"{name} asks for the Python module {str(module)[:60]!r}, which no network needs."
            )


def _table(stored: dict[str, Any], where: str) -> Any:
    import pandas as pd

    frame = stored.get("_object")
    frame = parse_json(frame.encode(errors="replace"), where) if isinstance(frame, str) else frame
    try:
        if not isinstance(frame, dict):
            raise TypeError
        if stored.get("orient", "split") == "split":
            table = pd.DataFrame(frame["data"] or None, frame["index"], frame["columns"])
        else:
            table = pd.DataFrame(frame).rename(index=int)
        for column, kind in (stored.get("dtype") or {}).items():
            if (
                kind in _PLAIN_TYPES
                and column in table
                and (kind.startswith("float") or table[column].notna().all())
            ):
                table[column] = table[column].astype(kind)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"{where} is damaged.") from None
    return table
