"""A solver process. It warms up once, and then does one job after another. It knows no store."""

import contextlib
import gc
import os
import queue
import signal
import threading
import traceback
from multiprocessing.connection import Connection

from pshs.case.problems import InputError
from pshs.jobs.runs.specs import Part
from pshs.jobs.solving.messages import Order, Reply, receive, send
from pshs.jobs.storage.store import encode

Received = tuple[Order, dict[str, bytes], threading.Event]


def main(orders: Connection, replies: Connection, opening_case: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(AttributeError, OSError):
        os.nice(5)  # Pages stay quick while every core solves.
    received: queue.SimpleQueue[Received] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, received), daemon=True).start()

    from pshs.jobs.solving.tasks import Workbench
    from pshs.methods.exact.session import StoppedError

    def publish(part: Part, value: object, position: int | None = None) -> None:
        payload = value if isinstance(value, bytes) else encode(value)
        send(replies, Reply(part=part, position=position), payload)

    bench = Workbench(publish)
    bench.warm_up(opening_case)
    gc.freeze()  # Otherwise every full collection would walk through all that was imported.
    send(replies, Reply(outcome="ready"))
    while True:
        order, inputs, stop = received.get()
        assert order.job
        try:
            is_complete = bench.perform(order.job, order.owner, inputs, stop)
        except StoppedError:
            send(replies, Reply(outcome="stopped"))
        except (InputError, ArithmeticError) as error:
            send(replies, Reply(outcome="refused"), str(error).encode(errors="replace"))
        except Exception:
            send(replies, Reply(outcome="crashed"), traceback.format_exc().encode(errors="replace"))
        else:
            send(replies, Reply(outcome="done" if is_complete else "out of time"))
        del inputs


def _listen(orders: Connection, received: "queue.SimpleQueue[Received]") -> None:
    """Also ends the process with its supervisor, whose end of the pipe then closes."""
    stop = threading.Event()
    with contextlib.suppress(EOFError, OSError):
        while True:
            order, _ = receive(orders, Order)
            if order.job is None:
                stop.set()
            else:
                stop = threading.Event()
                received.put((order, {name: orders.recv_bytes() for name in order.inputs}, stop))
    os._exit(0)
