"""Yaşar."""

from collections.abc import Iterator

from pshs.methods import METHODS
from pshs.results.schema import Result
from pshs.studies.papers.paper import Paper, PrintedTable, Row
from pshs.studies.papers.printed import yasar as printed
from pshs.studies.variants import Solves, Variant

_LOSSLESS = "lambda-iteration"  # the one method that the paper runs without the network
# β's factor on the emission term. The paper's γ of 1000 turns tonnes into money, so a β that γ
# does not scale is a thousandth of one that it does.
CONES = {"equation 8": 1.0, "unscaled": 0.001}
# Cost and emission trade freely near the optimum, so each needs the objective to be very exact.
_TOLERANCE = 1e-7
_TOTALS = {"cost": ("cost", "R/h"), "emission": ("emission_kg", "kg/h")}
_NOT_THE_OPTIMUM = "The printed point is not the optimum."
_WHY_THE_TREND_DIFFERS = (
    "In equation 8, β adds alike to the weights of cost and of emission, so it draws the weight w "
    "towards a half: to (w + β)/(1 + 2β). As β grows our cost therefore rises above w = 0.5, stays "
    "level there, and falls below it. The printed cost falls at every w. That is what happens if γ "
    "does not scale β, so that β adds to the weight of cost alone: w becomes (w + β)/(1 + β)."
)


def _variant(method: str, weight: float, **settings: float) -> Variant:
    return Variant(
        method=method,
        changes=((("network", "model"), "single_bus"),) if method == _LOSSLESS else (),
        parameters={"weight": weight},
        settings={**settings, "tolerance": _TOLERANCE} if method == "pspa" else {},
        totals_only=True,
    )


def _plan() -> dict[str, Variant]:
    # Without a network there is no kernel to load, so these answer first.
    variants = {f"{_LOSSLESS} {weight}": _variant(_LOSSLESS, weight) for weight in (1.0, 0.0)}
    variants |= {f"pspa {weight}": _variant("pspa", weight) for weight in printed.TABLE_4}
    for weight in (1.0, 0.0):
        for method in ("gradient", "exact"):
            variants[f"{method} {weight}"] = _variant(method, weight)
    tip = dict(zip(("cone_cost", "cone_emission"), printed.CONE_TIP, strict=True))
    for cone, scale in CONES.items():
        for weight, beta in printed.TABLE_5:
            variants[f"{cone} {weight} {beta}"] = _variant(
                "pspa", weight, cone_beta=beta, cone_emission_scale=scale, **tip
            )
    return variants


def weighted_sums(solves: Solves) -> dict[float, Result]:
    """The verified results, by weight."""
    results = {weight: solves.verified(f"pspa {weight}") for weight in printed.TABLE_4}
    return {weight: result for weight, result in results.items() if result}


def conic(solves: Solves, cone: str) -> dict[tuple[float, float], Result]:
    """The verified results of one of the `CONES`, by weight and β."""
    results = {(w, beta): solves.verified(f"{cone} {w} {beta}") for w, beta in printed.TABLE_5}
    return {key: result for key, result in results.items() if result}


def _tables(solves: Solves) -> list[PrintedTable]:
    tables = [
        PrintedTable(f"Table 4: {what} by weighted sum, in {unit}", list(_table_4(solves, what)))
        for what, (_, unit) in _TOTALS.items()
    ]
    tables.append(PrintedTable("Table 6: the best of each method", list(_extremes(solves))))
    for what, (_, unit) in _TOTALS.items():
        title = f"Table 5: {what} by conic scalarisation, in {unit}"
        note = _WHY_THE_TREND_DIFFERS if what == "cost" else ""
        tables.append(PrintedTable(title, list(_table_5(solves, what)), note=note))
    return tables


def _total(result: Result | None, what: str) -> float | None:
    return getattr(result, _TOTALS[what][0]) if result else None


def _table_4(solves: Solves, what: str) -> Iterator[Row]:
    results = weighted_sums(solves)
    for weight, (cost, emission) in printed.TABLE_4.items():
        result, reason = results.get(weight), ""
        if result and result.objective is not None:
            theirs = weight * cost + (1 - weight) * emission
            reason = f"The weighted sum is {result.objective:.4f}, against {theirs:.4f} (printed)."
        figure = cost if what == "cost" else emission
        yield Row(f"Weight {weight:g}", figure, _total(result, what), reason)


def _table_5(solves: Solves, what: str) -> Iterator[Row]:
    by_equation, unscaled = (conic(solves, cone) for cone in CONES)
    for (weight, beta), (cost, emission) in printed.TABLE_5.items():
        other = _total(unscaled.get((weight, beta)), what)
        yield Row(
            f"Weight {weight:g}, β {beta:g}",
            cost if what == "cost" else emission,
            _total(by_equation.get((weight, beta)), what),
            f"With a β that γ does not scale, ours is {other:.4f}." if other else "",
        )


def _extremes(solves: Solves) -> Iterator[Row]:
    table = printed.TABLE_6 | {"exact": printed.TABLE_6["pspa"]}
    for method, figures in table.items():
        names = ("cost (R/h)", "emission (kg/h)")
        for name, figure, weight in zip(names, figures, (1.0, 0.0), strict=True):
            ours = solves.objective(f"{method} {weight}")
            yield Row(f"{METHODS[method]}: minimum {name}", figure, ours, if_lower=_NOT_THE_OPTIMUM)


PAPER = Paper(
    "Yaşar: pseudo spot prices, weighted sum and conic scalarisation",
    "135 small solves. As in the paper, lambda iteration ignores the losses.",
    "ten-bus",
    _plan,
    _tables,
    system="Five thermal units serve 225 MW on 10 buses for one hour, and trade fuel cost against "
    "NOx. There is no storage. The network is an equivalent, fitted to the paper's losses.",
)
