"""A valuation as a kind of run: where its prices come from, its plant, and its form."""

from contextlib import suppress

from dash import ALL, html

from pshs.case.helpers import parse_form
from pshs.case.problems import InputError, Raw
from pshs.formats.cases import bundled_case
from pshs.formats.numbers import is_number
from pshs.jobs.runs.specs import MAIN, SIZES, Job, Part, Urgency, ValueJob
from pshs.jobs.storage.drafts import save_draft
from pshs.studies.value.prices import prices_of
from pshs.studies.value.terms import RESERVE_PRICES, Terms
from pshs.web.live.answer import Frame, start
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import on_click
from pshs.web.parts import components as ui
from pshs.web.parts import forms, plant, reading
from pshs.web.parts.components import Child
from pshs.web.serving.uploads import uploaded
from pshs.web.state.kinds import Kind, Plan, has
from pshs.web.state.shown import answer
from pshs.web.state.workspace import Workspace

_OTHER_TERMS = [name for name in Terms.model_fields if name not in plant.FIELDS]
_SAMPLE = "arbitrage"
_QUICK_PERIODS = 800  # up to which the open case is valued as the page opens


def _plan(workspace: Workspace, form: Raw) -> Plan:
    """The prices are an `upload`'s, or those of a `case`: "sample", or else the open one."""
    source: Raw
    if "upload" in form:
        source, about = uploaded(form) | {"options": reading.options_of(form)}, form["name"]
    elif form.get("case") == "sample":
        source, about = {"draft": save_draft(bundled_case(_SAMPLE).to_dict())}, "A synthetic week"
    else:
        prices_of(workspace.case)
        source, about = {"draft": workspace.draft}, ""
    terms = _terms(form)
    jobs: dict[str, Job] = {MAIN: ValueJob(**source, terms=terms, time_limit=workspace.time_limit)}
    if form["has_costs"]:  # The sizes depend neither on the costs nor on the plant's own hours.
        changes = {"terms": terms | {"storage_hours": 1}, "sizes": True, "urgency": Urgency.SOON}
        jobs[SIZES] = jobs[MAIN].model_copy(update=changes)
    return Plan(jobs, about, of_case=not about)


def _terms(form: Raw) -> Raw:
    """A reserve price that is not a number names a column of the file."""
    typed = {name: form.get(f"terms.{name}") for name in RESERVE_PRICES}
    columns = {name: text for name, text in typed.items() if text and not is_number(text)}
    numbers = {key: text for key, text in form.items() if key.partition(".")[2] not in columns}
    terms = forms.read(Terms, numbers, "plant.") | forms.read(Terms, numbers, "terms.")
    parse_form(Terms, terms)
    return terms | columns


def _defaults(workspace: Workspace) -> Raw:
    has_costs = False
    with suppress(InputError):  # The costs' own card says what is wrong with them.
        has_costs = plant.costs(workspace) is not None
    return plant.defaults(workspace) | {"has_costs": has_costs}


VALUE = Kind(
    "value",
    "Valuation",
    "/invest",
    _plan,
    controls=("plant.", "terms."),
    defaults=_defaults,
    has_answer=has(Part.VALUATION),
)
frame = Frame(VALUE, "Value the plant")
_INPUTS = [
    *(f"plant.{name}" for name in plant.FIELDS),
    *(f"terms.{name}" for name in _OTHER_TERMS),
    "cost.cost_per_kw",
    "cost.cost_per_kwh",
]


def _has_prices(workspace: Workspace) -> bool:
    return not workspace.problems and bool(workspace.case.markets)


@frame.live(_INPUTS)
def _begin(workspace: Workspace, is_edit: bool) -> None:
    given = workspace.given(VALUE)
    if "upload" in given or given.get("case") == "sample":
        if is_edit:
            start(workspace, VALUE, **given)
    elif _has_prices(workspace) and (is_edit or workspace.case.periods <= _QUICK_PERIODS):
        start(workspace, VALUE)


@on_click({"prices": ALL})
def _use_prices(workspace: Workspace, source: str) -> None:
    """Those of a case, or the "last" that gave a valuation."""
    last = answer(workspace, VALUE).drawn
    start(workspace, VALUE, **last.notes.given if source == "last" and last else {"case": source})


def form() -> html.Section:
    box = ui.upload_box(
        "prices-file", VALUE.name, "Choose or drop a file of prices", "CSV, TSV or xlsx"
    )
    more = ui.row(*map(_term, _OTHER_TERMS), kind="fields")
    return ui.card(
        None,
        ui.row(box, *plant.boxes(*plant.FIELDS, **forms.LIVE), kind="plant-form"),
        html.Div(id="prices-reading", className="stack"),
        ui.row(html.Div(id="price-sources", className="row"), frame.controls()),
        html.Details([html.Summary("Units, costs, fees and reserve"), more]),
        _sources.mount(),
    )


def _term(name: str) -> Child:
    if name not in RESERVE_PRICES:
        return forms.field("terms.", Terms, name, **forms.LIVE)
    about = "A price, or a column of the file."
    return forms.field("terms.", Terms, name, description=about, **forms.WHEN_LEFT)


@panel("prices-reading", VALUE)
def _sources(workspace: Workspace) -> Update:
    """How the file is read, and the other prices that can be used."""
    found, given = answer(workspace, VALUE), workspace.given(VALUE)
    offered = {"sample": "Try a synthetic week"} if given.get("case") != "sample" else {}
    if _has_prices(workspace) and not (found.latest and found.latest.notes.draft):
        offered["open"] = "Use the open case's prices"
    if found.drawn and not found.is_awaited and found.drawn.notes.given != given:
        offered["last"] = "Go back to the last good prices"
    buttons = [ui.button(label, {"prices": name}, size="xs") for name, label in offered.items()]
    update: dict[str, Raw] = {"price-sources": {"children": buttons}}
    if "upload" in given and (last := reading.last_read(workspace, VALUE)):
        run, report = last
        controls = reading.controls(run, report, in_sight=("part", "column", "where"))
        update["prices-reading"] = {"children": [reading.fault(report), *controls]}
    elif "upload" not in given or not (found.drawn and found.drawn.notes.about == given["name"]):
        update["prices-reading"] = {"children": None}  # They were for another file.
    return update
