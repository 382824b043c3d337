"""A valuation as a workbook, and as one HTML file that needs no server and no internet."""

from dataclasses import astuple
from datetime import date

from jinja2 import Environment
from plotly.offline import get_plotlyjs

from pshs import __version__
from pshs.formats.sheets import Cell, Row, workbook_bytes
from pshs.presenters import size, value
from pshs.presenters.figures import value as figures
from pshs.presenters.figures.base import GRAPH_CONFIG, Drawing, drawn
from pshs.studies.value.accounts import cash_flows, profit_by_period
from pshs.studies.value.terms import PLANT
from pshs.studies.value.valuation import Valuation

_TEMPLATE = """{% macro table(found, kind="") %}<div class="scroll"><table class="{{ kind }}">
<tr>{% for title in found.header %}<th>{{ title }}</th>{% endfor %}</tr>
{% for row in found.rows %}<tr>{% for cell in row %}<td>{{ cell }}</td>{% endfor %}</tr>{% endfor %}
</table></div>{% endmacro %}{% macro chart(name, title, figure) %}<section><h2>{{ title }}</h2>
<div class="chart" id="{{ name }}"></div></section><script>
Plotly.newPlot("{{ name }}", {{ dict(figure, config=config) | tojson }});</script>{% endmacro -%}
<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>The value of {{ title }}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 15px/1.5 Inter, system-ui, sans-serif; color: #1f2630; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem; line-height: 1.25 } h2 { font-size: 1.1rem; margin: 2rem 0 .5rem }
small, th { color: #566070 } dd { margin: 0 } dd b { font-size: 1.4rem }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr)); gap: 1rem }
.warning { padding: .5rem .9rem; border-left: 3px solid #8a5300; background: #fbf6ee }
.chart { height: 20rem } #week { height: 30rem } section { break-inside: avoid }
.scroll { overflow-x: auto } table { border-collapse: collapse; min-width: min(36rem, 100%) }
th, td { padding: .3rem 0 .3rem 1.2rem; border-bottom: 1px solid #dfe4ea; text-align: right;
  font-variant-numeric: tabular-nums }
tr > :first-child { padding-left: 0; text-align: left } .words tr > * { text-align: left }
</style><script>{{ plotly | safe }}</script></head><body><main>
<h1>The value of a pumped-storage plant</h1>
<p><b>{{ title }}</b>, over {{ span }}. {{ options }}<br><small>Prices: {{ source }}</small></p>
<dl>{% for tile in tiles %}<div><dt>{{ tile.title }}</dt><dd><b>{{ tile.value }}</b>
{{ tile.unit }}<br><small>{{ tile.note }}</small></dd></div>{% endfor %}</dl>
<p>{{ caveat }} {{ verdict }}</p>
{% for warning in warnings %}<p class="warning">{{ warning }}</p>{% endfor %}
<section><h2>Accounts</h2>{{ table(accounts) }}</section>
{% for name, (title, figure) in charts.items() %}{{ chart(name, title, figure) }}{% endfor %}
{% if investment %}<p>{{ best_size }}</p>{{ table(investment) }}{% endif %}
<section><h2>Best days, with perfect foresight</h2>{{ table(best_days) }}</section>
<section><h2>Data and inputs</h2>{{ table(inputs, "words") }}</section>
<section><h2>Assumptions</h2><ul>{% for line in assumptions %}<li>{{ line }}</li>{% endfor %}</ul>
</section><p><small>Made with pshs {{ version }}.</small></p></main></body></html>"""


