"""Runs: what one visitor asked for at once, as named jobs, with their states.

Pages read everything from here, so a run outlives the page that started it.
"""

import hashlib
import math
import time
from functools import cache, cached_property
from pathlib import Path

from pydantic import BaseModel

from pshs.case.migrations import FORMATS, migrate
from pshs.case.problems import Raw
from pshs.jobs.runs.news import news
from pshs.jobs.runs.specs import MAIN, Job, Part, SolveJob
from pshs.jobs.runs.states import CANCELLED_BY_HAND, RUN_AGAIN, Ending, JobState, Phase
from pshs.jobs.storage.backend import RESULTS_KEPT, backend, digest, new_id
from pshs.jobs.storage.store import UnavailableError, UnreachableError

SILENCE_S = 10.0
_QUEUED_WITHIN_S = 30.0
_WATCH_NOTED_S = 10.0
_TAB_GONE_S = 75.0  # A browser lets a hidden tab poll only once a minute.
_LOST = Ending.failure(f"The job was lost: its server or worker stopped.{RUN_AGAIN}")
RESTARTED = Ending.failure(f"The server restarted during this run.{RUN_AGAIN}")
_NEVER_QUEUED = Ending.failure(f"The run never reached the queue.{RUN_AGAIN}")
_ABANDONED = Ending(
    state=Phase.CANCELLED, message="Ended, as no page was watching it (PSHS_ABANDON_AFTER_S)."
)
# States that the store would not take, such as "the disk is full", by key.
_unsaved: dict[str, Raw] = {}


