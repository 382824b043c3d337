"""The one chain by which what was stored in an older format reaches today's.

To change a format, raise its number in `FORMATS`, add to `STEPS` the function that takes the old
format to the new, and put a sample of the old in `tests/data`.
"""

import copy
from collections.abc import Callable

from pshs.case import migration_steps
from pshs.case.problems import InputError, Raw, locate
from pshs.case.schema import FORMAT

# Today's format of each kind of record. A "run" is one that was kept under a name.
FORMATS = {"case": FORMAT, "result": 1, "link": 2, "run": 1, "jobs": 3, "job state": 2}

# By kind and format: the step to the next format. A step may change its argument, and need not set
# `format`. One for a case also gets drafts, so it must leave alone what it does not recognise.
STEPS: dict[tuple[str, int], Callable[[Raw], Raw]] = {
    ("link", 1): migration_steps.link_from_1,
    ("jobs", 1): migration_steps.jobs_from_1,
    ("jobs", 2): migration_steps.jobs_from_2,
    ("job state", 1): migration_steps.job_state_from_1,
}

# The records that a link or a run may hold, each with its kind and a format of its own.
_HOLDERS, _HELD = ("link", "run"), {"case": "case", "result": "result", "baseline": "result"}
_UNSTATED_FORMAT = 1


def migrate(kind: str, record: Raw) -> Raw:
    """`record` in today's format. One from a newer pshs is refused."""
    version, latest = record.get("format"), FORMATS[kind]
    if not (isinstance(version, int) and version > latest):
        return _upgraded(kind, record)
    if kind in _HOLDERS:
        raise InputError(f"This {kind} was made by a newer pshs. Upgrade the server to open it.")
    newer = f"is {version}, but this pshs reads up to {latest}. Upgrade pshs to open it."
    raise InputError([locate(record, ("format",), newer)])


def migrate_draft(draft: Raw) -> Raw:
    """A raw case, sound or not, in today's format. Any fault is left for its checks to name."""
    return _upgraded("case", draft)


def _upgraded(kind: str, record: Raw) -> Raw:
    """Take every step that applies. `record` itself is not changed."""
    version = record.get("format", _UNSTATED_FORMAT)
    while type(version) is int and (step := STEPS.get((kind, version))):
        version += 1
        record = step(copy.deepcopy(record)) | {"format": version}
    for key, held in _HELD.items() if kind in _HOLDERS else ():
        if isinstance(record.get(key), dict):
            record = record | {key: _upgraded(held, record[key])}
    return record
