"""Start a case from a short form, or bring a system or a series from a file."""

from dash import (
    ALL,
    Input,
    Output,
    State,
    callback,
    dcc,
    get_relative_path,
    html,
    register_page,
    set_props,
)

from pshs.case.compose import StarterSpec, starter_case, with_day_shape, with_plant
from pshs.case.helpers import PlantSpec, parse_spec
from pshs.case.problems import Raw
from pshs.formats.registry import FORMATS, one_of
from pshs.jobs.runs.reports import CaseReport
from pshs.web.live.wiring import DRAFT, TAB, on_click
from pshs.web.parts import components as ui
from pshs.web.parts import import_days, series_import
from pshs.web.parts.components import Children
from pshs.web.state.notifications import notify
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

register_page(
    __name__, path="/new", name="New or import", title="New · pshs", order=3.5, group="Studies"
)
series_import.connect()
import_days.connect()

_PLANT = {"power_mw": 100, "storage_hours": 8, "efficiency": 0.78}


def layout(series: str = "", **_: str) -> html.Div:
    form = [
        ui.field_input({"starter": key}, info) for key, info in StarterSpec.model_fields.items()
    ]
    start = ui.card(
        "Start from a few numbers",
        ui.row(*form, kind="fields"),
        ui.row(ui.button("Create the case", "create-case", main=True)),
    )
    plant = [
        ui.field_input(
            {"plant": key}, PlantSpec.model_fields[key], value=value, description=None, w=105
        )
        for key, value in _PLANT.items()
    ]
    bring = ui.card(
        "Open a system",
        ui.upload_box(
            "case",
            "Choose or drop a case",
            one_of([each.name for each in FORMATS]),
        ),
        import_days.layout(),
        html.Div(id="import-report", className="stack", role="status"),
        html.H3("Then, for the open case"),
        ui.row(ui.button("Apply a daily load shape", "day-shape")),
        ui.row(
            *plant,
            ui.select("At bus", "plant-bus", {}, searchable=True, w=100),
            ui.button("Add a plant", "add-plant"),
        ),
    )
    lead = "Nothing here can lose your work: Undo brings the case before it back."
    return ui.page(
        "New or import", lead, ui.columns(bring, start), series_import.layout(str(series))
    )


@on_click("create-case", State({"starter": ALL}, "id"), State({"starter": ALL}, "value"))
def create(workspace: Workspace, controls: list[Raw], values: list[object]) -> None:
    spec = parse_spec(StarterSpec, ui.field_values(controls, values, "starter"))
    workspace.edit(starter_case(spec).to_dict(), opened=True)
    set_props("url", {"href": get_relative_path("/")})


@callback(Output("import-report", "children"), Input("imported", "data"), DRAFT)
def report_import(stored: Raw | None, draft: Raw | None) -> Children:
    report = CaseReport.model_validate(stored or {})
    if report.problems:
        title = html.B("That file was not opened, and your case is untouched.")
        return ui.notice(title, html.Ul(list(map(html.Li, report.problems))), kind="bad")
    if not (draft and draft.get("origin") == report.draft):
        return None
    link = dcc.Link("See its schedule.", href=get_relative_path("/"))
    opened = ui.notice(f"{report.summary} ", link, kind="good")
    if not report.notes:
        return opened
    title = html.B("What to know about this import:")
    return [opened, ui.notice(title, html.Ul(list(map(html.Li, report.notes))), kind="warn")]


@callback(
    Output("plant-bus", "data"),
    Output("plant-bus", "value"),
    Output("plant-bus", "disabled"),
    DRAFT,
    State("plant-bus", "value"),
    TAB,
)
def list_buses(_: object, chosen: str | None, tab: str) -> tuple[list[str], str | None, bool]:
    workspace = reading(tab)
    network = None if workspace.problems else workspace.case.network
    names = [bus.name for bus in network.buses] if network else []
    return names, chosen if chosen in names else next(iter(names), None), not names


@on_click("day-shape")
def apply_day_shape(workspace: Workspace) -> None:
    workspace.edit(with_day_shape(workspace.case).to_dict())
    workspace.solve()
    notify("The case now runs over 24 hours of a synthetic weekday.")


@on_click(
    "add-plant",
    State({"plant": ALL}, "id"),
    State({"plant": ALL}, "value"),
    State("plant-bus", "value"),
)
def add_plant(
    workspace: Workspace, controls: list[Raw], values: list[object], bus: str | None
) -> None:
    spec = parse_spec(PlantSpec, ui.field_values(controls, values, "plant"))
    workspace.edit(
        with_plant(
            workspace.case, spec.power_mw, spec.storage_hours, spec.efficiency, bus
        ).to_dict()
    )
    workspace.solve()
    notify("The plant is added. Its store is in MWh of output.")
