"""Whether a new plant pays, how large it should be, and at which bus."""

import json

import numpy as np
import pytest

import pshs
from pshs.case.compose import with_plant
from pshs.cli import main
from pshs.presenters import site as words
from pshs.presenters.size import map_answer
from pshs.results.schema import Result
from pshs.studies import site
from pshs.studies.investment import Costs, appraise, scaling_warning, years_in
from pshs.studies.saving import saving_range
from pshs.studies.screening import weakness
from pshs.studies.size import with_new_plant
from tests import build


def costs(**fields):
    return Costs(**{"cost_per_kw": 0.6, "cost_per_kwh": 0.1, "life_years": 2} | fields)


def test_an_appraisal_worked_by_hand():
    # 1 MW with 4 h costs 600 + 400, and earns 700 − 100 at the end of each of two years.
    found = appraise(costs(discount_rate=0.1, upkeep_per_kw_year=0.1), 1, 4, 700)
    assert found.investment == pytest.approx(1000)
    assert found.npv == pytest.approx(600 / 1.1 + 600 / 1.21 - 1000)
    assert found.payback_years == pytest.approx(1000 / 600)
    assert found.irr == pytest.approx((0.6 + (0.36 + 2.4) ** 0.5) / 2 - 1)


@pytest.mark.parametrize("life", [1, 30, 200])
@pytest.mark.parametrize("income", [0.01, 5, 1000, 1e7])
def test_the_rate_of_return_repays_the_investment(life, income):
    rate = appraise(costs(life_years=life), 1, 4, income).irr
    assert sum(income * (1 + rate) ** -year for year in range(1, life + 1)) == pytest.approx(1000)


def test_a_plant_that_earns_no_more_than_its_upkeep_never_pays_back():
    found = appraise(costs(upkeep_per_kw_year=1), 1, 4, 1000)
    assert (found.payback_years, found.irr, found.npv) == (None, None, -1000)


def test_only_a_part_of_a_year_is_scaled():
    assert [years_in(hours) for hours in (8760, 8784, 17_544, 876)] == [1, 1, 2, 0.1]
    assert scaling_warning(8784) is None
    assert "7 days" in scaling_warning(168)


def test_the_map_finds_the_size_that_just_spares_the_dear_unit():
    # Shifting up to 20 MWh saves 40 each. More saves nothing.
    case = build.case([50, 120], build.unit("Cheap", 10), build.unit("Dear", 50), weight=0.5)
    terms = {"efficiency": 1, "life_years": 1, "discount_rate": 0}
    found = pshs.size(case, 10, 1, powers_mw=[10, 20, 40], hours=[1, 2, 4], **terms)
    best = found.best
    assert (best.power_mw, best.storage_hours) == (20, 2)
    assert best.found.saving == pytest.approx(800)
    assert best.appraisal.npv == pytest.approx(800 * 4380 - 20_000 * 12)
    assert "8,760 h / 2 h" in found.warnings[0]
    assert "minimum cost" in found.warnings[1]


def weighted():
    """Coal is cheapest, but at weight 0.5 its emission makes it the last to run."""
    units = [
        build.unit("Coal", 5, bus="A", emission={"linear": 100}),
        build.unit("Hydro", 10, bus="A"),
        build.unit("Gas", 50, 20, bus="A"),
    ]
    return build.case(
        [50, 125],
        *units,
        at="A",
        network=build.network("AB", [build.line("A", "B", p_max_mw=4)], model="dc"),
        plants=[build.plant(bus="A")],
        reservoirs=[build.reservoir()],
        weight=0.5,
        emission_price_per_kg=1,
    )


@pytest.mark.parametrize(
    ("replaces", "saving", "against"),
    [
        # The present plant replaces the 5 MW of coal and 3 of gas, and the new one 10 of gas.
        (False, 10 * (50 - 10), "with its present plant"),
        (True, 5 * (5 - 10) + 5 * (50 - 10), "without its present storage"),
    ],
)
def test_a_size_saves_what_adding_it_takes_off_the_cost(replaces, saving, against):
    case, plant = weighted(), {"powers_mw": [10], "hours": [4], "efficiency": 1}
    found = pshs.size(case, 1, 1, at_case_weight=True, replaces=replaces, **plant)
    before = build.edited(case, build.NO_PLANT) if replaces else case
    after = with_new_plant(case, found.grid, 10, 4)
    assert build.solved(before).cost - build.solved(after).cost == pytest.approx(saving)
    assert found.best.found.saving == pytest.approx(saving)
    assert f"by {saving} $ in 2 h, compared with the case {against}." in map_answer(found)


def test_a_site_saves_what_adding_it_takes_off_the_cost():
    found = pshs.site(weighted(), 10, 4, 1, at_case_weight=True)
    assert {each.bus: each.saving for each in found.buses} == pytest.approx({"A": 400, "B": 160})
    assert found.buses[0].screened == pytest.approx(400)
    assert "saves 400 $ in 2 h" in words.answer(found)
    assert pshs.site(weighted(), 10, 4, 1).buses[0].saving == pytest.approx(200)


def spur():
    """B lies behind a full line. So does C, where prices differ most, but only for 2 MW."""
    lines = [build.line("A", "B", p_max_mw=50), build.line("A", "C", p_max_mw=10)]
    units = [
        build.unit(bus, price, 500, bus=bus) for bus, price in (("A", 10), ("B", 50), ("C", 200))
    ]
    loads = [
        {"name": "B", "bus": "B", "p_mw": [20, 90]},
        {"name": "C", "bus": "C", "p_mw": [8, 12]},
    ]
    grid = build.network("ABC", lines, model="dc")
    return build.case([0, 0], *units, network=grid, loads=loads)


