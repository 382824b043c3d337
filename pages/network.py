"""The network in one period, the day of one bus, and the N-1 report."""

from functools import partial

from dash import Input, Output, State, clientside_callback, dcc, html

from pshs.case.problems import Raw
from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import OutagesJob, Part
from pshs.presenters.figures import network, schedule
from pshs.presenters.figures.base import Drawing, Figure, drawn, with_fewer_ticks
from pshs.presenters.figures.outages import outage_map
from pshs.presenters.periods import period_title
from pshs.presenters.shown import Shown
from pshs.studies.outages import outage_summary
from pshs.web.live.answer import Frame
from pshs.web.live.panels import Update, panel
from pshs.web.live.wiring import id_text, on_click, script, view
from pshs.web.parts import components as ui
from pshs.web.parts.components import Child, Children
from pshs.web.results import alerts
from pshs.web.shell.menu import register_page
from pshs.web.shell.transfers import download_results
from pshs.web.state.kinds import Kind, Plan, has
from pshs.web.state.shown import scheduled, shown_version, solved_now
from pshs.web.state.workspace import Workspace


def plan_outages(workspace: Workspace, _: Raw) -> Plan:
    key, limit = solved_now(workspace).key, workspace.time_limit
    return Plan({"outages": OutagesJob(draft=workspace.draft, schedule=key, time_limit=limit)})


OUTAGES = Kind("outages", "Outage check", "/network", plan_outages, has_answer=has(Part.OUTAGES))
outages = Frame(OUTAGES, "Check every outage")


@register_page(
    "/network",
    "Network",
    "Arrows show where active power flows. Click a bus to see its day, and drag to zoom in.",
)
def contents() -> list[Child]:
    slider = ui.period_slider("period", "Period", max=1, value=1, flex=1, miw=140)
    quantities = {"voltage": "Voltage", "price": "Price"}
    controls = ui.row(
        ui.button("Play", "play", w=80),
        html.Div([html.B(id="period-text"), slider], className="period"),
        html.Div(ui.select("Buses show", view("quantity"), quantities, w=120), id="quantity-box"),
        ui.select("Bus", view("bus"), {}, searchable=True, w=110),
    )
    diagram = ui.card(None, controls, _wide("Map", ui.graph(id="diagram")), kind="wide tall")
    export = ui.row(
        ui.select("Format", "export-format", {"m": "MATPOWER", "pp": "pandapower"}, w=140),
        ui.button("Export this period", "export-period"),
    )
    body = [
        ui.columns(diagram, html.Div(id="bus-day", className="stack")),
        ui.card("If one line trips (N-1)", outages.controls(), outages.layout()),
        ui.card("Export to another tool", export),
    ]
    single_bus = ui.empty(
        "This case is solved as a single bus. Add buses and lines on the Case page, "
        "or open twelve-bus-day."
    )
    return [
        alerts.frame(
            html.Div(single_bus, id="single-bus", hidden=True),
            html.Div(body, id="network-body", className="stack"),
        ),
        draw_map.mount(),
        draw_bus.mount(),
        dcc.Interval(id="player", interval=900, disabled=True),
    ]


def _wide(name: str, graph: dcc.Graph) -> html.Div:
    region: ui.Props = {"role": "region", "tabIndex": 0, **ui.labelled(name)}
    return html.Div(graph, className="wide-chart", **region)


def _chosen_bus(workspace: Workspace, case: Case) -> str:
    """A remembered one may be of another case."""
    if (bus := workspace.view.get("bus")) in case.bus_names:
        return str(bus)
    return case.bus_of(case.plants[0]) if case.plants else case.bus_names[-1]


def _with_network(workspace: Workspace) -> Shown | None:
    current = scheduled(workspace)
    return current if current and current.case.grid else None


@panel("map", controls=("period", "quantity", "bus"), key=shown_version)
def draw_map(workspace: Workspace) -> Update:
    if not (current := _with_network(workspace)):
        return {"single-bus": {"hidden": False}, "network-body": {"hidden": True}}
    case, period = current.case, workspace.view.get("period")
    t, bus = ui.chosen_period(period, case.periods), _chosen_bus(workspace, case)
    quantity = str(workspace.view.get("quantity", "voltage"))
    return {
        "single-bus": {"hidden": True},
        "network-body": {"hidden": False},
        "quantity-box": {"hidden": not case.is_ac},
        id_text(view("period")): ui.period_props(period, case.periods),
        id_text(view("bus")): {"data": case.bus_names, "placeholder": bus},
        "period-text": {"children": period_title(case, t)},
        "diagram": ui.figure_props(lambda: network.diagram(case, current.result, t, quantity, bus)),
    }


@panel("bus-day", controls=("bus",), key=shown_version)
def draw_bus(workspace: Workspace) -> Update:
    if not (current := _with_network(workspace)):
        return {}
    case, result, bus = current.case, current.result, _chosen_bus(workspace, current.case)
    charts = {
        "voltage": partial(network.bus_voltage, case, result, bus),
        "price": partial(schedule.prices, case, result, [bus]),
    }
    cards = [
        ui.chart(f"{name.capitalize()} at bus {bus}", partial(_narrow, draw), id=f"bus-{name}")
        for name, draw in charts.items()
    ]
    return {"bus-day": {"children": cards}}


def _narrow(draw: Drawing) -> Figure | None:
    if figure := draw():
        figure["layout"]["xaxis"] = with_fewer_ticks(figure["layout"]["xaxis"])
    return figure


clientside_callback(script("pickBus"), Input("diagram", "clickData"), prevent_initial_call=True)
clientside_callback(
    script("play"),
    Output("player", "disabled"),
    Output("play", "children"),
    Input("play", "n_clicks"),
)
clientside_callback(
    script("nextPeriod"),
    Input("player", "n_intervals"),
    State(view("period"), "value"),
    State(view("period"), "max"),
    prevent_initial_call=True,
)


@on_click("export-period", State("export-format", "value"))
def export_period(workspace: Workspace, ending: str) -> None:
    period = ui.chosen_period(workspace.view.get("period"), workspace.case.periods) + 1
    download_results(workspace, f"period-{period}{'.m' if ending == 'm' else '.pp.json'}", period)


@outages.body(key=shown_version)
def show_outages(workspace: Workspace, run: Run | None) -> Children:
    if not (current := _with_network(workspace)):
        return None
    case, rows = current.case, current.result.outages
    if run and run.jobs["outages"].keys[Part.SCHEDULE] == current.key:
        rows = answers.outages(run) or rows
    how = "a full AC power flow" if case.is_ac else "the DC model"
    if not rows:
        return ui.hint(
            f"Takes each line out in each period, and checks the rest of the network with {how}. "
            "To schedule against outages, select N-1 secure on the Case page."
        )
    return [
        html.P(f"{outage_summary(case, rows)} Checked with {how}."),
        _wide("Outages by line and period", ui.graph(drawn(partial(outage_map, case, rows)))),
    ]
