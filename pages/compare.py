"""Keep runs under names, and set them side by side."""

from functools import partial
from itertools import chain, count

import dash_mantine_components as dmc
from dash import State, html, set_props

from pshs.case.parse import parse_case
from pshs.case.problems import InputError
from pshs.formats.labels import as_opened
from pshs.jobs.storage import kept
from pshs.presenters import comparison
from pshs.presenters.figures import studies
from pshs.presenters.words import Table
from pshs.results.phrases import listing
from pshs.results.schema import Result
from pshs.studies.differences import differences
from pshs.studies.variants import Solved
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import choose, id_text, on_click, turn_to, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.serving.guards import visitor
from pshs.web.shell.menu import register_page
from pshs.web.state.shown import open_record, record_of, solved_now
from pshs.web.state.workspace import Workspace

_MOST_COMPARED = 8
_MOST_DIFFERENCES = 60


@register_page(
    "/runs/compare",
    "Compare",
    "Keep a result, change the case, keep another, and see what made the difference.",
)
def contents() -> list[Child]:
    name = dmc.TextInput(
        id="run-name",
        label="Name the current result",
        placeholder="For example: bigger reservoir",
        className="long",
    )
    picker = dmc.MultiSelect(
        id=view("compared"),
        label="Kept runs to compare",
        data=[],
        value=[],
        maxValues=_MOST_COMPARED,
        className="long",
    )
    buttons = ui.button("Open the first", "open-run"), ui.button("Delete", "delete-runs")
    reservoir = ui.select("Reservoir", view("compared-reservoir"), {}, w=220, display="none")
    return [
        ui.columns(
            ui.card(None, ui.row(name, ui.button("Keep", "keep-run", main=True))),
            ui.card(None, ui.row(picker, *buttons)),
        ),
        html.Div(id="deleted", role="status"),
        html.Div(id="comparison", className="stack"),
        reservoir,
        show.mount(),
    ]


def _chosen(workspace: Workspace) -> list[str]:
    return list(workspace.view.get("compared") or ())[:_MOST_COMPARED]


def _first_chosen(workspace: Workspace) -> str:
    if not (chosen := _chosen(workspace)):
        raise InputError("Choose a kept run first.")
    return chosen[0]


def _select(workspace: Workspace, keys: list[str]) -> None:
    """The list must offer a run before it can hold it."""
    set_props(view("compared"), {"data": ui.choices(_names(keys))})
    choose(workspace, {"compared": keys[-_MOST_COMPARED:]})


def _names(chosen: list[str]) -> dict[str, str]:
    """Those of a link may be another visitor's."""
    names = kept.run_names(visitor())
    return names | {key: kept.fetch("run", key)["name"] for key in chosen if key not in names}


@on_click("keep-run", State("run-name", "value"))
def keep_run(workspace: Workspace, name: object) -> None:
    solved_now(workspace)
    names = kept.run_names(visitor())
    name = str(name or "").strip()[:80] or f"{workspace.title} {len(names) + 1}"
    numbered = (f"{name} ({n})" for n in count(2))
    name = next(each for each in chain([name], numbered) if each not in names.values())
    key = kept.keep(visitor(), "run", {"name": name} | record_of(workspace))
    kept.set_run_names(visitor(), names | {key: name})
    _select(workspace, [*(_chosen(workspace) or list(names)[-1:]), key])
    set_props("run-name", {"value": ""})


@on_click("open-run")
def open_run(workspace: Workspace) -> None:
    record = kept.fetch("run", _first_chosen(workspace))
    open_record(workspace, record)
    workspace.said.append(f"Opened “{record['name']}”. Undo brings your case back.")
    turn_to(workspace, "/")


@on_click("delete-runs")
def delete_runs(workspace: Workspace) -> None:
    _first_chosen(workspace)
    names, chosen = kept.run_names(visitor()), _chosen(workspace)
    workspace.deleted = workspace.deleted | {key: names.pop(key) for key in chosen if key in names}
    kept.set_run_names(visitor(), names)
    _select(workspace, [])


@on_click("restore-runs")
def restore_runs(workspace: Workspace) -> None:
    kept.set_run_names(visitor(), kept.run_names(visitor()) | workspace.deleted)
    _select(workspace, list(workspace.deleted))
    workspace.deleted = {}


@panel(
    "comparison",
    controls=("compared",),
    key=lambda workspace: [kept.run_names(visitor()), workspace.deleted],
)
def show(workspace: Workspace) -> Update:
    records = [kept.fetch("run", key) for key in _chosen(workspace)]
    runs = [
        (each["name"], Solved(parse_case(each["case"]), Result.model_validate(each["result"])))
        for each in records
    ]
    names, chosen = studies.reservoirs_of(runs), workspace.view.get("compared-reservoir")
    reservoir = str(chosen) if chosen in names else None
    picker = {"data": names, "placeholder": "Each run's main reservoir", "clearable": True}
    picker["display"] = "block" if runs[1:] and names[1:] else "none"
    return {
        id_text(view("compared")): {"data": ui.choices(_names(_chosen(workspace)))},
        id_text(view("compared-reservoir")): picker,
        "deleted": {"children": _undo_offer(workspace.deleted)},
        "comparison": {"children": _comparison(runs, reservoir)},
    }


def _undo_offer(deleted: dict[str, str]) -> Child:
    if not deleted:
        return None
    text = html.Span(f"Deleted {listing([f'“{name}”' for name in deleted.values()])}.")
    return ui.notice(ui.row(text, ui.button("Restore", "restore-runs", size="xs"), kind="spread"))


def _comparison(runs: studies.Named, reservoir: str | None) -> Children:
    if not runs:
        return ui.empty("Keep the current result, or choose two that you kept before.")
    if len(runs) == 1:
        return ui.empty("Now change the case in the Studio, and keep that result too.")
    names, solved = [name for name, _ in runs], [each for _, each in runs]
    charts = ui.columns(
        ui.chart("Plant power", partial(studies.storage_power, runs)),
        ui.chart("Stored water", partial(studies.stored_water, runs, reservoir)),
        ui.chart("Price", partial(studies.mean_prices, runs)),
    )
    tables = ui.columns(
        ui.card("What changed", *_inputs(names, solved), kind="long-table"),
        ui.card("Results", _totals(names, solved)),
        kind="compared",
    )
    return [*map(ui.notice, comparison.cautions(solved)), tables, charts]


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