@cache
def engine_version() -> str:
    """Changes with the code, so that no result outlives the code that made it."""
    files = sorted(Path(__file__).parents[2].rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


class Notes(BaseModel, frozen=True):
    """A run's inputs, and its name."""

    slot: str = ""  # the name of its kind
    about: str = ""  # what tells it from others of its kind
    listed: bool = True  # it stays on the list of runs once it has ended
    case_name: str = ""
    currency: str = ""
    draft: str = ""  # the tab's case when it began, if it depends on that
    origin: str = ""  # and that case as it was opened
    form: Raw = {}  # the values of its page's controls
    given: Raw = {}  # its other inputs, such as a file


class Run(BaseModel, frozen=True):
    """A snapshot: its `states` are read once."""

    format: int = FORMATS["jobs"]
    id: str
    owner: str
    jobs: dict[str, Job]
    notes: Notes = Notes()
    created: float = 0.0
    engine: str = ""
    boot: str = ""  # of the server whose queue holds it; none on a cluster
    abandon_after_s: float | None = None  # set here, as a worker cannot know its web server's

    @classmethod
    def create(cls, owner: str, jobs: dict[str, Job], notes: Notes | None = None) -> "Run":
        patience = backend().config.abandon_after_s
        run = cls(
            id=new_id(),
            owner=owner,
            jobs=jobs,
            notes=notes or Notes(),
            created=time.time(),
            engine=engine_version(),
            boot=backend().boot,
            abandon_after_s=patience if math.isfinite(patience) else None,
        )
        run.save()
        for name in jobs:
            run.reuse_answer(name)
        return run

    @classmethod
    def load(cls, run_id: object, owner: str | None = None) -> "Run | None":
        """The run, unless it has expired or `owner` is given and is not its owner."""
        found = backend().results.get(f"run:{run_id}") if isinstance(run_id, str) else None
        if not found or owner not in (None, found["owner"]):
            return None
        return cls.model_validate(migrate("jobs", found))

    @cached_property
    def states(self) -> dict[str, JobState]:
        keys = [f"ending:{self.id}", f"queued:{self.id}", *map(self._state_key, self.jobs)]
        raw_ending, queued, *stored = _read(keys)
        states = {
            name: JobState.model_validate(migrate("job state", raw)) if raw else JobState()
            for name, raw in zip(self.jobs, stored, strict=True)
        }
        ending = Ending(**raw_ending) if raw_ending else self._mishap(states, bool(queued))
        for name, state in states.items():
            if state.active and ending:
                states[name] = state.ended(ending)
            elif _is_silent(state):
                states[name] = state.ended(_LOST)
        return states

    def _mishap(self, states: dict[str, JobState], queued: bool) -> Ending | None:
        """Why the whole run will never finish, though nobody was there to end it."""
        if self.boot != backend().boot:
            return RESTARTED
        if MAIN in states and _is_silent(states[MAIN]):
            return _LOST
        # It is queued by a second request from its page, which may never have come.
        has_begun = any(state.began and not state.reused for state in states.values())
        if not (queued or has_begun) and time.time() - self.created > _QUEUED_WITHIN_S:
            return _NEVER_QUEUED
        return None

    def mark_queued(self) -> None:
        backend().results.set(f"queued:{self.id}", {"at": time.time()}, RESULTS_KEPT)

    def save(self) -> None:
        backend().results.set(f"run:{self.id}", self.model_dump(mode="json"), RESULTS_KEPT)

    @property
    def active(self) -> bool:
        return any(state.active for state in self.states.values())

    @property
    def waiting_jobs(self) -> list[str]:
        return [name for name, state in self.states.items() if state.state == Phase.WAITING]

    @property
    def seconds(self) -> float:
        """From its first job's start until now, or until its last sign of life."""
        begun = [state for state in self.states.values() if state.began and not state.reused]
        if not begun:
            return 0.0
        until = time.time() if self.active else max(state.beat for state in begun)
        return until - min(state.began for state in begun)

    def does(self, jobs: dict[str, Job]) -> bool:
        """Whether it has the same input as these jobs."""
        return self.jobs.keys() == jobs.keys() and all(
            job.identity == self.jobs[name].identity for name, job in jobs.items()
        )

    def key_of(self, name: str, part: Part) -> str | None:
        """Where one part of a job's answer is stored, or None while there is none."""
        job = self.jobs.get(name)
        key = self.states[name].parts.get(part) if job else None
        if key is None and part == Part.SCHEDULE and isinstance(job, SolveJob):
            return job.continues  # the best so far, until it publishes its own
        return key

    def has_answer(self, part: Part) -> bool:
        """Whether a job that has not failed has published this part."""
        sound = (state for state in self.states.values() if state.state != Phase.FAILED)
        return any(part in parts for state in sound for parts in state.all_parts)

    def has_begun(self, name: str) -> bool:
        return _read([self._state_key(name)]) != [None]

    def watch(self, tab: str) -> None:
        """Note that a page is watching. Pages poll often, so most calls write nothing."""
        watchers = self._watchers()
        every = min(_WATCH_NOTED_S, (self.abandon_after_s or math.inf) / 10)
        if time.time() - watchers.get(tab, 0) > every:
            self._set_watchers(watchers | {tab: time.time()})

    def hand_over(self, old_tab: str, tab: str) -> None:
        watchers = self._watchers()
        watchers.pop(old_tab, None)
        self._set_watchers(watchers | {tab: time.time()})

    def is_watched_beyond(self, tab: str) -> bool:
        """Whether another open tab shows it."""
        seen = [when for other, when in self._watchers().items() if other and other != tab]
        return time.time() - max(seen, default=0) < _TAB_GONE_S

    def reason_to_stop(self) -> Ending | None:
        ending, watchers = _read([f"ending:{self.id}", f"watchers:{self.id}"])
        if ending:
            return Ending(**ending)
        unwatched_s = time.time() - max([self.created, *(watchers or {}).values()])
        return _ABANDONED if unwatched_s > (self.abandon_after_s or math.inf) else None

    def end(self, ending: Ending = CANCELLED_BY_HAND) -> None:
        """End whatever has not finished."""
        _save(f"ending:{self.id}", ending)

    def set_state(self, name: str, state: JobState) -> None:
        state.beat = time.time()
        _save(self._state_key(name), state)
        if state.is_complete and not state.reused:
            shared, private = self._answer_keys(name)
            # An answer that started from another of its visitor's cases may bear that case's mark.
            job = self.jobs[name]
            _save(private if isinstance(job, SolveJob) and job.keys else shared, state)

    def restore(self, name: str, parts: dict[Part, Raw], *, is_complete: bool) -> None:
        """Give a job the answer that was kept for it."""
        state = JobState(state=Phase.DONE, out_of_time=not is_complete, reused=True)
        for part, value in parts.items():
            state.parts[part] = f"part:{new_id()}"
            backend().results.set(state.parts[part], value, RESULTS_KEPT)
        self.set_state(name, state)

    def reuse_answer(self, name: str) -> bool:
        store = backend().results
        # The visitor's own first, so that Undo brings back the very schedule that they saw.
        for raw in filter(None, reversed(store.get_many(self._answer_keys(name)))):
            state = JobState.model_validate(raw | {"reused": True})
            if all(store.touch(key, RESULTS_KEPT) for key in state.keys):
                self.set_state(name, state)
                return True
        return False

    def _answer_keys(self, name: str) -> tuple[str, str]:
        """For any visitor, and for this run's owner alone."""
        key = f"answer:{digest([engine_version(), self.jobs[name].identity])}"
        return key, f"{key}:{self.owner}"

    def _state_key(self, name: str) -> str:
        return f"state:{self.id}:{name}"

    def _watchers(self) -> dict[str, float]:
        """When each tab last asked after it. The list of runs counts as the tab with no name."""
        return dict(backend().results.get(f"watchers:{self.id}") or {})

    def _set_watchers(self, watchers: dict[str, float]) -> None:
        recent = {tab: when for tab, when in watchers.items() if time.time() - when < _TAB_GONE_S}
        backend().results.set(f"watchers:{self.id}", recent, RESULTS_KEPT)


def _is_silent(state: JobState) -> bool:
    """Only on a cluster can a supervisor be gone, and it cannot be heard while Redis is down."""
    heard = max(state.beat, backend().results.unreachable_at)
    return state.state == Phase.RUNNING and not backend().boot and time.time() - heard > SILENCE_S


def _read(keys: list[str]) -> list[Raw | None]:
    stored = backend().results.get_many(keys)
    return [_unsaved.get(key) or value for key, value in zip(keys, stored, strict=True)]


def _save(key: str, state: JobState | Ending) -> None:
    raw = state.model_dump(mode="json")
    try:
        backend().results.set(key, raw, RESULTS_KEPT)
    except UnavailableError as error:
        if state.state == Phase.RUNNING or isinstance(error, UnreachableError):
            raise
        _unsaved[key] = raw
        if len(_unsaved) > 10_000:
            del _unsaved[next(iter(_unsaved))]
    news.tell()
