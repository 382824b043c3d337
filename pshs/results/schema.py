"""A schedule, and the result that wraps it."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, computed_field, model_validator

from pshs.case.problems import after_number
from pshs.results.notices import Notice, notices_from_messages
from pshs.results.phrases import amount

Status = Literal["optimal", "feasible", "violated", "infeasible", "not_found"]
Value = Annotated[float, Field(allow_inf_nan=False, ge=-1e30, le=1e30)]
Values = list[Value]
# By table, the series that is stored in the objective's terms, and so carries the weight on cost.
MARGINAL_SERIES = {"buses": "price_per_mwh", "reservoirs": "water_value"}


class Part(BaseModel):
    model_config = ConfigDict(defer_build=True)


class UnitSchedule(Part):
    on: list[bool]
    p_mw: Values
    q_mvar: Values | None = None


class PlantSchedule(Part):
    units_running: list[Annotated[int, Field(ge=-(10**6), le=10**6)]]
    p_mw: Values
    q_mvar: Values | None = None
    reserve_mw: Values | None = None
    reserve_down_mw: Values | None = None


class ReservoirSchedule(Part):
    volume: Values
    spill: Values | None = None
    water_value: Values | None = None


class BusSchedule(Part):
    v_pu: Values | None = None
    angle_deg: Values | None = None
    compensator_mvar: Values | None = None
    price_per_mwh: Values | None = None


class BranchSchedule(Part):
    """Power entering the branch at each end, and its settings if they are optimised."""

    p_from_mw: Values | None = None
    p_to_mw: Values | None = None
    q_from_mvar: Values | None = None
    q_to_mvar: Values | None = None
    tap_ratio: Values | None = None
    shift_deg: Values | None = None


class LinkSchedule(Part):
    """Power entering the link at each end. Their sum is its loss."""

    p_from_mw: Values
    p_to_mw: Values


class Exchange(Part):
    """Power that a market or a farm puts into the system."""

    p_mw: Values
    q_mvar: Values | None = None


class LoadSchedule(Part):
    shortfall_mw: Values


class Dispatch(Part):
    """What every item does in every period, in one scenario."""

    thermal_units: dict[str, UnitSchedule] = {}
    plants: dict[str, PlantSchedule] = {}
    reservoirs: dict[str, ReservoirSchedule] = {}
    buses: dict[str, BusSchedule] = {}
    branches: dict[str, BranchSchedule] = {}
    links: dict[str, LinkSchedule] = {}
    markets: dict[str, Exchange] = {}
    renewables: dict[str, Exchange] = {}
    loads: dict[str, LoadSchedule] = {}


class Violation(Part):
    """A broken law or limit. Periods count from 1; none means the whole horizon."""

    item: str
    period: int | None
    amount: float
    unit: str
    rule: str
    scenario: str | None = None
    # When the period begins, if the case has a calendar.
    time: str | None = Field(None, exclude_if=lambda time: time is None)

    def __str__(self) -> str:
        when = f" in period {self.period}" if self.period else ""
        if self.time:
            when = f" on {self.time}"
        when += f" of scenario {self.scenario}" if self.scenario else ""
        by = f", by {self.amount:.4g} {after_number(self.unit)}".rstrip() if self.amount else ""
        return f"{self.item}{when}: {self.rule}{by}."


class BindingLimit(Part):
    """A limit that holds the schedule back, and what a small step past it would save."""

    kind: str
    item: str
    periods: list[int]
    step: float
    unit: str
    saving: float  # off the objective
    money_saving: float | None = None  # none at weight 0
    sentence: str


class Change(Part):
    path: list[str | int]
    value: float


class Remedy(Part):
    """A change to the case under which a verified schedule was found."""

    sentences: list[str]
    changes: list[Change]


class Outage(Part):
    """The state after one line is lost in one period. `loading` is a share of the rating."""

    line: str
    period: int
    scenario: str | None = None
    outcome: Literal["secure", "overload", "voltage", "collapse", "splits"]
    worst_line: str | None = None
    loading: float | None = None
    worst_bus: str | None = None
    voltage_pu: float | None = None


class Stage(Part):
    """The schedule that one stage of a method ended with."""

    name: str
    objective: float
    cost: float
    emission_kg: float
    violations: int


class WaterPrice(Part):
    """One step of a bisection on the water price, and the water that it spent too much."""

    stage: str
    price: float
    net_water: float


class Uncertainty(Part):
    """How the cost varies with the weather, and what knowing the weather would save."""

    cost_by_scenario: dict[str, float]
    cost_deviation: float
    perfect_forecast_value: float | None = None
    perfect_forecast_most: float | None = None


class Account(Part):
    """One participant's expected money. `revenue` includes `reserve` and is less `imbalance`."""

    table: str
    name: str
    energy_mwh: float
    revenue: float
    reserve: float = 0.0
    imbalance: float = 0.0
    cost: float
    benefit: float


