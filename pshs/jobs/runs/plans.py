"""The jobs that a solve, a front or a study is split into, and how each is queued."""

from collections.abc import Mapping
from itertools import pairwise

from pshs.case.edit import has_storage, without_storage
from pshs.case.helpers import parse_form
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.formats.cases import bundled_case
from pshs.formats.labels import as_opened
from pshs.jobs.runs import answers
from pshs.jobs.runs.run import Run, engine_version
from pshs.jobs.runs.specs import (
    BASELINE,
    MAIN,
    FrontJob,
    Job,
    Part,
    SolveJob,
    Urgency,
    time_limit_in,
)
from pshs.jobs.storage.backend import backend
from pshs.jobs.storage.drafts import case_of, save_draft
from pshs.methods.protocol import Settings
from pshs.studies.front import FrontOptions, has_trade_off
from pshs.studies.saving import baseline
from pshs.studies.variants import SettingValues, Variant

SCALARISATIONS = {"weighted": "Weighted sum", "conic": "Conic", "epsilon": "ε-constraint"}
WITHOUT_STORAGE = "no storage"  # the title of the front of a case without its plants
_POINTS_A_JOB, _POINTS_WITHOUT_STORAGE = 4, 5
_MORE_TIME = 4
# The sizes up to which a job looks short. A study has many jobs, so its bar is higher.
_SHORT_SOLVE, _SHORT_IN_A_STUDY = 1000, 200
_SHORT_WITHOUT_COMMITMENT = 500


def size_of(case: Case) -> int:
    """Items times periods times scenarios: a rough measure of the work of solving it."""
    items = len(case.bus_names) + len(case.thermal_units) + len(case.plants)
    return items * case.periods * len(case.probabilities)


def is_quick_to_repeat(case: Case) -> bool:
    """Whether a study's many solves of it look short. Units that must run need no search."""
    all_run = all(unit.must_run for unit in case.thermal_units) and len(case.plants) <= 1
    return size_of(case) <= (_SHORT_WITHOUT_COMMITMENT if all_run else _SHORT_IN_A_STUDY)


def allowed_settings(given: Mapping[str, object]) -> SettingValues:
    """Solver settings from the browser, within what this server allows."""
    most = backend().config.max_time_limit_s
    settings = parse_form(Settings, {"time_limit": min(Settings().time_limit, most), **given})
    if settings.time_limit > most:
        raise InputError(f"Time limit: {time_cap_text()}")
    return settings.model_dump(mode="json", exclude_defaults=True)


def time_cap_text() -> str:
    most = backend().config.max_time_limit_s
    return f"this server allows at most {most:g} s. Its host can raise PSHS_MAX_TIME_LIMIT_S."


def longer_than(seconds: float) -> float:
    """The next time limit to try, which may be no longer if this server allows no more."""
    return min(max(_MORE_TIME * seconds, Settings().time_limit), backend().config.max_time_limit_s)


def default_draft() -> str:
    return save_draft(bundled_case(backend().config.opening_case).to_dict())


def first_jobs() -> dict[str, Job]:
    """What a first visit asks for."""
    return solve_jobs(default_draft(), allowed_settings({}))


def solve_jobs(
    draft: str, settings: SettingValues, earlier: Run | None = None, point: str | None = None
) -> dict[str, Job]:
    """The Solve button's. They continue an `earlier` solve of this draft, or start from it.

    A picked `point` is a better start: few other schedules keep within its emission cap.
    """
    case = case_of(draft)
    short = size_of(case) <= _SHORT_SOLVE
    main = SolveJob(
        draft=draft, variant=Variant(settings=settings), checked=True, looks_short=short
    )
    without: Job = SolveJob(
        draft=draft, variant=baseline(settings), urgency=Urgency.SOON, looks_short=short
    )
    if earlier and (key := earlier.key_of(MAIN, Part.SCHEDULE)):
        if earlier.notes.draft != draft:
            main = main.model_copy(update={"start_from": point or key})
        elif (best := answers.schedule(earlier, MAIN)) and best.result.verified:
            main = main.model_copy(update={"continues": key, "known_bound": best.result.bound})
            if BASELINE in earlier.jobs and earlier.states[BASELINE].is_complete:
                without = earlier.jobs[BASELINE]  # Its answer is stored.
    return {MAIN: main, BASELINE: without} if has_storage(case) else {MAIN: main}


