"""A store in Redis, which the processes of a cluster share."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import redis

from pshs.jobs.storage.store import FULL, Store, UnavailableError, UnreachableError

# Redis's own eviction knows one limit for all, under which uploads would push out edits. So each
# store keeps its entries' sizes, and two rankings: by when they were stored, and when they expire.
_INDEX = ("sizes", "stored", "expiry", "total")
_FORGET = """
local sizes, stored, expiry, total = unpack(KEYS, 2)
local function forget(key)
  redis.call('DECRBY', total, redis.call('HGET', sizes, key) or 0)
  redis.call('HDEL', sizes, key)
  redis.call('ZREM', stored, key)
  redis.call('ZREM', expiry, key)
  redis.call('DEL', key)
end
"""
_WRITE = """
local key, value, lifetime, now, limit, overhead = KEYS[1], unpack(ARGV)
for _, old in ipairs(redis.call('ZRANGEBYSCORE', expiry, 0, now, 'LIMIT', 0, 20)) do
  if redis.call('EXISTS', old) == 0 then forget(old) end
end
redis.call('SET', key, value, 'PX', lifetime)
local size = #value + overhead
redis.call('INCRBY', total, size - (redis.call('HGET', sizes, key) or 0))
redis.call('HSET', sizes, key, size)
redis.call('ZADD', stored, now, key)
redis.call('ZADD', expiry, now + lifetime, key)
while tonumber(redis.call('GET', total)) > tonumber(limit) do
  local oldest = redis.call('ZRANGE', stored, 0, 0)[1]
  if not oldest or oldest == key then break end
  forget(oldest)
end
"""
_ENTRY_OVERHEAD = 500  # bytes, about what a key and its rows in the index take


class RedisStore(Store):
    """An entry that never expires is never evicted."""

    def __init__(self, url: str, name: str, limit_mb: float, *, evicts: bool) -> None:
        super().__init__(limit_mb, evicts=evicts)
        self._redis: Any = redis.Redis.from_url(
            url, socket_timeout=3, socket_connect_timeout=2, retry=None
        )
        self._prefix = f"pshs:{name}:"
        self._index = {part: f"pshs:{name}-index:{part}" for part in _INDEX}
        self._write_within_limit = self._redis.register_script(_FORGET + _WRITE)
        self._forget = self._redis.register_script(_FORGET + "forget(KEYS[1])")

    @contextmanager
    def lock(self, key: str) -> Iterator[None]:
        with self._errors(), self._redis.lock(f"{self._prefix}lock:{key}", 60, 0.005, True, 20):
            yield

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except redis.OutOfMemoryError as error:
            raise UnavailableError(FULL) from error
        except redis.RedisError as error:
            self.unreachable_at = time.time()
            raise UnreachableError(
                "The server cannot reach Redis, its shared store. Please try again shortly."
            ) from error

    def _read(self, keys: Sequence[str]) -> list[bytes | None]:
        return list(self._redis.mget([self._prefix + key for key in keys]))

    def _write(self, key: str, raw: bytes, seconds: float | None) -> None:
        if self.evicts and seconds:
            values = raw, _milliseconds(seconds), time.time() * 1000, self.limit, _ENTRY_OVERHEAD
            self._write_within_limit([self._prefix + key, *self._index.values()], values)
        else:
            self._redis.set(self._prefix + key, raw, px=seconds and _milliseconds(seconds))

    def _delete(self, key: str) -> None:
        self._forget([self._prefix + key, *self._index.values()])

    def _touch(self, key: str, seconds: float) -> bool:
        steps, key = self._redis.pipeline(), self._prefix + key
        steps.pexpire(key, _milliseconds(seconds))
        steps.zadd(self._index["expiry"], {key: _milliseconds(time.time() + seconds)}, xx=True)
        return bool(steps.execute()[0])

    def _count(self, key: str, amount: int, seconds: float | None) -> int:
        steps = self._redis.pipeline()
        steps.set(self._prefix + key, 0, nx=True, px=seconds and _milliseconds(seconds))
        return int(steps.incrby(self._prefix + key, amount).execute()[1])


def _milliseconds(seconds: float) -> int:
    return int(seconds * 1000)
