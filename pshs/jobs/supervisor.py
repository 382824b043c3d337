"""Runs one job in a process of its own, and ends it when it must."""

import contextlib
import logging
import multiprocessing
import os
import time
from functools import cache
from typing import Any

import psutil

from pshs.jobs import child
from pshs.jobs.backend import RESULTS_KEPT, backend, new_id
from pshs.jobs.runs import DONE, FAILED, RUNNING, Run
from pshs.jobs.store import UnavailableError
from pshs.methods.protocol import Settings

log = logging.getLogger("pshs.jobs")
_CHECK_EVERY_S = 0.05
_BEAT_EVERY_S = 2.0
# On top of the solver's own time limit: for building, verifying and replaying.
GRACE_S = 60.0


@cache
def _context() -> Any:
    """Never a plain fork: it would copy this process's threads' locks while they are held."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ[name] = "1"
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pshs.jobs.warm"])
    return context


def warm_up() -> None:
    """Returns once jobs can start at once."""
    process = _context().Process(target=int)
    process.start()
    process.join()


def work(ticket: dict[str, str]) -> None:
    """The background callback: do the job that `ticket` names."""
    run, name = Run.load(ticket["run"]), ticket["job"]
    if run is None:
        return
    state: dict[str, Any] = {"state": RUNNING, "parts": {}}
    began = time.monotonic()
    try:
        if not (ending := run.reason_to_stop()) and run.reuse_answer(name):
            return
        state |= ending or _supervise(run, name, state)
    except UnavailableError as error:
        state |= {"state": FAILED, "message": str(error)}
    except (OSError, EOFError):
        log.exception("run %s job %s could not start", run.id, name)
        state |= {
            "state": FAILED,
            "message": "The server could not start the job. Please try again.",
        }
    run.set_state(name, state)
    log.info(
        "run %s job %s %s after %.2f s", run.id, name, state["state"], time.monotonic() - began
    )


def _supervise(run: Run, name: str, state: dict[str, Any]) -> dict[str, str]:
    job, store = run.job(name), backend().results
    inputs = backend().draft(job.draft), store.get(job.schedule) if job.schedule else None
    reader, writer = _context().Pipe(duplex=False)
    process = _context().Process(
        target=child.main, args=(writer, run.jobs[name], *inputs), daemon=True
    )
    with reader:
        with writer:
            process.start()
        try:
            state["pid"] = process.pid
            run.set_state(name, state)
            seconds = job.settings.get("time_limit", Settings().time_limit) * job.most_solves
            return _follow(run, name, state, reader, time.monotonic() + seconds + GRACE_S)
        finally:
            process.kill()
            process.join()


def _follow(
    run: Run, name: str, state: dict[str, Any], reader: Any, deadline: float
) -> dict[str, str]:
    store, checked, beaten = backend().results, time.monotonic(), time.monotonic()
    while True:
        if reader.poll(_CHECK_EVERY_S):
            try:
                label, _, payload = reader.recv_bytes().partition(b"\n")
            except (EOFError, OSError):
                return _failure("The solver's process died. It may have run out of memory.")
            if (part := label.decode()).startswith("!"):
                return _ending(run, part, payload.decode())
            replaced, key = state["parts"].get(part), f"part:{new_id()}"
            store.set_encoded(key, payload, RESULTS_KEPT)
            state["parts"][part], beaten = key, 0.0
            if replaced:
                store.touch(replaced, 60)  # A page may be reading it just now.
        now = time.monotonic()
        if now - beaten > _BEAT_EVERY_S:
            run.set_state(name, state)
            beaten = now
        if now - checked > _CHECK_EVERY_S:
            checked = now
            if ending := run.reason_to_stop() or _over_a_limit(state["pid"], deadline):
                return ending


def _ending(run: Run, signal: str, text: str) -> dict[str, str]:
    if signal == child.CRASHED:
        log.error("run %s crashed:\n%s", run.id, text)
        return _failure(
            f"The solver failed unexpectedly. The server's log has it as run {run.id[:8]}."
        )
    return _failure(text) if signal == child.REFUSED else {"state": DONE}


def _over_a_limit(pid: int, deadline: float) -> dict[str, str] | None:
    if time.monotonic() > deadline:
        return _failure("The job overran its time limit and was ended.")
    most = backend().config.job_memory_mb
    with contextlib.suppress(psutil.Error):
        if psutil.Process(pid).memory_info().rss > most * 1e6:
            return _failure(f"The job needed more than the {most:,} MB of memory allowed.")
    return None


def _failure(message: str) -> dict[str, str]:
    return {"state": FAILED, "message": message}
