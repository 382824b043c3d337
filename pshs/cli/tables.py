"""Results as plain text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pshs.case.schema import Case
from pshs.cli.schedule_table import is_small, schedule_tables
from pshs.presenters.words import Table, first_of
from pshs.results.phrases import amount, forecast_value
from pshs.results.schema import Outage, Result
from pshs.studies.earnings import only_trades

if TYPE_CHECKING:
    from pshs.formats.series import TimeSeries
    from pshs.studies.front import Front

_BY_SEVERITY = ("voltage", "overload", "collapse", "splits")
_MOST_LINES, _MOST_OUTAGES = 10, 200


def table(rows: Sequence[Sequence[str]]) -> str:
    # Control characters in a name would otherwise reach the terminal.
    rows = [["".join(c if c.isprintable() else "?" for c in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def text(found: Table, *notes: str) -> str:
    return "\n".join([table([found.header, *found.rows]), "", *notes]).rstrip()


def result_text(case: Case, result: Result) -> str:
    verdict = ", verified" if result.verified else ""
    blocks = [
        f"{case.name} by {result.method}: {result.status}{verdict}, in {result.seconds:.2f} s"
    ]
    if result.has_schedule:
        blocks += [_headline(case, result), *map(table, schedule_tables(case, result))]
        if not is_small(case):
            blocks.append("This is a summary. --json gives every item in every period.")
    limits = [limit.sentence for limit in result.binding_limits[:3]]
    for lines in (list(map(str, result.violations)), limits, result.messages):
        blocks.append("\n".join(first_of(lines, _MOST_LINES)))
    if result.outages:
        blocks.append(_outages(case, result))
    return "\n\n".join(filter(None, blocks))


def front_text(case: Case, front: "Front") -> str:
    rows = [["weight", f"cost ({case.currency})", "emission (kg)", "gap", "status", ""]]
    for position, point in enumerate(front.points):
        figures = [_number(point.weight), _number(point.net_cost), _number(point.emission_kg)]
        mark = "best compromise" if position == front.compromise else ""
        rows.append([*figures, _percent(point.gap), point.status, mark])
    messages = dict.fromkeys(front.messages + [m for point in front.points for m in point.messages])
    return "\n".join([table(rows), "", *messages]).rstrip()


def series_text(series: "TimeSeries") -> str:
    calendar = series.calendar
    rows = [["period", *(["from"] if calendar else []), "hours", series.unit or "value"]]
    rows += [
        [str(n), *([calendar.label(n - 1)] if calendar else []), f"{h:g}", amount(v, 8)]
        for n, (h, v) in enumerate(zip(series.period_hours, series.values, strict=True), 1)
    ]
    summary = f"{len(series.values)} periods, {sum(series.period_hours):g} h"
    if series.start:
        summary += f" from {series.start}"
    return "\n".join([table(rows), "", f"{summary}.", *series.messages])


def _number(value: float | None) -> str:
    return "-" if value is None else amount(value, 8)


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.3%}"


def _headline(case: Case, result: Result) -> str:
    zone = f", {case.timezone} time" if case.timezone else ""
    lines = {
        "start": case.start and f"{case.start.replace('T', ' ')}{zone}",
        "objective": f"{_number(result.net_objective)} at weight {result.weight:g}",
        "bound": result.bound is not None
        and f"{_number(result.net_bound)} (gap {_percent(result.gap)})",
        "cost": f"{_number(result.net_cost)} {case.currency}",
        "profit": only_trades(case) and f"{_number(-(result.net_cost or 0))} {case.currency}",
        "water": result.starting_water_value
        and f"is worth {_number(result.starting_water_value)} {case.currency} at the start; "
        "only its change counts above",
        "emission": result.emission_kg and f"{_number(result.emission_kg)} kg",
        "efficiency": result.round_trip_efficiency
        and f"{result.round_trip_efficiency:.1%} (round trip)",
    }
    if spread := result.uncertainty:
        lines["spread"] = f"± {amount(spread.cost_deviation)} {case.currency} over the scenarios"
        if spread.perfect_forecast_value is not None:
            lines["forecast"] = f"a perfect one would save {forecast_value(spread)} {case.currency}"
    if settled := result.settlement:
        lines["benefit"] = f"{_number(settled.producer_benefit)} {case.currency} to the producers"
        lines["consumers"] = f"pay {_number(settled.consumers_pay)} {case.currency}"
    return "\n".join(f"{name:<11}{text}" for name, text in lines.items() if text)


def _outages(case: Case, result: Result) -> str:
    from pshs.studies.outages import outage_summary

    listed, note = result.outages, ""
    if len(listed) > _MOST_OUTAGES:
        listed = _worst_of_each_line(listed)
        note = " Each line whose outage breaks a limit is listed once, at its worst."
    time = "from" if case.calendar else "period"
    rows = [["outage", time, "outcome", "worst line", "loading", "worst bus", "voltage pu"]]
    for row in listed:
        period = case.calendar.label(row.period - 1) if case.calendar else str(row.period)
        period += f" ({row.scenario})" if row.scenario else ""
        line = [row.worst_line or "-", f"{row.loading:.0%}" if row.loading else "-"]
        bus = [row.worst_bus or "-", f"{row.voltage_pu:.3f}" if row.voltage_pu else "-"]
        rows.append([row.line, period, row.outcome, *line, *bus])
    summary = outage_summary(case, result.outages)
    return f"{table(rows)}\n{summary}{note}" if listed else summary


def _worst_of_each_line(outages: Sequence[Outage]) -> list[Outage]:
    def severity(row: Outage) -> tuple[int, float]:
        return _BY_SEVERITY.index(row.outcome), row.loading or 0

    insecure = sorted((row for row in outages if row.outcome != "secure"), key=severity)
    return list({row.line: row for row in insecure}.values())
