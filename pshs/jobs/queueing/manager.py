"""Dash's background callback managers, taught about runs.

Dash calls a manager once for a callback. These start one background job for each job of the
runs named, and never end one because a page went away: only `cancel` does.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import Job
from pshs.jobs.runs.states import Ending
from pshs.jobs.storage.backend import RESULTS_KEPT, backend
from pshs.jobs.storage.store import UnavailableError

_MOST_RUNS = 40


class RunManager(ABC):
    """The part that both back ends share. The callback's argument maps slots to run ids."""

    UNDEFINED: object

    def call_job_fn(self, key: str, job_fn: Any, args: Sequence[object], context: object) -> str:
        given = args[0] if args and isinstance(args[0], dict) else {}
        for run in filter(None, map(Run.load, list(given.values())[:_MOST_RUNS])):
            # The counter makes starting idempotent: the callback names the same runs again.
            if backend().results.count(f"started:{run.id}", 1, RESULTS_KEPT) == 1:
                try:
                    self.enqueue(run, run.waiting_jobs, job_fn)
                    run.mark_queued()
                except UnavailableError as error:
                    run.end(Ending.failure(str(error)))
        return key

    # Progress and answers travel through the run store, so Dash has nothing to wait for.
    def job_running(self, job: str) -> bool:
        return False

    def get_result(self, key: str, job: str) -> object:
        return self.UNDEFINED

    def get_updated_props(self, key: str) -> dict[str, object]:
        return {}

    def terminate_job(self, job: str) -> None:
        return None

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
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
        """Why a run has not begun."""

    @abstractmethod
    def start(self, first: Callable[[], dict[str, Job]]) -> None:
        """Begin serving, in the process that answers requests. `first` may be solved ahead."""

    @abstractmethod
    def trouble(self) -> str:
        """Why jobs cannot run now, or nothing."""


@cache
def manager() -> RunManager:
    """The one that the settings ask for. Both extend this module, and Celery is an extra."""
    if backend().config.redis_url:
        from pshs.jobs.queueing.cluster import ClusterManager

        return ClusterManager()
    from pshs.jobs.queueing.local import LocalManager

    return LocalManager()


def check_room(waiting: int, names: list[str]) -> None:
    if names and waiting + len(names) > backend().config.max_waiting:
        raise UnavailableError(
            "The server is very busy: its queue is full (PSHS_MAX_WAITING). "
            "Please try again in a minute."
        )
