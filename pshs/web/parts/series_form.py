"""The controls of a series' reading. An empty one shows what the reader worked out."""

from zoneinfo import available_timezones

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from pshs.case.problems import Raw
from pshs.formats.encodings import LEGACY_ENCODINGS
from pshs.formats.series.options import DELIMITERS, SeriesOptions
from pshs.formats.series.preview import Preview
from pshs.jobs.runs.reports import SeriesReport
from pshs.web.parts import components as ui

_NAMED = {
    "date_order": {"dmy": "Day first", "mdy": "Month first"},
    "stamps": {"start": "Start of period", "end": "End of period"},
    "decimal": {".": "Point", ",": "Comma"},
    "gaps": {"refuse": "Refuse", "interpolate": "Interpolate"},
    "energy": {"per-period": "Per period", "stored": "In store"},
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
_COMMON = (
    "part",
    "column",
    "where",
    "unit",
    "timezone",
    "stamps",
    "first_day",
    "last_day",
)
_NUMBERS = ("resample_h", "period_hours", "header_row")


def controls(report: SeriesReport, chosen: Raw) -> list[Component]:
    """The common ones, and those that are asked about or set. The rest fold away."""
    lists = report.preview.choices
    if report.option in lists:  # What has been checked to help comes first.
        lists = lists | {report.option: list(dict.fromkeys(report.choices + lists[report.option]))}
    names = [name for name in SeriesOptions.model_fields if lists.get(name, True) or name in chosen]
    first = [name for name in _COMMON if name in names]
    first += [name for name in names if name not in first and name in (report.option, *chosen)]
    shown, rest = (
        [_control(name, report, lists, chosen.get(name)) for name in some]
        for some in (first, [name for name in names if name not in first])
    )
    summary = html.Summary("More of how it was read")
    more = html.Details([summary, ui.row(*rest, kind="fields")], open=not report.preview.header)
    return [ui.row(*shown, kind="fields"), more]


def _control(
    name: str, report: SeriesReport, lists: dict[str, list[str]], value: object
) -> Component:
    identity, label = {"option": name}, str(SeriesOptions.model_fields[name].title)
    guess = report.guesses.get(name, "")
    props: Raw = {
        "placeholder": _NAMED.get(name, {}).get(guess, guess) or _UNGUESSED.get(name, ""),
        "error": name == report.option,
    }
    if name in _NUMBERS:
        label += " (h)" if name != "header_row" else ""
        return ui.number(label, identity, value, debounce=True, **props)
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
        return dmc.TextInput(label=label, id=identity, value=value or "", debounce=True, **props)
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
