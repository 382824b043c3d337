"""How large a new plant in a system should be: its saving over a grid of power and hours."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import product

from pydantic import JsonValue

from pshs.case.compose import with_plant
from pshs.case.edit import has_storage, without_storage
from pshs.case.fields import Flag, Name, Positive, Record, field
from pshs.case.helpers import PlantSpec, parse_spec
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.physics.curves import unit_flow
from pshs.physics.round_trip import full_power_efficiency
from pshs.results.phrases import listing
from pshs.studies.earnings import only_trades
from pshs.studies.investment import (
    Appraisal,
    Costs,
    appraise,
    cost_questions,
    scaling_warning,
    years_in,
)
from pshs.studies.saving import SavingRange, cost_saving_range, refuse_no_saving
from pshs.studies.solve import prepare
from pshs.studies.variants import OnResult, SettingValues, Solves, Variant, solve_variants

USUAL_HOURS = (2.0, 4.0, 6.0, 8.0, 12.0)
_SHARES_OF_PEAK = (0.025, 0.05, 0.1, 0.15, 0.25)
_BASELINE = "without the new plant"
_MOST_STEPS = 10


class SizeGrid(Record):
    powers_mw: tuple[Positive, ...] = field(
        "Powers", "MW", "The values to try.", min_length=1, max_length=_MOST_STEPS
    )
    hours: tuple[Positive, ...] = field(
        "Storage", "h", "The values to try.", USUAL_HOURS, min_length=1, max_length=_MOST_STEPS
    )
    efficiency: Positive = field(
        "Round-trip efficiency",
        "",
        "Energy generated, relative to energy used for pumping.",
        0.78,
        le=1,
    )
    bus: Name | None = field("Bus", "", "Needed only with a network.", None)
    replaces: Flag = field(
        "Replace the present storage", "", "Otherwise the new plant is added to it.", False
    )
    at_case_weight: Flag = field(
        "At the case's weight", "", "Otherwise each size is solved for minimum cost.", False
    )

    @property
    def points(self) -> list[tuple[float, float]]:
        return list(product(sorted(set(self.powers_mw)), sorted(set(self.hours))))


@dataclass(frozen=True)
class SizePoint:
    """It has no saving until it and the case without it both have a verified schedule."""

    power_mw: float
    storage_hours: float
    finished: bool
    found: SavingRange | None  # over the case's horizon
    appraisal: Appraisal | None  # None without costs


@dataclass(frozen=True)
class Sizing:
    grid: SizeGrid
    currency: str
    points: list[SizePoint]
    warnings: list[str]
    horizon_h: float
    compared_with: str  # the case that savings are measured against, in words
    out_of_time: bool = False  # a solve was cut short, so `best` may not be the best

    @property
    def best(self) -> SizePoint | None:
        """That of the highest net present value."""
        values = {point: point.appraisal.npv for point in self.points if point.appraisal}
        return max(values, key=values.__getitem__, default=None)

    def to_dict(self) -> Raw:
        return {
            "currency": self.currency,
            "bus": self.grid.bus,
            "best": _as_dict(self.best) if self.best else None,
            "points": list(map(_as_dict, self.points)),
            "warnings": self.warnings,
        }


def size(
    case: Case,
    cost_per_kw: float,
    cost_per_kwh: float,
    *,
    on_result: OnResult | None = None,
    **options: JsonValue | Sequence[float],
) -> Sizing:
    """Appraise a new plant in `case` at each power and each number of hours, from its saving.

    `options` are the other fields of `Costs`, those of `SizeGrid`, and `gap`, `time_limit` and
    `seed` for each solve.
    """
    given: Raw = {name: value for name, value in options.items() if value is not None}
    money = {name: given.pop(name) for name in Costs.model_fields if name in given}
    costs = parse_spec(Costs, money | {"cost_per_kw": cost_per_kw, "cost_per_kwh": cost_per_kwh})
    grid = parse_grid(case, {key: given.pop(key) for key in SizeGrid.model_fields if key in given})
    return read_sizes(grid, costs, solve_variants(case, plan_sizes(case, grid, given), on_result))


def own_plant(case: Case) -> PlantSpec | None:
    """The case's largest pumped-storage plant, in the three figures that describe a new one."""
    pumped = [plant for plant in case.plants if plant.pump and plant.generate.p_max_mw]
    if not pumped:
        return None
    plant = max(pumped, key=lambda plant: plant.units * plant.generate.p_max_mw)
    upper, unit_mw = case.reservoir(plant.upper), plant.generate.p_max_mw
    flow = plant.units * float(unit_flow(plant.generate, unit_mw, upper.volume_start))
    volume, efficiency = (
        upper.highest_volume - upper.lowest_volume,
        full_power_efficiency(case, plant),
    )
    if not (flow > 0 and volume > 0 and efficiency):
        return None
    figures = plant.units * unit_mw, volume / flow, min(efficiency, 1)
    power, hours, share = (float(f"{figure:.3g}") for figure in figures)
    return PlantSpec(power_mw=power, storage_hours=hours, efficiency=share)


