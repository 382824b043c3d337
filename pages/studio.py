"""The first screen: sliders beside the results."""

from dash import dcc, get_relative_path, html

from pshs.web.live.panels import Update, panel
from pshs.web.parts.components import Child, card
from pshs.web.results import panel as results
from pshs.web.results import sliders
from pshs.web.shell.menu import register_page
from pshs.web.state.workspace import Workspace


@register_page("/", "Studio")
def contents() -> list[Child]:
    more = dcc.Link("Edit every number", href=get_relative_path("/case"))
    worth = dcc.Link("What is my plant worth?", get_relative_path("/invest"), className="invite")
    about = html.Div(id="about", className="about")
    side = card("What if", sliders.layout(), more, about, describe.mount(), worth, kind="side")
    return [side, results.layout()]


@panel("about")
def describe(workspace: Workspace) -> Update:
    description, source = (str(workspace.labels.get(k) or "") for k in ("description", "source"))
    origin = html.Details([html.Summary("Where the data comes from"), html.P(source)])
    return {"about": {"children": [html.P(description), origin if source else None]}}
