"""A tab's valuation as it stands, and what can be done with it."""

from dash import get_relative_path, set_props

from pshs.case.problems import InputError, Raw
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, SIZES, FileEnding, Part, ValueFileJob
from pshs.jobs.runs.states import Phase
from pshs.studies.investment import Costs
from pshs.studies.value.valuation import Valuation
from pshs.web.state.notifications import notify
from pshs.web.state.workspace import Workspace


def sized(run: Run | None, costs: Costs | None) -> Valuation | None:
    """The valuation, with the costs and with the sizes that have been tried so far."""
    if run is None or (found := answers.valuation(run)) is None:
        return None
    return found.model_copy(update={"costs": costs, "sizes": answers.sizes(run)})


def is_done(run: Run, name: str) -> bool:
    return name in run.jobs and run.states[name].state == Phase.DONE


def download(workspace: Workspace, ending: FileEnding, costs: Costs | None) -> None:
    run, _ = _on_show(workspace)
    if (other := workspace.run("download")) and other.active:
        raise InputError("Another download is being prepared. Wait for it, or cancel it.")
    keys: Raw = {Part.VALUATION: run.key_of(MAIN, Part.VALUATION)}
    if costs and is_done(run, SIZES):
        keys[Part.SIZES] = run.key_of(SIZES, Part.SIZES)
    job = ValueFileJob(
        ending=ending,
        results=keys,
        costs=costs.model_dump() if costs else {},
        time_limit=workspace.time_limit,
    )
    workspace.start("download", {MAIN: job})


def open_as_case(workspace: Workspace) -> None:
    _, found = _on_show(workspace)
    workspace.edit(found.case.to_dict(), opened=True)
    notify("The plant and its prices are now the open case. Undo brings the one before it back.")
    set_props("url", {"href": get_relative_path("/")})


def _on_show(workspace: Workspace) -> tuple[Run, Valuation]:
    run = workspace.run("value")
    if run is None or (found := answers.valuation(run)) is None:
        raise InputError("The plant is still being scheduled. Try again in a moment.")
    return run, found
