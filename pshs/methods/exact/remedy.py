"""For a case with no schedule: the smallest change of one kind that gives one."""

import math
import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pshs.case.declaration import Family
from pshs.case.edit import with_changes
from pshs.case.limits import is_whole, limit_unit, limit_wording, remedy_families
from pshs.case.problems import InputError, Path, after_number
from pshs.case.schema import Case
from pshs.methods.exact.binding import by_period, size_of
from pshs.methods.exact.method import least_cost, run, shortfall_of
from pshs.methods.exact.model import formulate
from pshs.methods.exact.model.core import EXACT, LOWER, UPPER, Model
from pshs.methods.exact.model.limits import Limit
from pshs.methods.exact.model.shortfall import variable_shed
from pshs.methods.exact.search import Search
from pshs.methods.exact.session import Outages, Session
from pshs.methods.exact.state import Task
from pshs.methods.exact.subproblem import Solution
from pshs.methods.objective import Objective
from pshs.methods.protocol import Settings
from pshs.physics.network import Array
from pshs.results.phrases import amount, listing, when
from pshs.results.schema import Change, Remedy

_LOAD = "load"  # a kind of its own, as a load is changed but is no limit
_NO_OBJECTIVE = Objective.weighted_sum(0.0, 0.0)
_NOISE = 1e-5
_NEARLY_ALL = 0.999
_MOST_REMEDIES = 3
_MOST_SENTENCES = 8
_MOST_NAMES = 6
_GAP = 0.02
_WHOLE_SIZE_COST = 100  # of relaxing a limit by all of its size
_USE_SHARE = 1e-3  # of that cost, if every row takes what a limit has given
# Exactly at the edge, a schedule can be too narrow to find; then the change goes a little further.
_MARGINS = (1.0, 1.02)
# A reservoir that misses its minimum on the way up does not fall to the new one.
_CANNOT_FILL = "{item} can reach only {new} {unit} {when}; its minimum is {old}."

_Edit = tuple[Path, float]


class _Cut(NamedTuple):
    """What a load loses in one period. It is negative where the load is raised."""

    load: str
    period: int
    mw: float
    mvar: float


class _Step(NamedTuple):
    """One sentence of a remedy, and the edits of the case that it stands for."""

    sentence: str
    edits: list[_Edit]
    limit_of: str = ""  # the item whose limit it changes
    cuts: tuple[_Cut, ...] = ()


class _Slack(NamedTuple):
    """Columns for how far a limit gives way on one side, shaped like its value."""

    limit: Limit
    side: int
    columns: Array
    used: Array  # how much of that each row takes


@dataclass
class _ElasticModel:
    """A model in which limits may give way, and each load may be shed or added to, at a cost."""

    model: Model
    slacks: list[_Slack] = field(default_factory=list)
    shed: list[Array] = field(default_factory=list)
    added: list[Array] = field(default_factory=list)


def find_remedies(case: Case, seconds: float, session: Session) -> list[Remedy]:
    """Changes that were each confirmed by solving the changed case, the smallest first."""
    deadline = time.perf_counter() + seconds
    objective = _NO_OBJECTIVE
    if case.shortfall_price_per_mwh and case.emission_cap_kg is not None:
        cheapest = least_cost(case, Settings(time_limit=seconds / 3), session)
        if cheapest.verified:
            objective = replace(objective, shortfall_mw=shortfall_of(case, cheapest))
    families = [(_LOAD,), *remedy_families()]
    everything = tuple(kind for family in families for kind in family)
    present = {limit.kind for limit in _relaxable(formulate(case, _NO_OBJECTIVE))}
    present |= {_LOAD, "outage_mw"}
    found: list[tuple[float, Remedy]] = []
    for family in [*filter(present.intersection, families), everything]:
        left = deadline - time.perf_counter()
        if left <= 0 or (found and family is everything):
            break
        if smallest := _smallest_change(case, objective, family, left / 3, session):
            found.append(smallest)
    return [remedy for _, remedy in sorted(found, key=lambda pair: pair[0])[:_MOST_REMEDIES]]


def _smallest_change(
    case: Case, objective: Objective, kinds: Collection[str], seconds: float, session: Session
) -> tuple[float, Remedy] | None:
    """The size of the least change to these kinds of limit, and the remedy that makes it."""
    built: dict[Model, _ElasticModel] = {}

    def build(outages: Outages) -> Model:
        elastic = _elastic_model(case, objective, kinds, outages)
        built[elastic.model] = elastic
        return elastic.model

    def evaluate(model: Model, solution: Solution) -> float | None:
        return model.matrices.objective_value(solution.x) if solution.feasible else None

    search = Search(Task(build, evaluate, objective, _GAP, seconds, session=session))
    search.run(explore=False)
    if search.best is None:
        return None
    elastic, x = built[search.best.model], search.best.solution.x
    for margin in _MARGINS:
        steps = [*_load_steps(elastic, x, margin), *_limit_steps(elastic, x, margin)]
        edits = [edit for step in steps for edit in step.edits]
        if edits and _has_schedule(case, edits, seconds, session):
            sentences = _sentences(case, steps)
            changes = [Change(path=list(path), value=value) for path, value in edits]
            return search.best.value, Remedy(sentences=sentences, changes=changes)
    return None


