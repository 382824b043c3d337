"""`pshs worker`: a Celery worker whose threads supervise jobs, just as a single machine's do.

A job is acknowledged as it starts, so Celery neither delivers a long one again nor holds its place
for an acknowledgement that a restarted Redis never took. What keeps a busy worker from hoarding
jobs is that it listens only to the queues whose jobs it could start at once.
"""

import logging
import time
from typing import Any

from celery import bootsteps, signals

from pshs.case.problems import InputError
from pshs.jobs.queueing.admission import Place
from pshs.jobs.queueing.broker import LONG, SHORT, TASK, WORKER_KEY, celery_app
from pshs.jobs.runs.run import SILENCE_S
from pshs.jobs.solving.supervisor import Ticket, admission, solvers, work
from pshs.jobs.storage.backend import backend, new_id
from pshs.jobs.storage.store import UnavailableError

log = logging.getLogger("pshs.jobs")
_LOOK_AGAIN_S = 0.02
_LISTEN_S = 0.25  # The queues to listen to are chosen afresh this often.
_ANNOUNCE_EVERY_S = 2.0
_places: dict[str, Place] = {}  # by task id


class AdmittedQueues:
    """Kombu's order of queues: it asks before each wait for a message.

    Its manual names only built-in orders, so this is the one use of what it does not document.
    """

    def consume(self, count: int) -> list[str]:
        return [queue for queue in (SHORT, LONG) if admission().admits(queue == SHORT)]

    def update(self, queues: object) -> None:
        """Kombu tells of the queues, which are fixed."""

    def rotate(self, last_used: str) -> None:
        """Kombu tells of the last one used, but priorities decide here."""


TRANSPORT = {"queue_order_strategy": f"{__name__}:AdmittedQueues", "polling_interval": _LISTEN_S}


class _Timers(bootsteps.StartStopStep):
    """They run in Celery's own loop, so a worker that has stopped listening is not announced."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timers: tuple[Any, ...] = ()

    def start(self, consumer: Any) -> None:
        # The first only wakes the loop, which would sleep for a second after a place opens.
        self._timers = (
            consumer.timer.call_repeatedly(_LOOK_AGAIN_S, lambda: None),
            consumer.timer.call_repeatedly(_ANNOUNCE_EVERY_S, _announce),
        )
        _announce()
        log.info("worker ready, with %d cores", admission().cores)

    def stop(self, consumer: Any) -> None:
        for timer in self._timers:
            timer.cancel()

    shutdown = stop


def run_worker() -> None:
    if not backend().config.redis_url:
        raise InputError("Set PSHS_REDIS_URL first. A single machine needs no worker.")
    app = celery_app(**TRANSPORT)

    @app.task(name=TASK, bind=True)
    def perform(task: Any, ticket: Ticket) -> None:
        try:
            work(ticket)
        finally:
            admission().leave(_places.pop(task.request.id))

    signals.task_received.connect(_take_a_place)
    app.steps["consumer"].add(_Timers)
    while solvers().trouble():
        time.sleep(0.1)
    options = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
    options += ["--pool=threads", f"--concurrency={admission().most}", f"--queues={SHORT},{LONG}"]
    app.worker_main(["--quiet", "worker", f"--hostname=pshs-{new_id()[:8]}", *options])


def _take_a_place(request: Any, **_: object) -> None:
    """Called in Celery's loop, before it next listens."""
    _places[request.id] = admission().enter(request.delivery_info["routing_key"] == SHORT)


def _announce() -> None:
    try:
        if not solvers().trouble():
            backend().results.set(WORKER_KEY, True, SILENCE_S)
    except UnavailableError as error:
        log.warning("%s", error)
