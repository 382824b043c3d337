"""Share links and kept runs: stored for good, in the formats that users' files have."""

import json
import re

from pshs.case.migrations import FORMATS, migrate
from pshs.case.problems import InputError, Raw
from pshs.jobs.storage.backend import backend, new_id
from pshs.jobs.storage.store import DAY, UnavailableError, encode

_MOST_RUNS = 100
_MOST_VIEW_BYTES = 20_000


def keep(visitor: str, kind: str, record: Raw) -> str:
    """Store a record under a new unguessable id, which is all that is needed to read it."""
    if len(json.dumps(record.get("view"))) > _MOST_VIEW_BYTES:
        raise InputError("This view is too large to share.")
    raw, key = encode({"format": FORMATS[kind]} | record), new_id()
    most = backend().config.visitor_keep_mb
    if backend().results.count(f"kept-today:{visitor}", len(raw), DAY) > most * 1e6:
        raise UnavailableError(
            f"One browser may keep {most:g} MB of links and runs a day "
            "(PSHS_VISITOR_KEEP_MB). Download the case instead."
        )
    backend().kept.set_encoded(f"{kind}:{key}", raw, None)
    return key


def fetch(kind: str, key: object) -> Raw:
    """A "link" or a "run", and what it holds, in today's formats."""
    if not (isinstance(key, str) and re.fullmatch(r"[0-9a-f]{32}", key)):
        fault = "too long" if len(str(key)) > 32 else "cut short or altered"
        raise InputError(f"This {kind} is damaged: it is {fault}. Ask for it to be sent again.")
    record = backend().kept.get(f"{kind}:{key}")
    if record is None:
        raise InputError(
            f"This server has no such {kind}. It may be mistyped, or from another server."
        )
    return migrate(kind, dict(record))


def run_names(visitor: str) -> dict[str, str]:
    """The runs on a visitor's list, by id. A link still opens one that is taken off it."""
    return dict(backend().kept.get(f"runs:{visitor}") or {})


def set_run_names(visitor: str, names: dict[str, str]) -> None:
    if len(names) > _MOST_RUNS:
        raise InputError(f"You have {_MOST_RUNS} kept runs. Delete some first.")
    backend().kept.set(f"runs:{visitor}", names, None)