def report(found: Valuation) -> bytes:
    case = found.case
    best_week = figures.week_of(case, value.best_days(found)[0].date)
    drawings: dict[str, tuple[str, Drawing]] = {
        "operation": ("Operation, with perfect foresight", lambda: figures.operation_map(found)),
        "prices": ("Prices", lambda: figures.price_map(found)),
        "months": (figures.profit_title(found), lambda: figures.profit_by_month(found)[1]),
        "week": (
            f"The week of the best day: {figures.weeks(case)[best_week]}",
            lambda: figures.week(found, best_week),
        ),
    }
    if found.costs:
        drawings["size"] = "Best storage capacity", lambda: size.curve_chart(found)
    charts = {name: (title, drawn(drawing)) for name, (title, drawing) in drawings.items()}
    template = Environment(autoescape=True).from_string(_TEMPLATE, {"config": GRAPH_CONFIG})
    return template.render(
        plotly=get_plotlyjs(),
        version=__version__,
        title=value.title(found),
        span=value.span(found),
        options=value.options_in_use(found),
        source=found.prices.source or "not given",
        tiles=value.tiles(found),
        caveat=value.foresight_caveat(found),
        verdict=value.verdict(found),
        warnings=found.warnings,
        accounts=value.comparison(found),
        charts=charts,
        investment=found.costs and size.hours_table(found),
        best_size=size.hours_answer(found),
        best_days=value.best_days_table(found),
        inputs=value.inputs_table(found),
        assumptions=value.assumptions(found) + found.notes,
    ).encode(errors="replace")


def workbook(found: Valuation) -> bytes:
    columns, unit = figures.schedules(found), found.currency
    titles = [f"{name} profit ({unit})" for name in columns]
    sheets = {"Summary": _summary(found), "Assumptions": _assumptions(found)}
    if found.months:
        profits = ([*accounts.months.values()] for accounts in columns.values())
        sheets["Months"] = [
            ["Month", *titles],
            *map(list, zip(found.months, *profits, strict=True)),
        ]
    sheets["Days"] = [["Day", *titles]]
    for same in zip(*(accounts.days for accounts in columns.values()), strict=True):
        day: Cell = date.fromisoformat(same[0].date) if found.months else same[0].date
        sheets["Days"].append([day, *(each.profit for each in same)])
    if found.costs:
        sheets["Size"] = _sizes(found)
    return workbook_bytes(sheets | {"Schedule": _schedule(found)})


WRITERS = {".html": report, ".xlsx": workbook}


def _summary(found: Valuation) -> list[Row]:
    columns = figures.schedules(found)
    rows: list[Row] = [[value.title(found), *columns]]
    for key, (name, unit) in value.figures_in_use(found).items():
        cells = [getattr(accounts, key) for accounts in columns.values()]
        rounded = [None if cell is None else round(cell, 2) for cell in cells]
        rows.append([value.labelled(name, unit, found.currency), *rounded])
    said = [value.foresight_caveat(found), value.verdict(found), *found.warnings]
    return rows + _lines(said)


def _assumptions(found: Valuation) -> list[Row]:
    rows: list[Row] = [[f"Data and inputs, for pshs {__version__}", "Value"]]
    rows += [[name, each] for name, each in value.inputs(found)]
    return rows + _lines(value.assumptions(found) + found.notes)


def _lines(sentences: list[str]) -> list[Row]:
    return [[sentence] for sentence in (None, *sentences)]


def _sizes(found: Valuation) -> list[Row]:
    in_money = (f"{name} ({found.currency})" for name in ("Annual profit", "Investment", "NPV"))
    rows: list[Row] = [
        ["Schedule", "Power (MW)", "Storage (h)", *in_money, "Payback (years)", "IRR (%)"]
    ]
    for name, curve in size.curves(found).items():
        for each in curve:
            rows.append([name, *astuple(each)[:-1], each.irr and 100 * each.irr])
    return rows


def _schedule(found: Valuation) -> list[Row]:
    case, unit = found.case, found.currency
    columns: dict[str, list[Cell]] = {"Period": list(range(1, case.periods + 1))}
    if calendar := case.calendar:
        columns["Local time"] = list(calendar.edges[:-1])
        columns["Start, ISO 8601"] = list(calendar.period_starts)
    columns["Length (h)"] = list(case.period_hours)
    columns[f"Price ({unit}/MWh)"] = list(found.prices.values)
    for name, accounts in figures.schedules(found).items():
        plant, (store,) = accounts.result.plants[PLANT], accounts.result.reservoirs.values()
        series = {
            "power (MW)": plant.p_mw,
            "stored at the end (MWh)": store.volume[1:],
            "upward reserve (MW)": plant.reserve_mw,
            "downward reserve (MW)": plant.reserve_down_mw,
            f"profit ({unit})": profit_by_period(cash_flows(case, accounts.result)).tolist(),
        }
        columns |= {f"{name} {key}": list(values) for key, values in series.items() if values}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]
