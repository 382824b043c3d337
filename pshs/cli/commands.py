"""One function for each command. Each returns the exit status."""

import json
import math
import sys
import textwrap
import time
from argparse import Namespace
from collections.abc import Callable
from itertools import count
from pathlib import Path

import pshs
from pshs.case.parse import parse_record
from pshs.case.problems import InputError, Raw
from pshs.case.schema import Case
from pshs.cli import tables
from pshs.cli.arguments import BROKEN_LIMIT, NO_SCHEDULE
from pshs.formats.cases import PERIOD_FORMATS, bundled_case, bundled_names, open_case, write_case
from pshs.formats.days import chosen_days
from pshs.formats.text import parse_json, read_bytes
from pshs.methods.protocol import Progress
from pshs.results.notices import Code, Notice
from pshs.results.schema import Result
from pshs.results.totals import starting_water_value

_NOT_SETTINGS = (
    "case",
    "method",
    "weight",
    "points",
    "report",
    "explain",
    "start_from",
    "on_point",
)


def serve(options: Namespace) -> int:
    from pshs.web.serving.server import run_server

    run_server(options.host, options.port)
    return 0


def cases(options: Namespace) -> int:
    for name in bundled_names():
        case = bundled_case(name)
        print(name)
        for text in (case.description, f"Source: {case.source}"):
            print(textwrap.fill(text, 96, initial_indent="    ", subsequent_indent="    "))
    return 0


def solve(options: Namespace) -> int:
    case = named_case(options)
    settings = {"window_h": options.window, "look_ahead_h": options.look_ahead} | _settings(options)
    result = pshs.solve(
        case,
        options.method,
        weight=options.weight,
        report=_Ticker(case, options.weight),
        **settings,
    )
    if options.outages:
        from pshs.studies.outages import outage_report

        if case.grid is None:
            text = "There is no N-1 report, as the case has no lines."
            result.note(Notice.of(Code.SECURITY, text))
        result.outages = outage_report(case, result, options.time_limit or math.inf)
    print(json.dumps(result.to_dict()) if options.json else tables.result_text(case, result))
    return 0 if result.verified else NO_SCHEDULE


def front(options: Namespace) -> int:
    def on_point(position: int, result: Result) -> None:
        print(f"point {position + 1} of {options.points}: {result.status}", file=sys.stderr)

    case = named_case(options)
    settings = {"scalarisation": options.scalarisation} | _settings(options)
    found = pshs.front(case, options.points, options.method, on_point=on_point, **settings)
    print(json.dumps(found.to_dict()) if options.json else tables.front_text(case, found))
    return 0 if any(point.verified for point in found.points) else NO_SCHEDULE


def sweep(options: Namespace) -> int:
    from pshs.presenters.sweep import blanks, metric_titles, plateaus, table

    case, axes = named_case(options), map(_axis, options.vary)
    found = pshs.sweep(case, *axes, on_result=count_solves(), **_limits(options))
    metric = next(iter(metric_titles(case)))
    notes = [*blanks(found, metric, finished=True), *plateaus(case, found)]
    print(json.dumps(found.to_dict()) if options.json else tables.text(table(case, found), *notes))
    return 0 if any(point.objective is not None for point in found.points) else NO_SCHEDULE


def race(options: Namespace) -> int:
    from pshs.presenters.race import MEDIAN, standings
    from pshs.studies.race import able_rivals

    case = named_case(options)
    methods: dict[str, Raw] = {name: {} for name in options.method or able_rivals(case)}
    for name, value in _pairs(options.set).items():
        method, _, setting = name.partition(".")
        if method not in methods or not setting:
            raise InputError(
                f"--set takes METHOD.NAME=VALUE, not {name!r}. In this race: {', '.join(methods)}."
            )
        methods[method][setting] = value
    found = pshs.race(
        case,
        methods,
        options.seeds,
        both_forms=options.both_forms,
        on_result=count_solves(),
        **_limits(options),
    )
    print(json.dumps(found.to_dict()) if options.json else tables.text(standings(found), MEDIAN))
    return 0 if found.standings[0].verified else NO_SCHEDULE


