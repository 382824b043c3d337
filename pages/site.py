"""Where in the open case's network a new plant saves most."""

from functools import partial

from dash import ALL, Input, clientside_callback, dcc, html

from pshs.case.compose import with_plant
from pshs.case.helpers import PlantSpec
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import is_quick_to_repeat
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part, SiteJob, Urgency
from pshs.jobs.runs.states import Phase
from pshs.jobs.storage.drafts import case_of
from pshs.presenters import site
from pshs.presenters.figures.site import site_map
from pshs.studies.site import Siting, refuse_unsuited
from pshs.web.live.answer import Frame
from pshs.web.live.wiring import on_click, script, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms, plant
from pshs.web.parts.components import Child, Children
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import Kind, Plan, has
from pshs.web.state.shown import answer, current_run
from pshs.web.state.workspace import Workspace

_MOST_ROWS = 10


def plan(workspace: Workspace, form: Raw) -> Plan:
    refuse_unsuited(workspace.case)
    spec = forms.parse(PlantSpec, form, "plant.")
    job = SiteJob(
        draft=workspace.draft,
        plant=spec.model_dump(include=set(plant.FIELDS)) | {"at_case_weight": True},
        settings=workspace.solver_settings,
        urgency=Urgency.STUDY,
        looks_short=is_quick_to_repeat(workspace.case),
    )
    return Plan({MAIN: job}, f"{spec.power_mw:g} MW, {spec.storage_hours:g} h")


SITE = Kind(
    "site", "Sites", "/invest/site", plan, ("plant.",), plant.defaults, has_answer=has(Part.REPORT)
)
frame = Frame(SITE, "Rank the buses")


@register_page(
    "/invest/site",
    "Site",
    "Where a new plant saves most. Every bus is screened, and the best are solved in full.",
)
def contents() -> list[Child]:
    form = ui.row(*plant.boxes(*plant.FIELDS), kind="plant-form")
    clicked = dcc.Input(id=view("bus"), type="hidden")
    return [ui.card(None, form, frame.controls()), frame.layout(), clicked]


clientside_callback(script("pickBus"), Input("site-map", "clickData"), prevent_initial_call=True)


@frame.body("bus")
def show(workspace: Workspace, run: Run | None) -> Children:
    if run is None or (siting := answers.report(run, Siting)) is None:
        return _waiting(workspace)
    said = "Screened. Solving the best…" if run.active else "Stopped before the best was confirmed."
    if run.states[MAIN].state == Phase.DONE:
        said = site.answer(siting)
    case, chosen = case_of(run.notes.draft), workspace.view.get("bus")
    draw = partial(site_map, case, siting, chosen)
    found = ui.columns(
        ui.chart("Saving by bus", draw, kind="tall roomy", id="site-map"),
        ui.card("Best first", *_table(case, siting, chosen), kind="roomy"),
    )
    return [html.P(said, className="answer"), *map(ui.notice, siting.messages), found]


def _waiting(workspace: Workspace) -> Child:
    try:
        refuse_unsuited(workspace.case)
    except InputError as error:
        return ui.empty(str(error))
    if answer(workspace, SITE).is_awaited:
        return ui.empty("Solving the case without the plant, to get its prices…")
    return ui.empty("Press Rank the buses.")


def _table(case: Case, siting: Siting, chosen: object) -> list[Child]:
    """The best buses, and the one that was clicked on the map."""

    def add_button(bus: str) -> Child:
        identity, name = {"add-at": case.bus_names.index(bus)}, f"Add here, at bus {bus}"
        return ui.button(
            "Add here", identity, size="compact-sm", className="acts", **ui.labelled(name)
        )

    text = site.table(siting)
    rows = [
        [*cells, add_button(each.bus)]
        for rank, (each, cells) in enumerate(zip(siting.buses, text.rows, strict=True))
        if rank < _MOST_ROWS or each.bus == chosen
    ]
    more = " Click any bus on the map to list it." if len(siting.buses) > _MOST_ROWS else ""
    table = ui.table_of(text.title, [*text.header, "Plant"], rows, "sites stacks")
    return [table, ui.hint(site.HOW + more)]


@on_click({"add-at": ALL})
def add_plant(workspace: Workspace, position: int) -> None:
    if (siting := answers.report(current_run(workspace, SITE), Siting)) is None:
        raise InputError("That ranking is no longer stored. Please run it again.")
    new, bus = siting.plant, workspace.case.bus_names[position]
    case = with_plant(workspace.case, new.power_mw, new.storage_hours, new.efficiency, bus)
    workspace.edit(case.to_dict(), solve=True)
    workspace.said.append(f"The plant is added at bus {bus}. Undo takes it out.")
