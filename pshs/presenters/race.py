"""A race's standings, and the steps that each published method took."""

from collections.abc import Sequence

from pshs.presenters.words import ABSENT, Table, money, signed_percent
from pshs.results.phrases import listing
from pshs.results.schema import Result
from pshs.studies.race import Race, Standing

MEDIAN = "The objective is the median over the seeds whose schedules are verified."
CURVES = (
    "Dotted curves are the methods as published. The genetic algorithms and the swarm are drawn "
    "with their penalties. A curve may dip below the bound while its schedule breaks a limit, or "
    "while it misses its end volume and only pays a penalty for that."
)
_HEADER = (
    "Method",
    "Objective",
    "Difference from exact",
    "Range over seeds",
    "Time (s)",
    "Violations",
)


def refusal(features: Sequence[str]) -> str:
    return f"Cannot handle {listing(features)}." if features else "Can handle this case."


def on_a_copy(missing: Sequence[str]) -> str:
    return f"This race is on a copy without {listing(missing)}. The open case is unchanged."


def standings(race: Race) -> Table:
    rows = [[*_figures(standing), _verdict(race, standing)] for standing in race.standings]
    return Table("Standings", [*_HEADER, "Verdict"], rows)


def steps(result: Result) -> list[Table]:
    """The genetic algorithm's stages, or F-MSG's bisection."""
    tables = []
    if result.stages:
        header = ["After stage", "Objective", "Cost", "Emission (kg)", "Violations"]
        rows = [
            [s.name, money(s.objective), money(s.cost), money(s.emission_kg), str(s.violations)]
            for s in result.stages
        ]
        tables.append(Table("Stages", header, rows))
    if result.water_prices:
        rows = [[w.stage, money(w.price), money(w.net_water, 4)] for w in result.water_prices]
        tables.append(Table("Bisection", ["Bisection", "Water price", "Net water used"], rows))
    return tables


def _figures(standing: Standing) -> list[str]:
    if standing.objective is None:
        return [standing.entrant.title, *[ABSENT] * (len(_HEADER) - 1)]
    spread = ABSENT
    if len(standing.objectives) > 1:
        spread = f"{money(min(standing.objectives))} to {money(max(standing.objectives))}"
    return [
        standing.entrant.title,
        money(standing.objective, 7),
        signed_percent(standing.from_exact, 3),
        spread,
        f"{standing.seconds:.2f}",
        str(standing.violations),
    ]


def _verdict(race: Race, standing: Standing) -> str:
    finished, planned, late = standing.finished, standing.planned, standing.out_of_time
    if not finished:
        return "Not finished"
    said = []
    if standing.verified == finished:
        said.append("verified")
    elif standing.verified:
        said.append(f"{standing.verified} of {finished} verified")
    elif standing.objective is not None:
        said.append("breaks a limit")
    elif late < finished:
        said.append("no schedule")
    if finished < planned:
        said.append(f"{finished} of {planned} seeds finished")
    if late:
        said.append(
            f"{late} of {planned} seeds ran out of time" if planned > 1 else "ran out of time"
        )
    if race.is_best(standing):
        said.append("best")
    return ", ".join(said).capitalize()