def _sentences(case: Case, steps: list[_Step]) -> list[str]:
    """Of many steps, the last are summed up, so that no change goes unmentioned."""
    if len(steps) <= _MOST_SENTENCES:
        return [step.sentence for step in steps]
    sentences = [step.sentence for step in steps[: _MOST_SENTENCES - 1]]
    rest = steps[len(sentences) :]
    if cuts := [cut for step in rest for cut in step.cuts]:
        time = when(case, sorted({cut.period for cut in cuts}))
        sentences.append(f"Also, {time}, the remedy {_load_changes(cuts)}.")
    if items := [step.limit_of for step in rest if not step.cuts]:
        names = list(dict.fromkeys(filter(None, items))) or ["the system"]
        if len(names) > _MOST_NAMES:
            names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} other items"]
        count = f"{len(items)} more limit{'s' if len(items) > 1 else ''}"
        sentences.append(f"The remedy also relaxes {count}, of {listing(names)}.")
    return sentences


def _load_changes(cuts: list[_Cut]) -> str:
    """Such as "lowers load A by 5 MW (with 2 MVAr)". The smallest of many are summed."""
    said = []
    for verb, sign in (("lowers", 1), ("raises", -1)):
        by_load: dict[str, list[_Cut]] = {}
        for cut in sorted(cuts, key=lambda cut: -abs(cut.mw)):
            if sign * cut.mw > 0:
                by_load.setdefault(f"load {cut.load}", []).append(cut)
        groups = list(by_load.items())
        if len(groups) > _MOST_NAMES:
            rest = [cut for _, each in groups[_MOST_NAMES - 1 :] for cut in each]
            others = f"{len(groups) - _MOST_NAMES + 1} other loads together"
            groups[_MOST_NAMES - 1 :] = [(others, rest)]
        if groups:
            said.append(f"{verb} {listing([f'{name} by {_size(each)}' for name, each in groups])}")
    return ", and ".join(said)


def _size(cuts: list[_Cut]) -> str:
    """Their sum, in the period in which it is largest."""
    sums: dict[int, complex] = {}
    for cut in cuts:
        sums[cut.period] = sums.get(cut.period, 0) + complex(cut.mw, cut.mvar)
    mw = max(abs(power.real) for power in sums.values())
    mvar = max(abs(power.imag) for power in sums.values())
    text = f"{'up to ' if len(sums) > 1 else ''}{amount(mw)} MW"
    return f"{text} (with {amount(mvar)} MVAr)" if mvar else text


def _has_schedule(case: Case, edits: list[_Edit], seconds: float, session: Session) -> bool:
    try:
        changed = with_changes(case, edits)
    except InputError:
        return False
    return run(changed, Settings(gap=1.0, time_limit=seconds), session=session).verified


def _elastic_model(
    case: Case, objective: Objective, kinds: Collection[str], outages: Outages
) -> _ElasticModel:
    elastic = _ElasticModel(formulate(case, objective, outages, relaxable=kinds))
    for limit in _relaxable(elastic.model):
        if limit.kind in kinds:
            _let_limit_give(elastic, limit)
    if _LOAD in kinds and case.loads:
        _let_loads_change(elastic)
    return elastic


def _relaxable(model: Model) -> Iterator[Limit]:
    """A unit's one rating is what the machine can do, and its curves end there."""
    for limit in model.limits:
        if np.ndim(limit.value) or limit_wording(limit.kind).family is not Family.DERATINGS:
            yield limit


def _let_limit_give(elastic: _ElasticModel, limit: Limit) -> None:
    model, program = elastic.model, elastic.model.program
    size = size_of(model, limit) * limit.exponent * np.max(limit.value) ** (limit.exponent - 1)
    sides = (LOWER, UPPER) if limit.side == EXACT else (limit.side,)
    for side in sides:
        slack = program.columns(np.shape(limit.value), scale=float(size))
        program.objective.append((_WHOLE_SIZE_COST / size, slack))
        used = slack
        if limit.side != EXACT and not np.ndim(limit.value):
            # One number serves every period. Were it free to use, any of them might be blamed.
            used = program.columns(limit.rows.shape, scale=float(size))
            program.constrain([(1, used), (-1, slack)], high=0, scale=float(size))
            program.objective.append((_USE_SHARE * _WHOLE_SIZE_COST / size / used.size, used))
        program.add(limit.rows, -side * limit.factor, used)
        elastic.slacks.append(_Slack(limit, side, slack, used))


def _let_loads_change(elastic: _ElasticModel) -> None:
    """By the same amount in every scenario, as a case has one load for all."""
    model, program, loads = elastic.model, elastic.model.program, elastic.model.case.loads
    peak = np.abs([load.p_mw for load in loads]).sum(axis=0).max() or 1.0
    cost = _WHOLE_SIZE_COST / peak * model.hours / model.hours.mean()
    for load in loads:
        shed, added = variable_shed(model, load), program.columns(model.case.periods)
        program.add(model.p_balance[..., model.bus_index(load)], -1, added)
        program.constrain([(1, shed[1:]), (-1, shed[:-1])], 0, 0)
        program.objective += [(cost, shed[0]), (cost, added)]
        elastic.shed.append(shed[0])
        elastic.added.append(added)


