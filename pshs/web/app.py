"""The app factory."""

import logging

from dash import Dash, _dash_renderer

from pshs.case.problems import InputError
from pshs.folders import bundled_folder
from pshs.jobs.queueing.launch import manager
from pshs.jobs.runs.plans import first_jobs
from pshs.jobs.storage.backend import backend
from pshs.jobs.storage.store import UnavailableError
from pshs.web import scripts
from pshs.web.live import board
from pshs.web.serving import guards, routes
from pshs.web.shell import frame as shell
from pshs.web.state.notifications import notify

log = logging.getLogger("pshs.web")

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%favicon%}{%css%}</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def create_app() -> Dash:
    _dash_renderer._set_react_version("19.2.4")  # Mantine needs it; Dash's default is 18.
    jobs = manager()
    jobs.start(first_jobs)
    app = scripts.LeanDash(
        "pshs",
        title="pshs",
        update_title=None,
        index_string=_INDEX,
        use_pages=True,
        pages_folder=str(bundled_folder("pages")),
        assets_folder=str(bundled_folder("assets")),
        include_pages_meta=False,
        requests_pathname_prefix=backend().config.prefix,
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        background_callback_manager=jobs,
        on_error=_report,
        shared_storage=None,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.layout = shell.layout()
    shell.connect()
    guards.install(app)
    routes.install(app.server)
    board.install(app.server)
    scripts.install(app)
    return app


def _report(error: Exception) -> None:
    """A callback that fails changes nothing, and says why."""
    if isinstance(error, InputError | UnavailableError):
        notify(str(error), bad=True)
    else:
        log.error("a callback failed", exc_info=error)
        notify(
            "That did not work, and nothing was changed. The server's log has details.", bad=True
        )
