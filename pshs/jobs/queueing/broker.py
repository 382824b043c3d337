"""What the web processes and the workers of a cluster agree on: Celery's settings and queues."""

from celery import Celery

from pshs.jobs.runs.specs import Urgency
from pshs.jobs.storage.backend import backend

TASK = "pshs.work"
LONG, SHORT = "pshs", "pshs-short"  # A worker whose cores are held takes from the second alone.
WORKER_KEY = "worker"  # in the store for as long as some worker can take jobs
_PRIORITIES = list(range(10))


def celery_app(**transport_options: object) -> Celery:
    # Answers travel through the run store, but Dash's manager insists on some result back end.
    app = Celery("pshs", broker=backend().config.redis_address, backend="cache+memory://")
    app.conf.update(
        task_default_queue=LONG,
        task_ignore_result=True,
        task_publish_retry=False,
        accept_content=["json"],
        broker_connection_timeout=2,
        broker_connection_max_retries=None,
        broker_transport_options={
            "priority_steps": _PRIORITIES,
            "socket_connect_timeout": 2,
            **transport_options,
        },
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
    )
    return app


def priority(urgency: Urgency, position: int) -> int:
    """0 goes first. A study's later jobs go ever later, so that a sweep cannot hold up another."""
    if urgency < Urgency.STUDY:
        return int(urgency)
    return min(urgency + position.bit_length(), _PRIORITIES[-1])
