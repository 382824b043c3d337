"""Start a case from a short form, or open a system or a series from a file."""

from dash import State, dcc, get_relative_path, html

from pshs.case.compose import StarterSpec, starter_case, with_day_shape, with_plant
from pshs.case.helpers import PlantSpec
from pshs.case.problems import Raw
from pshs.formats.days import days_from
from pshs.formats.registry import FORMATS, one_of
from pshs.jobs.runs import answers
from pshs.jobs.runs.reports import CaseReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part, ReadCaseJob
from pshs.jobs.runs.states import Phase
from pshs.jobs.storage.drafts import save_encoded_draft
from pshs.web.live.answer import Frame, start
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, on_click, turn_to, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms, plant, series_import
from pshs.web.parts.components import Child, Children
from pshs.web.serving.uploads import uploaded
from pshs.web.shell.menu import register_page
from pshs.web.state.kinds import SOLVE, Kind, Plan, has
from pshs.web.state.notifications import notify
from pshs.web.state.shown import answer, current_run
from pshs.web.state.workspace import Workspace


def plan(workspace: Workspace, form: Raw) -> Plan:
    days = None
    if "first_day" in form:
        days = days_from(form["first_day"], forms.number("Days", form["day_count"]))
    job = ReadCaseJob(**uploaded(form), days=days, time_limit=workspace.time_limit)
    return Plan({MAIN: job}, job.name, of_case=False)


def open_case(workspace: Workspace, run: Run) -> None:
    """It may be read while the visitor is on another page, which then has to say so."""
    report, is_elsewhere = answers.report(run, CaseReport), workspace.page != IMPORT.page
    if report is None:
        if is_elsewhere and run.states[MAIN].state == Phase.FAILED:
            notify(run.states[MAIN].message, bad=True)
        return
    save_encoded_draft(report.draft, answers.content(run, Part.CASE))
    workspace.go_to(report.draft, report.draft)
    if is_elsewhere:
        notes = " Not all of it could be used: see New or import." if report.notes else ""
        workspace.said.append(report.summary + notes)
    workspace.follow(solve=True)


IMPORT = Kind(
    "import", "Import", "/new", plan, has_answer=has(Part.REPORT), is_shared=False, then=open_case
)
frame = Frame(IMPORT)


@register_page(
    "/new", "New or import", "Nothing here can lose your work: Undo brings the last case back."
)
def contents() -> list[Child]:
    starter = [forms.field("starter.", StarterSpec, key) for key in StarterSpec.model_fields]
    create = ui.card(
        "Start from a few numbers",
        ui.row(*starter, kind="fields"),
        ui.row(ui.button("Create the case", "create-case", main=True)),
    )
    endings = one_of([each.name for each in FORMATS])
    bring = ui.card(
        "Open a system",
        ui.upload_box("case-file", IMPORT.name, "Choose or drop a case", endings),
        frame.controls(),
        frame.layout(),
        html.H3("Then, for the open case"),
        ui.row(ui.button("Apply a daily load shape", "day-shape")),
        ui.row(
            *plant.boxes(*plant.FIELDS),
            ui.select("At bus", view("plant-bus"), {}, searchable=True, w=100),
            ui.button("Add a plant", "add-plant"),
            kind="plant-form",
        ),
    )
    return [ui.columns(bring, create), series_import.layout(), list_buses.mount()]


@on_click("create-case")
def create(workspace: Workspace) -> None:
    spec = forms.parse(StarterSpec, workspace.view, "starter.")
    workspace.edit(starter_case(spec).to_dict(), opened=True)
    turn_to(workspace, "/")


@frame.body(key=lambda workspace: workspace.awaited)
def report_import(workspace: Workspace, run: Run | None) -> Children:
    report = answers.report(run, CaseReport) if run else None
    if run is None or report is None or IMPORT.name in workspace.awaited:
        return None
    if workspace.origin != report.draft:
        text = html.Span(f"The last file that you opened was {run.notes.about}.")
        return ui.row(text, ui.button("Open it again", "import-again", size="xs"), kind="spread")
    link = dcc.Link("See its schedule.", href=get_relative_path("/"))
    notes = html.B("What to know about this import:"), html.Ul(list(map(html.Li, report.notes)))
    return [
        _day_picker(workspace, run, report),
        ui.notice(f"{report.summary} ", link, kind="good"),
        ui.notice(*notes, kind="warn") if report.notes else None,
    ]


def _day_picker(workspace: Workspace, run: Run, report: CaseReport) -> Child:
    """Days that were refused stay in their boxes, to be corrected."""
    days, available = report.days, report.available_days
    if days is None or (available and available.count == 1):
        return None
    latest = answer(workspace, IMPORT).latest or run
    typed = latest.notes.given if latest.notes.about == run.notes.about else {}
    limits = {"min": str(available.first), "max": str(available.last)} if available else {}
    first = typed.get("first_day", str(days.first))
    return ui.row(
        forms.box("First day", "import-first-day", first, inputProps={"type": "date", **limits}),
        forms.box("Days", "import-day-count", typed.get("day_count", days.count), w=70),
        ui.button("Open these days", "open-days", main=True),
    )


@on_click("open-days", State("import-first-day", "value"), State("import-day-count", "value"))
def open_days(workspace: Workspace, first: object, count: object) -> None:
    run = current_run(workspace, IMPORT)
    if (report := answers.report(run, CaseReport)) and report.draft == workspace.draft:
        workspace.cancel(SOLVE)  # The new days would wait behind those that they replace.
    start(workspace, IMPORT, **run.notes.given | {"first_day": first, "day_count": count})


@on_click("import-again")
def open_again(workspace: Workspace) -> None:
    open_case(workspace, current_run(workspace, IMPORT))


def _bus(workspace: Workspace) -> tuple[list[str], str | None]:
    """The case's buses, and the chosen one."""
    network = None if workspace.problems else workspace.case.network
    names = [bus.name for bus in network.buses] if network else []
    chosen = workspace.view.get("plant-bus")
    return names, str(chosen) if chosen in names else next(iter(names), None)


@panel("plant-bus", controls=("plant-bus",))
def list_buses(workspace: Workspace) -> Update:
    names, bus = _bus(workspace)
    props = ui.offer({name: name for name in names}, bus, workspace.view.get("plant-bus"))
    return {id_text(view("plant-bus")): props | {"disabled": not names}}


@on_click("day-shape")
def apply_day_shape(workspace: Workspace) -> None:
    workspace.edit(with_day_shape(workspace.case).to_dict(), solve=True)
    workspace.said.append("The case now runs over 24 hours of a synthetic weekday.")


@on_click("add-plant")
def add_plant(workspace: Workspace) -> None:
    typed = {name: value for name, value in workspace.controls("plant.").items() if value}
    spec = forms.parse(PlantSpec, plant.defaults(workspace) | typed, "plant.")
    _, bus = _bus(workspace)
    case = with_plant(workspace.case, spec.power_mw, spec.storage_hours, spec.efficiency, bus)
    workspace.edit(case.to_dict(), solve=True)
    workspace.said.append("The plant is added. Undo takes it out.")
