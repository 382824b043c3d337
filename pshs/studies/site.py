"""Where a new plant saves most: each bus is screened by its prices, and the best are solved.

At fixed prices, a plant would earn at a bus what a price-taker does. A real one moves the prices
against itself, so that figure is about the most that it can save there. Every full solve gives
new prices, and with them another such ceiling for each bus (a Lagrangian cut). The bus with the
highest ceiling is solved next, until none is above the best saving found.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import BaseModel, JsonValue

from pshs.case.compose import with_plant
from pshs.case.helpers import PlantSpec, parse_spec
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.methods.exact.session import Session
from pshs.methods.protocol import ignore
from pshs.results.schema import Result
from pshs.studies.continuing import continue_solve
from pshs.studies.saving import SavingRange, cost_saving_range, refuse_no_saving, saving_range
from pshs.studies.screening import Screen, bus_prices, weakness
from pshs.studies.solve import prepare, solve_with
from pshs.studies.value.terms import plant_questions

_FEWEST_SOLVED = 3  # Prices do not show a start that a plant would spare, so some are always tried.
# Once the search has had its easy share of the time, a ceiling this near the best saving will do.
_CLOSE_ENOUGH, _EASY_SHARE = 0.01, 0.25
_LOOSE = 2  # A ceiling so many times the best saving says little about which bus is best.
# Shares of the time limit: for the search without the plant, for one with it, and for all.
_BASE_SHARE, _SOLVE_SHARE, _USED_SHARE = 0.3, 0.15, 0.85


class BusSaving(BaseModel):
    """The fall in the objective, or in cost if the ranking is `at_case_weight`."""

    bus: str
    saving: float
    basis: Literal["solved", "screened"]
    screened: float  # what it would earn at the prices that the bus has without it
    # Of a solved bus: the range that the two solves' gaps leave, and whether they exceed it.
    least: float | None = None
    most: float | None = None
    within_gaps: bool = False


class Siting(BaseModel):
    """`buses` has the best first."""

    plant: PlantSpec
    currency: str
    horizon_h: float
    weight: float  # on cost. Below 1, the objective is not all money.
    buses: list[BusSaving]
    messages: list[str] = []
    at_case_weight: bool = False  # the savings are falls in cost, whatever the weight
    out_of_time: bool = False  # a bus that was not solved may still be better

    def to_dict(self) -> Raw:
        return self.model_dump(mode="json", exclude={"plant": {"name", "bus"}})


def site(
    case: Case,
    power_mw: float,
    storage_hours: float,
    efficiency: float = 0.78,
    *,
    at_case_weight: bool = False,
    on_step: Callable[[Siting], None] = lambda siting: None,
    session: Session | None = None,
    **settings: JsonValue,
) -> Siting:
    """Rank the buses of `case` by what `storage_plant`'s plant would save at each.

    `settings` are `gap`, `seed`, and `time_limit`, which is for the whole ranking. `on_step` is
    given the ranking so far, after the screening and after each full solve.

    The solves are at the case's weight. A saving is the fall in the objective, or with
    `at_case_weight` the fall in cost, which is what adding the plant to the case gives.
    """
    given = {"power_mw": power_mw, "storage_hours": storage_hours, "efficiency": efficiency}
    plant = parse_spec(PlantSpec, given)
    search = _Search(case, plant, settings, session or Session(), at_case_weight)
    while bus := search.next_bus():
        on_step(search.ranking())
        search.confirm(bus)
    search.tighten()
    return search.ranking(finished=True)


def refuse_unsuited(case: Case) -> None:
    if case.grid is None:
        raise InputError(f"{case.name} is solved as one bus, so every site is the same.")
    refuse_no_saving(case)


class _Search:
    def __init__(
        self,
        case: Case,
        plant: PlantSpec,
        settings: Mapping[str, JsonValue],
        session: Session,
        in_cost: bool,
    ) -> None:
        refuse_unsuited(case)
        if in_cost and not case.weight:
            raise InputError(
                "At a weight of 0 on cost there are no prices to rank the buses by. "
                "Raise the weight."
            )
        # The search compares objectives. Only the figures that it reports are turned into money.
        self._in_cost, self._to_money = in_cost, 1 / case.weight if in_cost else 1.0
        self._case, self._plant, self._session = case, plant, session
        self._settings = prepare(case, "exact", settings)[1]
        began, seconds = time.perf_counter(), self._settings.time_limit
        self._easy_until, self._deadline = (began + s * seconds for s in (_EASY_SHARE, _USED_SHARE))
        self._screen = Screen(case, plant, session.check_stop)
        # With nothing to commit, an AC solve has its schedule long before its bound. All buses are
        # then solved only that far, and `tighten` spends what time is left on the bounds.
        all_run = all(unit.must_run for unit in case.thermal_units)
        self._bounds_wait = case.is_ac and all_run and not case.plants
        self._base = self._search(case, _BASE_SHARE, self._settings.gap)
        if self._base.out_of_time and not self._base.verified:
            raise InputError(f"The solve of {case.name} ran out of time. Allow it more time.")
        if not self._base.verified:
            reason = " ".join(self._base.messages)
            raise InputError(f"{case.name} has no schedule to measure a saving against. {reason}")
        if not (prices := bus_prices(self._base)):
            raise InputError(f"The solve of {case.name} gave no bus prices. Allow it more time.")
        self._prices, self._screened = prices, self._screen.earnings(prices)
        self._ceilings = dict(self._screened)  # of the buses that have not been tried
        self._solved: dict[str, Result] = {}
        self._failed: list[str] = []
        self._last_seconds = 0.0

    def next_bus(self) -> str | None:
        if not self._ceilings or not self._has_time():
            return None
        near = _CLOSE_ENOUGH if time.perf_counter() > self._easy_until else 0.0
        if len(self._solved) >= _FEWEST_SOLVED and not self._open_buses(near):
            return None
        strong = self._open_buses(near) if len(self._solved) % 2 else []
        if strong and max(self._ceilings.values()) > _LOOSE * self._best:
            # A plant that closes its own spread saves about spread² / the slope of the price.
            return max(strong, key=lambda bus: self._ceilings[bus] ** 2 / self._weakness[bus])
        # Of buses that would earn nothing, those whose prices differ most come nearest to it.
        return max(self._ceilings, key=lambda bus: (self._ceilings[bus], np.ptp(self._prices[bus])))

    def confirm(self, bus: str) -> None:
        began, case = time.perf_counter(), self._with_plant(bus)
        name = case.plants[-1].name
        plants = self._base.plants | {name: self._screen.first_guess(self._prices[bus])}
        hint = self._base.model_copy(update={"plants": plants})
        result = self._search(case, _SOLVE_SHARE, self._confirming_gap(), hint)
        del self._ceilings[bus]
        if result.verified:
            self._solved[bus] = result
        else:
            self._failed.append(bus)
        if result.verified and (prices := bus_prices(result)):
            earned = prices[bus] @ np.multiply(case.period_hours, result.plants[name].p_mw)
            beyond_prices = self._saving_at(bus).saving - earned
            others = self._screen.earnings({other: prices[other] for other in self._ceilings})
            for other, most in others.items():
                self._ceilings[other] = min(self._ceilings[other], max(beyond_prices + most, 0.0))
        self._last_seconds = time.perf_counter() - began

    def tighten(self) -> None:
        """Raise the bounds of the case and of its best bus, if they have waited and matter."""
        if not (self._bounds_wait and self._best > 0 and self._has_time()):
            return
        gap = min(self._settings.gap, self._gap_beside(self._best))
        self._base = self._continued(self._case, self._base, gap)
        bus = max(self._solved, key=lambda bus: self._saving_at(bus).saving)
        if (self._saving_at(bus).least or 0.0) > 0 and self._has_time():
            self._solved[bus] = self._continued(self._with_plant(bus), self._solved[bus], gap)

    def ranking(self, *, finished: bool = False) -> Siting:
        """In the end, no screened figure stands above the best solved one."""
        spec, messages = self._plant, list(self._cautions())
        solved = [self._reported(bus) for bus in self._solved]
        highest = self._to_money * max(self._ceilings.values(), default=0.0)
        top = max(0.0, *(each.saving for each in solved)) if finished and solved else highest
        scale = top / highest if highest > top else 1.0
        if finished:
            messages += self._shortcomings(scale)
        estimates = {bus: scale * self._to_money * most for bus, most in self._ceilings.items()}
        screened = [
            BusSaving(
                bus=bus,
                saving=min(estimate, top),
                basis="screened",
                screened=self._to_money * self._screened[bus],
            )
            for bus, estimate in (estimates | dict.fromkeys(self._failed, 0.0)).items()
        ]
        return Siting(
            plant=spec,
            currency=self._case.currency,
            horizon_h=sum(self._case.period_hours),
            weight=self._case.weight,
            buses=sorted([*solved, *screened], key=lambda each: -each.saving),
            messages=messages,
            at_case_weight=self._in_cost,
            out_of_time=finished and (not self._solved or bool(self._open_buses(_CLOSE_ENOUGH))),
        )

    def _cautions(self) -> Iterator[str]:
        spec, weight = self._plant, self._case.weight
        yield from plant_questions(spec.power_mw, spec.storage_hours, spec.efficiency)
        if weight < 1 and self._in_cost:
            yield (
                f"The case is solved at its weight of {weight:g} on cost. A solved saving is the "
                "fall in cost. A screened figure comes from prices that include the emission "
                "price, so it is only an estimate."
            )
        elif weight < 1:
            yield (
                f"At this case's weight of {weight:g} on cost, a saving is the fall in "
                "the objective: part cost and part priced emission."
            )

    def _reported(self, bus: str) -> BusSaving:
        found = (cost_saving_range if self._in_cost else saving_range)(
            self._solved[bus], self._base
        )
        assert found
        screened = self._to_money * self._screened[bus]
        return BusSaving(bus=bus, basis="solved", screened=screened, **found._asdict())

    def _shortcomings(self, scale: float) -> list[str]:
        said = []
        if not self._solved:
            said.append("No bus was solved in time, so all figures are screened. Allow more time.")
        elif count := len(self._open_buses(_CLOSE_ENOUGH)):
            margin = self._to_money * (max(self._ceilings.values()) - self._best)
            said.append(
                f"The time limit ended the search with {count} of the screened buses still "
                f"possibly better, by at most {margin:,.0f} "
                f"{self._case.currency}. Screened figures are scaled by {scale:.2f}, so that the "
                "highest equals the best solved."
            )
        if self._failed:
            said.append(
                f"No schedule was found in time with the plant at bus {', '.join(self._failed)}, "
                "so no saving is counted there."
            )
        return said

    @cached_property
    def _weakness(self) -> dict[str, float]:
        return weakness(self._case)

    @property
    def _best(self) -> float:
        return max([0.0, *(self._saving_at(bus).saving for bus in self._solved)])

    def _open_buses(self, near: float) -> list[str]:
        enough = (1 + near) * self._best + 1e-7 * abs(self._base.objective or 0.0)
        return [bus for bus, ceiling in self._ceilings.items() if ceiling > enough]

    def _has_time(self) -> bool:
        return time.perf_counter() + self._last_seconds < self._deadline

    def _saving_at(self, bus: str) -> SavingRange:
        found = saving_range(self._solved[bus], self._base)
        assert found
        return found

    def _with_plant(self, bus: str) -> Case:
        spec = self._plant
        return with_plant(self._case, spec.power_mw, spec.storage_hours, spec.efficiency, bus)

    def _gap_beside(self, saving: float) -> float:
        return 2 * _CLOSE_ENOUGH * saving / max(abs(self._base.net_objective or 0.0), 1)

    def _confirming_gap(self) -> float:
        """Small beside the saving, but no smaller than the case without the plant could reach."""
        wanted = min(self._settings.gap, self._gap_beside(max(self._screened.values())) or 1.0)
        return min(max(wanted, 1.2 * (self._base.gap or 0.0)), 1.0)

    def _search(self, case: Case, share: float, gap: float, hint: Result | None = None) -> Result:
        settings = self._within(1.0, 1.0) if self._bounds_wait else self._within(share, gap)
        return solve_with(case, "exact", settings, start_from=hint, session=self._session)

    def _continued(self, case: Case, result: Result, gap: float) -> Result:
        settings = self._within(_SOLVE_SHARE, gap)
        return continue_solve(case, settings, result, result.bound, ignore, self._session)

    def _within(self, share: float, gap: float) -> Raw:
        left = max(self._deadline - time.perf_counter(), 1e-3)
        seconds = min(share * self._settings.time_limit, left)
        return {"gap": gap, "time_limit": seconds, "seed": self._settings.seed}
