"""The Value page's form: where the prices come from, how they are read, and the plant.

The store `prices-upload` says what was last chosen here: a file, a case's prices, or `KEPT`.
"""

from contextlib import suppress
from typing import Any

from dash import ALL, Input, State, callback, ctx, dcc, html, set_props

from pshs.case.problems import InputError, Raw
from pshs.formats.cases import bundled_case
from pshs.formats.series.options import SeriesOptions
from pshs.jobs.runs.reports import PricesReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, SIZES, Job, Urgency, ValueJob
from pshs.jobs.storage.backend import digest
from pshs.jobs.storage.drafts import save_draft
from pshs.studies.value.prices import prices_of
from pshs.studies.value.terms import RESERVE_PRICES, Terms
from pshs.web.live.wiring import TAB, on_click
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child
from pshs.web.serving.uploads import uploaded
from pshs.web.state.tabs import editing
from pshs.web.state.workspace import Workspace
from pshs.web.value import fields

COSTS = fields.CostForm("value")
KEPT = {"kept": True}  # the prices of the tab's last valuation
_MAIN_TERMS = {"power_mw": 100, "storage_hours": 8, "efficiency": 0.78}
_TYPED_OPTIONS = {"first_day": "YYYY-MM-DD", "last_day": "YYYY-MM-DD", "timezone": "", "unit": ""}
_TERMS, _OPTIONS = {"term": ALL}, {"reading": ALL, "of": ALL}
_FLAG = {False: "variable", True: "fixed"}
_SAMPLE = "arbitrage"


def layout() -> html.Section:
    declared = Terms.model_fields
    main = [
        fields.live_number({"term": name}, declared[name], value=value, description=None)
        for name, value in _MAIN_TERMS.items()
    ]
    more = [_optional_control(name) for name in declared if name not in _MAIN_TERMS]
    return ui.card(
        None,
        ui.row(
            ui.upload_box("prices", "Choose or drop a file of prices", "CSV, TSV or xlsx"),
            *main,
            kind="plant-form",
        ),
        html.Div(id="prices-reading"),
        html.Details(
            [html.Summary("Units, costs, fees and reserve"), ui.row(*more, kind="fields")]
        ),
        dcc.Store(id="prices-upload"),
    )


def sample_buttons() -> html.Div:
    return ui.row(
        ui.button("Try a synthetic week", "sample-prices"),
        ui.button("Use the open case's prices", "case-prices"),
        kind="centred",
    )


def job_of(run: Run | None) -> ValueJob | None:
    job = run.jobs.get(MAIN) if run else None
    return job if isinstance(job, ValueJob) else None


def restore(job: ValueJob) -> None:
    """Fill a fresh form with what the tab's last valuation was given."""
    for name, value in job.terms.items():
        set_props({"term": name}, {"value": _FLAG[value] if isinstance(value, bool) else value})
    set_props("prices-upload", {"data": KEPT})


def reading_controls(job: ValueJob, report: PricesReport) -> Child:
    """The choices that this file offers, or that it has asked for."""
    if not job.upload:
        return None
    offered = {"column": report.columns, "where": report.row_filters}
    chosen: Raw = {"column": next(iter(report.columns), None)} | job.options
    chosen["where"] = next(iter(chosen.get("where", ())), None)
    offered |= {name: [value] for name, value in job.options.items() if name not in offered}
    if report.option:
        offered[report.option] = list(
            dict.fromkeys([*report.choices, *offered.get(report.option, ())])
        )
    declared, of = SeriesOptions.model_fields, digest(job.upload)
    lists = [
        ui.select(
            str(declared[name].title),
            {"reading": name, "of": of},
            {str(choice): str(choice) for choice in choices},
            value=None if chosen.get(name) is None else str(chosen[name]),
            searchable=True,
            clearable=name != "column",
            error=name == report.option,
            className="long" if name == "column" else "",
        )
        for name, choices in offered.items()
        if choices and name not in _TYPED_OPTIONS
    ]
    typed = [
        fields.text(
            {"reading": name, "of": of},
            declared[name],
            value=chosen.get(name, ""),
            description=None,
            placeholder=hint or "As in the file",
            error=name == report.option,
            w=135,
        )
        for name, hint in _TYPED_OPTIONS.items()
    ]
    return ui.row(*lists, *typed)