def verify(options: Namespace) -> int:
    from pshs.results.replay import replay

    case, path = named_case(options), Path(options.result)
    result = parse_record(Result, parse_json(read_bytes(path), path.name))
    violations = pshs.verify(case, result)
    if not violations and (replayed := replay(case, result)):
        print(replayed)
        violations = replayed.violations
    for violation in violations:
        print(violation)
    print("Not verified." if violations else "Verified: the schedule meets every limit.")
    return BROKEN_LIMIT if violations else 0


def convert(options: Namespace) -> int:
    from pshs.case import compose
    from pshs.formats.labels import relabelled

    case, target = named_case(options), Path(options.target)
    opened = case.to_dict()
    if options.day_shape:
        case = compose.with_day_shape(case)
    if options.plant:
        try:
            power, hours, efficiency = map(float, options.plant[1:])
        except ValueError:
            raise InputError("--plant takes a bus and three numbers, as in: 6 100 8 0.78") from None
        case = compose.with_plant(case, power, hours, efficiency, options.plant[0])
    if options.day_shape or options.plant:
        case = pshs.load_case(relabelled(case.to_dict(), opened, opened))
    solves = options.period is not None
    if solves and not target.name.lower().endswith(PERIOD_FORMATS):
        raise InputError("--period is for .m and .pp.json files. The others hold the whole case.")
    result = pshs.solve(case, report=_Ticker(case)) if solves else None
    if result and not result.verified:
        print(*result.messages, sep="\n", file=sys.stderr)
        return NO_SCHEDULE
    save_case(case, options.target, result, options.period if solves else 1)
    return 0


def save_case(case: Case, path: str, result: Result | None = None, period: int = 1) -> None:
    target = Path(path)
    content, notes = write_case(case, target.name, result, period)
    try:
        target.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None
    print(*notes, f"Wrote {target}.", sep="\n", file=sys.stderr)


def series(options: Namespace) -> int:
    from pshs.cli.series_command import run

    return run(options)


def worker(options: Namespace) -> int:
    from pshs.jobs.storage.backend import require_cluster_extra, start_logging

    start_logging()
    require_cluster_extra()
    from pshs.jobs.queueing.worker import run_worker

    run_worker()
    return 0


def named_case(options: Namespace) -> Case:
    imported = open_case(options.case, chosen_days(options.first_day, options.last_day))
    for note in imported.notes:
        print(note, file=sys.stderr)
    return imported.case


def _limits(options: Namespace) -> Raw:
    given = {"gap": options.gap, "time_limit": options.time_limit}
    return {name: value for name, value in given.items() if value is not None}


def _settings(options: Namespace) -> Raw:
    return {"seed": options.seed} | _limits(options) | _pairs(options.set)


def _pairs(given: list[str]) -> Raw:
    settings = {}
    for pair in given:
        name, equals, value = pair.partition("=")
        if not equals or name in _NOT_SETTINGS:
            raise InputError(f"--set takes a setting as NAME=VALUE, not {pair!r}.")
        try:
            settings[name] = json.loads(value)
        except ValueError:
            settings[name] = value
    return settings


def _axis(given: str) -> list[str | float]:
    name, equals, span = given.rpartition("=") if "=" in given else (given, "", "")
    try:
        numbers = [float(number) for number in span.split(":")] if equals else []
    except ValueError:
        numbers = None
    if numbers is None or len(numbers) not in (0, 2, 3):
        raise InputError(f"--vary takes NAME, NAME=FROM:TO or NAME=FROM:TO:STEPS, not {given!r}.")
    return [name, *numbers]


def count_solves() -> Callable[[str, Result], None]:
    numbers = count(1)
    return lambda _, result: print(
        f"solve {next(numbers)}, by {result.method}: {result.status}", file=sys.stderr
    )


class _Ticker:
    """Prints each better schedule, and other progress twice a second. A quick solve prints none."""

    def __init__(self, case: Case, weight: float | None = None) -> None:
        self._began = self._last = time.perf_counter()
        self._water = (case.weight if weight is None else weight) * starting_water_value(case)

    def __call__(self, progress: Progress) -> None:
        now = time.perf_counter()
        if now - self._last > 0.5 or (progress.result and now - self._began > 0.5):
            self._last = now
            known = {"best": progress.objective, "bound": progress.bound}
            figures = [
                f"{name} {value + self._water:,.2f}"
                for name, value in known.items()
                if value is not None
            ]
            print(progress.stage, *figures, sep="  ", file=sys.stderr)