def settings_of(solve: Run) -> Settings:
    main = solve.jobs[MAIN]
    assert isinstance(main, SolveJob)
    return Settings.model_validate(main.variant.settings)


def can_continue(run: Run) -> bool:
    """Whether it is a solve that was stopped, lost or out of time."""
    if run.active or run.notes.slot != "solve":
        return False
    summary = answers.summary(run, MAIN)
    return summary is None or summary.out_of_time or not run.states[MAIN].is_complete


def serves(solve: Run, settings: SettingValues) -> bool:
    """Whether solving its case again with these settings could add nothing to it."""
    had, wanted = settings_of(solve), Settings.model_validate(settings)
    if had.gap > wanted.gap or solve.engine != engine_version():
        return False
    if solve.active:
        return had.time_limit >= wanted.time_limit
    is_complete = all(state.is_complete for state in solve.states.values())
    return is_complete and answers.schedule(solve, MAIN) is not None


def study_jobs(
    case: Case,
    variants: Mapping[str, Variant],
    settings: SettingValues,
    urgency: Urgency = Urgency.STUDY,
) -> dict[str, Job]:
    """Each variant takes the time limit of `settings`, whatever else it sets for itself."""
    draft, limit = save_draft(case.to_dict()), time_limit_in(settings)
    small = is_quick_to_repeat(case)
    jobs: dict[str, Job] = {}
    for name, variant in variants.items():
        timed = variant.model_copy(update={"settings": variant.settings | {"time_limit": limit}})
        short = urgency < Urgency.STUDY or (small and variant.method == "exact")
        jobs[name] = SolveJob(draft=draft, variant=timed, urgency=urgency, looks_short=short)
    return jobs


def trade_off_jobs(case: Case, points: int, settings: SettingValues) -> dict[str, Job]:
    """The Studio's two fronts. Each is one job, as all of its points need both of its ends.

    The weight and the emission cap only say where on it the case stands, so they are left out.
    """
    case = as_opened(case).model_copy(update={"weight": 1.0, "emission_cap_kg": None})
    jobs: dict[str, Job] = {"points": _spread_front(case, points, settings)}
    if has_storage(case):
        bare = _spread_front(without_storage(case), _POINTS_WITHOUT_STORAGE, settings)
        jobs[f"{WITHOUT_STORAGE} points"] = bare
    return jobs


def _spread_front(case: Case, points: int, settings: SettingValues) -> FrontJob:
    """Each point halves the widest gap left, so the curve has its shape early."""
    order = [points - 1, 0]
    while len(order) < points:
        low, high = max(pairwise(sorted(order)), key=lambda gap: gap[1] - gap[0])
        order.append((low + high) // 2)
    return _front_job(case, settings | {"points": points, "scalarisation": "spread"}, order)


def three_fronts(case: Case, options: FrontOptions, settings: SettingValues) -> dict[str, Job]:
    """One front by each scalarisation, in shares, the ends first. The case's weight has no part."""
    if not has_trade_off(case):
        raise InputError("No unit of this case has an emission curve, so there is no trade-off.")
    case, last = case.model_copy(update={"weight": 1.0}), options.points - 1
    count = max(round((last - 1) / _POINTS_A_JOB), 1)
    shares = [[last], [0], *(list(range(1 + n, last, count)) for n in range(count))]
    jobs: dict[str, Job] = {}
    for kind in SCALARISATIONS:
        own = options.model_dump() if kind == "conic" else {"points": options.points}
        job = _front_job(case, settings | own | {"scalarisation": kind}, [])
        for n, share in enumerate(filter(None, shares)):
            jobs[f"{kind} points {n}"] = job.model_copy(update={"positions": share})
    return jobs


def _front_job(case: Case, settings: SettingValues, positions: list[int]) -> FrontJob:
    return FrontJob(
        draft=save_draft(case.to_dict()),
        settings=settings,
        positions=positions,
        urgency=Urgency.STUDY,
        looks_short=is_quick_to_repeat(case),
    )