def usual_powers(case: Case) -> list[float]:
    """Round shares of the peak load."""
    peak = max(map(sum, zip(*(load.p_mw for load in case.loads), strict=True)), default=0.0)
    return [float(f"{share * peak:.2g}") for share in _SHARES_OF_PEAK if peak > 0]


def parse_grid(case: Case, given: Raw) -> SizeGrid:
    if only_trades(case) and not given.get("powers_mw"):
        raise InputError(
            f"{case.name} has no load: at given prices, profit just grows with power. "
            "Value finds its best hours of storage."
        )
    refuse_no_saving(case)
    usual: Raw = {"powers_mw": usual_powers(case), "bus": usual_bus(case)}
    grid = parse_spec(SizeGrid, usual | given)
    if case.network and grid.bus not in (buses := [bus.name for bus in case.network.buses]):
        raise InputError(f"bus: {case.name} has no bus {grid.bus!r}. It has {listing(buses[:12])}.")
    if grid.bus and not case.network:
        raise InputError(f"bus: {case.name} has no network.")
    return grid


def usual_bus(case: Case) -> str | None:
    """That of its first plant, or else the reference bus."""
    if case.network is None:
        return None
    reference = next(bus.name for bus in case.network.buses if bus.reference)
    return next((plant.bus for plant in case.plants if plant.bus), reference)


def with_new_plant(case: Case, grid: SizeGrid, power_mw: float, hours: float) -> Case:
    kept = without_storage(case) if grid.replaces else case
    return with_plant(kept, power_mw, hours, grid.efficiency, grid.bus)


def plan_sizes(case: Case, grid: SizeGrid, settings: SettingValues) -> dict[str, Variant]:
    prepare(case, "exact", settings)
    weight = () if grid.at_case_weight else ((("weight",), 1.0),)
    common = Variant(changes=weight, settings=settings, totals_only=True)
    variants = {
        _BASELINE: common.model_copy(update={"without": "storage" if grid.replaces else None})
    }
    for point in grid.points:
        data = with_new_plant(case, grid, *point).to_dict()
        changes = tuple(((table,), data[table]) for table in ("plants", "reservoirs"))
        variants[str(point)] = common.model_copy(update={"changes": common.changes + changes})
    return variants


def read_sizes(grid: SizeGrid, costs: Costs | None, solves: Solves) -> Sizing:
    case, without, points = solves.case, solves.results.get(_BASELINE), []
    years = years_in(sum(case.period_hours))
    for point in grid.points:
        result = solves.results.get(str(point))
        found = cost_saving_range(result, without) if result and without else None
        appraisal = appraise(costs, *point, found.saving / years) if costs and found else None
        points.append(SizePoint(*point, bool(result and without), found, appraisal))
    warnings = [scaling_warning(sum(case.period_hours)), *(cost_questions(costs) if costs else ())]
    if case.weight < 1 and grid.at_case_weight:
        warnings.append(
            f"Each size is solved at this case's weight of {case.weight:g} on cost. The saving is "
            "the fall in cost only: it does not include any fall in emission."
        )
    elif case.weight < 1:
        warnings.append(
            f"Each size is solved for minimum cost, and not at this case's weight of "
            f"{case.weight:g}, because only money repays an investment."
        )
    warnings += _unsolved(solves)
    said, hours = list(filter(None, warnings)), sum(case.period_hours)
    is_late = any(result.out_of_time for result in solves.results.values())
    return Sizing(grid, case.currency, points, said, hours, _compared_with(case, grid), is_late)


def _unsolved(solves: Solves) -> Iterator[str]:
    """Which solves have no schedule, and which ran out of time."""
    without = solves.results.get(_BASELINE)
    if without and without.out_of_time:
        so = "every saving may be too high" if without.verified else "the savings are unknown"
        yield f"The solve without the new plant ran out of time, so {so}. Allow more time."
    elif without and not without.verified:
        yield "The case has no schedule without the new plant, so there is no saving."
    if not (without and without.verified):
        return
    sizes = [result for name, result in solves.results.items() if name != _BASELINE]
    counts = Counter((result.verified, result.out_of_time) for result in sizes)
    if failed := counts[False, False]:
        yield f"{failed} of the sizes found no schedule, and are left blank."
    if blank := counts[False, True]:
        yield f"{blank} of the sizes ran out of time, and are left blank. Allow more time."
    if rough := counts[True, True]:
        yield f"{rough} of the sizes ran out of time, so their savings may be too low."


def _compared_with(case: Case, grid: SizeGrid) -> str:
    if grid.replaces and has_storage(case):
        return "the case without its present storage"
    if case.plants:
        return f"the case with its present plant{'s' if len(case.plants) > 1 else ''}"
    return "the case without it"


def _as_dict(point: SizePoint) -> Raw:
    data: Raw = {"power_mw": point.power_mw, "storage_hours": point.storage_hours}
    data |= point.found._asdict() if point.found else {"saving": None}
    return data | (asdict(point.appraisal) if point.appraisal else {})
