"""JSON values by key, and the store on disk. Nothing in a store is ever unpickled."""

import errno
import json
import sqlite3
import threading
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import diskcache

DAY = 86_400.0
FULL = "The server's storage is full, so nothing new can be saved. Please tell whoever hosts it."


class UnavailableError(Exception):
    """The server cannot do this now. The message is for the visitor."""


class UnreachableError(UnavailableError):
    """The store does not answer, which may pass."""


def encode(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1)


def decode(raw: bytes) -> Any:
    return json.loads(zlib.decompress(raw))


class Store(ABC):
    """With `evicts`, old entries make room. Without, a full store refuses new ones."""

    def __init__(self, limit_mb: float, *, evicts: bool) -> None:
        self.limit, self.evicts = int(limit_mb * 1e6), evicts
        self.unreachable_at = 0.0  # when it last did not answer

    def get(self, key: str) -> Any:
        return self.get_many([key])[0]

    def get_many(self, keys: Sequence[str]) -> list[Any]:
        with self._errors():
            return [raw and decode(raw) for raw in self._read(keys)]

    def get_encoded(self, key: str) -> bytes | None:
        with self._errors():
            return self._read([key])[0]

    def set(self, key: str, value: object, seconds: float | None) -> None:
        self.set_encoded(key, encode(value), seconds)

    def set_encoded(self, key: str, raw: bytes, seconds: float | None) -> None:
        with self._errors():
            if not self.evicts and self._count("bytes", len(raw), None) > self.limit:
                self._count("bytes", -len(raw), None)
                raise UnavailableError(FULL)
            self._write(key, raw, seconds)

    def delete(self, key: str) -> None:
        with self._errors():
            self._delete(key)

    def touch(self, key: str, seconds: float) -> bool:
        """Set how much longer an entry lives. Returns whether it exists."""
        with self._errors():
            return self._touch(key, seconds)

    def count(self, key: str, amount: int, seconds: float) -> int:
        """Add to a counter that starts again `seconds` after its first use."""
        with self._errors():
            return self._count(key, amount, seconds)

    @abstractmethod
    def lock(self, key: str) -> AbstractContextManager[object]: ...
    @abstractmethod
    def _errors(self) -> AbstractContextManager[None]: ...
    @abstractmethod
    def _read(self, keys: Sequence[str]) -> list[bytes | None]: ...
    @abstractmethod
    def _write(self, key: str, raw: bytes, seconds: float | None) -> None: ...
    @abstractmethod
    def _delete(self, key: str) -> None: ...
    @abstractmethod
    def _touch(self, key: str, seconds: float) -> bool: ...
    @abstractmethod
    def _count(self, key: str, amount: int, seconds: float | None) -> int: ...


class DiskStore(Store):
    """For the one web process of a single machine."""

    def __init__(self, folder: Path, limit_mb: float, *, evicts: bool) -> None:
        super().__init__(limit_mb, evicts=evicts)
        self.cache = diskcache.Cache(
            str(folder),
            size_limit=self.limit,
            eviction_policy="least-recently-stored" if evicts else "none",
            sqlite_synchronous=1 if evicts else 2,
        )
        # Threads take turns here, as SQLite makes a writer that has to wait sleep.
        self._writing = threading.RLock()
        self._locks = [threading.RLock() for _ in range(64)]

    def lock(self, key: str) -> AbstractContextManager[object]:
        return self._locks[hash(key) % len(self._locks)]

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error, diskcache.Timeout) as error:
            full = getattr(error, "errno", 0) == errno.ENOSPC or "full" in str(error)
            other = "The server cannot use its storage; its disk may be full."
            raise UnavailableError(FULL if full else other) from error

    def _read(self, keys: Sequence[str]) -> list[bytes | None]:
        return [self.cache.get(key) for key in keys]

    def _write(self, key: str, raw: bytes, seconds: float | None) -> None:
        with self._writing:
            self.cache.set(key, raw, seconds)

    def _delete(self, key: str) -> None:
        with self._writing:
            self.cache.delete(key)

    def _touch(self, key: str, seconds: float) -> bool:
        with self._writing:
            return bool(self.cache.touch(key, seconds))

    def _count(self, key: str, amount: int, seconds: float | None) -> int:
        with self._writing:
            self.cache.add(key, 0, seconds)
            return int(self.cache.incr(key, amount))
