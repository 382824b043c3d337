"""Several machines: Dash's Celery manager, which queues each job in Redis for the workers."""

from typing import Any

from dash import CeleryManager
from kombu.exceptions import OperationalError

from pshs.jobs.queueing.broker import LONG, SHORT, TASK, WORKER_KEY, celery_app, priority
from pshs.jobs.queueing.manager import RunManager, check_room
from pshs.jobs.runs.run import Run
from pshs.jobs.solving.supervisor import Ticket, Work
from pshs.jobs.storage.backend import backend
from pshs.jobs.storage.store import UnavailableError

_NO_WORKER = (
    "No worker is running, so nothing can be solved. Whoever hosts this must start `pshs worker`."
)


class ClusterManager(RunManager, CeleryManager):
    def __init__(self) -> None:
        CeleryManager.__init__(self, celery_app())

    def make_job_fn(self, fn: Work, progress: object, key: object = None) -> Any:
        return self.handle.task(name=TASK)(fn)

    def start(self, first: object) -> None:
        """The workers do the warming up."""

    def trouble(self) -> str:
        return "" if backend().results.get(WORKER_KEY) else _NO_WORKER

    def enqueue(self, run: Run, names: list[str], job_fn: Any) -> None:
        if names and self.trouble():
            raise UnavailableError(_NO_WORKER)
        try:
            with self.handle.pool.acquire(block=True) as connection:
                declare = connection.default_channel.queue_declare
                waiting = sum(declare(queue).message_count for queue in (SHORT, LONG))
            check_room(waiting, names)
            for position, name in enumerate(names):
                job = run.jobs[name]
                job_fn.apply_async(
                    [Ticket(run=run.id, job=name)],
                    queue=SHORT if job.looks_short else LONG,
                    priority=priority(job.urgency, position),
                )
        except OperationalError as error:
            raise UnavailableError("The job queue cannot be reached. Please try again.") from error

    def waiting_text(self, run: Run) -> str:
        return self.trouble() or "Waiting for a worker."
