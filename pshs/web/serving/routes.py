"""The plain routes: health, the state of runs, and files on their way in and out."""

from io import BytesIO

from flask import Flask, request, send_file
from flask.typing import ResponseReturnValue

from pshs.jobs.queueing.launch import manager
from pshs.jobs.runs import answers
from pshs.jobs.runs.reports import FileReport
from pshs.jobs.runs.run import Run
from pshs.jobs.runs.specs import Part
from pshs.jobs.runs.status import status
from pshs.web.serving.guards import ID_PATTERN, visitor
from pshs.web.serving.uploads import largest_upload, store_upload
from pshs.web.state.workspace import SLOTS

_TEXT = {"Content-Type": "text/plain"}
_NOT_KEPT = {"Cache-Control": "no-store"}


def install(server: Flask) -> None:
    @server.get("/healthz")
    def health() -> ResponseReturnValue:
        trouble = manager().trouble()
        return trouble or "ok", 503 if trouble else 200, _TEXT

    # Pages poll this several times a second, which a Dash callback would be too heavy for.
    @server.get("/api/runs")
    def runs() -> ResponseReturnValue:
        tab = ID_PATTERN.fullmatch(request.args.get("tab", ""))
        states = {
            str(slot): status(request.args[slot], visitor(), tab[0] if tab else "").model_dump()
            for slot in SLOTS
            if slot in request.args
        }
        return states, _NOT_KEPT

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
