"""How large a new plant in the open case should be."""

from typing import Any

from dash import Output, callback, dcc, get_relative_path, html, register_page

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Notes
from pshs.presenters import size
from pshs.presenters.figures.size import MAP_FIGURES, size_map
from pshs.studies.investment import years_in
from pshs.studies.size import (
    USUAL_HOURS,
    SizeGrid,
    parse_grid,
    plan_sizes,
    read_sizes,
    usual_bus,
    usual_powers,
    with_new_plant,
)
from pshs.web.live.wiring import DRAFT, TAB, connect_run_bar, on_click, run_output, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.state.notifications import notify
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace
from pshs.web.value import fields

register_page(__name__, path="/size", name="Size", title="Size · pshs", order=4.2, group="Studies")
connect_run_bar("size")

_COSTS = fields.CostForm("size")
_PLACES = {"beside": "Keep them", "instead": "Replace them"}


def layout(**_: str) -> html.Div:
    declared = SizeGrid.model_fields
    plant = ui.row(
        fields.text(view("size.powers_mw"), declared["powers_mw"], description=None),
        fields.text(
            view("size.hours"),
            declared["hours"],
            description=None,
            placeholder=_listed(USUAL_HOURS),
        ),
        fields.number(view("size.efficiency"), declared["efficiency"], description=None),
        ui.select("At bus", view("size.bus"), {}, searchable=True, clearable=True),
        ui.select("The case's plants", view("size.place"), _PLACES),
        kind="fields",
    )
    start = ui.row(
        ui.button("Map the sizes", "start-size", main=True, className="run-on-open"),
        ui.run_bar("size"),
    )
    return ui.page(
        "Size",
        "What a new plant in the open case is worth, by its power and its hours of storage.",
        ui.card(None, plant, _COSTS.layout(), start),
        html.Div(id="size-result", className="stack"),
    )


def _listed(numbers: Any) -> str:
    return " ".join(f"{number:g}" for number in numbers)


def _numbers(name: str, text: object) -> list[float]:
    """A comma alone could be a decimal mark or part a thousand, so it needs a space after it."""
    try:
        return [float(word.rstrip(",;")) for word in str(text).split()]
    except ValueError:
        raise InputError(f"{name}: give numbers with spaces between, as in 50 100 200.") from None


@callback(
    Output(view("size.powers_mw"), "placeholder"),
    *(Output(view("size.bus"), name) for name in ("data", "placeholder", "disabled")),
    DRAFT,
    TAB,
)
def suggest(_: object, tab: str) -> tuple[str, list[str], str, bool]:
    workspace = reading(tab)
    if workspace.problems:
        return "", [], "", True
    case = workspace.case
    buses = [bus.name for bus in case.network.buses] if case.network else []
    return _listed(usual_powers(case)), buses, usual_bus(case) or "One bus", not buses


@on_click("start-size", fields.VIEW_IDS, fields.VIEW_VALUES)
def start(workspace: Workspace, controls: list[Raw], values: list[object]) -> None:
    case, given = workspace.case, ui.field_values(controls, values, "view", "size.")
    given |= {name: _numbers(name, given[name]) for name in ("powers_mw", "hours") if name in given}
    given["replaces"] = given.pop("place", None) == "instead"
    # A bus that is remembered from another case is not on show.
    if not (case.network and any(bus.name == given.get("bus") for bus in case.network.buses)):
        given.pop("bus", None)
    grid = parse_grid(case, given)
    variants = plan_sizes(case, grid, workspace.solver_settings)
    workspace.study("size", case, variants, Notes(grid=grid))


@callback(Output("size-result", "children"), run_output("size"), DRAFT, *_COSTS.inputs, TAB)
def show(_: object, __: object, *rest: Any) -> Children:
    *given, tab = rest
    workspace = reading(tab)
    try:
        costs = fields.costs_in(given)
    except InputError as error:
        return ui.notice(str(error), kind="bad lines")
    if (run := workspace.run("size")) is None or run.notes.grid is None:
        link = dcc.Link(
            "For a plant that trades at given prices, see Value.", get_relative_path("/value")
        )
        return ui.empty("Each size is solved, and set against the case without it.", link)
    solves = answers.solves(run)
    sizing, years = (
        read_sizes(run.notes.grid, costs, solves),
        years_in(sum(solves.case.period_hours)),
    )
    maps = [
        ui.card(
            f"{title} ({sizing.currency})",
            ui.graph(size_map(sizing, name, years), id=f"size-{name}"),
            kind="half",
        )
        for name, title in MAP_FIGURES.items()
        if costs or name != "npv"
    ]
    parts: list[Child] = [ui.stale_notice(workspace, run)]
    if costs is None:
        parts.append(ui.notice("Give both costs to see which size pays."))
    elif not run.active and (best := sizing.best) and best.appraisal:
        said = html.Span(size.map_answer(sizing), className="answer")
        tiles = list(map(ui.tile, size.tiles(best.appraisal, sizing.currency)))
        parts.append(ui.row(said, ui.button("Add this plant", "add-sized"), kind="spread"))
        parts.append(html.Div(tiles, className="tiles"))
    parts += [*(ui.notice(text, kind="warn") for text in sizing.warnings), ui.columns(*maps)]
    if any(point.found and point.found.within_gaps for point in sizing.points):
        parts.append(ui.hint("≈ marks a saving that is no larger than the solves' gaps."))
    return [
        *parts,
        ui.card("Best first", ui.table(size.map_table(sizing))) if sizing.best else None,
    ]


@on_click("add-sized", *_COSTS.states)
def add_best(workspace: Workspace, *given: object) -> None:
    run = workspace.run("size")
    if run is None or (grid := run.notes.grid) is None:
        raise InputError("Map the sizes first.")
    if (best := read_sizes(grid, fields.costs_in(given), answers.solves(run)).best) is None:
        raise InputError("Give both costs first.")
    workspace.edit(
        with_new_plant(workspace.case, grid, best.power_mw, best.storage_hours).to_dict()
    )
    workspace.solve()
    notify("The plant is in the case. Undo takes it out.")
