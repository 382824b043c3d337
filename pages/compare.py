"""Keep runs under names, and set them side by side."""

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, register_page, set_props

from pshs.case.parse import parse_case
from pshs.case.problems import InputError, Raw
from pshs.formats.labels import as_opened
from pshs.jobs.storage import kept
from pshs.presenters import comparison
from pshs.presenters.figures import studies
from pshs.presenters.words import Table
from pshs.results.schema import Result
from pshs.studies.differences import differences
from pshs.studies.variants import Solved
from pshs.web.live.wiring import on_click, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.serving.guards import visitor
from pshs.web.state.notifications import notify
from pshs.web.state.shown import solved_now
from pshs.web.state.workspace import Workspace

register_page(
    __name__, path="/compare", name="Compare", title="Compare · pshs", order=4, group="Studies"
)

_MOST_COMPARED = 8
_MOST_DIFFERENCES = 60
_CHOSEN = State(view("compared"), "value")


def layout(**_: str) -> html.Div:
    keep = ui.row(
        dmc.TextInput(
            id="run-name",
            label="Name the current result",
            placeholder="Such as: bigger reservoir",
            className="long",
        ),
        ui.button("Keep", "keep-run", main=True),
    )
    picker = dmc.MultiSelect(
        id=view("compared"),
        label="Kept runs to compare",
        data=[],
        value=[],
        maxValues=_MOST_COMPARED,
        className="long",
    )
    choose = ui.row(
        picker, ui.button("Open the first", "open-run"), ui.button("Forget these", "forget-runs")
    )
    lead = "Keep a result, change the case, keep another, and see what made the difference."
    return ui.page(
        "Compare",
        lead,
        ui.columns(ui.card(None, keep), ui.card(None, choose)),
        html.Div(id="comparison", className="stack"),
    )


@on_click("keep-run", State("run-name", "value"), _CHOSEN)
def keep_run(workspace: Workspace, name: object, chosen: list[str]) -> None:
    current, names = solved_now(workspace), kept.run_names(visitor())
    name = str(name or "").strip()[:80] or f"{workspace.title} {len(names) + 1}"
    key = kept.keep(
        visitor(),
        "run",
        {"name": name, "case": current.case.to_dict(), "result": current.result.to_dict()},
    )
    kept.set_run_names(visitor(), names | {key: name})
    set_props(view("compared"), {"value": [*(chosen or list(names)[-1:]), key][-_MOST_COMPARED:]})
    set_props("run-name", {"value": ""})


@on_click("open-run", _CHOSEN)
def open_run(workspace: Workspace, chosen: list[str]) -> None:
    if not chosen:
        raise InputError("Choose a kept run first.")
    record = kept.fetch("run", chosen[0])
    workspace.edit(record["case"], opened=True)
    notify(f"Opened the case of “{record['name']}”.")


@on_click("forget-runs", _CHOSEN)
def forget_runs(_: Workspace, chosen: list[str]) -> None:
    kept.set_run_names(
        visitor(), {k: n for k, n in kept.run_names(visitor()).items() if k not in chosen}
    )
    set_props(view("compared"), {"value": []})


@callback(
    Output("comparison", "children"),
    Output(view("compared"), "data"),
    Input(view("compared"), "value"),
)
def show(chosen: list[str] | None) -> tuple[Children, object]:
    records = {key: kept.fetch("run", key) for key in (chosen or [])[:_MOST_COMPARED]}
    names = kept.run_names(visitor()) | {key: record["name"] for key, record in records.items()}
    return _comparison(list(records.values())), ui.choices(names)


def _comparison(records: list[Raw]) -> Children:
    if not records:
        return ui.empty("Keep the current result, or choose two that you kept before.")
    if len(records) == 1:
        return ui.empty("Now change the case in the Studio, and keep that result too.")
    runs = [
        (
            record["name"],
            Solved(parse_case(record["case"]), Result.model_validate(record["result"])),
        )
        for record in records
    ]
    names, solved = [name for name, _ in runs], [each for _, each in runs]
    figures = {
        "Plant power": studies.storage_power(runs),
        "Stored water": studies.stored_water(runs),
        "Price": studies.mean_prices(runs),
    }
    tables = ui.columns(
        ui.card("What changed", *_inputs(names, solved), kind="long-table"),
        ui.card("What it did", _totals(names, solved)),
        kind="compared",
    )
    return [*map(ui.notice, comparison.cautions(solved)), tables, ui.charts(figures)]


def _inputs(names: list[str], runs: list[Solved]) -> list[Child]:
    found = differences([as_opened(run.case) for run in runs])
    if not found:
        return [html.P("Nothing: the cases are the same.")]
    rows = [[field, *values] for field, values in found[:_MOST_DIFFERENCES]]
    table = ui.table(Table("Inputs", ["Field", *names], rows))
    more = len(found) - len(rows)
    return [table, ui.hint(f"… and {more} more.") if more else None]


def _totals(names: list[str], runs: list[Solved]) -> html.Div:
    rows: list[list[Children]] = [
        [title, *map(_cell, cells)] for title, cells in comparison.totals(runs)
    ]
    return ui.table_of("Results", ["Figure", *names], rows)


def _cell(cell: comparison.Cell) -> Children:
    return [cell.text, html.Div(cell.note, className="hint")]