def _rounded_up(change: float) -> float:
    """To four figures, and never less than was found."""
    step = 10 ** (math.floor(math.log10(change)) - 3)
    return round(math.ceil(change / step - 0.01) * step, 12)


def _load_steps(elastic: _ElasticModel, x: Array, margin: float) -> Iterator[_Step]:
    """One step for each period in which a load changes."""
    if not elastic.shed:
        return
    lacking = x[np.array(elastic.shed, int)] - x[np.array(elastic.added, int)]
    changed = abs(lacking) > _NOISE * elastic.model.program.power_scale
    for t in np.flatnonzero(changed.any(axis=0)).tolist():
        by_load = {row: lacking[row, t] * margin for row in np.flatnonzero(changed[:, t]).tolist()}
        yield _load_step(elastic.model.case, t, by_load)


def _load_step(case: Case, t: int, lacking_mw: dict[int, float]) -> _Step:
    """`lacking_mw` is by the load's row. It is negative where there is too much supply."""
    edits: list[_Edit] = []
    cuts = []
    for row, lacking in lacking_mw.items():
        load, size = case.loads[row], _rounded_up(abs(lacking))
        mw, mvar = min(size, load.p_mw[t]) if lacking > 0 else -size, 0.0
        edits.append((("loads", row, "p_mw", t), round(load.p_mw[t] - mw, 9)))
        if load.q_mvar and mw > 0:
            mvar = load.q_mvar[t] * (mw / load.p_mw[t])
            edits.append((("loads", row, "q_mvar", t), load.q_mvar[t] - mvar))
        cuts.append(_Cut(load.name, t + 1, mw, mvar))
    # On a network, one part can be short while another has too much.
    short, surplus = (sum(max(sign * cut.mw, 0) for cut in cuts) for sign in (1, -1))
    faults = [f"is {amount(short)} MW short"] if short else []
    faults += [f"has {amount(surplus)} MW more supply than it can use"] if surplus else []
    subject = f"The system {when(case, [t + 1])}" if case.calendar else f"Period {t + 1}"
    sentence = f"{subject} {listing(faults)}. The remedy {_load_changes(cuts)}."
    return _Step(sentence, edits, cuts=tuple(cuts))


def _limit_steps(elastic: _ElasticModel, x: Array, margin: float) -> Iterator[_Step]:
    """One step for each limit that gives way; for a series, one for each such period."""
    model, m = elastic.model, elastic.model.matrices
    activity = m.matrix @ (x / m.scale)
    for slack in elastic.slacks:
        given = x[slack.columns]
        for position in np.argwhere(given > _NOISE * m.scale[slack.columns]).tolist():
            at = tuple(position)
            takes_all = x[slack.used] > _NEARLY_ALL * given
            tight = _tight_rows(model, slack, activity) & takes_all
            periods = position or np.flatnonzero(by_period(model, tight)).tolist()
            sharing = _units_sharing(slack.limit, x, tight)
            yield _limit_step(model.case, slack, at, given[at] / sharing, margin, periods)


def _tight_rows(model: Model, slack: _Slack, activity: Array) -> Array:
    """Which of the limit's rows are at their bounds."""
    rows, m = slack.limit.rows, model.matrices
    bounds = np.where(
        slack.side * np.asarray(slack.limit.factor) > 0, m.row_high[rows], m.row_low[rows]
    )
    return np.asarray(abs(activity[rows] - bounds) < 10 * _NOISE)


def _units_sharing(limit: Limit, x: Array, tight: Array) -> float:
    """Where the field is that of one unit, those that run share what its rows have given."""
    if limit.count is None or not tight.any():
        return 1.0
    return max(float(np.broadcast_to(x[limit.count], tight.shape)[tight].min()), 1.0)


def _limit_step(
    case: Case, slack: _Slack, at: tuple[int, ...], given: float, margin: float, periods: list[int]
) -> _Step:
    """`at` is the place in the limit's value, and `given` is in the terms of its rows."""
    limit, side = slack.limit, slack.side
    old = float(np.asarray(limit.value)[at])
    reached = (old**limit.exponent + side * given) ** (1 / limit.exponent)
    change = _rounded_up(abs(reached - old) * margin)
    if is_whole(limit.kind):
        change = math.ceil(given - _NOISE)
    new = round(old + side * change, 12)
    wording = limit_wording(limit.kind).remedy
    if limit.kind == "volume_min" and new >= case.reservoir(limit.item).volume_start:
        wording = _CANNOT_FILL
    sentence = wording.format(
        item=limit.item,
        old=amount(old, 5),
        new=amount(new, 5),
        change=amount(change),
        unit=after_number(limit_unit(limit.kind, case)),
        when=when(case, [t + 1 for t in periods]) if periods else "in some period",
        extreme="most" if side == LOWER else "least",
    )
    return _Step(sentence, [((*limit.path, *at), new)], limit.item)
