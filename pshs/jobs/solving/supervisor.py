"""Sees one job through: gives it to a solver process, stores its answer, and ends it if it must."""

import logging
import time
from collections.abc import Callable
from functools import cache
from typing import TypedDict, TypeVar

from pshs.jobs.queueing.admission import Admission
from pshs.jobs.runs.run import RESTARTED, Run
from pshs.jobs.runs.specs import DRAFT, MAIN, Part
from pshs.jobs.runs.states import Ending, JobState, Phase
from pshs.jobs.solving.messages import Reply
from pshs.jobs.solving.solvers import Solver, SolverPool
from pshs.jobs.storage.backend import RESULTS_KEPT, backend, new_id
from pshs.jobs.storage.drafts import encoded_draft
from pshs.jobs.storage.store import UnavailableError, UnreachableError

log = logging.getLogger("pshs.jobs")
_CHECK_EVERY_S = 0.05
_BEAT_EVERY_S = 2.0
_RENEW_EVERY_S = 30.0
_REPLACED_KEPT_S = 60.0  # A page may be reading a part just as it is replaced.
_STORE_PATIENCE_S = 60.0
# On top of a job's own time limit: for reading its case, and for building and verifying.
GRACE_S = 60.0

_DIED = Ending.failure("The solver's process died. It may have run out of memory.")
_OVERRAN = Ending.failure(
    "The job overran its time limit and was ended. You can raise the limit under Settings."
)


class Ticket(TypedDict):
    """Names one job. It is JSON, as it may travel through Celery."""

    run: str
    job: str


Work = Callable[[Ticket], None]
Value = TypeVar("Value")


@cache
def admission() -> Admission:
    return Admission(backend().config.cores)


@cache
def solvers() -> SolverPool:
    pool = SolverPool(admission())
    pool.start()
    return pool


def work(ticket: Ticket) -> None:
    """The background callback: do the job that `ticket` names."""
    run, name = _patiently(lambda: Run.load(ticket["run"])), ticket["job"]
    # Celery may deliver a ticket twice.
    if run is None or _patiently(lambda: run.has_begun(name)):
        return
    _Supervisor(run, name).see_through()


def _patiently(use_store: Callable[[], Value]) -> Value:
    """A long job should outlive a restart of Redis."""
    deadline = time.monotonic() + _STORE_PATIENCE_S
    while True:
        try:
            return use_store()
        except UnreachableError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


class _Supervisor:
    def __init__(self, run: Run, name: str) -> None:
        self._run, self._name, self._job = run, name, run.jobs[name]
        self._state = JobState(state=Phase.RUNNING)
        self._renewed = time.monotonic()
        self._solver: Solver | None = None

    def see_through(self) -> None:
        run, name = self._run, self._name
        try:
            if not (ending := _patiently(self._run.reason_to_stop)):
                if run.reuse_answer(name):
                    return
                ending = self._perform()
        except UnavailableError as error:
            ending = Ending.failure(str(error))
        try:
            self._record(ending)
        finally:
            if self._solver:
                if self._solver.busy and ending.state == Phase.CANCELLED:
                    self._solver.stop()
                solvers().give_back(self._solver)

    def _record(self, ending: Ending) -> None:
        run, name = self._run, self._name
        if name == MAIN and ending.state == Phase.FAILED:
            _patiently(lambda: run.end(ending))  # Its baseline is of no use without it.
        _patiently(lambda: run.set_state(name, self._state.ended(ending)))
        seconds = time.time() - self._state.began if self._state.began else 0.0
        log.info("run %s job %s %s after %.2f s", run.id, name, ending.state, seconds)

    def _perform(self) -> Ending:
        self._state.began = time.time()
        due = min(self._run.created, time.time()) + self._job.head_start_s
        inputs = _patiently(self._inputs)
        while not (solver := self._solver):
            self._beat()
            if ending := _patiently(self._run.reason_to_stop):
                return ending
            if time.time() < due:
                time.sleep(_CHECK_EVERY_S)
            else:
                self._solver = solvers().borrow(self._run.owner, _CHECK_EVERY_S)
        try:
            solver.begin(self._job, self._run.owner, inputs)
            del inputs
            return self._follow(solver)
        except (EOFError, OSError):
            return RESTARTED if solvers().closed.is_set() else _DIED

    def _inputs(self) -> dict[str, bytes]:
        """Still encoded: whatever is large is read in the solver process, under its limits."""
        stored = {name: backend().results.get_encoded(key) for name, key in self._job.keys.items()}
        inputs = {name: payload for name, payload in stored.items() if payload is not None}
        if self._job.draft:
            inputs[DRAFT] = encoded_draft(self._job.draft)
        return inputs

    def _follow(self, solver: Solver) -> Ending:
        checked = time.monotonic()
        deadline = checked + self._job.seconds + GRACE_S
        while True:
            if received := solver.reply(_CHECK_EVERY_S):
                reply, payload = received
                if reply.part is None:
                    return self._ending(reply, payload.decode())
                self._store(reply.part, reply.position, payload)
            self._beat()
            if time.monotonic() - checked > _CHECK_EVERY_S:
                checked = time.monotonic()
                ending = _patiently(self._run.reason_to_stop) or _over_a_limit(solver, deadline)
                if ending:
                    return ending

    def _store(self, part: Part, position: int | None, payload: bytes) -> None:
        store, state, key = backend().results, self._state, f"part:{new_id()}"
        parts = state.parts if position is None else state.points.setdefault(position, {})
        _patiently(lambda: store.set_encoded(key, payload, RESULTS_KEPT))
        replaced, parts[part] = parts.get(part), key
        self._beat(now=True)
        if replaced:
            _patiently(lambda: store.touch(replaced, _REPLACED_KEPT_S))

    def _beat(self, *, now: bool = False) -> None:
        if now or time.time() - self._state.beat > _BEAT_EVERY_S:
            _patiently(lambda: self._run.set_state(self._name, self._state))
        if time.monotonic() - self._renewed > _RENEW_EVERY_S:
            _patiently(self._renew)

    def _renew(self) -> None:
        """A full store evicts what was written longest ago, which must not be a running job."""
        store, self._renewed = backend().results, time.monotonic()
        self._run.save()
        for key in self._state.keys:
            if (payload := store.get_encoded(key)) is not None:
                store.set_encoded(key, payload, RESULTS_KEPT)

    def _ending(self, reply: Reply, text: str) -> Ending:
        if reply.outcome == "crashed":
            log.error("run %s crashed:\n%s", self._run.id, text)
            where = f"The server's log has it as run {self._run.id[:8]}."
            return Ending.failure(f"The solver failed unexpectedly. {where}")
        if reply.outcome == "refused":
            return Ending.failure(text)
        return Ending(state=Phase.DONE, out_of_time=reply.outcome == "out of time")


def _over_a_limit(solver: Solver, deadline: float) -> Ending | None:
    if time.monotonic() > deadline:
        return _OVERRAN
    most = backend().config.job_memory_mb
    if solver.memory_mb() > most:
        return Ending.failure(
            f"The job needed more than the {most:,} MB of memory allowed (PSHS_JOB_MEMORY_MB)."
        )
    return None
