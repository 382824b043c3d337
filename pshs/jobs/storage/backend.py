"""This process's settings and stores."""

import hashlib
import json
import logging
import secrets
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from pshs.case.problems import InputError
from pshs.jobs.config import Config
from pshs.jobs.storage.store import DAY, DiskStore, Store

EDITS_KEPT = 90 * DAY
RESULTS_KEPT = 7 * DAY


@dataclass
class Backend:
    """Three stores, so that results cannot push out edits, and nothing pushes out links."""

    config: Config
    results: Store
    edits: Store
    kept: Store
    boot: str  # names this process if the queue lives and dies with it


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def new_id() -> str:
    return secrets.token_hex(16)


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("pshs").setLevel(logging.INFO)


def require_cluster_extra() -> None:
    if not (find_spec("celery") and find_spec("redis")):
        raise InputError('Using Redis needs the cluster extra: pip install ".[cluster]"')


@cache
def backend() -> Backend:
    config = Config.from_environment()
    if config.redis_url:
        require_cluster_extra()

    def store(name: str, limit_mb: float, evicts: bool) -> Store:
        if config.redis_url:
            from pshs.jobs.storage.redis_store import RedisStore  # Redis is an extra

            return RedisStore(config.redis_address, name, limit_mb, evicts=evicts)
        return DiskStore(_private_folder(config.data_dir / name), limit_mb, evicts=evicts)

    return Backend(
        config,
        store("results", config.cache_mb, True),
        store("edits", config.cache_mb, True),
        store("kept", config.keep_mb, False),
        boot="" if config.redis_url else new_id(),
    )


def _private_folder(folder: Path) -> Path:
    """diskcache would unpickle what another user planted here."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        folder.chmod(0o700)
    except OSError as error:
        raise InputError(f"Cannot use {folder}: {error.strerror}. Set PSHS_DATA_DIR.") from None
    return folder
