"""A schedule as rows of text: device by device if it is small, and summarised if it is not."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from pshs.case.schema import Case
from pshs.physics.network import Array
from pshs.presenters.figures.layers import groups
from pshs.results.schema import Result

Rows = list[Sequence[str]]
Column = tuple[str, list[str]]

_MOST_DEVICES, _MOST_RESERVOIRS, _MOST_PERIODS = 14, 4, 200
_NOISE = 1e-4


class _Source(NamedTuple):
    name: str
    items: int
    power: Array


def schedule_tables(case: Case, result: Result) -> list[Rows]:
    """A large case gets its totals by group, and then each group by period, or by day."""
    if is_small(case):
        return [_rows([_times(case), *_load(case), *_devices(result), *_volumes(case, result)])]
    sources = list(_sources(case, result))
    if case.periods > _MOST_PERIODS:
        return [_totals(case, sources), _by_day(case, sources)]
    powers = [(source.name, _cells(source.power, 0)) for source in sources]
    columns = [_times(case), *_load(case, 0), *powers, *_volumes(case, result)]
    return [_totals(case, sources), _rows(columns)]


def is_small(case: Case) -> bool:
    devices = (case.thermal_units, case.plants, case.renewables, case.markets, case.links)
    return sum(map(len, devices)) <= _MOST_DEVICES and case.periods <= _MOST_PERIODS


def _rows(columns: Sequence[Column]) -> Rows:
    return list(zip(*([title, *cells] for title, cells in columns), strict=True))


def _cells(values: Sequence[float] | Array, decimals: int = 1, digits: int = 2) -> list[str]:
    """With more decimals if the largest value would have fewer significant `digits`."""
    if (largest := float(np.abs(values).max(initial=0))) > _NOISE:
        decimals = max(decimals, digits - 1 - math.floor(math.log10(largest * (1 + _NOISE))))
    return [f"{value:z,.{decimals}f}" for value in values]


def _times(case: Case) -> Column:
    if case.calendar:
        return "from", [case.calendar.label(t) for t in range(case.periods)]
    return "period", [str(t + 1) for t in range(case.periods)]


def _demand(case: Case) -> Array:
    return np.sum([load.p_mw for load in case.loads], axis=0)


def _load(case: Case, decimals: int = 1) -> list[Column]:
    return [("load MW", _cells(_demand(case), decimals))] if case.loads else []


def _unserved(result: Result) -> Array | None:
    power = np.sum([load.shortfall_mw for load in result.loads.values()], axis=0)
    return power if np.any(power > 0.05) else None


def _devices(result: Result) -> Iterator[Column]:
    for name, unit in result.thermal_units.items():
        cells = zip(unit.on, _cells(unit.p_mw), strict=True)
        yield name, [cell if on else "off" for on, cell in cells]
    for parts in (result.plants, result.renewables, result.markets):
        yield from ((name, _cells(part.p_mw)) for name, part in parts.items())
    yield from ((f"link {name}", _cells(link.p_from_mw)) for name, link in result.links.items())
    if (unserved := _unserved(result)) is not None:
        yield "unserved", _cells(unserved)


def _volumes(case: Case, result: Result) -> list[Column]:
    """At each period's end."""
    volumes = {name: np.array(each.volume[1:]) for name, each in result.reservoirs.items()}
    if len(volumes) > _MOST_RESERVOIRS and not is_small(case):
        volumes = {"stored": np.sum(list(volumes.values()), axis=0)}
    unit = f"({case.volume_unit})" if case.volume_unit[:1].isdigit() else case.volume_unit
    return [(f"{name} {unit}", _cells(volume, 0, digits=4)) for name, volume in volumes.items()]


def _sources(case: Case, result: Result) -> Iterator[_Source]:
    """The groups of the dashboard's charts."""
    for group in groups(case):
        powers = [getattr(result, group.table)[name].p_mw for name in group.members]
        yield _Source(group.name, len(powers), np.sum(powers, axis=0))
    for parts, supplying, taking in (
        (result.plants, "generating", "pumping"),
        (result.markets, "bought", "sold"),
    ):
        if parts:
            table = np.array([part.p_mw for part in parts.values()])
            yield _Source(supplying, len(parts), table.clip(0).sum(axis=0))
            if table.min() < 0:
                yield _Source(taking, len(parts), table.clip(None, 0).sum(axis=0))
    if (unserved := _unserved(result)) is not None:
        yield _Source("unserved", len(result.loads), unserved)


def _totals(case: Case, sources: Sequence[_Source]) -> Rows:
    energy = np.array([source.power @ case.period_hours for source in sources])
    supplied = energy.clip(0).sum() or 1.0
    return _rows(
        [
            ("group", [source.name for source in sources]),
            ("items", [str(source.items) for source in sources]),
            ("peak MW", _cells([max(source.power, key=abs) for source in sources], 0)),
            ("MWh", _cells(energy, 0)),
            ("of supply", [f"{mwh / supplied:z.1%}" for mwh in energy]),
        ]
    )


def _by_day(case: Case, sources: Sequence[_Source]) -> Rows:
    """A period counts to the day on which it begins."""
    hours, calendar = np.array(case.period_hours), case.calendar
    days = calendar.days if calendar else (np.cumsum(hours) - hours + 1e-9) // 24
    firsts = [next(periods) for _, periods in groupby(range(case.periods), lambda t: days[t])]
    names = [calendar.date_of(t) if calendar else f"{days[t] + 1:.0f}" for t in firsts]
    powers = [("load", _demand(case))] if case.loads else []
    powers += [(source.name, source.power) for source in sources]
    energies = [(f"{n} MWh", _cells(np.add.reduceat(hours * mw, firsts), 0)) for n, mw in powers]
    return _rows([("day", names), *energies])
