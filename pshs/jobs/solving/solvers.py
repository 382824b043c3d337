"""The solver processes of one machine, kept warm between jobs.

They are spawned on every platform. A fork would copy locks that other threads hold, and neither
HiGHS's threads nor numba's survive one.
"""

import contextlib
import logging
import multiprocessing
import os
import threading
import time
from collections.abc import Mapping

import psutil

from pshs.jobs.queueing.admission import Admission
from pshs.jobs.runs.specs import Job
from pshs.jobs.solving import solver_process
from pshs.jobs.solving.messages import Order, Reply, receive, send
from pshs.jobs.storage.backend import backend

log = logging.getLogger("pshs.jobs")
_WARM_UP_S = 300.0
_STOP_S = 1.0  # a job that has not stopped by then is killed, with its process
_MOST_GROWTH_MB = 300
_SPARE_KEPT_S = 300.0
_TEND_EVERY_S, _RETRY_AFTER_S = 0.25, 3.0
_CORES_WARMED_AT_START = 2


class Solver:
    """One process. Its methods raise `EOFError` or `OSError` once it has died."""

    def __init__(self, opening_case: str) -> None:
        for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
            os.environ[name] = "1"
        context = multiprocessing.get_context("spawn")
        orders, self._orders = context.Pipe(duplex=False)
        self._replies, replies = context.Pipe(duplex=False)
        self._process = context.Process(
            target=solver_process.main, args=(orders, replies, opening_case), daemon=True
        )
        with orders, replies:
            self._process.start()
        self.pid = self._process.pid
        self.busy = True  # warming up
        self.owner, self.idle_since, self._warm_mb = "", time.monotonic(), 0.0

    def warm_up(self) -> None:
        if self.reply(_WARM_UP_S) is None:
            raise TimeoutError
        self._warm_mb = self.memory_mb()

    def begin(self, job: Job, owner: str, inputs: Mapping[str, bytes]) -> None:
        self.busy, self.owner = True, owner
        send(self._orders, Order(job=job, owner=owner, inputs=list(inputs)))
        for payload in inputs.values():
            self._orders.send_bytes(payload)

    def reply(self, seconds: float) -> tuple[Reply, bytes] | None:
        if not self._replies.poll(seconds):
            return None
        reply, payload = receive(self._replies, Reply)
        # After a crash its session may be unsound, so it stays busy, which has it replaced.
        self.busy = reply.outcome in (None, "crashed")
        return reply, payload

    def stop(self) -> None:
        """Ask its job to stop, as a new process costs seconds and a moved slider cancels many."""
        deadline = time.monotonic() + _STOP_S
        with contextlib.suppress(EOFError, OSError):
            send(self._orders, Order())
            while self.busy and (left := deadline - time.monotonic()) > 0:
                self.reply(left)

    def memory_mb(self) -> float:
        try:
            return float(psutil.Process(self.pid).memory_info().rss / 1e6)
        except psutil.Error:
            return 0.0

    @property
    def is_fit(self) -> bool:
        grown_mb = self.memory_mb() - self._warm_mb
        return not self.busy and self._process.is_alive() and grown_mb < _MOST_GROWTH_MB

    def kill(self) -> None:
        self._process.kill()
        self._process.join()
        self._orders.close()
        self._replies.close()


class SolverPool:
    """As many processes as `admission` wants, and never fewer than a first visit needs."""

    def __init__(self, admission: Admission) -> None:
        self._admission = admission
        self._least = min(admission.cores, _CORES_WARMED_AT_START) + 1
        self._idle: list[Solver] = []
        self._count = 0  # starting, idle or at work
        self._warming, self._has_been_warm, self._failing = 0, False, False
        self._changed = threading.Condition()
        self.closed = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._tend, daemon=True).start()

    def close(self) -> None:
        self.closed.set()
        with self._changed:
            while self._idle:
                self._discard(self._idle.pop())

    def trouble(self) -> str:
        """Why jobs cannot start at once, or nothing."""
        if self._failing:
            return "The solvers cannot start. The server's log says why."
        return "" if self._has_been_warm else "The solvers are warming up."

    def borrow(self, owner: str, seconds: float) -> Solver | None:
        """If it is free, the one that last served `owner`, whose warm starts it holds."""
        with self._changed:
            self._drop_unfit()
            if not self._changed.wait_for(lambda: self._idle, seconds):
                return None
            solver = max(self._idle, key=lambda each: (each.owner == owner, each.idle_since))
            self._idle.remove(solver)
            return solver

    def give_back(self, solver: Solver) -> None:
        with self._changed:
            if solver.is_fit and not self.closed.is_set():
                solver.idle_since = time.monotonic()
                self._idle.append(solver)
                self._changed.notify_all()
            else:
                self._discard(solver)

    def _tend(self) -> None:
        while not self.closed.is_set():
            with self._changed:
                self._drop_unfit()
                wanted = max(self._least, self._admission.processes_wanted())
                while self._count < wanted:
                    self._count, self._warming = self._count + 1, self._warming + 1
                    threading.Thread(target=self._add, daemon=True).start()
                unused_s = time.monotonic() - self._idle[0].idle_since if self._idle else 0
                if self._count > wanted and unused_s > _SPARE_KEPT_S:
                    self._discard(self._idle.pop(0))
            self.closed.wait(_TEND_EVERY_S)

    def _add(self) -> None:
        solver = None
        try:
            solver = Solver(backend().config.opening_case)
            solver.warm_up()
        except (EOFError, OSError) as error:
            log.error("a solver process could not start: %r", error)
            self._failing = True
            if solver:
                solver.kill()
            time.sleep(_RETRY_AFTER_S)
            with self._changed:
                self._count, self._warming = self._count - 1, self._warming - 1
            return
        with self._changed:
            self._warming, self._failing = self._warming - 1, False
            self._has_been_warm |= not self._warming
            self.give_back(solver)

    def _drop_unfit(self) -> None:
        for solver in [solver for solver in self._idle if not solver.is_fit]:
            self._idle.remove(solver)
            self._discard(solver)

    def _discard(self, solver: Solver) -> None:
        solver.kill()
        self._count -= 1