def _optional_control(name: str) -> Child:
    identity, info = {"term": name}, Terms.model_fields[name]
    if name == "fixed_speed":
        return ui.select("Pumps", identity, {"variable": "Variable speed", "fixed": "Fixed speed"})
    if name in RESERVE_PRICES:
        return fields.text(identity, info, description="A price, or a column of the file.")
    return fields.text(identity, info) if name == "currency" else fields.live_number(identity, info)


def _source(chosen: Raw, workspace: Workspace, last: ValueJob | None) -> Raw:
    if chosen == KEPT:
        if last is None:
            raise InputError("Those prices are no longer stored. Choose the file again.")
        return last.model_dump(include={"draft", "upload", "name"})
    if chosen.get("case") == "open":
        return {"draft": workspace.draft}
    if chosen.get("case") == "sample":
        return {"draft": save_draft(bundled_case(_SAMPLE).to_dict())}
    return dict(uploaded(chosen))


def _options(controls: list[Raw], values: list[object], upload: str, usual: object) -> Raw:
    """Controls that are left from another file count for nothing."""
    named = zip(controls, values, strict=True)
    options = fields.filled({c["reading"]: v for c, v in named if c["of"] == digest(upload)})
    if options.get("column") == usual:
        options.pop("column", None)  # The same job as when the file came, whose answer is stored.
    if "period_hours" in options:  # A list's choices are text.
        options["period_hours"] = float(options["period_hours"])
    return options | ({"where": [options["where"]]} if "where" in options else {})


def _jobs(main: ValueJob, costs: tuple[object, ...]) -> dict[str, Job]:
    """The sizes do not depend on the costs' values, nor on the plant's own hours."""
    jobs: dict[str, Job] = {MAIN: main}
    with suppress(InputError):  # The costs' own card says what is wrong with them.
        if fields.costs_in(costs):
            terms = main.terms | {"storage_hours": 1}
            changes = {"terms": terms, "sizes": True, "urgency": Urgency.SOON}
            jobs[SIZES] = main.model_copy(update=changes)
    return jobs


def connect() -> None:
    @callback(
        Input("prices-upload", "data"),
        Input(_TERMS, "value"),
        Input(_OPTIONS, "value"),
        *COSTS.inputs,
        State(_TERMS, "id"),
        State(_OPTIONS, "id"),
        State("value-drawn", "data"),
        TAB,
        prevent_initial_call=True,
    )
    def start(chosen: Raw | None, values: list[object], read_as: list[object], *rest: Any) -> None:
        *costs, term_ids, option_ids, drawn, tab = rest
        if not isinstance(chosen, dict):
            return
        terms = ui.field_values(term_ids, values, "term")
        terms["fixed_speed"] = terms.get("fixed_speed") == _FLAG[True]
        with editing(tab) as workspace:
            run = workspace.run("value")
            source = _source(chosen, workspace, job_of(run))
            usual = (drawn or {}).get("first column")
            options = _options(option_ids, read_as, source.get("upload", ""), usual)
            job = ValueJob(**source, options=options, terms=terms, time_limit=workspace.time_limit)
            jobs = _jobs(job, tuple(costs))
            is_chosen_anew = ctx.triggered_id == "prices-upload" and chosen != KEPT
            if is_chosen_anew or not (run and run.does(jobs)):
                workspace.start("value", jobs)

    @on_click("sample-prices")
    def use_sample(_: Workspace) -> None:
        set_props("prices-upload", {"data": {"case": "sample"}})

    @on_click("case-prices")
    def use_case(workspace: Workspace) -> None:
        prices_of(workspace.case)
        set_props("prices-upload", {"data": {"case": "open"}})
