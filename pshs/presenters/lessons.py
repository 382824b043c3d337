"""Six lessons: a question, one thing to change, and the answer in live numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pshs.physics.network import Array
from pshs.presenters.figures import base, fronts, schedule, studies
from pshs.presenters.figures.base import Charts, Figure, drawn_each
from pshs.presenters.figures.convergence import convergence
from pshs.results.phrases import amount, listing
from pshs.results.schema import Result
from pshs.studies import lessons
from pshs.studies.lessons import Contrast, Experiment
from pshs.studies.race import Entrant
from pshs.studies.variants import Solved

_NOTICEABLE_MWH = 0.5


class Answer(NamedTuple):
    text: str
    charts: Charts


class Dial(NamedTuple):
    """The slider of a lesson."""

    title: str
    least: float
    most: float
    step: float
    first: float


@dataclass(frozen=True)
class Lesson:
    title: str
    question: str
    task: str
    dial: Dial
    experiment: Experiment
    explain: Callable[[Contrast], Answer]
    needs_prices: bool = False

    def answer(self, contrast: Contrast) -> Answer:
        """Its explanation, or why the two solves do not support one."""
        results = contrast.main.result, contrast.rival.result
        if any(result.out_of_time for result in results):
            text = "A solve ran out of time, so there is no answer. Allow more time, or try again."
        elif not all(result.has_schedule for result in results):
            text = "There is no schedule at this setting: the system cannot supply the load."
        elif self.needs_prices and not all(map(_has_prices, results)):
            text = "A solve gave no prices, so there is no answer. Try a slightly different value."
        else:
            return self.explain(contrast)
        return Answer(text, {})


def _has_prices(result: Result) -> bool:
    return all(bus.price_per_mwh for bus in result.buses.values())


def _prices(solved: Solved) -> Array:
    result = solved.result
    return np.array([result.in_money(bus.price_per_mwh) for bus in result.buses.values()])


def _saving(cheaper: Solved, costlier: Solved) -> str:
    saving = round((costlier.result.cost or 0) - (cheaper.result.cost or 0))
    return f"{amount(max(saving, 0))} {cheaper.case.currency}"


def _pumped_and_generated(solved: Solved) -> tuple[float, float]:
    """In MWh."""
    power = np.sum([plant.p_mw for plant in solved.result.plants.values()], axis=0)
    hours = solved.case.period_hours
    return float(np.dot(hours, (-power).clip(0))), float(np.dot(hours, power.clip(0)))


def _curtailed_mwh(solved: Solved) -> float:
    available = solved.case.renewables[0].available_mw(0)
    return float(np.sum(available) - np.sum(solved.result.renewables["Wind"].p_mw))


def _storage_charts(contrast: Contrast) -> Charts:
    main, both = contrast.main, [("With the plant", contrast.main), ("Without", contrast.rival)]
    return drawn_each(
        {
            "Dispatch against load": lambda: schedule.dispatch(main.case, main.result),
            "Price": lambda: studies.mean_prices(both),
        }
    )


def _night(contrast: Contrast) -> Answer:
    before, after = _prices(contrast.rival), _prices(contrast.main)
    pumped, generated = _pumped_and_generated(contrast.main)
    text = (
        f"Without storage, one more MWh costs {before.min():.0f} $ at night and "
        f"{before.max():.0f} $ at the peak. "
        f"A {contrast.value:.0f} MW plant pumps {pumped:,.0f} MWh while power is cheap and "
        f"generates {generated:,.0f} MWh when it is expensive. "
        f"It loses energy, but saves {_saving(contrast.main, contrast.rival)} a day. "
        f"Prices now range from {after.min():.0f} to {after.max():.0f} $: "
        "storage reduces the price difference that it earns from."
    )
    return Answer(text, _storage_charts(contrast))


def _efficiency(contrast: Contrast) -> Answer:
    percent, prices = contrast.value, _prices(contrast.rival)
    low, high = prices.min(), prices.max()
    pumped, _ = _pumped_and_generated(contrast.main)
    outcome = "it stays idle all day"
    if pumped > _NOTICEABLE_MWH:
        outcome = f"it pumps {pumped:,.0f} MWh and saves {_saving(contrast.main, contrast.rival)}"
    text = (
        f"At {percent:.0f}%, each MWh generated needs {100 / percent:.2f} MWh of pumping, "
        f"which costs {100 * low / percent:.0f} $ at the night price of {low:.0f} $. "
        f"The peak price is {high:.0f} $, so {outcome}. "
        "Storage pays only while its efficiency is above the ratio of the two prices, here "
        f"{low / high:.0%}."
    )
    return Answer(text, _storage_charts(contrast))


def _emission(contrast: Contrast) -> Answer:
    result, cheapest = contrast.main.result, contrast.rival.result
    extra = (result.cost or 0) - (cheapest.cost or 0)
    cleaner = (cheapest.emission_kg or 0) - (result.emission_kg or 0)
    text = "At weight 1 only cost counts, and this is the cheapest possible dispatch."
    if cleaner > 1e-3:
        text = (
            f"At weight {contrast.value:g}, emission falls by {cleaner:.1f} kg "
            f"({cleaner / (cheapest.emission_kg or 1):.0%}) "
            f"for {extra:.2f} R more ({extra / (cheapest.cost or 1):.2%}): "
            f"{amount(1000 * extra / cleaner, 3)} R/t on average. "
            "The first kilograms are nearly free and the last ones are expensive, which is why "
            "the trade-off curve bends."
        )
    charts = drawn_each(
        {
            "Dispatch": lambda: schedule.dispatch(contrast.main.case, result),
            "Cost against emission": lambda: _trade_off(contrast),
        }
    )
    return Answer(text, charts)


def _trade_off(contrast: Contrast) -> Figure:
    result, cheapest = contrast.main.result, contrast.rival.result
    front = dict(enumerate([cheapest, *contrast.context, result]))
    marks = [
        fronts.curve("Trade-off curve", front, base.INK, marker={"size": 5}),
        fronts.mark("Cheapest", cheapest, "x-thin", base.GREY),
        fronts.mark("This weight", result, "circle-open", base.RED),
    ]
    return fronts.front_figure("R", marks)


def _congestion(contrast: Contrast) -> Answer:
    case, result, prices = contrast.main.case, contrast.main.result, _prices(contrast.main)
    lowest = np.array([bus.v_pu for bus in result.buses.values()]).min(axis=1)
    loading = schedule.line_use(case, result)[1].max(axis=1)
    widest = int(np.ptp(prices, axis=0).argmax())
    full = [name for name, share in zip(result.branches, loading, strict=True) if share > 0.999]
    lines = f"the most loaded line at {loading.max():.0%}"
    if full:
        lines = f"{listing([f'line {name}' for name in full])} at the limit"
    text = (
        f"At a peak of {contrast.value:.0f} MW, bus {case.bus_names[int(lowest.argmin())]} drops "
        f"to {lowest.min():.3f} pu, with {lines}. "
        f"In period {widest + 1} a MWh costs {prices[:, widest].min():.2f} R at the cheapest bus "
        f"and {prices[:, widest].max():.2f} R at the most expensive. "
        f"Losses and limits add {_saving(contrast.rival, contrast.main)} to what the day would "
        "cost on a single bus."
    )
    charts = drawn_each(
        {
            "Bus voltages": lambda: schedule.voltages(case, result),
            "Line loading": lambda: schedule.loading(case, result),
        }
    )
    return Answer(text, charts)


def _wind(contrast: Contrast) -> Answer:
    lost = "none is curtailed yet"
    if (without := _curtailed_mwh(contrast.rival)) > _NOTICEABLE_MWH:
        lost = (
            f"{without:,.0f} MWh of it would be curtailed; "
            f"the plant reduces that to {_curtailed_mwh(contrast.main):z,.0f} MWh"
        )
    text = (
        f"With {contrast.value:.0f} MW of wind, most of it at night, {lost}. "
        f"The plant saves {_saving(contrast.main, contrast.rival)} a day. Surplus wind is free "
        "to pump with, but only up to the plant's power and storage capacity."
    )
    return Answer(text, _storage_charts(contrast))


def _heuristic(contrast: Contrast) -> Answer:
    found, best = contrast.main.result, contrast.rival.result
    outcome = "has no schedule that meets every limit"
    if found.verified:
        above = (found.objective or 0) / (best.objective or 1) - 1
        outcome = f"reaches {amount(found.objective or 0, 5)} R, {above:.1%} above the exact method"
    proof = "but has no bound to prove how good that is"
    if best.gap is not None:
        proof = f"and proves that nothing is more than {best.gap:.2%} better"
    text = (
        f"After {contrast.value:.0f} generations per stage, the genetic algorithm {outcome}. "
        f"The exact method finds {amount(best.objective or 0, 5)} R, {proof}. "
        "A heuristic can come close, but alone it cannot tell you how close."
    )
    traces = [(Entrant("genetic"), contrast.main_trace), (Entrant("exact"), contrast.rival_trace)]
    both = [("Exact", contrast.rival), ("Genetic", contrast.main)]
    charts = drawn_each(
        {
            "Convergence": lambda: convergence(traces, best.bound, "R"),
            "Plant power": lambda: studies.storage_power(both),
        }
    )
    return Answer(text, charts)


LESSONS = {
    "night": Lesson(
        "Why pump at night",
        "A plant generates less energy than it uses. How can it save money?",
        "Make the plant larger, and watch the prices.",
        Dial("Plant size (MW)", 20, 300, step=20, first=100),
        lessons.PLANT_SIZE,
        _night,
        needs_prices=True,
    ),
    "efficiency": Lesson(
        "How efficiency decides",
        "How low can the round-trip efficiency be before pumping loses money?",
        "Lower the efficiency until the plant stays idle.",
        Dial("Round-trip efficiency (%)", 20, 100, step=5, first=75),
        lessons.EFFICIENCY,
        _efficiency,
        needs_prices=True,
    ),
    "emission": Lesson(
        "Cost against emission",
        "What does cleaner power cost?",
        "Move the weight from 1 towards 0.",
        Dial("Weight on cost", 0, 1, step=0.02, first=0.98),
        lessons.WEIGHT,
        _emission,
    ),
    "network": Lesson(
        "Voltage and congestion",
        "Why is power more expensive in some places than in others?",
        "Raise the load until a line reaches its limit.",
        Dial("Peak load (MW)", 400, 800, step=20, first=600),
        lessons.PEAK_LOAD,
        _congestion,
        needs_prices=True,
    ),
    "wind": Lesson(
        "Wind and storage",
        "When does wind need storage?",
        "Add wind until some of it is curtailed.",
        Dial("Wind (MW)", 100, 1200, step=50, first=500),
        lessons.WIND,
        _wind,
    ),
    "heuristics": Lesson(
        "Heuristics against the optimum",
        "How good is “the best that we found”?",
        "Give the genetic algorithm more generations.",
        Dial("Generations", 10, 150, step=10, first=40),
        lessons.GENERATIONS,
        _heuristic,
    ),
}
