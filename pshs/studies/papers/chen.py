"""Chen, Lee and Shieh (2017)."""

from pshs.case.schema import Case
from pshs.physics.curves import unit_flow
from pshs.physics.round_trip import full_power_efficiency
from pshs.studies.papers.paper import Paper, PrintedTable, Row
from pshs.studies.papers.printed import chen as printed
from pshs.studies.papers.seeds import runs, with_seed
from pshs.studies.variants import Solves, Variant

_THOUSAND_M3_AN_HOUR = 3.6  # in m³/s
_SEEDS = 3
_SWARMS = {"glowworm": "Glowworm swarm", "plain": "Glowworm swarm, as published"}


def _plan() -> dict[str, Variant]:
    # Not the case without storage, in which the turbines would still use the lake's inflow.
    idle = Variant(changes=((("plants",), []), (("reservoirs",), [])), totals_only=True)
    plan = {"idle": idle, "exact": Variant()}
    for seed in range(_SEEDS):
        for name in _SWARMS:
            swarm = Variant(method="glowworm", settings={"as_published": name == "plain"})
            plan |= with_seed(name, swarm, seed)
    return plan


def _tables(solves: Solves) -> list[PrintedTable]:
    swarms = [
        Row(title, None, None).over_seeds(result.objective for result in runs(solves, name))
        for name, title in _SWARMS.items()
    ]
    idle, best = solves.objective("idle"), solves.objective("exact")
    if idle and best and best < idle:
        swarms = [
            row._replace(reason=f"It finds {(idle - row.ours) / (idle - best):.0%} of the saving.")
            if row.ours
            else row
            for row in swarms
        ]
    costs = [Row("Plant idle, exact", None, idle), *swarms, Row("Exact", None, best)]
    note = "The paper prints no costs. The swarm's figure is its median over the seeds."
    return [
        PrintedTable("Table 1: the plant", _plant(solves.case), 4),
        PrintedTable(f"Cost of the day, in {solves.case.currency}", costs, note=note),
    ]


def _plant(case: Case) -> list[Row]:
    plant, volume = case.plants[0], case.reservoirs[0].volume_start
    discharge, pumping = (
        plant.units * float(unit_flow(mode, mode.p_max_mw, volume)) / _THOUSAND_M3_AN_HOUR
        for mode in (plant.generate, plant.pump)
        if mode
    )
    printed_discharge, printed_pumping, printed_efficiency = printed.TABLE_1
    efficiency = 100 * (full_power_efficiency(case, plant) or 0.0)
    reason = "Our head curves are synthetic, and this is at the start volume."
    return [
        Row("Maximum discharge (m³/s)", printed_discharge, discharge, reason),
        Row("Maximum pumping (m³/s)", printed_pumping, pumping, reason),
        Row("Round-trip efficiency (%)", round(100 * printed_efficiency, 6), efficiency, reason),
    ]


PAPER = Paper(
    "Chen, Lee and Shieh (2017): glowworm swarm",
    "Eight solves, about half a minute.",
    "ming-hu",
    _plan,
    _tables,
    system=(
        "The Ming-Hu plant in Taiwan has four units of 250 MW, whose pumps run only at full "
        "power. It is scheduled for a summer day beside 34 thermal units. The paper prints only "
        "the plant's main figures, so our head curves, thermal units and load are synthetic."
    ),
)
