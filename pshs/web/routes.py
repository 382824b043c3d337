"""The two plain routes: health, and the state of runs."""

from typing import Any

from flask import Flask, request

from pshs.jobs.manager import manager
from pshs.jobs.status import status
from pshs.web.guards import visitor
from pshs.web.workspace import SLOTS


def install(server: Flask) -> None:
    @server.get("/healthz")
    def health() -> Any:
        trouble = manager().trouble()
        return trouble or "ok", 503 if trouble else 200, {"Content-Type": "text/plain"}

    # Pages poll this several times a second, which a Dash callback would be too heavy for.
    @server.get("/api/runs")
    def runs() -> Any:
        asked = {slot: request.args[slot] for slot in SLOTS if slot in request.args}
        states = {slot: status(run_id, visitor()) for slot, run_id in asked.items()}
        return states, {"Cache-Control": "no-store"}
