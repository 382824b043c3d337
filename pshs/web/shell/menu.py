"""The map of the site: its menu, each section's tabs, and the addresses that have moved."""

from collections.abc import Callable
from functools import partial
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import get_relative_path, html
from flask import Flask, redirect, request
from werkzeug import Response

from pshs.case.problems import Raw
from pshs.web.parts.components import Child, labelled, opener
from pshs.web.state.kinds import as_typed

Layout = Callable[[], list[Child]]

_MENU: dict[str, str | dict[str, str]] = {
    "Studio": "/",
    "Case": "/case",
    "Network": "/network",
    "Why": "/why",
    "Studies": {"Invest": "/invest", "Sweeps": "/sweeps", "Market": "/market"},
    "Learn": {"Lessons": "/lessons", "Methods": "/methods"},
    "Runs": "/runs",
}
_TABS = {
    "Invest": {"Value": "/invest", "Size": "/invest/size", "Site": "/invest/site"},
    "Methods": {"Race": "/methods", "Papers": "/methods/papers"},
    "Runs": {"Recent": "/runs", "Compare": "/runs/compare"},
}
_MOVED = {
    "/value": "/invest",
    "/size": "/invest/size",
    "/site": "/invest/site",
    "/papers": "/methods/papers",
    "/compare": "/runs/compare",
}


def register_page(path: str, title: str, lead: str = "") -> Callable[[Layout], Layout]:
    """Dash imports each file of `pages` that uses this name.

    A page's controls start with the values that the tab remembers. One whose name begins
    with "?" starts with that value of the address's query instead.
    """

    def register(contents: Layout) -> Layout:
        def layout(_view: Raw | None = None, _opened: object = None, **query: str) -> Child:
            if not _opened:
                return None
            marks: Raw = {"data-path": path}
            look = "studio" if path == "/" else "page"
            whole = html.Div([_heading(path, title, lead), *contents()], className=look, **marks)
            values = {name: value for name, value in (_view or {}).items() if name[:1] != "?"}
            values |= {f"?{name}": value for name, value in query.items()}
            for identity in whole:
                if isinstance(identity, dict) and identity.get("view") in values:
                    _restore(whole[identity], values[identity["view"]])
            return whole

        name = "pshs" if path == "/" else f"{title} · pshs"
        dash.register_page(contents.__module__, path=path, title=name, layout=layout)
        return contents

    return register


def _restore(control: Any, value: Any) -> None:
    """A run keeps its inputs as text, and a link of format 1 as numbers."""
    if isinstance(control, dmc.TextInput):
        value = as_typed("" if value is None else value)
    elif isinstance(control, dmc.Slider) and isinstance(value, str):
        value = float(value)
    control.value = value


def _heading(path: str, title: str, lead: str) -> Child:
    section = next((name for name, tabs in _TABS.items() if path in tabs.values()), None)
    tabs = [_link(name, href, "exact") for name, href in _TABS.get(section or "", {}).items()]
    parts = [
        html.H1(section or title),
        html.Nav(tabs, className="tabs", **labelled(str(section))) if tabs else None,
        html.P(lead),
    ]
    return html.Header(parts, className="lead" if lead else "unseen")


def links() -> list[Child]:
    found: list[Child] = []
    for name, target in _MENU.items():
        if isinstance(target, str):
            found.append(_link(name, target, "exact" if target == "/" else "partial"))
        else:
            items = [dmc.MenuItem(n, href=get_relative_path(href)) for n, href in target.items()]
            parts = [opener(dmc.MenuTarget, name, "more"), dmc.MenuDropdown(items)]
            found.append(dmc.Menu(parts, position="bottom-start"))
    return found


def _link(name: str, path: str, match: str) -> Child:
    return dmc.NavLink(label=name, href=get_relative_path(path), active=match)


def install(server: Flask) -> None:
    """Dash's own redirects would drop the query, which holds a share link."""

    def moved(path: str) -> Response:
        query = request.query_string.decode(errors="replace")
        return redirect(get_relative_path(path) + (f"?{query}" if query else ""))

    for old, new in _MOVED.items():
        server.add_url_rule(old, old, partial(moved, new))
