"""One machine: Dash's diskcache manager, with a fair queue in the web process."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from dash import DiskcacheManager

from pshs.jobs.queueing.admission import Place
from pshs.jobs.queueing.manager import RunManager, check_room
from pshs.jobs.queueing.queue import Entry, FairQueue
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import Job
from pshs.jobs.solving.supervisor import Ticket, Work, admission, solvers, work
from pshs.jobs.storage.backend import backend, new_id
from pshs.jobs.storage.store import DiskStore, UnavailableError

log = logging.getLogger("pshs.jobs")
_LOOK_AGAIN_S = 0.1  # A place can open with no event, as a job stops counting as short.


class LocalManager(RunManager, DiskcacheManager):
    def __init__(self) -> None:
        store = backend().results
        assert isinstance(store, DiskStore)
        DiskcacheManager.__init__(self, store.cache)
        self._queue, self._changed = FairQueue(), threading.Event()
        self._choosing = threading.Lock()

    def make_job_fn(self, fn: Work, progress: object, key: object = None) -> Work:
        return fn

    def start(self, first: Callable[[], dict[str, Job]]) -> None:
        solvers()
        for _ in range(admission().most):
            threading.Thread(target=self._serve, daemon=True).start()
        try:
            run = Run.create(new_id(), first())
            self.enqueue(run, run.waiting_jobs, work)
        except UnavailableError as error:
            log.warning("the first page could not be solved ahead: %s", error)

    def trouble(self) -> str:
        return solvers().trouble()

    def enqueue(self, run: Run, names: list[str], job_fn: Work) -> None:
        check_room(len(self._queue), names)
        for name in names:
            job, ticket = run.jobs[name], Ticket(run=run.id, job=name)
            entry = Entry(run.id, job.urgency, job.looks_short, partial(job_fn, ticket))
            self._queue.put(run.owner, entry)
        self._changed.set()

    def cancel(self, run: Run) -> None:
        super().cancel(run)
        self._queue.drop(run.owner, run.id)

    def waiting_text(self, run: Run) -> str:
        place = self._queue.place(run.owner, run.id)
        return self.trouble() or (
            f"Waiting: number {place} in the queue." if place else "Starting…"
        )

    def _next(self) -> tuple[Entry, Place]:
        """Waits until some job may start."""
        places = admission()
        while True:
            self._changed.clear()
            if places.admits(looks_short=True):
                entry = self._queue.take(short_only=not places.admits(looks_short=False))
                if entry:
                    return entry, places.enter(entry.looks_short)
            self._changed.wait(_LOOK_AGAIN_S)

    def _serve(self) -> None:
        while True:
            with self._choosing:
                entry, place = self._next()
            try:
                entry.work()
            except Exception:
                log.exception("run %s could not be served", entry.run)
            admission().leave(place)
            self._changed.set()
