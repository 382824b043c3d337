"""Stored values that are costly to parse, kept in the web process within a budget of memory."""

import json
import threading
import zlib
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, TypeVar

from pshs.case.problems import Raw

Value = TypeVar("Value")
_MOST_JSON_BYTES = 12_000_000  # parsed, JSON takes about eight times its size
_MOST_VALUES = 128


class Parsed(Generic[Value]):
    """For keys whose values never change. The latest is kept, however large it is."""

    def __init__(self, read: Callable[[str], bytes], parse: Callable[[Raw], Value]) -> None:
        self._read, self._parse = read, parse
        self._kept: OrderedDict[str, tuple[Value, int]] = OrderedDict()
        self._lock = threading.Lock()
        # A page's callbacks all ask at once, and only the first should parse.
        self._parsing = [threading.Lock() for _ in range(64)]

    def get(self, key: str) -> Value:
        with self._parsing[hash(key) % len(self._parsing)]:
            with self._lock:
                if key in self._kept:
                    self._kept.move_to_end(key)
                    return self._kept[key][0]
            text = zlib.decompress(self._read(key))
            value = self._parse(json.loads(text))
            with self._lock:
                self._kept[key] = value, len(text)
                while len(self._kept) > 1 and self._is_over_budget():
                    self._kept.popitem(last=False)
            return value

    def _is_over_budget(self) -> bool:
        """The largest is not counted, or one huge case would be parsed again after every other."""
        sizes = [size for _, size in self._kept.values()]
        return len(sizes) > _MOST_VALUES or sum(sizes) - max(sizes) > _MOST_JSON_BYTES
