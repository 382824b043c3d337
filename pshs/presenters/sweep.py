"""A sweep as a chart or a table, and what to say about its blanks and its plateaus."""

from pshs.case.edit import without_storage
from pshs.case.limits import limit_wording
from pshs.case.schema import Case
from pshs.presenters.figures import studies
from pshs.presenters.figures.base import Figure
from pshs.presenters.words import Table, mass_unit, money, quantity, unit_name
from pshs.studies.earnings import only_trades
from pshs.studies.parameters import parameter_named
from pshs.studies.plateau import Plateau
from pshs.studies.sweep import METRICS, Sweep, metrics_of

_NO_LIMIT = {
    "renewables": "No limit is binding: there is no demand for more of their power.",
    "emission_price": "A cleaner schedule is not worth its cost at these prices.",
}
_NO_SPREAD = "No limit is binding: prices vary too little for more storage to cover its losses."


def metric_titles(case: Case) -> dict[str, str]:
    """A case that only trades has a profit, not a negative cost."""
    titles = metrics_of(case)
    if only_trades(case):
        titles["cost"] = "Profit"
        if not (case.thermal_units or case.renewables or without_storage(case).plants):
            titles.pop("cost_saving", None)  # It is the profit again.
    return titles


def chart(case: Case, sweep: Sweep, metric: str) -> Figure:
    title, factor = _scale(case, sweep, metric)
    ticks = [[_shown(axis.parameter, value) for value in axis.values] for axis in sweep.axes]
    return studies.sweep(_axis_titles(case, sweep), ticks, title, factor * sweep.values(metric))


def table(case: Case, sweep: Sweep) -> Table:
    scales = {metric: _scale(case, sweep, metric) for metric in metric_titles(case)}
    header = [*_axis_titles(case, sweep), *(title for title, _ in scales.values()), "Status"]
    rows = []
    for point in sweep.points:
        figures = ((getattr(point, metric), factor) for metric, (_, factor) in scales.items())
        cells = (money(None if value is None else factor * value) for value, factor in figures)
        place = (money(_shown(key, value)) for key, value in point.parameters.items())
        is_late = point.out_of_time or point.baseline_out_of_time
        rows.append([*place, *cells, "out of time" if is_late else point.status or ""])
    return Table("Sweep", header, rows)


def blanks(sweep: Sweep, metric: str, *, finished: bool) -> list[str]:
    notes = []
    if sweep.failed:
        notes.append(f"{sweep.failed} of the points have no schedule, and are blank.")
    is_saving = metric.endswith("saving")
    late = [p for p in sweep.points if p.out_of_time or (is_saving and p.baseline_out_of_time)]
    if blank := sum(getattr(point, metric) is None for point in late):
        notes.append(f"{blank} of the points ran out of time, and are blank. Allow more time.")
    if rough := len(late) - blank:
        notes.append(f"{rough} of the points ran out of time, so their values are approximate.")
    solved = (p for p in sweep.points if p.objective is not None and not p.baseline_out_of_time)
    if is_saving and finished and any(point.saving is None for point in solved):
        notes.append("The saving is blank where the case has no schedule without storage.")
    return notes


def plateaus(case: Case, sweep: Sweep, metric: str | None = None) -> list[str]:
    """For each axis along which this figure flattens, a sentence on where, and one on why.

    With no `metric`, it is the case's first figure, or the emission along the emission price.
    """
    titles, sentences = metric_titles(case), []
    for figure, plateau, others in sweep.plateaus:
        usual = "emission_kg" if plateau.parameter == "emission_price" else next(iter(titles))
        if figure != (metric or usual):
            continue
        title = (METRICS | titles)[figure].lower()
        verb = "rises" if "saving" in title or title == "profit" else "falls"
        where = "".join(f", at {_setting(case, name, value)}" for name, value in others.items())
        beyond = _setting(case, plateau.parameter, plateau.begins)
        text = f"The {title} {verb} little or not at all beyond {beyond}{where}. {_why(plateau)}"
        sentences.append(text.strip())
    return sentences


def _why(plateau: Plateau) -> str:
    if plateau.limits is None:
        return ""
    if not plateau.limits:
        return _NO_LIMIT.get(plateau.parameter, _NO_SPREAD)
    binds = (limit_wording(each.kind).binds.format(item=each.item) for each in plateau.limits)
    return f"The main limit: {'; '.join(dict.fromkeys(binds))}."


def _setting(case: Case, name: str, value: float) -> str:
    """Such as "a plant size of 300 MW"."""
    parameter = parameter_named(name)
    title = "wind and solar capacity" if name == "renewables" else parameter.title.lower()
    size = quantity(_shown(name, value), parameter.unit_in(case), 3).replace(" %", "%")
    of = f" for {parameter.item}" if parameter.item else ""
    return f"{'an' if title[0] in 'aeiou' else 'a'} {title} of {size}{of}"


def _shown(key: str, value: float) -> float:
    return float(f"{value * parameter_named(key).shown_scale:.10g}")


def _axis_titles(case: Case, sweep: Sweep) -> list[str]:
    return [unit_name(parameter_named(axis.parameter).label(case)) for axis in sweep.axes]


def _scale(case: Case, sweep: Sweep, metric: str) -> tuple[str, float]:
    """A figure's title with its unit, and the factor that brings it to that."""
    title = (METRICS | metric_titles(case))[metric]
    if metric != "emission_kg":
        return f"{title} ({case.currency})", -1 if title == "Profit" else 1
    kg, unit = mass_unit(max(point.emission_kg or 0 for point in sweep.points))
    return f"{title} ({unit})", 1 / kg
