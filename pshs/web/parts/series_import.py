"""The time-series importer: upload, choices, preview and placing it in the case."""

from functools import partial

from dash import ALL, Input, State, clientside_callback, ctx, dcc, html, set_props

from pshs.case.alignment import MismatchError
from pshs.case.helpers import parse_form
from pshs.case.money import same_currency
from pshs.case.placing import Placing, place_series
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.case.targets import likeliest_target, targets_of
from pshs.case.time_series import TimeSeries
from pshs.case.titles import titled
from pshs.jobs.runs import answers
from pshs.jobs.runs.reports import SeriesReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part, ReadSeriesJob
from pshs.presenters.series import chart, summary
from pshs.web.live.answer import Frame
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import on_click, script, view
from pshs.web.parts import components as ui
from pshs.web.parts import forms, reading
from pshs.web.parts.components import Child, Children
from pshs.web.serving.uploads import uploaded
from pshs.web.state.kinds import Kind, Plan, has
from pshs.web.state.shown import answer, current_run
from pshs.web.state.workspace import Workspace

_PERIODS = {
    "usual": "Automatic",
    "series": "Use the series' periods",
    "case": "Keep the case's periods",
    "shared": "Keep the periods in both",
    "patch": "Fill only those it covers",
}
_SIZES = {"file": "As in the file", "peak": "Scale to the present peak"}
_CURRENCIES = {"case": "Keep the case's", "file": "Relabel as the file's"}


def _plan(workspace: Workspace, form: Raw) -> Plan:
    options = reading.options_of(form)
    job = ReadSeriesJob(**uploaded(form), options=options, time_limit=workspace.time_limit)
    return Plan({MAIN: job}, job.name, of_case=False)


SERIES = Kind("series", "Time series", "/new", _plan, has_answer=has(Part.REPORT))
_frame = Frame(SERIES)


def layout() -> html.Section:
    box = ui.upload_box(
        "series-file",
        SERIES.name,
        "Choose or drop a load, price, wind, inflow or other series",
        "CSV or other text, a workbook, or a zip of them",
    )
    return ui.card(
        "Import a time series",
        box,
        _frame.controls(),
        _frame.layout(html.Div(id="series-form")),
        html.Div(id="series-outcome", role="status"),
        dcc.Input(id=view("?series"), type="hidden"),  # the field that it is wanted for
        _placing.mount(),
        id="series-card",
    )


clientside_callback(script("showSeriesCard"), Input(view("?series"), "value"))


def _report(run: Run | None) -> SeriesReport | None:
    return answers.report(run, SeriesReport) if run else None


@_frame.body()
def _preview(_: Workspace, run: Run | None) -> Children:
    if run is None or (report := _report(run)) is None:
        return None
    beside = [reading.fault(report)]
    if series := report.series:
        words = html.P([html.B(f"{summary(series)} "), " ".join(series.messages)])
        beside = [words, ui.graph(**ui.figure_props(partial(chart, series)))]
    table = [reading.as_read(report.preview)] if report.preview.header else []
    return [ui.columns(*table, ui.stack(*beside), kind="reading"), *reading.controls(run, report)]


@panel("series-form", SERIES, controls=("?series",))
def _placing(workspace: Workspace) -> Update:
    """Drawn anew for each reading, so that no choice carries over to another series."""
    run = answer(workspace, SERIES).drawn
    series = report.series if (report := _report(run)) else None
    if run is None or series is None or workspace.problems:
        return {"series-form": {"children": None}}
    form = html.Div(_placing_controls(workspace, series), className="row placing", key=run.id)
    outcome = {"children": None, "key": run.id}
    return {"series-form": {"children": form}, "series-outcome": outcome}


def _placing_controls(workspace: Workspace, series: TimeSeries) -> list[Child]:
    targets, wanted = targets_of(workspace.case.to_dict()), workspace.view.get("?series")
    titles, likeliest = {t.key: t.title for t in targets}, likeliest_target(targets, series)
    look: Raw = {"className": "long", "searchable": True, "limit": 200, "placeholder": "Choose"}
    look["value"] = wanted if wanted in titles else likeliest and likeliest.key
    controls: list[Child] = [
        ui.select("Use it as", {"placing": "target"}, titles, **look),
        ui.select("Periods", {"placing": "periods"}, _PERIODS),
    ]
    if not series.is_price:
        controls.append(ui.select("Size", {"placing": "size"}, _SIZES))
    if series.currency and not same_currency(series.currency, workspace.case.currency):
        controls.append(ui.select("Currency", {"placing": "currency"}, _CURRENCIES))
        controls.append(forms.box("Exchange rate", {"placing": "exchange_rate"}, w=120))
    return [*controls, ui.button("Put it in the case", "apply-series", main=True)]


@on_click("apply-series", State({"placing": ALL}, "value"))
def _apply(workspace: Workspace, _: object) -> None:
    chosen = {each["id"]["placing"]: each.get("value") for each in ctx.states_list[0]}
    report = _report(current_run(workspace, SERIES))
    if not (report and report.series and chosen["target"]):
        raise InputError("Choose where the series goes, under “Use it as”.")
    given = forms.read(Placing, {"exchange_rate": chosen.get("exchange_rate")}, "") | {
        "periods": None if chosen["periods"] == "usual" else chosen["periods"],
        "keep_peak": chosen.get("size") == "peak",
        "relabel": chosen.get("currency") == "file",
    }
    how = parse_form(Placing, given)
    try:
        placed = place_series(workspace.case, report.series, str(chosen["target"]), how)
    except MismatchError as error:
        _tell(f"{error.fault} With the controls above, you can {', or '.join(error.ways)}.", "warn")
    except InputError as error:
        problems = (str(titled(Case, problem)) for problem in error.problems[:3])
        _tell(f"The case is unchanged. {' '.join(problems)}", "bad")
    else:
        workspace.edit(placed.case.to_dict(), solve=True)
        _tell(" ".join(["The series is in the case. Undo takes it out.", *placed.notes]), "good")


def _tell(text: str, kind: str) -> None:
    set_props("series-outcome", {"children": ui.notice(text, kind=kind)})
