"""The first screen: sliders beside the results."""

from dash import dcc, get_relative_path, html, register_page

from pshs.web.parts.components import card
from pshs.web.results import panel as results
from pshs.web.results import sliders

register_page(__name__, path="/", name="Studio", title="pshs", order=0)
results.connect()
sliders.connect()


def layout(**_: str) -> html.Div:
    more = dcc.Link("Edit every number", href=get_relative_path("/case"))
    worth = dcc.Link(
        "What is my plant worth?", href=get_relative_path("/value"), className="invite"
    )
    about = html.Div(id="about", className="about")
    side = card("What if", sliders.layout(), more, about, worth, kind="side")
    return html.Div(
        [html.H1("Studio", className="unseen"), side, results.panel()], className="studio"
    )
