"""The background callback manager that this server's settings ask for."""

from functools import cache

from pshs.jobs.queueing.local import LocalManager
from pshs.jobs.queueing.manager import RunManager
from pshs.jobs.storage.backend import backend


@cache
def manager() -> RunManager:
    if backend().config.redis_url:
        from pshs.jobs.queueing.cluster import ClusterManager  # Celery is an extra

        return ClusterManager()
    return LocalManager()
