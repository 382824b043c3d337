"""A job's own process. It talks to its supervisor in bytes through one pipe."""

import contextlib
import multiprocessing
import os
import signal
import threading
import traceback
from multiprocessing.connection import Connection
from typing import Any

from pshs.case.parse import parse_case
from pshs.case.problems import InputError
from pshs.jobs.store import encode

DONE, REFUSED, CRASHED = "!done", "!refused", "!crashed"


def main(pipe: Connection, job: dict[str, Any], case: dict[str, Any], schedule: Any) -> None:
    from pshs.jobs.tasks import Job, perform

    def send(name: str, payload: bytes) -> None:
        pipe.send_bytes(name.encode() + b"\n" + payload)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(AttributeError, OSError):
        os.nice(5)  # Pages stay quick while every core solves.
    try:
        perform(
            Job(**job), parse_case(case), schedule, lambda name, value: send(name, encode(value))
        )
    except (InputError, ArithmeticError) as error:
        send(REFUSED, str(error).encode(errors="replace"))
    except Exception:
        send(CRASHED, traceback.format_exc().encode(errors="replace"))
    else:
        send(DONE, b"")


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
