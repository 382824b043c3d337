"""What every request passes through: password, rate, size, visitor and security headers."""

import hmac
import re
import threading
import time
from collections import Counter
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import Dash
from flask import Response, g, request
from werkzeug.exceptions import HTTPException
from werkzeug.middleware.proxy_fix import ProxyFix

from pshs.jobs.storage.backend import EDITS_KEPT, backend, new_id
from pshs.jobs.storage.store import UnavailableError

COOKIE = "pshs_visitor"
HAS_EDITS = "pshs_has_edits"  # Only the browser can know of edits that the server has lost.
ID_PATTERN = re.compile(r"[0-9a-f]{32}")
_WRONG_PASSWORDS_A_MINUTE = 100


def visitor() -> str:
    """The browser's secret name. Runs and edits belong to it."""
    return str(g.visitor)


class _Minute:
    """Counts by key, starting again each minute."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._began, self._lock = time.monotonic(), threading.Lock()

    def add(self, key: str, amount: int = 1) -> int:
        with self._lock:
            if time.monotonic() - self._began > 60:
                self._counts, self._began = Counter(), time.monotonic()
            self._counts[key] += amount
            return self._counts[key]


def install(app: Dash) -> None:
    server, config, minute = app.server, backend().config, _Minute()
    server.config["MAX_CONTENT_LENGTH"] = int(config.max_request_mb * 1e6)
    server.wsgi_app = _without_prefix(server.wsgi_app, config.prefix)
    if config.proxies:
        server.wsgi_app = ProxyFix(server.wsgi_app, x_for=config.proxies, x_proto=config.proxies)

    def admit() -> Response | None:
        known = ID_PATTERN.fullmatch(request.cookies.get(COOKIE, ""))
        g.visitor, address = known[0] if known else new_id(), request.remote_addr
        if request.path == "/healthz":
            return None
        if reason := _too_many(minute, address):
            return _plain(f"Too many {reason}. Please wait a minute.", 429, {"Retry-After": "60"})
        given = request.authorization and request.authorization.password
        if config.password and not hmac.compare_digest(
            (given or "").encode(), config.password.encode()
        ):
            minute.add(f"wrong {address}", bool(given))
            challenge = {"WWW-Authenticate": 'Basic realm="pshs", charset="UTF-8"'}
            return _plain("This pshs needs its password. Any user name will do.", 401, challenge)
        if (request.content_length or 0) > config.max_request_mb * 1e6:
            most = f"{config.max_request_mb:g} MB allowed (PSHS_MAX_REQUEST_MB)"
            return _plain(f"That is more than the {most}.", 413)
        return None

    # Ahead of Dash's own hooks, some of which read the request.
    server.before_request_funcs.setdefault(None, []).insert(0, admit)

    @server.errorhandler(UnavailableError)
    def unavailable(error: UnavailableError) -> Response:
        return _plain(str(error), 503)

    @server.errorhandler(Exception)
    def failed(error: Exception) -> HTTPException | Response:
        if isinstance(error, HTTPException):
            return error
        if request.method == "POST":
            # Callbacks report their own errors, so this is a request that Dash could not read.
            server.logger.warning("refused a malformed request: %s", type(error).__name__)
            return _plain("That request is malformed.", 400)
        raise error

    @server.after_request
    def secure(response: Response) -> Response:
        is_new = request.cookies.get(COOKIE) != g.get("visitor")
        if is_new and response.mimetype != "text/javascript":
            _set_cookie(response, COOKIE, visitor())
        if g.get("has_edits") and not request.cookies.get(HAS_EDITS):
            _set_cookie(response, HAS_EDITS, "yes")
        if response.mimetype == "text/html":
            response.headers["Content-Security-Policy"] = (
                f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; "
                "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
                "font-src 'self' data:; object-src 'none'; base-uri 'none'; "
                "form-action 'self'; frame-ancestors 'none'"
            )
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["X-Frame-Options"] = "DENY"
        response.headers["Referrer-Policy"] = "no-referrer"
        return response


def _too_many(minute: _Minute, address: str | None) -> str:
    config = backend().config
    if minute.add(f"address {address}") > config.address_requests_per_minute:
        return "requests from this address (PSHS_ADDRESS_REQUESTS_PER_MINUTE)"
    if minute.add(visitor()) > config.requests_per_minute:
        return "requests from this browser (PSHS_REQUESTS_PER_MINUTE)"
    if minute.add(f"wrong {address}", 0) > _WRONG_PASSWORDS_A_MINUTE:
        return "wrong passwords"
    return ""


def _set_cookie(response: Response, name: str, value: str) -> None:
    path, seconds = backend().config.prefix, int(4 * EDITS_KEPT)
    response.set_cookie(
        name, value, seconds, path=path, httponly=True, samesite="Lax", secure=request.is_secure
    )


def _plain(text: str, code: int, headers: dict[str, str] | None = None) -> Response:
    return Response(text, code, headers, mimetype="text/plain")


def _without_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Serve the same app whether or not the proxy strips the prefix."""

    def serve(environ: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return application(environ, respond)

    return serve
