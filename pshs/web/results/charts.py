"""The results panel's charts, and the choices of what they show."""

from functools import partial

from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import WITHOUT_STORAGE
from pshs.jobs.storage.backend import digest
from pshs.presenters.figures import day, grid, trade_off
from pshs.presenters.figures.base import Figure
from pshs.presenters.shown import Shown
from pshs.presenters.words import horizon, pollutant
from pshs.studies.front import has_trade_off
from pshs.studies.parameters import reservoirs_by_relevance
from pshs.web.live.panels import Chart, Update
from pshs.web.live.wiring import id_text, view
from pshs.web.parts.components import choices
from pshs.web.state.kinds import FRONT
from pshs.web.state.workspace import Workspace

_LOADING, _BUS = "loading", "bus "  # the network chart's choices; with none, it shows all voltages
_POINTS_WORTH_A_CURVE = 3


def update(workspace: Workspace, current: Shown | None) -> Update:
    if not (current and current.is_verified):
        return {"dispatch": Chart(), "voltages": Chart(), "front": Chart()}
    case, result = current.case, current.result
    networks = _network_options(case) if case.is_ac else {}
    network = str(workspace.view.get("network"))
    network = network if network in networks else "" if case.is_ac else _LOADING
    names = reservoirs_by_relevance(case)
    reservoir = str(workspace.view.get("reservoir"))
    draw_day = partial(day.day, case, result, current.before, reservoir)
    voltages = Chart(current.key + network, partial(_network, current, network))
    titles = {"": "Voltages (pu)", _LOADING: "The most loaded lines"}
    return {
        "dispatch": Chart(current.key + reservoir, draw_day),
        "voltages": voltages if case.grid else Chart(),
        "front": _front(workspace, current),
        "dispatch-title": {"children": _day_title(case)},
        "voltages-title": {"children": titles.get(network, "One bus's voltage")},
        "front-title": {"children": f"Cost against {pollutant(case, lower=True)}"},
        id_text(view("network")): {"data": choices(networks)},
        id_text(view("reservoir")): {"data": names, "display": "block" if names[1:] else "none"},
    }


def _network_options(case: Case) -> dict[str, str]:
    has_lines = case.grid and (case.grid.branches or case.grid.links)
    lines = {_LOADING: "Line loading"} if has_lines else {}
    return lines | {_BUS + name: f"Bus {name}" for name in case.bus_names}


def _network(current: Shown, choice: str) -> Figure | None:
    case, result = current.case, current.result
    if choice == _LOADING:
        return grid.loading(case, result)
    if choice:
        return grid.bus_day(case, result, choice.removeprefix(_BUS))
    return grid.voltages(case, result)


def _front(workspace: Workspace, current: Shown) -> Chart:
    run = workspace.run(FRONT)
    if run is None or not has_trade_off(current.case):
        return Chart()
    points, without = answers.front_points(run), answers.front_points(run, WITHOUT_STORAGE)
    parts, case_key = [state.keys for state in run.states.values()], workspace.origin[:8]
    is_early = run.active and len(points) < _POINTS_WORTH_A_CURVE
    draw = partial(trade_off.trade_off, current.case, points, current.result, without)
    return Chart(case_key + digest([current.key, parts])[:16], draw, case_key if is_early else "")


def _day_title(case: Case) -> str:
    hours, spans = sum(case.period_hours), {"The day": 24, "The week": 168}
    title = next((name for name, length in spans.items() if abs(hours - length) <= 1), "")
    title = "Supply" if case.periods == 1 else title or f"The schedule, over {horizon(case)}"
    return f"{title}, as expected over {len(case.scenarios)} scenarios" if case.scenarios else title
