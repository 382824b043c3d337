"""One machine: Dash's diskcache manager, with a fair queue in the web process."""

import logging
import threading
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue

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
        self._admitted: SimpleQueue[tuple[Entry, Place]] = SimpleQueue()

    def make_job_fn(self, fn: Work, progress: object, key: object = None) -> Work:
        return fn

    def start(self, first: Callable[[], dict[str, Job]]) -> None:
        solvers()
        for target in (self._admit, *[self._serve] * admission().most):
            threading.Thread(target=target, daemon=True).start()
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

    def _admit(self) -> None:
        places = admission()
        while True:
            self._changed.wait(_LOOK_AGAIN_S)
            self._changed.clear()
            while places.admits(looks_short=True):
                entry = self._queue.take(short_only=not places.admits(looks_short=False))
                if entry is None:
                    break
                self._admitted.put((entry, places.enter(entry.looks_short)))

    def _serve(self) -> None:
        while True:
            entry, place = self._admitted.get()
            try:
                entry.work()
            except Exception:
                log.exception("run %s could not be served", entry.run)
            admission().leave(place)
            self._changed.set()
