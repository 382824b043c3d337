"""The time-series importer: upload, choices, preview and placing it on the case.

The tab's last reading holds the upload and the choices, so both outlast a visit to another page.
"""

from dash import ALL, Input, Output, State, callback, clientside_callback, dcc, html, set_props
from dash.exceptions import PreventUpdate

from pshs.case.alignment import MismatchError
from pshs.case.money import same_currency
from pshs.case.parse import parse_record
from pshs.case.placing import Placing, place_series
from pshs.case.problems import InputError, Raw
from pshs.case.targets import Target, targets_of
from pshs.case.time_series import TimeSeries
from pshs.formats.series.options import SeriesOptions
from pshs.jobs.runs import answers
from pshs.jobs.runs.reports import SeriesReport
from pshs.jobs.runs.specs import MAIN, ReadSeriesJob
from pshs.presenters.series import chart, summary
from pshs.web.live.wiring import DRAFT, TAB, connect_run_bar, on_click, run_output, script
from pshs.web.parts import components as ui
from pshs.web.parts import series_form
from pshs.web.parts.components import Children
from pshs.web.serving.uploads import keep_upload, uploaded
from pshs.web.state.notifications import notify
from pshs.web.state.tabs import editing, reading
from pshs.web.state.workspace import Workspace

_OPTIONS = {"option": ALL}
_PERIODS = {
    "usual": "Work it out",
    "series": "Take the series' periods",
    "case": "Keep the case's periods",
    "shared": "Cut to those they share",
    "patch": "Fill only those it covers",
}
_SIZES = {"file": "As in the file", "peak": "Scale to the present peak"}
_CURRENCIES = {"case": "Keep the case's", "file": "Relabel as the file's"}


def layout(target: str = "") -> html.Section:
    """`target` is the key of the field that the series is wanted for, if one is known."""
    money = html.Div(
        [
            ui.select("Currency", "series-currency", _CURRENCIES),
            ui.number("Exchange rate", "series-rate", None),
        ],
        id="series-money",
        hidden=True,
    )
    place = ui.row(
        ui.select("Use it as", "series-target", {}, className="long", searchable=True, limit=200),
        ui.select("Periods", "series-periods", _PERIODS),
        ui.select("Size", "series-size", _SIZES),
        money,
        ui.button("Put it in the case", "apply-series", main=True),
        kind="placing",
    )
    box = ui.upload_box(
        "series",
        "Choose or drop a load, price, wind, inflow or other series",
        "CSV or other text, a workbook, or a zip of them",
    )
    return ui.card(
        "Import a time series",
        box,
        ui.run_bar("series"),
        html.Div(id="series-preview", className="stack"),
        html.Div(place, id="series-form", hidden=True),
        html.Div(id="series-outcome", role="status"),
        dcc.Store(id="series-wanted", data=target),
        id="series-card",
    )


def _last_job(workspace: Workspace) -> ReadSeriesJob | None:
    run = workspace.run("series")
    return job if run and isinstance(job := run.jobs[MAIN], ReadSeriesJob) else None


def _report(workspace: Workspace) -> SeriesReport | None:
    """None until a file has been read."""
    run = workspace.run("series")
    if run is None or run.active:
        return None
    failure = run.states[MAIN].message or "That upload has expired. Choose the file again."
    return answers.report(run, SeriesReport) or SeriesReport(error=failure)


def _fault(report: SeriesReport) -> str:
    if not report.question:
        return report.error
    title = SeriesOptions.model_fields[report.option].title
    example = (
        f", such as {report.choices[0]}" if report.option in ("period_hours", "timezone") else ""
    )
    return f"{report.question} Choose under “{title}”{example}."


def _preview(report: SeriesReport, chosen: Raw) -> Children:
    if series := report.series:
        words = html.P([html.B(f"{summary(series)} "), " ".join(series.messages)])
        beside = [words, ui.graph(chart(series))]
    else:
        beside = [ui.notice(_fault(report), kind="warn" if report.question else "bad")]
    table = [series_form.as_read(report.preview)] if report.preview.header else []
    return [
        ui.columns(*table, ui.stack(*beside), kind="reading"),
        *series_form.controls(report, chosen),
    ]


def _previewed(workspace: Workspace) -> TimeSeries:
    if (report := _report(workspace)) is None:
        raise InputError("The file is still being read. Wait for its preview.")
    if report.series is None:
        raise InputError(_fault(report))
    return report.series


