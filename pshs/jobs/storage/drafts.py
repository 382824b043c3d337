"""Drafts: versions of a case as they were typed, sound or not, stored by their digest."""

from pshs.case.migrations import migrate_draft
from pshs.case.parse import parse_case
from pshs.case.problems import InputError, Problem, Raw
from pshs.case.schema import Case
from pshs.jobs.storage.backend import EDITS_KEPT, backend, digest
from pshs.jobs.storage.parsed import Parsed
from pshs.jobs.storage.store import UnavailableError, decode

_VISITORS_SHARE = 0.25  # of the store of edits
_MOST_HELD = 1000


def save_draft(data: Raw) -> str:
    draft = digest(data)
    backend().edits.set(f"draft:{draft}", data, EDITS_KEPT)
    return draft


def save_encoded_draft(draft: str, encoded: bytes) -> None:
    """For a case that a job has read, and has worked out the digest of."""
    backend().edits.set_encoded(f"draft:{draft}", encoded, EDITS_KEPT)


def encoded_draft(draft: str) -> bytes:
    encoded = backend().edits.get_encoded(f"draft:{draft}")
    if encoded is None:
        raise UnavailableError("That version of the case is no longer stored on the server.")
    return encoded


def read_draft(draft: str) -> Raw:
    return migrate_draft(decode(encoded_draft(draft)))


def keep_draft(draft: str) -> bool:
    """Start its lifetime again. Returns whether it is still stored."""
    return backend().edits.touch(f"draft:{draft}", EDITS_KEPT)


def hold_draft(visitor: str, draft: str) -> None:
    """Count it as the visitor's. Past their share, their own oldest go, and not anyone else's."""
    store = backend().edits
    held: dict[str, int] = store.get(f"drafts:{visitor}") or {}
    if draft == next(reversed(held), None):
        return
    if draft not in held:
        store.count(f"holders:{draft}", 1, EDITS_KEPT)
    held[draft] = held.pop(draft, 0) or len(encoded_draft(draft))
    while len(held) > 1 and sum(held.values()) > _VISITORS_SHARE * store.limit:
        del held[oldest := next(iter(held))]
        if store.count(f"holders:{oldest}", -1, EDITS_KEPT) <= 0:
            store.delete(f"draft:{oldest}")
    store.set(f"drafts:{visitor}", dict(list(held.items())[-_MOST_HELD:]), EDITS_KEPT)


def problems_of(draft: str) -> list[Problem]:
    checked = _checked.get(draft)
    return checked if isinstance(checked, list) else []


def case_of(draft: str) -> Case:
    """Raises `InputError` if the draft has errors."""
    checked = _checked.get(draft)
    if isinstance(checked, list):
        more = f" It has {len(checked) - 1} more errors." if len(checked) > 1 else ""
        raise InputError(f"The case needs fixing first. {checked[0]}{more}")
    return checked


def _check(data: Raw) -> Case | list[Problem]:
    try:
        return parse_case(data)
    except InputError as error:
        return error.problems


_checked = Parsed(encoded_draft, _check)
