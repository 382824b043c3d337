"""The network in one period, the day of one bus, and the N-1 report."""

from dash import (
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    html,
    register_page,
)

from pshs.case.schema import Case
from pshs.jobs.runs import answers
from pshs.jobs.runs.plans import outage_jobs
from pshs.jobs.runs.specs import OutagesJob
from pshs.presenters.figures import network, schedule
from pshs.presenters.figures.base import Figure, blank, with_fewer_ticks
from pshs.presenters.figures.outages import outage_map
from pshs.presenters.periods import period_title
from pshs.presenters.shown import Shown
from pshs.studies.outages import outage_summary
from pshs.web.live.wiring import (
    DRAFT,
    SHOWN,
    TAB,
    connect_run_bar,
    on_click,
    run_output,
    script,
    view,
)
from pshs.web.parts import components as ui
from pshs.web.parts.components import Children
from pshs.web.results.alerts import alerts
from pshs.web.shell.transfers import start_download
from pshs.web.state.shown import scheduled, shown, solved_now
from pshs.web.state.tabs import reading
from pshs.web.state.workspace import Workspace

register_page(__name__, path="/network", name="Network", title="Network · pshs", order=2)
connect_run_bar("outages")


def layout(**_: str) -> html.Div:
    slider = ui.period_slider("period", "Period", max=1, value=1, flex=1, miw=140)
    quantities = {"voltage": "Voltage", "price": "Price"}
    controls = ui.row(
        ui.button("Play", "play", w=80),
        html.Div([html.B(id="period-text"), slider], className="period"),
        html.Div(ui.select("Buses show", view("quantity"), quantities, w=120), id="quantity-box"),
        ui.select("Bus", view("bus"), {}, searchable=True, w=110),
    )
    day = html.Div(
        [
            ui.live_chart("bus-voltage", "Voltage of the chosen bus"),
            ui.live_chart("bus-price", "Price at the chosen bus"),
        ],
        className="stack",
    )
    outages = ui.card(
        "If one line trips (N-1)",
        ui.row(ui.button("Check every outage", "check-outages"), ui.run_bar("outages")),
        html.Div(id="outage-report"),
    )
    formats = {"m": "MATPOWER", "pp": "pandapower"}
    export = ui.row(
        ui.select("Format", "export-format", formats, w=140),
        ui.button("Export this period", "export-period"),
    )
    body = [
        ui.columns(
            ui.card(None, controls, _wide("Map", ui.graph(id="diagram")), kind="wide tall"), day
        ),
        outages,
        ui.card("Take it elsewhere", export),
    ]
    return ui.page(
        "Network",
        "Arrows show where active power flows. Click a bus for its day, and drag to zoom in.",
        html.Div(id="network-alerts", className="stack"),
        html.Div(body, id="network-body", className="stack"),
        dcc.Interval(id="player", interval=900, disabled=True),
    )


def _wide(name: str, graph: dcc.Graph) -> html.Div:
    region: ui.Props = {"role": "region", "tabIndex": 0, **ui.labelled(name)}
    return html.Div(graph, className="wide-chart", **region)


def _chosen_bus(case: Case, bus: object) -> str:
    """A remembered one may be of another case."""
    if bus in case.bus_names:
        return str(bus)
    return case.bus_of(case.plants[0]) if case.plants else case.bus_names[-1]


def _with_network(tab: str) -> Shown | None:
    current = scheduled(reading(tab))
    return current if current and current.case.grid else None


@callback(
    Output("network-alerts", "children"),
    Output("network-body", "hidden"),
    Output(view("period"), "max"),
    Output(view("bus"), "data"),
    Output("quantity-box", "hidden"),
    SHOWN,
    DRAFT,
    TAB,
)
def set_up(_: object, __: object, tab: str) -> tuple[object, ...]:
    workspace, current = reading(tab), _with_network(tab)
    latest = shown(workspace)
    notes = alerts(workspace, latest)
    if current:
        return notes, False, current.case.periods, current.case.bus_names, not current.case.is_ac
    if latest and not latest.case.grid:
        notes.append(
            ui.empty(
                "This case is solved as a single bus. Add buses and lines on the Case page, "
                "or open twelve-bus-day."
            )
        )
    return notes or ui.empty("The network appears once the case is solved."), True, 1, [], False


@callback(
    Output("diagram", "figure"),
    Output("period-text", "children"),
    SHOWN,
    Input(view("period"), "value"),
    Input(view("quantity"), "value"),
    Input(view("bus"), "value"),
    TAB,
)
def draw(_: object, period: int, quantity: str, bus: str | None, tab: str) -> tuple[Figure, str]:
    if not (current := _with_network(tab)):
        return blank(), ""
    case, t = current.case, ui.chosen_period(period, current.case.periods)
    figure = network.diagram(case, current.result, t, quantity, _chosen_bus(case, bus))
    return figure, period_title(case, t)


@callback(
    *ui.chart_outputs("bus-voltage", "bus-price"),
    Output(view("bus"), "placeholder"),
    SHOWN,
    Input(view("bus"), "value"),
    TAB,
)
def draw_bus(_: object, bus: str | None, tab: str) -> list[object]:
    if not (current := _with_network(tab)):
        return [*ui.chart_values(None, None), ""]
    case, result = current.case, current.result
    name = _chosen_bus(case, bus)
    figures = (
        network.bus_voltage(case, result, name),
        schedule.prices(case, result, [name]),
    )
    for figure in filter(None, figures):
        figure["layout"]["xaxis"] = with_fewer_ticks(figure["layout"]["xaxis"])
    return [*ui.chart_values(*figures), name]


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


@on_click("check-outages")
def check_outages(workspace: Workspace) -> None:
    key = solved_now(workspace).key
    workspace.start("outages", outage_jobs(workspace.draft, key, workspace.time_limit))


@on_click("export-period", State(view("period"), "value"), State("export-format", "value"))
def export_period(workspace: Workspace, period: int, ending: str) -> None:
    name = f"period-{int(period)}{'.m' if ending == 'm' else '.pp.json'}"
    start_download(workspace, name, solved_now(workspace), int(period))


@callback(Output("outage-report", "children"), run_output("outages"), SHOWN, TAB)
def show_outages(_: object, __: object, tab: str) -> Children:
    run, current = reading(tab).run("outages"), _with_network(tab)
    if current is None:
        return None
    rows = current.result.outages
    if run and isinstance(job := run.jobs["outages"], OutagesJob) and job.schedule == current.key:
        rows = answers.outages(run, "outages") or rows
    how = "a full AC power flow" if current.case.is_ac else "the DC model"
    if not rows:
        return html.P(
            f"Takes each line out in each period, and checks what is left with {how}. "
            "To schedule against outages, tick N-1 secure on the Case page.",
            className="hint",
        )
    return [
        html.P(f"{outage_summary(current.case, rows)} Checked with {how}."),
        _wide("Outages by line and period", ui.graph(outage_map(current.case, rows))),
    ]
