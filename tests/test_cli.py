import json
import subprocess
import sys

import pytest

from pshs.cli import main
from tests.build import case, unit


def test_solve_prints_only_json_and_verify_accepts_it(tmp_path, capsys):
    command = [sys.executable, "-m", "pshs", "solve", "twelve-bus", "--weight", "1", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    result = json.loads(done.stdout)
    assert result["objective"] == pytest.approx(13734.901, rel=1e-4)
    saved = tmp_path / "result.json"
    saved.write_text(done.stdout, encoding="utf-16")
    assert main(["verify", "twelve-bus", str(saved)]) == 0
    assert "pandapower agrees" in capsys.readouterr().out
    result["plants"]["PS"]["p_mw"][1] += 5
    saved.write_text(json.dumps(result))
    assert main(["verify", "twelve-bus", str(saved)]) == 1
    assert "Bus 6 in period 2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["cases"], "ten-bus\n"),
        (["solve", "twelve-bus"], "Upper acre-ft"),
        (["solve", "twelve-bus", "--outages"], "Of 150 line outages"),
        (["front", "ten-bus", "--points", "3"], "best compromise"),
        (["front", "ten-bus", "--points", "2", "--json"], '{"points": [{'),
    ],
)
def test_output(arguments, text, capsys):
    assert main(arguments) == 0
    assert text in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"period_hours": [1,]}', "is not valid JSON"),
        (b"", "is empty"),
        (b'{"period_hours": [NaN]}', "must be a finite number"),
        (b'{"weight": 1, "weight": 0}', "'weight' appears twice"),
        (b"[" * 100_000, "nested deeper"),
        (b"[1]", "must be a JSON object"),
        (b'{"name": "\xe9"}', "not UTF-8"),
    ],
    ids=range(7),
)
def test_bad_file_exits_2(tmp_path, capsys, content, message):
    (tmp_path / "case.json").write_bytes(content)
    assert main(["solve", str(tmp_path / "case.json"), "--json"]) == 2
    printed = capsys.readouterr()
    assert (printed.out, message in printed.err) == ("", True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "twelve"], "Bundled: twelve-bus"),
        (["solve", "missing.json"], "Cannot read"),
        (["solve", "ten-bus", "--weight", "nan"], "weight: must be a finite number"),
        (["solve", "ten-bus", "--time-limit", "0"], "time_limit: must be above 0"),
        (["solve", "ten-bus", "--set", "gapp=1"], "Did you mean gap?"),
        (["front", "ten-bus", "--points", "1"], "points: must be at least 2"),
    ],
)
def test_bad_argument_exits_2(arguments, message, capsys):
    assert main(arguments) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("command", ["solve", "front"])
def test_no_schedule_exits_3_with_the_result(tmp_path, capsys, command):
    (tmp_path / "short.json").write_text(json.dumps(case([142], unit("A", 1)).to_dict()))
    assert main([command, str(tmp_path / "short.json"), "--json"]) == 3
    printed = json.loads(capsys.readouterr().out)
    result = printed.get("points", [printed])[0]
    assert (result["status"], result["objective"], result["bound"]) == ("infeasible", None, None)
    assert "Period 1 is 42 MW short. The remedy lowers load L by 42 MW." in result["messages"]


def test_help_loads_no_solver():
    script = "import sys, pshs.cli; print(sorted({'numpy', 'pydantic', 'dash'} & set(sys.modules)))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
        == "[]\n"
    )