def test_a_full_solve_overturns_the_screening():
    found = pshs.site(spur(), 20, 4, 1)
    assert [(each.bus, each.basis) for each in found.buses] == [(bus, "solved") for bus in "BCA"]
    assert [each.screened for each in found.buses] == [20 * 40, 20 * 190, 0]
    assert [each.saving for each in found.buses] == pytest.approx([20 * 40, 2 * 190, 0])
    assert words.answer(found).startswith("Bus B is best: 20 MW with 4 h saves 800 $")


@pytest.mark.parametrize("seed", range(3))
def test_the_first_bus_is_the_best_of_all_and_none_beats_its_screened_figure(seed):
    random, buses = np.random.default_rng(seed), "ABCDEFGH"
    ends = [*zip(buses, buses[1:] + "A", strict=True), "AE"]
    lines = [build.line(*pair, p_max_mw=random.uniform(8, 30)) for pair in ends]
    units = [
        build.unit(f"{bus}{step}", random.uniform(0, 40) + 30 * step, 35, bus=bus)
        for bus in buses
        for step in range(3)
    ]
    shape = np.array([0.2, 0.4, 1, 0.8])
    loads = [{"name": b, "bus": b, "p_mw": list(random.uniform(10, 90) * shape)} for b in buses]
    grid = build.network(buses, lines, model="dc")
    case = build.case([0] * 4, *units, network=grid, loads=loads)
    without = pshs.solve(case, gap=1e-6).cost
    true = {b: without - pshs.solve(with_plant(case, 25, 3, 0.9, b), gap=1e-6).cost for b in buses}
    found = pshs.site(case, 25, 3, 0.9).buses
    assert found[0].basis == "solved"
    assert found[0].saving == pytest.approx(max(true.values()), rel=1e-3)
    assert all(true[each.bus] <= 1.002 * each.saving + 0.01 for each in found)
    assert any(each.basis == "screened" for each in found)


def test_a_search_that_is_cut_short_says_so_and_puts_a_solved_bus_first(monkeypatch):
    confirm = site._Search.confirm

    def confirm_and_run_out(search, bus):
        confirm(search, bus)
        search._deadline = 0

    monkeypatch.setattr(site._Search, "confirm", confirm_and_run_out)
    found = pshs.site(spur(), 20, 4, 1)
    assert [(each.bus, each.basis) for each in found.buses[:2]] == [
        ("C", "solved"),
        ("B", "screened"),
    ]
    assert "1 of the screened buses still possibly better, by at most 420 $" in found.messages[0]


def test_a_bus_is_as_weak_as_its_reactance_to_the_loads():
    # B has 55 of the 65 MW of mean load, and C has 10. Each line is 0.1 p.u.
    b, c = 55 / 65, 10 / 65
    assert weakness(spur()) == pytest.approx(
        {"A": 0.1 * (b**2 + c**2), "B": 0.2 * c**2, "C": 0.2 * b**2}, rel=1e-5
    )


def test_weak_buses_with_wide_spreads_do_not_use_up_the_search():
    weak = "CDEF"  # each at the end of a long, thin line
    lines = [build.line("A", bus, p_max_mw=10, x_pu=1) for bus in weak]
    lines.append(build.line("A", "B", p_max_mw=50))
    prices = {"A": 10, "B": 50} | dict.fromkeys(weak, 110)
    units = [build.unit(bus, price, 500, bus=bus) for bus, price in prices.items()]
    loads = [{"name": b, "bus": b, "p_mw": [20, 90] if b == "B" else [8, 12]} for b in "B" + weak]
    case = build.case([0, 0], *units, network=build.network(prices, lines, model="dc"), loads=loads)
    steps = []
    pshs.site(case, 20, 4, 1, on_step=steps.append)
    after_two = {each.bus: each.saving for each in steps[2].buses if each.basis == "solved"}
    assert after_two["B"] == pytest.approx(800)


def test_a_saving_smaller_than_the_gaps_is_marked():
    def result(objective, bound):
        return Result(status="feasible", weight=1, objective=objective, bound=bound)

    assert saving_range(result(990, 984), result(1000, 995)) == (10, 5, 16, True)
    assert saving_range(result(990, 989), result(1000, 998)) == (10, 8, 11, False)


def test_the_commands(tmp_path, capsys):
    (file := tmp_path / "spur.json").write_text(json.dumps(spur().to_dict()))
    plant = [str(file), "--power", "20", "--hours", "4", "--efficiency", "1"]
    assert main(["site", *plant, "--json"]) == 0
    best = json.loads(capsys.readouterr().out)["buses"][0]
    assert (best["bus"], best["saving"]) == ("B", pytest.approx(800))
    assert main(["size", *plant, "--bus", "B", "--cost-per-kw", "900", "--cost-per-kwh", "9"]) == 0
    assert f"{800 * 4380:,}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("ask", "reason"),
    [
        (lambda: pshs.site(pshs.load_case("ten-unit"), 10, 4), "every site is the same"),
        (lambda: pshs.site(spur(), 10, 4, 78), r"did you mean 0\.78"),
        (lambda: pshs.size(build.case([1], build.unit("G", 1)), 1, 1), "daily load shape"),
        (lambda: pshs.size(spur(), 1, 1, bus="Z"), "no bus 'Z'"),
        (lambda: pshs.size(pshs.load_case("arbitrage"), 1, 1), "Value finds"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(ask, reason):
    with pytest.raises(pshs.InputError, match=reason):
        ask()


def test_only_an_axis_whose_largest_value_won_suggests_more():
    def said(powers):
        return map_answer(pshs.size(spur(), 1, 1, powers_mw=powers, hours=[4], bus="B"))

    assert "That is the most power tried" in said([10, 20])
    assert "may be better" not in said([20])
