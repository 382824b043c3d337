"""How an uploaded table is read: its controls, where an empty one shows the reader's guess."""

from collections.abc import Sequence
from zoneinfo import available_timezones

import dash_mantine_components as dmc
from dash import ALL, Input, ctx, html
from dash.development.base_component import Component

from pshs.case.problems import Raw
from pshs.formats.encodings import LEGACY_ENCODINGS
from pshs.formats.series.options import DELIMITERS, SeriesOptions
from pshs.formats.series.preview import Preview
from pshs.jobs.runs import answers
from pshs.jobs.runs.reports import SeriesReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN
from pshs.jobs.runs.states import Phase
from pshs.web.live.answer import start
from pshs.web.live.wiring import on_change
from pshs.web.parts import components as ui
from pshs.web.parts import forms
from pshs.web.state.kinds import KINDS, Kind
from pshs.web.state.workspace import Workspace

_NAMED = {
    "date_order": {"dmy": "Day first", "mdy": "Month first"},
    "stamps": {"start": "Start of period", "end": "End of period"},
    "decimal": {".": "Point", ",": "Comma"},
    "gaps": {"refuse": "Refuse", "interpolate": "Interpolate"},
    "energy": {"per-period": "Per period", "stored": "Stored"},
    "layout": {"down": "Down", "across": "Across"},
    "delimiter": {name: name.capitalize() for name in DELIMITERS},
    "encoding": {"utf-8": "UTF-8", "utf-16": "UTF-16", **LEGACY_ENCODINGS},
}
_UNGUESSED = {
    "where": "All",
    "timezone": "None",
    "unit": "None",
    "gaps": "Refuse",
    "energy": "Per period",
    "first_day": "YYYY-MM-DD",
    "last_day": "YYYY-MM-DD",
}
_COMMON = ("part", "column", "where", "unit", "timezone", "stamps", "first_day", "last_day")
_LISTS = ("part", "column", "where", "time_column")
_NUMBERS = ("resample_h", "period_hours", "header_row")


def last_read(workspace: Workspace, kind: Kind) -> tuple[Run, SeriesReport] | None:
    """The run of the last good file, with how far it has read it."""
    run = workspace.run(kind)
    if run and run.states[MAIN].state == Phase.FAILED:
        run = workspace.earlier_run(kind) or run
    report = answers.report(run, SeriesReport) if run else None
    return (run, report) if run and report else None


def options_of(form: Raw) -> Raw:
    """For the job. The run keeps them as they were typed."""
    options = form.get("options", {})
    titles = {name: str(SeriesOptions.model_fields[name].title) for name in _NUMBERS}
    return options | {n: forms.number(titles[n], options[n]) for n in _NUMBERS if n in options}


def fault(report: SeriesReport) -> ui.Child:
    if not report.question:
        return ui.notice(report.error, kind="bad lines") if report.error else None
    title = SeriesOptions.model_fields[report.option].title
    example = f", such as {report.choices[0]}" if report.choices else ""
    return ui.notice(f"{report.question} Choose under “{title}”{example}.", kind="warn")


@on_change(Input({"option": ALL, "kind": ALL, "file": ALL}, "value"))
def _read_again(workspace: Workspace, _: object) -> None:
    if not (controls := ctx.inputs_list[0]):
        return
    kind = KINDS[controls[0]["id"]["kind"]]
    given = workspace.given(kind)
    before = given.get("options", {})
    options = {each["id"]["option"]: each["value"] for each in controls if each.get("value")}
    # Dash also calls this when the controls are drawn anew, and they may be another file's.
    if options == before or controls[0]["id"]["file"] != _file_of(given):
        return
    if options.get("part") != before.get("part"):  # These were chosen for another table.
        options = {k: v for k, v in options.items() if k not in ("where", "time_column")}
    start(workspace, kind, **given | {"options": options})


def _file_of(given: Raw) -> str:
    return str(given.get("upload"))[-8:]


def controls(run: Run, report: SeriesReport, in_sight: Sequence[str] = _COMMON) -> list[Component]:
    """The ones `in_sight`, and those that are asked about or set. The rest fold away."""
    chosen, of = run.notes.given.get("options", {}), {"kind": run.notes.slot}
    of["file"] = _file_of(run.notes.given)
    lists = {name: report.preview.choices.get(name, []) for name in _LISTS}
    if report.option in lists:  # What has been checked to help comes first.
        lists = lists | {report.option: list(dict.fromkeys(report.choices + lists[report.option]))}
    names = [name for name in SeriesOptions.model_fields if lists.get(name, True) or name in chosen]
    first = [name for name in in_sight if name in names]
    first += [name for name in names if name not in first and name in (report.option, *chosen)]
    shown, rest = (
        [_control(of | {"option": name}, report, lists, chosen.get(name)) for name in some]
        for some in (first, [name for name in names if name not in first])
    )
    summary = html.Summary("More options for reading the file")
    more = html.Details([summary, ui.row(*rest, kind="fields")], open=not report.preview.header)
    return [ui.row(*shown, kind="fields"), more]


def _control(
    identity: Raw, report: SeriesReport, lists: dict[str, list[str]], value: object
) -> Component:
    name = identity["option"]
    label = str(SeriesOptions.model_fields[name].title)
    guess = report.guesses.get(name, "")
    props: Raw = {
        "placeholder": _NAMED.get(name, {}).get(guess, guess) or _UNGUESSED.get(name, ""),
        "error": name == report.option,
    }
    if name == "where":
        props["placeholder"] = "" if value else props["placeholder"]
        return dmc.MultiSelect(
            label=label,
            id=identity,
            data=lists[name],
            value=value or [],
            searchable=True,
            limit=100,
            className="long",
            **props,
        )
    if name == "timezone":
        likely = report.choices if report.option == name else []
        lists = {name: list(dict.fromkeys(likely + sorted(available_timezones() - {"localtime"})))}
    if name in lists:
        options = {choice: choice for choice in lists[name]}
        props |= {"searchable": True, "limit": 100, "className": "long" if name == "column" else ""}
    elif name in _NAMED:
        options = _NAMED[name]
    else:
        unit = " (h)" if name in ("resample_h", "period_hours") else ""
        return forms.box(label + unit, identity, value, **props, **forms.WHEN_LEFT)
    return ui.select(label, identity, options, value=value, clearable=True, **props)


def as_read(preview: Preview) -> html.Figure:
    """The first rows, with the columns that give the time and the values marked."""
    roles = {"time": "Time", "value": "Values", "": "\u00a0"}
    head = [
        html.Th([html.Small(roles[role]), title], scope="col", className=role, title=title)
        for title, role in zip(preview.header, preview.roles, strict=True)
    ]
    body = [
        html.Tr(
            [html.Td(cell, className=role) for cell, role in zip(row, preview.roles, strict=True)]
        )
        for row in preview.rows
    ]
    region: Raw = {"role": "region", "tabIndex": 0, **ui.labelled("The file as it was read")}
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(body)])
    parts = [html.Div(table, className="scroll", **region), html.Figcaption(preview.caption)]
    return html.Figure(parts, className="as-read")
