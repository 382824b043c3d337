"""What is said of a ranking of buses."""

from pshs.presenters.words import ABSENT, Table, money
from pshs.results.phrases import amount
from pshs.studies.site import BusSaving, Siting

HOW = (
    "Solved: the saving in a full solve with the plant at that bus. Screened: an estimate of its "
    "maximum saving, from the bus's prices in the solves so far. At present prices: what the plant "
    "would earn if it did not change the prices at the bus."
)


def answer(siting: Siting) -> str:
    """For a finished ranking."""
    best, plant = siting.buses[0], siting.plant
    if best.saving <= 0 and siting.out_of_time:
        return "The search ran out of time before it found a bus where the plant saves anything."
    if best.saving <= 0 and siting.at_case_weight and siting.weight < 1:
        return "No bus was found where the plant lowers the cost."
    if best.saving <= 0:
        return (
            "No bus was found where the plant saves anything. The price differences are too small "
            f"for a round-trip efficiency of {100 * plant.efficiency:g}%."
        )
    saves = "saves" if siting.weight == 1 or siting.at_case_weight else "lowers the objective by"
    rank = "the best found before the time ran out" if siting.out_of_time else "best"
    text = (
        f"Bus {best.bus} is {rank}: {amount(plant.power_mw)} MW with {plant.storage_hours:g} h "
        f"{saves} {saving_text(best.saving)} {siting.currency} in {amount(siting.horizon_h)} h, "
        "compared with the case as it is now."
    )
    if best.basis == "screened":
        return f"{text} This is an estimate from its prices only."
    if best.within_gaps:
        return f"{text} This is smaller than the solver's gaps, so it is not proved."
    if close := sum(_may_beat(other, best) for other in siting.buses[1:]):
        return f"{text} Within the solver's gaps, {close} of the other solved buses may be better."
    return text


def basis(each: BusSaving) -> str:
    return "solved, within the gaps" if each.within_gaps else each.basis


def table(siting: Siting) -> Table:
    unit = siting.currency
    header = ["Bus", f"Saving ({unit})", "Figure", "Proved range", "At present prices"]
    rows = [
        [each.bus, saving_text(each.saving), basis(each), _range(each), saving_text(each.screened)]
        for each in siting.buses
    ]
    return Table("Buses, best first", header, rows)


def _may_beat(other: BusSaving, best: BusSaving) -> bool:
    """The solve without the plant is the same for both, so only the other's own gap counts."""
    return other.most is not None and other.most > best.saving


def _range(each: BusSaving) -> str:
    if each.least is None or each.most is None:
        return ABSENT
    return f"{saving_text(each.least)} to {saving_text(each.most)}"


def saving_text(value: float) -> str:
    return money(round(value, 2), 4)
