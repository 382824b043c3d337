"""Where in the open case's network a new plant saves most."""

from contextlib import suppress

from dash import ALL, Input, Output, callback, ctx, html, register_page
from dash.exceptions import PreventUpdate

from pshs.case.compose import with_plant
from pshs.case.helpers import PlantSpec, parse_form
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import is_quick_to_repeat
from pshs.jobs.runs.specs import MAIN, SiteJob, Urgency
from pshs.jobs.runs.states import Phase
from pshs.jobs.storage.drafts import case_of
from pshs.presenters import site
from pshs.presenters.figures.base import blank
from pshs.presenters.figures.site import site_map
from pshs.studies.site import Siting, refuse_unsuited
from pshs.studies.size import usual_powers
from pshs.web.live.wiring import DRAFT, TAB, connect_run_bar, on_click, run_output, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.state.notifications import notify
from pshs.web.state.tabs import editing, reading
from pshs.web.state.workspace import Workspace
from pshs.web.value import fields

register_page(__name__, path="/site", name="Site", title="Site · pshs", order=4.3, group="Studies")
connect_run_bar("site")

_PLANT = {"power_mw": None, "storage_hours": 8, "efficiency": 0.78}
_MOST_ROWS = 10


def layout(**_: str) -> html.Div:
    plant = [
        fields.number(
            view(f"site.{name}"), PlantSpec.model_fields[name], value=value, description=None, w=120
        )
        for name, value in _PLANT.items()
    ]
    start = ui.button("Rank the buses", "start-site", main=True, className="run-on-open")
    found = ui.columns(
        ui.card("Saving by bus", ui.graph(id="site-map"), kind="tall roomy"),
        ui.card("Best first", html.Div(id="site-table", className="stack"), kind="roomy"),
    )
    return ui.page(
        "Site",
        "Where a new plant saves most. Every bus is screened, and the best are solved in full.",
        ui.card(None, ui.row(*plant, start, ui.run_bar("site"))),
        html.Div(id="site-answer", className="stack", role="status"),
        html.Div(found, id="site-found", hidden=True),
    )


def _usual_power(workspace: Workspace) -> float:
    powers = [] if workspace.problems else usual_powers(workspace.case)
    return powers[1] if powers else 100.0


@callback(Output(view("site.power_mw"), "placeholder"), DRAFT, TAB)
def suggest(_: object, tab: str) -> str:
    return f"{_usual_power(reading(tab)):g}"


@on_click("start-site", fields.VIEW_IDS, fields.VIEW_VALUES)
def start(workspace: Workspace, controls: list[Raw], values: list[object]) -> None:
    refuse_unsuited(workspace.case)
    given = {"power_mw": _usual_power(workspace)} | ui.field_values(
        controls, values, "view", "site."
    )
    job = SiteJob(
        draft=workspace.draft,
        plant=parse_form(PlantSpec, given).model_dump(include=set(_PLANT)),
        settings=workspace.solver_settings,
        urgency=Urgency.STUDY,
        looks_short=is_quick_to_repeat(workspace.case),
    )
    workspace.start("site", {MAIN: job})


@callback(
    Output("site-answer", "children"),
    Output("site-found", "hidden"),
    Output("site-map", "figure"),
    Output("site-table", "children"),
    run_output("site"),
    DRAFT,
    Input("site-map", "clickData"),
    TAB,
)
def show(_: object, __: object, click: Raw | None, tab: str) -> list[object]:
    workspace = reading(tab)
    if (run := workspace.run("site")) is None or (siting := answers.report(run, Siting)) is None:
        return [_waiting(workspace), True, blank(), None]
    chosen = None
    with suppress(KeyError, IndexError, TypeError):
        chosen = (click or {})["points"][0]["customdata"]
    said = "Screened. Solving the best…" if run.active else "Stopped before the best was confirmed."
    if run.states[MAIN].state == Phase.DONE:
        said = site.answer(siting)
    notes = [ui.notice(text) for text in siting.messages]
    above = [ui.stale_notice(workspace, run), html.P(said, className="answer"), *notes]
    case = case_of(run.jobs[MAIN].draft)
    return [above, False, site_map(case, siting, chosen), _table(case, siting, chosen)]


def _waiting(workspace: Workspace) -> Child:
    try:
        refuse_unsuited(workspace.case)
    except InputError as error:
        return ui.empty(str(error))
    if (run := workspace.run("site")) and run.active:
        return ui.empty("Solving the case without the plant, for its prices…")
    return ui.empty("Press Rank the buses.")


def _table(case: Case, siting: Siting, chosen: object) -> Children:
    """The best buses, and the one that was clicked on the map."""
    text = site.table(siting)
    rows = [
        [
            *cells,
            ui.button(
                "Add here",
                {"add-at": case.bus_names.index(each.bus)},
                size="compact-sm",
                **_named(each.bus),
            ),
        ]
        for rank, (each, cells) in enumerate(zip(siting.buses, text.rows, strict=True))
        if rank < _MOST_ROWS or each.bus == chosen
    ]
    more = " Click any bus on the map to list it." if len(siting.buses) > _MOST_ROWS else ""
    return [
        ui.table_of(text.title, [*text.header, "Plant"], rows, "sites"),
        ui.hint(site.HOW + more),
    ]


def _named(bus: str) -> ui.Props:
    return ui.labelled(f"Add here, at bus {bus}")


@callback(Input({"add-at": ALL}, "n_clicks"), TAB, prevent_initial_call=True)
def add_plant(clicks: list[int | None], tab: str) -> None:
    if not any(clicks):
        raise PreventUpdate
    with editing(tab) as workspace:
        run = workspace.run("site")
        if run is None or (siting := answers.report(run, Siting)) is None:
            raise InputError("That ranking is no longer stored. Please run it again.")
        plant = siting.plant
        bus = case_of(run.jobs[MAIN].draft).bus_names[ctx.triggered_id["add-at"]]
        case = with_plant(
            workspace.case, plant.power_mw, plant.storage_hours, plant.efficiency, bus
        )
        workspace.edit(case.to_dict())
        workspace.solve()
    notify(f"The plant is added at bus {bus}. Undo takes it out.")
