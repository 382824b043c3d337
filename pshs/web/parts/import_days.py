"""Choosing the days to open, of an upload that has many."""

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, set_props

from pshs.case.problems import Raw
from pshs.formats.days import days_from
from pshs.jobs.runs.reports import CaseReport
from pshs.jobs.runs.specs import MAIN, ReadCaseJob
from pshs.web.live.wiring import on_click
from pshs.web.parts import components as ui
from pshs.web.serving.uploads import uploaded
from pshs.web.state.workspace import Workspace


def layout() -> html.Div:
    controls = ui.row(
        dmc.TextInput(label="First day", id="import-first-day", inputProps={"type": "date"}),
        ui.number("Days", "import-day-count", 1, min=1, allowDecimal=False, w=70),
        ui.button("Open these days", "open-days", main=True),
    )
    return html.Div(controls, id="import-days", hidden=True)


def connect() -> None:
    @callback(
        Output("import-days", "hidden"),
        Output("import-first-day", "inputProps"),
        Output("import-first-day", "value"),
        Output("import-day-count", "value"),
        Input("imported", "data"),
    )
    def offer_days(stored: Raw | None) -> tuple[bool, Raw, str, int]:
        report = CaseReport.model_validate(stored or {})
        days, available = report.days, report.available_days
        if days is None or (available and available.count == 1):
            return True, {"type": "date"}, "", 1
        limits = {"min": str(available.first), "max": str(available.last)} if available else {}
        return False, {"type": "date", **limits}, str(days.first), days.count

    @on_click(
        "open-days",
        State("case-upload", "data"),
        State("imported", "data"),
        State("import-first-day", "value"),
        State("import-day-count", "value"),
    )
    def open_days(
        workspace: Workspace, sent: object, stored: Raw | None, first: str | None, count: object
    ) -> None:
        days = days_from(first, count)
        job = ReadCaseJob(**uploaded(sent), days=days, time_limit=workspace.time_limit)
        if CaseReport.model_validate(stored or {}).draft == workspace.draft:
            workspace.cancel("solve")  # The new days would wait behind those that they replace.
        set_props("imported", {"data": None})
        workspace.start("import", {MAIN: job})
