"""How large a new plant in the open case should be."""

from functools import partial

from dash import dcc, get_relative_path, html

from pshs.case.helpers import parse_form
from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import study_jobs
from pshs.jobs.runs.run import Run
from pshs.presenters import size
from pshs.presenters.figures.size import MAP_FIGURES, size_map
from pshs.studies.investment import years_in
from pshs.studies.size import (
    USUAL_HOURS,
    SizeGrid,
    Sizing,
    parse_grid,
    plan_sizes,
    read_sizes,
    usual_bus,
    usual_powers,
    with_new_plant,
)
from pshs.web.live.answer import Frame
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, on_click, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms, plant
from pshs.web.parts.components import Child, Children
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import Kind, Plan
from pshs.web.state.shown import current_run
from pshs.web.state.workspace import Workspace

_PLACES = {"beside": "Keep them", "instead": "Replace them"}


def plan(workspace: Workspace, form: Raw) -> Plan:
    case, settings = workspace.case, workspace.solver_settings
    given = forms.read(SizeGrid, form, "size.") | forms.read(SizeGrid, form, "plant.")
    given |= {"replaces": form.get("size.place") == "instead", "at_case_weight": True}
    if given.get("bus") not in _buses(workspace):  # It is remembered from another case.
        given.pop("bus", None)
    parse_form(SizeGrid, {"powers_mw": [1]} | given)  # for errors in the form's words
    grid = parse_grid(case, given)
    jobs = study_jobs(case, plan_sizes(case, grid, settings), settings)
    return Plan(jobs, given={"grid": grid.model_dump(mode="json")})


def defaults(workspace: Workspace) -> Raw:
    return plant.defaults(workspace, ("efficiency",))


SIZE = Kind("size", "Sizes", "/invest/size", plan, ("size.", "plant.efficiency"), defaults)
frame = Frame(SIZE, "Map the sizes")


@register_page(
    "/invest/size",
    "Size",
    "What a new plant in the open case is worth, by its power and its hours of storage.",
)
def contents() -> list[Child]:
    grid = ui.row(
        forms.field("size.", SizeGrid, "powers_mw", description=None),
        forms.field("size.", SizeGrid, "hours", description=None, value=USUAL_HOURS),
        *plant.boxes("efficiency"),
        ui.select("At bus", view("size.bus"), {}, searchable=True, clearable=True),
        ui.select("The case's plants", view("size.place"), _PLACES),
        kind="fields",
    )
    form = ui.card(None, grid, plant.cost_boxes(), frame.controls())
    return [form, frame.layout(), suggest.mount()]


def _buses(workspace: Workspace) -> list[str]:
    network = workspace.case.network
    return [bus.name for bus in network.buses] if network else []


@panel("size-offer")
def suggest(workspace: Workspace) -> Update:
    if workspace.problems:
        return {}
    case, buses = workspace.case, _buses(workspace)
    bus = {"data": buses, "placeholder": usual_bus(case) or "One bus", "disabled": not buses}
    powers = {"placeholder": " ".join(f"{power:g}" for power in usual_powers(case))}
    return {id_text(view("size.bus")): bus, id_text(view("size.powers_mw")): powers}


def _sizing(workspace: Workspace, run: Run) -> Sizing:
    grid = SizeGrid.model_validate(run.notes.given["grid"])
    return read_sizes(grid, plant.costs(workspace), answers.solves(run))


@frame.body("cost.")
def show(workspace: Workspace, run: Run | None) -> Children:
    try:
        costs = plant.costs(workspace)
    except InputError as error:
        return ui.notice(str(error), kind="bad lines")
    if run is None:
        link = dcc.Link("For a plant at given prices, see Value.", get_relative_path("/invest"))
        return ui.empty("Each size is solved, and compared with the case without it.", link)
    sizing = _sizing(workspace, run)
    maps = [
        ui.chart(
            f"{title} ({sizing.currency})",
            partial(size_map, sizing, name, years_in(sizing.horizon_h)),
            kind="half",
            id=f"size-{name}",
        )
        for name, title in MAP_FIGURES.items()
        if costs or name != "npv"
    ]
    parts: list[Child] = []
    if costs is None:
        parts.append(ui.notice("Give both costs to see which size pays."))
    elif not run.active and (best := sizing.best) and best.appraisal:
        said = html.Span(size.map_answer(sizing), className="answer")
        tiles = list(map(ui.tile, size.tiles(best.appraisal, sizing.currency)))
        add = ui.button("Add this plant", "add-sized", className="acts")
        parts += [ui.row(said, add, kind="spread"), html.Div(tiles, className="tiles")]
    parts += [*(ui.notice(text, kind="warn") for text in sizing.warnings), ui.columns(*maps)]
    if any(point.found and point.found.within_gaps for point in sizing.points):
        parts.append(ui.hint("≈ marks a saving that is no larger than the solver's gaps."))
    if sizing.best:
        parts.append(ui.card("Best first", ui.table(size.map_table(sizing))))
    return parts


@on_click("add-sized")
def add_best(workspace: Workspace) -> None:
    sizing = _sizing(workspace, current_run(workspace, SIZE))
    if (best := sizing.best) is None:
        raise InputError("Give both costs first.")
    case = with_new_plant(workspace.case, sizing.grid, best.power_mw, best.storage_hours)
    workspace.edit(case.to_dict(), solve=True)
    workspace.said.append("The plant is in the case. Undo takes it out.")
