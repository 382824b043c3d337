import json
import sys

import numpy as np
import pandapower as pp
import pandapower.networks as networks
import pytest
from pandapower.pypower import idx_brch, idx_bus
from pytest import approx

import pshs
from pshs.formats.cases import read_case, write_case
from pshs.formats.pandapower.per_unit import per_unit
from tests.build import edited

pytestmark = pytest.mark.filterwarnings("ignore")


def imported(net):
    return read_case(pp.to_json(net).encode(), "net.json")


@pytest.mark.parametrize(
    "build",
    [
        networks.example_simple,
        networks.example_multivoltage,
        networks.case33bw,
        networks.create_cigre_network_lv,
        lambda: networks.create_cigre_network_mv("all"),
        networks.create_cigre_network_hv,
    ],
)
def test_a_fixed_network_gives_pandapowers_own_voltages(build):
    net = build()
    result = pshs.solve(imported(net).case)
    pp.runpp(net, numba=False, calculate_voltage_angles=True, tolerance_mva=1e-9)
    ours = {int(name): bus.v_pu[0] for name, bus in result.buses.items() if name.isdigit()}
    assert result.verified
    assert list(ours.values()) == approx(net.res_bus.vm_pu[list(ours)].tolist(), abs=1e-6)


@pytest.mark.parametrize("build", [networks.case9, networks.case14])
def test_a_costed_network_gives_pandapowers_optimum(build):
    net = build()
    result = pshs.solve(imported(net).case)
    net.gen["p_mw"] = [result.thermal_units[f"gen {n}"].p_mw[0] for n in net.gen.index]
    net.gen["vm_pu"] = [result.buses[str(bus)].v_pu[0] for bus in net.gen.bus]
    pp.runpp(net, numba=False)
    assert [bus.v_pu[0] for bus in result.buses.values()] == approx(
        net.res_bus.vm_pu.tolist(), abs=1e-6
    )
    pp.runopp(net, numba=False)
    assert result.cost == approx(net.res_cost, rel=1e-4)


def test_what_is_left_out_is_listed():
    net = networks.example_simple()
    net.line.loc[1, "in_service"] = False
    net.load["const_z_p_percent"] = 30.0
    pp.create_svc(net, 4, 1.0, -10.0, 1.0, 145.0)
    pp.create_load(net, pp.create_bus(net, 20.0), 1.0)
    notes = " ".join(imported(net).notes)
    for text in (
        "out of service: line 1",
        "svc (1 rows)",
        "constant power",
        "Merged",
        "Load 7",
    ):
        assert text in notes


def test_no_module_that_a_file_names_is_imported():
    data = json.loads(pp.to_json(networks.example_simple()))
    data["_object"]["name"] = {"_module": "this", "_class": "s", "_object": ""}
    with pytest.raises(pshs.InputError, match="asks for the Python module 'this'"):
        read_case(json.dumps(data).encode(), "net.json")
    data["_object"]["name"] = ""
    table = json.loads(data["_object"]["bus"]["_object"])
    table["data"][0][0] = {"_module": "this", "_class": "s", "_object": ""}
    data["_object"]["bus"]["_object"] = json.dumps(table)
    assert read_case(json.dumps(data).encode(), "net.json").case.network
    assert "this" not in sys.modules


def test_an_exported_period_is_the_same_power_flow():
    shifter = {
        "network.branches.3.tap_min": 0.95,
        "network.branches.3.tap_max": 1.05,
        "network.branches.3.shift_deg": 2,
    }
    case = edited("twelve-bus", shifter)
    result = pshs.solve(case)
    content, notes = write_case(case, "out.pp.json", result, 2)
    net = pp.from_json_string(content.decode())
    pp.runpp(net, numba=False, calculate_voltage_angles=True)
    assert net.res_bus.vm_pu.tolist() == approx(
        [bus.v_pu[1] for bus in result.buses.values()], abs=1e-6
    )
    assert net.res_ext_grid.p_mw[0] == approx(result.thermal_units["G1"].p_mw[1], abs=1e-3)
    assert np.allclose(
        [b.s_max_mva for b in read_case(content, "out.pp.json").case.network.branches], 81
    )
    assert "period 2 of 6" in notes[0]


def test_pandapowers_private_tables_are_where_they_were():
    net = pp.create_empty_network(sn_mva=100)
    for index, kv in ((7, 100), (3, 100), (5, 20)):
        pp.create_bus(net, kv, index=index)
    pp.create_ext_grid(net, 7)
    pp.create_load(net, 5, p_mw=4)
    pp.create_line_from_parameters(net, 7, 3, 1, 2, 10, 0, 1, g_us_per_km=50)
    pp.create_transformer_from_parameters(net, 3, 5, 50, 100, 20, 0, 10, 0, 0)
    tables = per_unit(net)
    assert tables.buses[tables.bus_positions[5], [idx_bus.PD, idx_bus.BASE_KV]] == approx([4, 20])
    line, trafo = (tables.branches[tables.first_branches[table]] for table in ("line", "trafo"))
    # The base impedance is 100 kV squared over 100 MVA, which is 100 ohm.
    assert line[[idx_brch.BR_R, idx_brch.BR_X, idx_brch.BR_G]] == approx([0.02, 0.1, 0.005])
    assert trafo[[idx_brch.BR_X, idx_brch.T_BUS]] == approx([0.2, tables.bus_positions[5]])
