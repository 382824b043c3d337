"""The plain routes: health, the state of runs, files on their way in and out, and Plotly."""

import gzip
from io import BytesIO

from flask import Flask, request, send_file
from flask.typing import ResponseReturnValue
from plotly.offline import get_plotlyjs

from pshs.case.problems import Raw
from pshs.jobs.queueing.manager import manager
from pshs.jobs.runs import answers
from pshs.jobs.runs.reports import FileReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import MAIN, Part
from pshs.jobs.runs.states import Phase
from pshs.jobs.runs.status import RunStatus, status
from pshs.jobs.storage.backend import digest
from pshs.web.serving.guards import ID_PATTERN, visitor
from pshs.web.serving.uploads import largest_upload, store_upload
from pshs.web.state.kinds import KINDS

_TEXT = {"Content-Type": "text/plain"}
_NOT_KEPT = {"Cache-Control": "no-store"}
_KEPT_A_YEAR = {"Cache-Control": f"max-age={365 * 24 * 3600}", "Vary": "Accept-Encoding"}


def install(server: Flask) -> None:
    @server.get("/healthz")
    def health() -> ResponseReturnValue:
        trouble = manager().trouble()
        return trouble or "ok", 503 if trouble else 200, _TEXT

    @server.get("/api/runs")
    def runs() -> ResponseReturnValue:
        tab = ID_PATTERN.fullmatch(request.args.get("tab", ""))
        asked = {name: request.args[name] for name in KINDS if name in request.args}
        return {name: _state(run, tab[0] if tab else "") for name, run in asked.items()}, _NOT_KEPT

    compressed = gzip.compress(get_plotlyjs().encode(), 5)

    @server.get("/api/plotly.js")
    def plotly() -> ResponseReturnValue:
        headers = {"Content-Type": "text/javascript; charset=utf-8", **_KEPT_A_YEAR}
        if "gzip" in request.accept_encodings:
            return compressed, headers | {"Content-Encoding": "gzip"}
        return gzip.decompress(compressed), headers

    # A callback would carry a file as base64 in JSON, at several times its size in memory.
    @server.post("/api/uploads")
    def upload() -> ResponseReturnValue:
        # No form on another site can send this type.
        if request.mimetype != "application/octet-stream":
            return "Send the file as application/octet-stream.", 415, _TEXT
        if (request.content_length or 0) > largest_upload():
            return f"That is more than the {largest_upload() / 1e6:g} MB allowed.", 413, _TEXT
        return {"id": store_upload(request.get_data(cache=False))}

    @server.get("/api/files/<run_id>")
    def download(run_id: str) -> ResponseReturnValue:
        run = Run.load(run_id, visitor())
        if not (run and run.notes.slot == "download" and (file := answers.report(run, FileReport))):
            return "That download has expired. Please ask for it again.", 404, _TEXT
        content, kind = BytesIO(answers.content(run, Part.FILE)), "application/octet-stream"
        return send_file(content, kind, as_attachment=True, download_name=file.name), _NOT_KEPT


def _state(run_id: str, tab: str) -> Raw:
    """Asking after a run counts as watching it from that tab."""
    if (run := Run.load(run_id, visitor())) is None:
        text = "This run has expired. Please run it again."
        expired = RunStatus(id=run_id, state=Phase.FAILED, text=text)
        return expired.model_dump() | {"version": "", "follows": False}
    if run.active:
        run.watch(tab)
    version = digest([[state.keys, state.message] for state in run.states.values()])
    follows = bool(getattr(run.jobs.get(MAIN), "start_from", None))
    return status(run).model_dump() | {"version": version, "follows": follows}
