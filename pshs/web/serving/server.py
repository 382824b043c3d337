"""The web server. Waitress reads a whole request before a thread gets it, so none can stall."""

import contextlib
import ipaddress
import logging
import select
import signal
import socket
import sys

from waitress import create_server

from pshs.case.problems import InputError
from pshs.jobs.config import Config
from pshs.jobs.queueing.admission import EXTRA_PLACES
from pshs.jobs.solving.supervisor import solvers
from pshs.jobs.storage.backend import backend, start_logging
from pshs.web.serving.crowding import make_room_when_full

_THREADS, _BACKLOG = 8, 2048
_MOST_CONNECTIONS, _LEAST_CONNECTIONS = 1000, 16
_SELECT_CONNECTIONS = 500  # Windows has no poll, and its select takes 512 sockets
_SILENT_S = 120  # a connection that sends and reads nothing for this long is closed
# Open files: two for each of three stores in each thread, and the pipes of each solver process.
_FILES_A_THREAD, _FILES_A_SOLVER, _OTHER_FILES = 6, 4, 24


def run_server(host: str, port: int) -> None:
    """One process, as the queue of a single machine lives in it. Solving happens elsewhere."""
    start_logging()
    logging.getLogger("waitress").setLevel(logging.ERROR)  # It warns of every request that waits.
    config = backend().config
    listener = _listening(host, port)
    address, port = listener.getsockname()[:2]
    connection_limit = _connection_limit(config)  # Solver processes inherit the raised limit.
    if ipaddress.ip_address(address).is_loopback and not config.has_proxy:
        backend().config = config.for_one_person()
    shown = f"[{host}]" if ":" in host else host
    print(f"pshs is at http://{shown}:{port}{config.prefix}", file=sys.stderr)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())

    from pshs.web.app import create_app

    server = create_server(
        create_app().server,
        sockets=[listener],
        threads=_THREADS,
        backlog=_BACKLOG,
        connection_limit=connection_limit,
        channel_timeout=_SILENT_S,
        asyncore_use_poll=True,
        asyncore_loop_timeout=1,
        recv_bytes=1 << 18,
        # A little more than the app allows, so that the refusal is the app's, which says why.
        max_request_body_size=int(2e6 * config.max_request_mb),
        clear_untrusted_proxy_headers=False,
    )
    make_room_when_full(server)
    server.run()
    if not config.redis_url:
        solvers().close()  # So a job that ends with the server is not said to have died.


def _listening(host: str, port: int) -> socket.socket:
    """Before the app is made, which takes seconds, so that a taken port is reported at once."""
    try:
        name = None if host == "*" else host
        family, *_, address = socket.getaddrinfo(name, 0, flags=socket.AI_PASSIVE)[0]
        return socket.create_server((address[0], port), family=family, backlog=_BACKLOG)
    except (OSError, ValueError, OverflowError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"Cannot listen on {host} port {port}: {reason}. Try --port.") from None


def _connection_limit(config: Config) -> int:
    """As many as leave the stores and the solvers their share of the files that may be open."""
    if sys.platform == "win32" or not hasattr(select, "poll"):
        return _SELECT_CONNECTIONS
    import resource

    solvers = config.cores + EXTRA_PLACES
    reserved = _OTHER_FILES + _FILES_A_SOLVER * solvers + _FILES_A_THREAD * (_THREADS + solvers + 2)
    # A large request or answer is kept in a temporary file, beside its socket.
    wanted = reserved + 2 * _MOST_CONNECTIONS
    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    if allowed != resource.RLIM_INFINITY and allowed < wanted:
        raised = wanted if ceiling == resource.RLIM_INFINITY else min(wanted, ceiling)
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (raised, ceiling))
            allowed = raised
        return max((allowed - reserved) // 2, _LEAST_CONNECTIONS)
    return _MOST_CONNECTIONS
