"""Uploaded files, held unread until a job reads them."""

from typing import TypedDict

from pshs.case.problems import InputError
from pshs.formats.text import MAX_FILE_BYTES
from pshs.jobs.storage.backend import backend, new_id
from pshs.jobs.storage.store import DAY
from pshs.web.serving.guards import ID_PATTERN, visitor

_MOST_A_VISITOR = 3  # More would push other visitors' results out of the store.


class Uploaded(TypedDict):
    """As the fields of a job that reads it."""

    upload: str
    name: str


def largest_upload() -> int:
    return int(min(backend().config.max_request_mb * 1e6, MAX_FILE_BYTES))


def store_upload(content: bytes) -> str:
    store, upload, listed = backend().results, new_id(), f"uploads:{visitor()}"
    with store.lock(listed):
        uploads = [*(store.get(listed) or ()), upload]
        store.set(listed, uploads[-_MOST_A_VISITOR:], DAY)
    for old in uploads[:-_MOST_A_VISITOR]:
        store.delete(_key(old))
    store.set_encoded(_key(upload), content, DAY)
    return upload


def uploaded(sent: object) -> Uploaded:
    """`sent` is what an upload box's store holds."""
    if not (isinstance(sent, dict) and ID_PATTERN.fullmatch(upload := str(sent.get("id")))):
        raise InputError("Choose a file first.")
    keep_upload(_key(upload))
    return Uploaded(upload=_key(upload), name=str(sent.get("name"))[:200])


def keep_upload(key: str) -> None:
    if not backend().results.touch(key, DAY):
        raise InputError("That upload has expired. Choose the file again.")


def _key(upload: str) -> str:
    return f"file:{visitor()}:{upload}"