class Settlement(Part):
    """The pool's prices and payments for a schedule."""

    price_per_mwh: Values
    price_setter: list[str | None]
    bids_mw: dict[str, Values]
    accounts: list[Account]
    producer_benefit: float
    consumers_pay: float


class Summary(Part):
    format: Literal[1] = 1
    case: str = ""
    method: str = ""
    status: Status
    weight: Annotated[float, Field(ge=0, le=1)] | None = None
    objective: Value | None = None
    cost: Value | None = None
    fuel_cost: Value | None = None
    starting_water_value: Value | None = None
    emission_kg: Value | None = None
    round_trip_efficiency: Value | None = None
    bound: Value | None = None
    gap: Value | None = None
    seconds: float = 0.0
    out_of_time: bool = False
    violations: list[Violation] = []
    stages: list[Stage] = []
    messages: list[str] = []  # the text of each notice
    notices: list[Notice] = []

    @model_validator(mode="after")
    def _fill_notices(self) -> Self:
        """A stored result may hold messages alone."""
        if self.messages and not self.notices:
            self.notices = notices_from_messages(self.messages)
        return self

    def note(self, *notices: Notice) -> Self:
        """Add notices. The lists are new ones, as a copy of a result shares its original's."""
        self.notices = [*self.notices, *notices]
        self.messages = [*self.messages, *(notice.text for notice in notices)]
        return self

    @computed_field  # type: ignore[prop-decorator]
    @property
    def net_cost(self) -> float | None:
        """The cost with only the change in valued water counted, and not the whole stock."""
        return None if self.cost is None else self.cost + (self.starting_water_value or 0.0)

    @property
    def net_objective(self) -> float | None:
        return self.net(self.objective)

    @property
    def net_bound(self) -> float | None:
        return self.net(self.bound)

    def net(self, objective: float | None) -> float | None:
        """A value of the objective, net of the starting water's worth."""
        water = (self.weight or 0.0) * (self.starting_water_value or 0.0)
        return None if objective is None else objective + water

    def in_money(self, marginal_values: Sequence[float] | None) -> list[float] | None:
        """Prices or water values without the weight on cost: money, with emission priced in.

        At weight 0 no money is left in them.
        """
        weight = 1.0 if self.weight is None else self.weight
        return [value / weight for value in marginal_values] if marginal_values and weight else None


class Result(Dispatch, Summary):
    """A schedule with its totals and verdict. With scenarios, the series are expected values."""

    period_starts: list[str] | None = None
    scenarios: dict[str, Dispatch] = {}
    binding_limits: list[BindingLimit] = []
    remedies: list[Remedy] = []
    outages: list[Outage] = []
    water_prices: list[WaterPrice] = []
    uncertainty: Uncertainty | None = None
    settlement: Settlement | None = None

    @model_validator(mode="after")
    def _fill_money_savings(self) -> Self:
        """A stored result may state its savings in the objective's terms alone."""
        for limit in self.binding_limits:
            if limit.money_saving is None and (money := self.in_money([limit.saving])):
                limit.money_saving = money[0]
                old, new = (f"save about {amount(each, 3)} " for each in (limit.saving, *money))
                limit.sentence = limit.sentence.replace(old, new)
        return self

    @property
    def has_schedule(self) -> bool:
        return self.status not in ("infeasible", "not_found")

    @property
    def verified(self) -> bool:
        return self.status in ("optimal", "feasible") and not self.violations

    @property
    def by_scenario(self) -> dict[str | None, Dispatch]:
        """The dispatches by scenario name; without scenarios, the one dispatch under None."""
        if not self.scenarios:
            return {None: self}
        return dict(self.scenarios.items())

    @property
    def dispatches(self) -> list[Dispatch]:
        return list(self.by_scenario.values())

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON values, as `pshs solve --json` prints it."""
        headline = dict.fromkeys([*Summary.model_fields, *Summary.model_computed_fields])
        data: dict[str, Any] = headline | self.model_dump(mode="json", exclude_none=True)
        # The headline and each violation keep all their keys, null or not.
        data["violations"] = [violation.model_dump() for violation in self.violations]
        for tables in (data, *data["scenarios"].values()):
            for table, key in MARGINAL_SERIES.items():
                for series in tables[table].values():
                    if money := self.in_money(series.get(key)):
                        series[f"money_{key}"] = money
        return data
