"""The app factory."""

import logging

from dash import Dash, Input, State, _dash_renderer
from plotly.offline import get_plotlyjs_version

from pshs.case.problems import InputError
from pshs.folders import bundled_folder
from pshs.jobs.queueing.manager import manager
from pshs.jobs.runs.plans import first_jobs
from pshs.jobs.storage.backend import backend
from pshs.jobs.storage.store import UnavailableError
from pshs.web.live import board
from pshs.web.serving import guards, routes
from pshs.web.shell import frame, menu
from pshs.web.state.notifications import notify

log = logging.getLogger("pshs.web")

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%favicon%}{%css%}</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


def create_app() -> Dash:
    _dash_renderer._set_react_version("19.2.4")  # as Mantine's manual asks
    jobs = manager()
    jobs.start(first_jobs)
    prefix = backend().config.prefix
    app = Dash(
        "pshs",
        title="pshs",
        update_title=None,
        index_string=_INDEX,
        use_pages=True,
        pages_folder=str(bundled_folder("pages")),
        assets_folder=str(bundled_folder("assets")),
        include_pages_meta=False,
        # A page is laid out once its tab is open, with its controls as they were left.
        routing_callback_inputs={
            "_opened": Input("opened", "data"),
            "_view": State("controls", "data"),
        },
        external_scripts=[
            {"src": f"{prefix}api/plotly.js?{get_plotlyjs_version()}", "defer": "defer"}
        ],
        hooks={"callback_resolved": "window.dash_clientside.pshs.callbackEnded"},
        requests_pathname_prefix=prefix,
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        background_callback_manager=jobs,
        on_error=_report,
        shared_storage=None,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.layout = frame.layout()
    guards.install(app)
    routes.install(app.server)
    board.install(app.server)
    menu.install(app.server)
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
