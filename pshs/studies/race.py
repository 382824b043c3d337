"""The methods side by side on one case, with the exact method as the yardstick."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

from pydantic import JsonValue

from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.methods import METHODS, RANDOM_METHODS, get_method
from pshs.methods.protocol import departures_of
from pshs.results.schema import Result
from pshs.studies.solve import prepare
from pshs.studies.variants import OnResult, SettingValues, Solves, Trace, Variant, solve_variants

RIVALS = [name for name in METHODS if name != "exact"]
USUAL_SEEDS, MOST_SEEDS = 3, 10
# Objectives closer than this share are tied. Their difference is printed as 0.000%.
_TIE = 5e-6
# The bundled cases that show each method at work. The first is its paper's.
SUITED_CASES = {
    "genetic": ("twelve-bus", "twelve-bus-valve"),
    "fmsg": ("twelve-bus-fuel", "twelve-bus-valve"),
    "pspa": ("ten-bus", "twelve-bus-fuel"),
    "glowworm": ("ming-hu",),
    "market-genetic": ("pool-market",),
    "lambda-iteration": ("ten-bus",),
    "gradient": ("ten-bus",),
}


class Entrant(NamedTuple):
    """A method in one of its two forms."""

    method: str
    as_published: bool = False

    @classmethod
    def of(cls, variant: Variant) -> "Entrant":
        return cls(variant.method, variant.settings.get("as_published") is True)

    @property
    def name(self) -> str:
        return f"{self.method} as published" if self.as_published else self.method

    @property
    def title(self) -> str:
        return METHODS[self.method] + (", as published" if self.as_published else "")


@dataclass(frozen=True)
class Standing:
    """How one method did. Objectives are net of the starting water's worth.

    `objective` is the median over the seeds whose schedules are verified, or over all that have a
    schedule if none is. `from_exact` is a share, and is given only for verified schedules.
    Of its `planned` runs, `finished` have ended, `out_of_time` of them at the time limit.
    """

    method: str
    finished: int
    verified: int = 0
    objective: float | None = None
    objectives: tuple[float, ...] = ()
    from_exact: float | None = None
    seconds: float | None = None
    violations: int = 0
    as_published: bool = False
    planned: int = 1
    out_of_time: int = 0

    @property
    def entrant(self) -> Entrant:
        return Entrant(self.method, self.as_published)

    @property
    def rank(self) -> float:
        return self.objective if self.verified and self.objective is not None else math.inf

    def ties_with(self, rank: float) -> bool:
        return bool(self.verified) and self.rank - rank <= _TIE * abs(rank)


@dataclass(frozen=True)
class Race:
    """`standings` has the best first. `results` holds each method's result for each seed.

    A method as published has a standing of its own, and a key such as "genetic as published".
    """

    standings: list[Standing]
    bound: float | None
    results: dict[str, list[Result]]

    def is_best(self, standing: Standing) -> bool:
        """None is until every run has ended, nor is one that the time limit cut short."""
        if standing.out_of_time or any(row.finished < row.planned for row in self.standings):
            return False
        return standing.ties_with(min(row.rank for row in self.standings))

    def to_dict(self) -> Raw:
        standings = [asdict(row) | {"best": self.is_best(row)} for row in self.standings]
        return {"bound": self.bound, "standings": standings}


def race(
    case: Case,
    methods: Iterable[str] | Mapping[str, SettingValues] | None = None,
    seeds: int = USUAL_SEEDS,
    *,
    both_forms: bool = False,
    on_result: OnResult | None = None,
    **settings: JsonValue,
) -> Race:
    """Run `methods` beside `exact`, a random one with each of the first `seeds` seeds.

    `methods` holds names, or maps each name to that method's own settings. Absent: all that can
    handle the case. `settings`, which are `gap` and `time_limit`, apply to every method.
    With `both_forms`, each method that departs from its paper also runs as published.
    """
    if methods is None:
        methods = able_rivals(case)
    if isinstance(methods, str):
        methods = [methods]
    if "seed" in settings:
        raise InputError("A race chooses its own seeds, from 0. Give seeds, their number.")
    by_method = methods if isinstance(methods, Mapping) else {name: {} for name in methods}
    variants = plan_race(case, by_method, seeds, settings, both_forms=both_forms)
    return read_race(solve_variants(case, variants, on_result))


def refusals(case: Case) -> dict[str, list[str]]:
    """For each published method, the features of the case that it cannot handle."""
    return {name: get_method(name).unsupported(case) for name in RIVALS}


def able_rivals(case: Case) -> list[str]:
    able = [name for name, features in refusals(case).items() if not features]
    if not able:
        raise InputError("No published method can handle this case, so there is no race.")
    return able


def plan_race(
    case: Case,
    methods: Mapping[str, SettingValues],
    seeds: object,
    settings: SettingValues,
    *,
    both_forms: bool = False,
) -> dict[str, Variant]:
    """Seed by seed, so that every method has a result early."""
    if isinstance(seeds, bool) or not isinstance(seeds, int) or not 1 <= seeds <= MOST_SEEDS:
        raise InputError(f"Seeds must be a whole number from 1 to {MOST_SEEDS}.")
    variants = {}
    for seed in range(seeds):
        for method, method_settings in {"exact": {}, **methods}.items():
            if seed and method not in RANDOM_METHODS:
                continue
            for form in _forms(method, method_settings) if both_forms else [method_settings]:
                _, parsed = prepare(case, method, settings | form | {"seed": seed})
                given = parsed.model_dump(mode="json", exclude_defaults=True)
                variant = Variant(method=method, settings=given)
                variants[f"{Entrant.of(variant).name} {seed}"] = variant
    return variants


def _forms(method: str, settings: SettingValues) -> list[SettingValues]:
    """As given, and as published with those of the settings that are no departure."""
    if not (departures := departures_of(get_method(method).SETTINGS)):
        return [settings]
    others = {name: value for name, value in settings.items() if name not in departures}
    return [settings, others | {"as_published": True}]


def read_race(solves: Solves) -> Race:
    """A schedule that breaks a limit counts for nothing, however cheap it is."""
    entrants = {name: Entrant.of(variant) for name, variant in solves.variants.items()}
    results: dict[Entrant, list[Result]] = {entrant: [] for entrant in entrants.values()}
    for name, result in solves.results.items():
        results[entrants[name]].append(result)
    exact = next((result for result in results[Entrant("exact")] if result.verified), None)
    best = exact.net_objective if exact else None
    planned = Counter(entrants.values())
    standings = [_standing(each, planned[each], found, best) for each, found in results.items()]
    # Those tied for first keep their order, so a gain within tolerances does not outrank exact.
    lowest = min(standing.rank for standing in standings)
    standings.sort(key=lambda standing: lowest if standing.ties_with(lowest) else standing.rank)
    bound = exact.net_bound if exact else _bound_so_far(solves)
    by_name = {entrant.name: found for entrant, found in results.items()}
    return Race(standings, bound, by_name)


def traces(solves: Solves) -> list[tuple[Entrant, Trace]]:
    return [(Entrant.of(variant), solves.trace(name)) for name, variant in solves.variants.items()]


def _bound_so_far(solves: Solves) -> float | None:
    trace = dict(traces(solves))[Entrant("exact")]
    return next((point.bound for point in reversed(trace) if point.bound is not None), None)


def _standing(
    entrant: Entrant, planned: int, results: list[Result], exact: float | None
) -> Standing:
    verified = [result for result in results if result.verified]
    objectives = [r.net_objective for r in verified or results if r.net_objective is not None]
    counted = Standing(
        entrant.method,
        len(results),
        as_published=entrant.as_published,
        planned=planned,
        out_of_time=sum(result.out_of_time for result in results),
    )
    if not objectives:
        return counted
    median = statistics.median(objectives)
    return replace(
        counted,
        verified=len(verified),
        objective=median,
        objectives=tuple(objectives),
        from_exact=(median - exact) / max(abs(exact), 1)
        if verified and exact is not None
        else None,
        seconds=statistics.median(result.seconds for result in results),
        violations=sum(len(result.violations) for result in results),
    )
