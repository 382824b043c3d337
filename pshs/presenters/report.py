"""A result as one HTML file that needs no server and no internet."""

from dataclasses import replace

from jinja2 import Environment
from plotly.offline import get_plotlyjs

from pshs.case.schema import Case
from pshs.formats.labels import true_labels
from pshs.formats.text import format_json
from pshs.presenters import headline
from pshs.presenters.figures import day, fronts, schedule, trade_off
from pshs.presenters.figures.base import GRAPH_CONFIG, Charts, drawn_each
from pshs.presenters.shown import Shown
from pshs.presenters.story import story
from pshs.presenters.words import horizon

_TEMPLATE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{{ labels.name }}: pshs report</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 15px/1.5 Inter, system-ui, sans-serif; color: #1f2630; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.1rem; margin: 2rem 0 .5rem } small { color: #566070 } pre { overflow: auto }
dl { display: flex; flex-wrap: wrap; gap: 1rem 2.5rem } dd { margin: 0 } b { font-size: 1.4rem }
.chart { height: 22rem } #chart-1 { height: 32rem }
section { break-inside: avoid }
</style><script>{{ plotly | safe }}</script></head><body><main>
<h1>{{ labels.name }}</h1><p>{{ labels.description }}</p><p><small>{{ labels.source }}</small></p>
<p>{{ span }}</p>
<dl>{% for tile in tiles %}
<div title="{{ tile.meaning }}"><dt>{{ tile.title }}</dt><dd><b>{{ tile.value }}</b>
{{ tile.unit }}<br><small>{{ tile.note }}</small></dd></div>{% endfor %}</dl>
<p>{{ story }}</p>
{% for remark in remarks %}<p>{{ remark.text }}</p>{% endfor %}
{% for title, figure in charts %}<section><h2>{{ title }}</h2>
<div class="chart" id="chart-{{ loop.index }}"></div></section>
<script>Plotly.newPlot("chart-{{ loop.index }}", {{ figure | tojson }});</script>{% endfor %}
{% if limits %}<h2>Binding limits</h2>
<ol>{% for limit in limits %}<li>{{ limit.sentence }}</li>{% endfor %}</ol>{% endif %}
<details><summary>The case file</summary><pre>{{ case_file }}</pre></details>
</main></body></html>"""


def report(shown: Shown, points: fronts.Points, without: fronts.Points | None = None) -> str:
    """`points` is the front, and `without` that of the case without its plants."""
    case, result = shown.case, shown.result
    data = {"name": case.name} | case.to_dict()
    data |= true_labels(data)
    figures = _figures(shown, points, without) if shown.is_verified else {}
    template = Environment(autoescape=True).from_string(_TEMPLATE)
    return template.render(
        labels=data,
        span=_span(case),
        plotly=get_plotlyjs(),
        tiles=headline.tiles(replace(shown, previous=None)),
        story=story(case, result) if shown.is_verified else "",
        remarks=headline.remarks(result, shown.replay),
        charts=[(title, f | {"config": GRAPH_CONFIG}) for title, f in figures.items() if f],
        limits=result.binding_limits[:10],
        case_file=format_json(data),
    )


def _figures(shown: Shown, points: fronts.Points, without: fronts.Points | None) -> Charts:
    case, result = shown.case, shown.result
    return drawn_each(
        {
            "The schedule": lambda: day.day(case, result),
            "Trade-off": lambda: (
                trade_off.trade_off(case, points, result, without) if points else None
            ),
            "Unit commitment": lambda: schedule.commitment(case, result),
            "Reserve": lambda: schedule.reserve(case, result),
            "Bus voltages": lambda: schedule.voltages(case, result),
            "Line loading": lambda: schedule.loading(case, result),
        }
    )


def _span(case: Case) -> str:
    """With the year and the zone, which the charts leave out."""
    length = f"{horizon(case)} in {case.periods} period{'s' if case.periods > 1 else ''}"
    if case.calendar is None:
        return f"{length}."
    first = case.calendar.edges[0]
    zone = f", {case.timezone} time" if case.timezone else ""
    return f"{length}, from {first:%A} {first.day} {first:%B %Y}, {first:%H:%M}{zone}."
