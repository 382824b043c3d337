"""Shown for an address that is no page."""

from dash import dcc, get_relative_path, html, register_page

from pshs.web.parts.components import page

register_page(__name__, path="/not-found-404", title="Not found · pshs", order=99)


def layout(**_: str) -> html.Div:
    back = dcc.Link("Go to the Studio", href=get_relative_path("/"))
    return page("There is no such page", "Your case and runs are as you left them.", back)
