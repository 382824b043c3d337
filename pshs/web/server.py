"""The production web server: gunicorn, or waitress on Windows."""

import logging
import socket
import sys
from typing import Any

from pshs.case.problems import InputError
from pshs.jobs.backend import backend

_THREADS = 12


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("pshs").setLevel(logging.INFO)


def run_server(host: str, port: int) -> None:
    from pshs.jobs.config import Config

    prefix = Config.from_environment().prefix
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"Cannot listen on {host} port {port}: {reason}. Try --port.") from None
    start_logging()
    shown = f"[{host}]" if ":" in host else host
    print(f"pshs is at http://{shown}:{listener.getsockname()[1]}{prefix}", file=sys.stderr)
    (_waitress if sys.platform == "win32" else _gunicorn)(listener)


def _application() -> Any:
    from pshs.web.app import create_app

    try:
        backend()
    except InputError as error:
        print(error, file=sys.stderr)
        raise SystemExit(3) from None  # gunicorn's "failed to boot": it stops, and does not retry
    return create_app().server


def _waitress(listener: socket.socket) -> None:
    import waitress

    waitress.serve(
        _application(),
        sockets=[listener],
        threads=_THREADS,
        connection_limit=500,
        clear_untrusted_proxy_headers=False,
    )


def _gunicorn(listener: socket.socket) -> None:
    from gunicorn.app.base import BaseApplication

    # One process, as the queue of a single machine lives in it. Solving happens elsewhere.
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": 1,
        "worker_class": "gthread",
        "threads": _THREADS,
        "worker_connections": 2000,
        "keepalive": 75,
        "timeout": 120,
        "graceful_timeout": 2,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Any:
            return _application()

    Server().run()
