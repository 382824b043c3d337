"""Fadıl, Urazel and Gök."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pshs.results.laws import fuel_per_hour
from pshs.results.phrases import listing
from pshs.results.schema import Result
from pshs.studies.papers.by_period import OperatingPoints, PeriodTable, period_rows
from pshs.studies.papers.paper import Paper, PrintedTable, Row
from pshs.studies.papers.printed import fadil_fmsg as printed
from pshs.studies.variants import Solved, Solves, Variant


class _System(NamedTuple):
    table: str
    title: str
    costs: tuple[float, ...]
    points: OperatingPoints


_SYSTEMS = {
    "no plant": _System("Table 2", "without the plant", printed.NO_PLANT, printed.NO_PLANT_POINTS),
    "plant": _System("Table 3", "with the plant", printed.WITH_PLANT, printed.WITH_PLANT_POINTS),
}
_RUNS = {
    "exact": Variant(totals_only=True),
    "fmsg": Variant(method="fmsg", settings={"as_published": True}),
    "pspa": Variant(method="pspa", totals_only=True),
}
_NOT_THE_OPTIMUM = "The printed schedule is not the optimum."


def _plan() -> dict[str, Variant]:
    return {
        f"{method} {system}": variant.model_copy(update={"without": without})
        for method, variant in _RUNS.items()
        for system, without in (("no plant", "storage"), ("plant", None))
    }


def _tables(solves: Solves) -> list[PrintedTable]:
    tables = [
        PrintedTable(f"{each.table}: fuel cost in R, {each.title}", list(_costs(solves, system)))
        for system, each in _SYSTEMS.items()
    ]
    note = (
        "The paper's pump lifts most water per MWh at its minimum power, so much that a round "
        "trip there gains energy. That inflates our saving. The totals without the plant are "
        "not affected."
    )
    title = "The plant's saving, and the paper's comparison with pseudo spot prices, in R"
    return [*tables, PrintedTable(title, list(_comparison(solves)), note=note)]


def _costs(solves: Solves, system: str) -> Iterator[Row]:
    table, solved = _SYSTEMS[system], solves.verified_schedule(f"fmsg {system}")
    ours = _fuel_by_period(solved) if solved else None
    for t, cost in enumerate(table.costs):
        reason = _what_differs(table.points, solved.result, t) if solved else ""
        yield Row(f"Period {t + 1}", cost, ours[t] if ours else None, reason)
    total, optimum = printed.TOTALS[system], solves.objective(f"exact {system}")
    yield Row("Total", total, solves.objective(f"fmsg {system}"), "The sum of the above.")
    yield Row("Total, exact", total, optimum, if_lower=_NOT_THE_OPTIMUM)


def _what_differs(theirs: OperatingPoints, ours: Result, t: int) -> str:
    """The plant's power and the units that run, or else the outputs and the losses."""
    sentences = []
    for name, plant in ours.plants.items():
        power, printed_power = plant.p_mw[t], theirs.p_mw[name][t] or 0.0
        if abs(power - printed_power) > 0.5:
            sentences.append(f"Our plant {_doing(power)}, and the paper's {_doing(printed_power)}.")
    units = ours.thermal_units
    spared = [name for name, unit in units.items() if theirs.p_mw[name][t] and not unit.on[t]]
    added = [name for name, unit in units.items() if unit.on[t] and not theirs.p_mw[name][t]]
    if spared:
        sentences.append(f"The paper runs {listing(spared)}, and we do not.")
    if added:
        sentences.append(f"We run {listing(added)}, and the paper does not.")
    if sentences or not theirs.loss_mw:
        return " ".join(sentences)
    loss = sum(flow[t] for b in ours.branches.values() for flow in (b.p_from_mw, b.p_to_mw) if flow)
    apart = max(abs(unit.p_mw[t] - (theirs.p_mw[name][t] or 0.0)) for name, unit in units.items())
    return (
        f"The same units run, at outputs up to {apart:.0f} MW apart. The lines lose {loss:.1f} MW, "
        f"against {theirs.loss_mw[t]:.1f} in the paper."
    )


def _doing(power_mw: float) -> str:
    if not power_mw:
        return "is idle"
    return f"{'generates' if power_mw > 0 else 'pumps'} {abs(power_mw):.0f} MW"


def _comparison(solves: Solves) -> Iterator[Row]:
    without, with_plant = (solves.objective(f"fmsg {system}") for system in _SYSTEMS)
    saving = without - with_plant if without and with_plant else None
    yield Row("Saving by F-MSG", printed.SAVING, saving, "Our plant follows another schedule.")
    for system, each in _SYSTEMS.items():
        ours, by_fmsg = solves.objective(f"pspa {system}"), solves.objective(f"fmsg {system}")
        total, reason = printed.PSPA_TOTALS[system], _NOT_THE_OPTIMUM
        if ours and by_fmsg and ours > by_fmsg:
            theirs = total - printed.TOTALS[system]
            reason += f" It is {theirs:,.0f} R above their F-MSG; ours, {ours - by_fmsg:,.0f} R."
        yield Row(f"Pseudo spot prices, {each.title}", total, ours, if_lower=reason)


def _fuel_by_period(solved: Solved) -> list[float]:
    per_hour = np.zeros(solved.case.periods)
    for unit in solved.case.thermal_units:
        schedule = solved.result.thermal_units[unit.name]
        per_hour += fuel_per_hour(unit, np.array(schedule.p_mw)) * schedule.on
    return list((per_hour * solved.case.period_hours).tolist())


def _by_period(solves: Solves) -> list[PeriodTable]:
    notes = {
        "no plant": "Its reactive powers of periods 1, 5 and 6 do not balance on our network.",
        "plant": "PS is the plant, and pumping is negative.",
    }
    return [
        PeriodTable(
            f"{each.table} by period: F-MSG {each.title}",
            period_rows(each.points, solves.verified(f"fmsg {system}")),
            f"The paper prints no voltages. {notes[system]}",
        )
        for system, each in _SYSTEMS.items()
    ]


PAPER = Paper(
    "Fadıl, Urazel and Gök: F-MSG",
    "Six solves, about ten seconds. F-MSG runs as published, from the paper's Table 1.",
    "twelve-bus-fuel",
    _plan,
    _tables,
    _by_period,
    "Five thermal units and a 130 MW pumped-storage plant serve 200 to 700 MW on 12 buses, over "
    "six periods of four hours, at minimum fuel cost. G9 and G11 are expensive, and give only "
    "reactive power while off. The network and the fuel curves are fitted to the paper's tables.",
)
