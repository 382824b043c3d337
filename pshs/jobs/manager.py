"""Dash's background callback managers, taught about runs.

Dash calls a manager once for a callback. These start one background job for each job of the
runs named, and never end one because a page went away: only `cancel` does.
"""

import logging
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any

from dash import DiskcacheManager

from pshs.jobs import supervisor
from pshs.jobs.backend import RESULTS_KEPT, backend, new_id
from pshs.jobs.queue import Entry, FairQueue
from pshs.jobs.runs import FAILED, WAITING, Run
from pshs.jobs.store import DiskStore, UnavailableError
from pshs.jobs.tasks import Job

log = logging.getLogger("pshs.jobs")
BUSY = "The server is very busy. Please try again in a minute."


class RunManager(ABC):
    """The part that both back ends share. The callback's argument maps slots to run ids."""

    UNDEFINED: Any

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        given = args[0] if args and isinstance(args[0], dict) else {}
        for run in filter(None, map(Run.load, list(given.values())[:20])):
            # The counter makes starting idempotent: a reload names the same runs again.
            if backend().results.count(f"started:{run.id}", 1, RESULTS_KEPT) == 1:
                waiting = [name for name, state in run.states.items() if state["state"] == WAITING]
                try:
                    self.enqueue(run, waiting, job_fn)
                except UnavailableError as error:
                    run.end(FAILED, str(error))
        return key

    # Progress and answers travel through the run store, so Dash has nothing to wait for.
    def job_running(self, job: str) -> bool:
        return False

    def get_result(self, key: str, job: str) -> Any:
        return self.UNDEFINED

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def terminate_job(self, job: str) -> None:
        return None

    def get_or_create_signing_secret(self, generate: Any) -> bytes:
        store = backend().edits
        with store.lock("secret"):
            if not (secret := store.get("secret")):
                store.set("secret", secret := generate().hex(), None)
        return bytes.fromhex(secret)

    def cancel(self, run: Run) -> None:
        run.end()

    @abstractmethod
    def enqueue(self, run: Run, names: list[str], job_fn: Any) -> None: ...

    @abstractmethod
    def waiting_text(self, run: Run) -> str:
        """Why a run has not begun. Raises `UnavailableError` if it never will."""

    @abstractmethod
    def start(self, first: Callable[[], dict[str, Job]]) -> None:
        """Begin serving, in the process that answers requests. `first` may be solved ahead."""

    @abstractmethod
    def trouble(self) -> str:
        """Why jobs cannot run now, or nothing."""


def is_urgent(run: Run, name: str) -> bool:
    return bool(run.jobs[name]["detail"] == "checked")


class LocalManager(RunManager, DiskcacheManager):
    """One machine: as many jobs at once as there are cores, and a fair queue for the rest."""

    def __init__(self) -> None:
        store = backend().results
        assert isinstance(store, DiskStore)
        DiskcacheManager.__init__(self, store.cache)
        self._queue, self._ready, self._boot = FairQueue(), threading.Event(), new_id()

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        return fn

    def start(self, first: Callable[[], dict[str, Job]]) -> None:
        threading.Thread(target=self._warm_up, args=[first], daemon=True).start()

    def trouble(self) -> str:
        return "" if self._ready.is_set() else "The solvers are warming up."

    def enqueue(self, run: Run, names: list[str], job_fn: Any) -> None:
        if names and len(self._queue) + len(names) > backend().config.max_waiting:
            raise UnavailableError(BUSY)
        backend().results.set(f"boot:{run.id}", self._boot, RESULTS_KEPT)
        for name in names:
            ticket = {"run": run.id, "job": name}
            self._queue.put(run.owner, Entry(run.id, is_urgent(run, name), (job_fn, ticket)))

    def cancel(self, run: Run) -> None:
        super().cancel(run)
        self._queue.drop(run.owner, run.id)

    def waiting_text(self, run: Run) -> str:
        if backend().results.get(f"boot:{run.id}") not in (None, self._boot):
            raise UnavailableError("The server restarted during this run. Please run it again.")
        place = self._queue.place(run.owner, run.id)
        return self.trouble() or (
            f"Waiting: number {place} in the queue." if place else "Starting…"
        )

    def _warm_up(self, first: Callable[[], dict[str, Job]]) -> None:
        supervisor.warm_up()
        try:
            run = Run.create(new_id(), first(), {})
            for name in run.jobs:
                supervisor.work({"run": run.id, "job": name})
        except UnavailableError as error:
            log.warning("the first page could not be solved ahead: %s", error)
        for _ in range(backend().config.cores):
            threading.Thread(target=self._serve, daemon=True).start()
        self._ready.set()

    def _serve(self) -> None:
        while True:
            job_fn, ticket = self._queue.take().payload
            try:
                job_fn(ticket)
            except Exception:
                log.exception("run %s could not be served", ticket["run"])


@cache
def manager() -> RunManager:
    if backend().config.redis_url:
        from pshs.jobs.cluster import ClusterManager

        return ClusterManager()
    return LocalManager()
