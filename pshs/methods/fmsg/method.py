"""The bisection on the pseudo water price, from case to result."""

from collections.abc import Iterator
from dataclasses import dataclass

from pshs.case.schema import Case
from pshs.methods.features import beyond
from pshs.methods.fmsg.periods import Periods
from pshs.methods.fmsg.settings import FmsgSettings
from pshs.methods.periodwise import plant
from pshs.methods.periodwise.operation import Operation
from pshs.methods.periodwise.run import Run
from pshs.methods.periodwise.water_sharing import WaterSharing
from pshs.methods.protocol import Progress, Report, time_limit_notice
from pshs.methods.stopwatch import working_seconds
from pshs.methods.system import System
from pshs.results.notices import Code, Notice
from pshs.results.phrases import amount
from pshs.results.schema import Result, WaterPrice

SETTINGS = FmsgSettings
unsupported = beyond(
    {
        "ac",
        "no_swing",
        "line_limits",
        "taps",
        "compensators",
        "valve_points",
        "forbidden_zones",
        "plant_zones",
        "plant",
        "no_plant",
    }
)
_MOST_EXPANSIONS = 15


@dataclass(frozen=True)
class _Day:
    """Every period, solved at one water price."""

    price: float
    periods: list[Operation]
    net_water: float  # water spent beyond what the end volume allows

    @property
    def lagrangian(self) -> float:
        """The objective, with the water that is missing at the end paid for at this price."""
        return sum(period.objective for period in self.periods) + self.price * self.net_water


def run(case: Case, settings: FmsgSettings, report: Report) -> Result:
    return _Scheduler(case, settings, report).result()


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


class _Scheduler:
    def __init__(self, case: Case, settings: FmsgSettings, report: Report) -> None:
        self._case, self._settings, self._system = case, settings, System(case)
        self._run = Run(self._system, settings, report)
        self._periods = Periods(self._system, settings, self._run.check_time)
        # The bisection leaves half of the time for closing the water balance.
        self._end_of_bisection = working_seconds() + settings.time_limit / 2
        self._trace: list[WaterPrice] = []
        self._notices: list[Notice] = []
        self._missed_water = 0.0

    def result(self) -> Result:
        result, work = self._run.result_of(self._search), self._periods.work
        result.water_prices = self._trace
        updates = _count(work.updates, "dual update")
        text = (
            f"F-MSG tried {_count(work.bounds, 'bound')} in {_count(work.searches, 'subproblem')}, "
            f"and made {updates} in {work.searches_with_updates:,} of them."
        )
        return result.note(*self._notices, *self._repairs(result), Notice.of(Code.OTHER, text))

    def _repairs(self, result: Result) -> Iterator[Notice]:
        if self._missed_water <= 1e-9:
            return
        if any(any(schedule.p_mw) for schedule in result.plants.values()):
            outcome = "so the water was shared among the periods again"
        elif self._settings.share_water:
            outcome = "and no schedule was found that beats leaving the plant idle"
        else:
            outcome = "and no schedule in the modes that it ended on beats leaving the plant idle"
        miss = f"{amount(self._missed_water, 3)} {self._case.volume_unit}"
        text = f"The bisection on the water price missed the end volume by {miss}, {outcome}."
        yield Notice.of(Code.REPAIR, text)

    def _search(self) -> None:
        idle = [self._periods.best(t, plant.IDLE) for t in range(self._case.periods)]
        self._run.keep(idle, "plant idle")
        if self._case.plants:
            sharing = WaterSharing(self._system, self._periods.best)
            self._close_balance(sharing, *self._bisect(self._first_price(idle), sharing))

    def _first_price(self, idle: list[Operation]) -> float:
        """What a unit of water earns at the mean thermal cost and half power."""
        storage, hours = self._case.plants[0], self._system.hours
        energy = sum(period.p_mw.sum() * h for period, h in zip(idle, hours, strict=True))
        mean_cost = abs(sum(period.objective for period in idle)) / max(energy, 1e-9)
        half_power = (storage.generate.p_min_mw + storage.generate.p_max_mw) / 2
        flow = plant.release_at(storage, plant.GENERATING, half_power)
        return float(mean_cost * half_power / max(flow, 1e-9)) or 1.0

    def _bisect(self, price: float, sharing: WaterSharing) -> tuple[_Day, _Day]:
        """Steps 1 to 13. Returns the last days that spent too much water and too little."""
        settings, halvings = self._settings, 0
        overspent: _Day | None = None
        underspent: _Day | None = None
        for _ in range(_MOST_EXPANSIONS + settings.bisections):
            day = self._day(price, sharing)
            self._trace.append(WaterPrice(stage="free modes", price=price, net_water=day.net_water))
            self._run.report(Progress("free modes", day.lagrangian))
            if day.net_water > 0:
                overspent = day
            else:
                underspent = day
            if abs(day.net_water) <= settings.water_tolerance:
                return day, day
            if working_seconds() > self._end_of_bisection:
                self._notices.append(time_limit_notice(settings.time_limit))
                break
            if underspent is None:
                price *= 1.5
            elif overspent is None:
                price *= 0.5
            elif halvings == settings.bisections:
                break
            else:
                price = (overspent.price + underspent.price) / 2
                halvings += 1
        return overspent or day, underspent or day

    def _day(self, price: float, sharing: WaterSharing) -> _Day:
        """Each band of the plant is solved apart, as x cannot cross between them."""
        storage = self._case.plants[0]
        upper = self._case.reservoir(storage.upper)
        volume, periods = upper.volume_start, []
        for t, hours in enumerate(self._system.hours):
            if upper.inflow:
                volume += hours * upper.inflow[t]
            least, most = volume - upper.highest_volume, volume - upper.lowest_volume
            bands = plant.bands_within(storage, least / hours, most / hours)
            by_band = [self._periods.best(t, band, price) for band in bands]
            for operation in by_band:
                sharing.learn(t, operation)
            best = min(by_band, key=lambda operation: operation.cost)
            periods.append(best)
            volume -= hours * plant.release_at(storage, best.mode, best.plant_mw)
        return _Day(price, periods, float((upper.target_volume or 0.0) - volume))

    def _close_balance(self, sharing: WaterSharing, overspent: _Day, underspent: _Day) -> None:
        """Modes jump as the price moves, so the bisection alone may never balance the water."""
        pairs = zip(overspent.periods, underspent.periods, strict=True)
        modes = None if self._settings.share_water else [{a.mode, b.mode} for a, b in pairs]
        for schedule in sharing.schedules(modes):
            self._run.keep(schedule, "balanced")
        self._missed_water = min(abs(overspent.net_water), abs(underspent.net_water))
