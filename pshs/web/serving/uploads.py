"""Uploaded files, held unread until a job reads them."""

import hashlib

from pshs.case.problems import InputError, Raw
from pshs.formats.text import MAX_FILE_BYTES
from pshs.jobs.storage.backend import RESULTS_KEPT, backend
from pshs.web.serving.guards import visitor

# More would push other visitors' results out of the store.
_MOST_FILES, _ROOM_IN_LARGEST_FILES = 100, 3


def largest_upload() -> int:
    return int(min(backend().config.max_request_mb * 1e6, MAX_FILE_BYTES))


def store_upload(content: bytes) -> str:
    """Returns its id, which is the same for the same bytes, so that answers are reused."""
    store, listed = backend().results, f"files:{visitor()}"
    upload = hashlib.sha256(content).hexdigest()[:32]
    with store.lock(listed):
        sizes = {old: size for old, size in (store.get(listed) or {}).items() if old != upload}
        sizes[upload], room = len(content), _ROOM_IN_LARGEST_FILES * largest_upload()
        while len(sizes) > _MOST_FILES or sum(sizes.values()) > room:
            del sizes[oldest := next(iter(sizes))]
            store.delete(_key(oldest))
        store.set(listed, sizes, RESULTS_KEPT)
    store.set_encoded(_key(upload), content, RESULTS_KEPT)
    return upload


def uploaded(given: Raw) -> Raw:
    """As the fields of a job that reads it. `given` has the `upload`'s id and its `name`."""
    key = _key(str(given.get("upload")).rpartition(":")[2][:32])
    if not backend().results.touch(key, RESULTS_KEPT):
        raise InputError("That upload has expired. Choose the file again.")
    return {"upload": key, "name": str(given.get("name"))[:200]}


def _key(upload: str) -> str:
    return f"file:{visitor()}:{upload}"
