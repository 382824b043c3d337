import json

import numpy as np
import pytest
from pytest import approx

import pshs
from pshs.cli import main
from pshs.formats.cases import read_case, write_case

SMALL = """function mpc = small
%% it's synthetic; 100% of it
mpc.version = '2';
mpc.baseMVA = 100;
%{
mpc.baseMVA = 1;
%}
mpc.bus = [
    1  3    0   0  0   0  1 1 0    0 1 1.1 0.9;
    7  1  100  20  2  10  1 1 0  230 1 1.1 0.9;  % a gap in the numbers
    9, 2, -10, 0, 0, 0, 1, 1, 0, 230, 1, ...
        1.1, 0.9
    12 4    5   0  0   0  1 1 0  230 1 1.1 0.9;
];
mpc.gen = [
    1 0 0 Inf -Inf 1 100 1 200 0;
    9 0 0  50  -50 1 100 1  40 5;
    9 0 0  50  -50 1 100 1  30 0;
    7 0 0  50  -50 1 100 0  99 0;
];
mpc.branch = [
    1 7 0.01 0.1 0.02   0 0 0 0    0 1 -360 360;
    1 7 0.01 0.1 0.02  90 0 0 0    0 1  -30  30;
    7 9 0    0.2 0      0 0 0 0.98 3 1    0   0;
    1 9 0.01 0.1 0      0 0 0 0    0 0    0   0;
];
mpc.gencost = [
    2 0 0 3 0.01 20 5 0 0 0;
    1 0 0 3 10 100 20 200 30 600;
    2 0 0 4 1e-3 0 1 0 0 0;
    2 0 0 2 1 0 0 0 0 0;
];
mpc.bus_name = {'North; 50% }'; 'O''Hare'};
"""


def test_what_a_file_holds_arrives_and_the_rest_is_listed():
    imported = read_case(SMALL.encode(), "small.m")
    case, notes = imported.case, " ".join(imported.notes)
    assert (case.name, case.period_hours, case.network.base_mva) == ("small", (1,), 100)
    assert [(b.name, b.base_kv, b.shunt_b_mvar) for b in case.network.buses] == [
        ("1", None, 0),
        ("7", 230, 10),
        ("9", 230, 0),
    ]
    assert [
        (b.name, b.s_max_mva, b.angle_max_deg, b.tap_ratio, b.shift_deg)
        for b in case.network.branches
    ] == [
        ("1-7", None, None, 1, 0),
        ("1-7 (2)", 90, 30, 1, 0),
        ("7-9", None, None, 0.98, 3),
    ]
    assert [load.p_mw for load in case.loads] == [(100,), (-10,)]
    assert [(u.name, u.must_run) for u in case.thermal_units] == [
        ("G1", True),
        ("G9", True),
        ("G9 (2)", True),
    ]
    assert [(p.p_mw, p.cost_per_h) for p in case.thermal_units[1].fuel_points] == [
        (5, 50),
        (20, 200),
        (40, 1000),
    ]
    for listed in (
        "mpc.bus_name",
        "isolated (type 4): buses: 12",
        "lines: 1-9",
        "units: G7",
        "Infinite",
        "pieces: G9 (2)",
    ):
        assert listed in notes
    result = pshs.solve(case)
    assert [part.p_mw[0] for part in result.thermal_units.values()][1:] == approx(
        [20, 30], abs=1e-3
    )


@pytest.mark.parametrize(
    "variant",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("synthetic", "synthétique").encode("cp1252"),
        lambda text: text.replace("mpc", "grid").replace("  ", "\t").encode("utf-16"),
    ],
)
def test_saved_another_way(variant):
    assert (
        read_case(variant(SMALL), "a.m").case.network
        == read_case(SMALL.encode(), "a.m").case.network
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            SMALL + "mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 16;",
            "line 34: “mpc.branch(:",
        ),
        (SMALL + "system('touch x')", "never runs a case file"),
        (SMALL.replace("100;", "50*2;"), "'50*2' in row 1 is not a plain number"),
        (SMALL.replace("0.98 3 1    0   0;\n", "0.98 3 1 0;\n"), "row 3: has 12 columns, not 13"),
        (SMALL.replace("1 0 0 3 10", "1 0 0 9 10"), "mpc.gencost of G9"),
        (SMALL.replace("7 9 0 ", "7 8 0 "), "there is no bus named '8'"),
        (SMALL[:300], "cut short"),
    ],
    ids=range(7),
)
def test_refusals(text, message):
    with pytest.raises(pshs.InputError) as caught:
        read_case(text.encode(), "small.m")
    assert message in str(caught.value)


def test_an_exported_period_solves_to_the_same_cost():
    case = pshs.load_case("twelve-bus-fuel")
    result = pshs.solve(case)
    again = pshs.solve(read_case(write_case(case, "peak.m", result, 3)[0], "peak.m").case)
    for name, bus in result.buses.items():
        assert again.buses[name].v_pu == approx([bus.v_pu[2]], abs=1e-4)
    assert again.thermal_units["G1"].p_mw == approx([result.thermal_units["G1"].p_mw[2]], abs=0.05)


def test_convert_shapes_a_day_and_adds_a_plant(tmp_path, capsys):
    (tmp_path / "small.m").write_text(SMALL)
    arguments = ["--day-shape", "--plant", "7", "20", "4", "0.8"]
    assert main(["convert", str(tmp_path / "small.m"), str(tmp_path / "day.xlsx"), *arguments]) == 0
    assert "out of service" in capsys.readouterr().err
    assert main(["solve", str(tmp_path / "day.xlsx"), "--json"]) == 0
    assert np.shape(
        json.loads(capsys.readouterr().out)["reservoirs"]["Storage upper"]["volume"]
    ) == (25,)
    assert main(["convert", "ten-unit", str(tmp_path / "none.m")]) == 2
    assert main(["convert", "ten-unit", str(tmp_path / "case.txt")]) == 2
