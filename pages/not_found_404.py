"""Shown for an address that is no page."""

from dash import dcc, get_relative_path

from pshs.web.parts.components import Child
from pshs.web.shell.menu import register_page


@register_page(
    "/not-found-404", "There is no such page", "Your case and runs are as you left them."
)
def contents() -> list[Child]:
    return [dcc.Link("Go to the Studio", href=get_relative_path("/"))]
