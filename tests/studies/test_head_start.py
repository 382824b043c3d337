import pytest

import pshs
from tests.build import edited, solved

EDITS = [
    {"loads.0.p_mw.1": 95},
    {"network.branches.0.r_pu": 0.0001, "network.branches.1.r_pu": 0.0001},
    {f"network.buses.{n}.v_max_pu": 1.2 for n in range(1, 12)},
    {"plants": [], "reservoirs": []},
]


@pytest.fixture(scope="module")
def before():
    return solved(pshs.load_case("twelve-bus"), gap=1e-3)


@pytest.mark.parametrize("changes", EDITS, ids=["load", "losses", "voltage", "no plant"])
def test_a_head_start_changes_neither_answer_nor_validity(before, changes):
    problem = edited("twelve-bus", changes)
    cold, warm = solved(problem, gap=1e-3), solved(problem, gap=1e-3, start_from=before)
    assert warm.objective == pytest.approx(cold.objective, rel=1e-3)
    assert warm.bound <= cold.objective * (1 + 1e-7)


def test_the_result_of_an_unrelated_case_does_no_harm(before):
    problem = pshs.load_case("ten-bus")
    assert solved(problem, start_from=before).objective == pytest.approx(solved(problem).objective)


def test_a_rolling_horizon_refuses_a_head_start(before):
    with pytest.raises(pshs.InputError, match="start_from needs the whole horizon"):
        pshs.solve(pshs.load_case("twelve-bus"), window_h=8, start_from=before)