def _likeliest(targets: list[Target], report: SeriesReport | None) -> Target:
    """A price goes to a market, a flow to a reservoir, and anything else to the load."""
    series = report.series if report else None
    unit = ""
    if series and (series.currency or series.unit.endswith("/MWh")):
        unit = "money/MWh"
    elif series and series.unit.endswith(("/s", "cfs")):
        unit = "volume/h"
    fitting = [
        each for each in targets if each.column.unit == unit and each.column.kind == "series"
    ]
    return (fitting or targets)[0]


def connect() -> None:
    connect_run_bar("series")
    clientside_callback(script("showSeriesCard"), Input("series-wanted", "data"))
    _connect_reading()
    _connect_placing()


def _connect_reading() -> None:
    @callback(Input("series-upload", "data"), TAB, prevent_initial_call=True)
    def read_file(sent: object, tab: str) -> None:
        with editing(tab) as workspace:
            job = ReadSeriesJob(**uploaded(sent), time_limit=workspace.time_limit)
            workspace.start("series", {MAIN: job})

    @callback(Input(_OPTIONS, "value"), State(_OPTIONS, "id"), TAB, prevent_initial_call=True)
    def read_again(values: list[object], controls: list[Raw], tab: str) -> None:
        options = {k: v for k, v in ui.field_values(controls, values, "option").items() if v != []}
        # Dash also calls this when the controls are drawn anew.
        if not controls or (job := _last_job(reading(tab))) is None or options == job.options:
            return
        if options.get("part") != job.options.get("part"):  # These were chosen for another table.
            options = {k: v for k, v in options.items() if k not in ("where", "time_column")}
        keep_upload(job.upload)
        with editing(tab) as workspace:
            workspace.start("series", {MAIN: job.model_copy(update={"options": options})})

    @callback(
        Output("series-preview", "children"),
        Output("series-form", "hidden"),
        Output("series-outcome", "children"),
        run_output("series"),
        Input("series-wanted", "data"),
        TAB,
    )
    def preview(_: object, __: object, tab: str) -> tuple[Children, bool, None]:
        workspace = reading(tab)
        report, job = _report(workspace), _last_job(workspace)
        if report is None or job is None:
            raise PreventUpdate
        return _preview(report, job.options), report.series is None, None


def _connect_placing() -> None:
    @callback(
        Output("series-target", "data"),
        Output("series-target", "value"),
        Output("series-money", "hidden"),
        DRAFT,
        run_output("series"),
        Input("series-wanted", "data"),
        State("series-target", "value"),
        TAB,
    )
    def list_targets(
        _: object, __: object, wanted: str, chosen: str | None, tab: str
    ) -> tuple[object, str | None, bool]:
        workspace = reading(tab)
        report = _report(workspace)
        if workspace.problems or not (report and report.series):
            return [], chosen, True
        targets = targets_of(workspace.case.to_dict())
        by_key, likeliest = {each.key: each for each in targets}, _likeliest(targets, report)
        # A choice made for a load does not carry over to a price.
        is_price = "money" in likeliest.column.unit
        if chosen not in by_key or ("money" in by_key[str(chosen)].column.unit) != is_price:
            chosen = wanted if wanted in by_key else likeliest.key
        titles = {key: target.title for key, target in by_key.items()}
        currency = report.series.currency
        is_settled = currency is None or same_currency(currency, workspace.case.currency)
        return ui.choices(titles), chosen, is_settled

    names = ("target", "periods", "size", "currency", "rate")

    @on_click(
        "apply-series",
        *(State(f"series-{name}", "value") for name in names),
        State("series-money", "hidden"),
    )
    def apply(
        workspace: Workspace,
        target: object,
        periods: str,
        size: str,
        currency: str,
        rate: object,
        same_money: bool,
    ) -> None:
        given: Raw = {
            "periods": None if periods == "usual" else periods,
            "keep_peak": size == "peak",
        }
        if not same_money:
            given |= {"relabel": currency == "file", "exchange_rate": None if rate == "" else rate}
        how, series = parse_record(Placing, given), _previewed(workspace)
        try:
            placed = place_series(workspace.case, series, str(target), how)
        except MismatchError as error:
            _tell(
                f"{error.fault} With the controls above, you can {', or '.join(error.ways)}.",
                "warn",
            )
            return
        except InputError as error:
            _tell(f"The case is unchanged. {' '.join(map(str, error.problems[:3]))}", "bad")
            return
        workspace.edit(placed.case.to_dict())
        workspace.solve()
        done = "The series is in the case. Undo takes it out."
        _tell(" ".join([done, *placed.notes]), "good")
        notify(done)


def _tell(text: str, kind: str) -> None:
    set_props("series-outcome", {"children": ui.notice(text, kind=kind)})
