"""The figures of Naidoo, Coetzee and Potgieter."""

from pshs.case.schema import Case
from pshs.presenters.figures import base, market, schedule
from pshs.presenters.figures.base import Charts, Figure, drawn_each
from pshs.presenters.figures.convergence import convergence
from pshs.presenters.papers.marks import beside_printed
from pshs.results.schema import Settlement
from pshs.studies.papers.naidoo import SEEDS
from pshs.studies.papers.printed import naidoo as printed
from pshs.studies.papers.seeds import median_run, seed_name
from pshs.studies.race import Entrant
from pshs.studies.variants import Solves


def charts(solves: Solves) -> Charts:
    """Of case 1."""
    solved, exact = median_run(solves, "all"), solves.verified("exact")
    settled = solved.result.settlement if solved else None
    found = drawn_each(
        {"Table 4: clearing price, in the median run": lambda: _prices(solves.case, settled)}
    )
    if not (solved and settled):
        return found
    case, result, entrant = solved.case, solved.result, Entrant("market-genetic")
    traces = [(entrant, solves.trace(seed_name("all", seed))) for seed in range(SEEDS)]
    bound = exact.bound if exact else None
    return found | drawn_each(
        {
            "Figure 6: convergence of each seed (benefit negated)": lambda: convergence(
                traces, bound, "$"
            ),
            "Figure 7: stored energy": lambda: schedule.volumes(case, result),
            "Figure 8: the wind plant": lambda: market.wind_fan(case, settled),
            "Figure 9: dispatch": lambda: schedule.dispatch(case, result),
        }
    )


def _prices(case: Case, settled: Settlement | None) -> Figure:
    return beside_printed(
        market.clearing_price(case, settled) if settled else None,
        base.steps("Printed", case, printed.PRICES, base.GREY, line=base.DOTTED),
        case,
        "Price ($/MWh)",
    )
