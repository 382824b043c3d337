"""The bar above every page: navigation, the case and what can be done with it."""

import dash
import dash_mantine_components as dmc
from dash import dcc, html

from pshs.formats.cases import bundled_case, bundled_names
from pshs.methods.protocol import Settings
from pshs.web.parts.components import (
    Child,
    button,
    field_input,
    icon_button,
    labelled,
    opener,
    run_bar,
)
from pshs.web.shell import sharing, transfers

_MENUS = ("Studies", "Learn")


def layout() -> html.Header:
    history = [icon_button(name, name.lower()) for name in ("Undo", "Redo", "Reset")]
    tools = [
        _case_menu(),
        html.Div(history, className="icons"),
        button("Solve", "solve", main=True),
        *sharing.controls(),
        html.Div(
            [transfers.download_menu(), icon_button("Present", "present"), _settings()],
            className="icons",
        ),
    ]
    parts = [
        dcc.Link("pshs", href=dash.get_relative_path("/"), className="brand"),
        html.Nav(_links(), **labelled("Pages")),
        run_bar("solve"),
        html.Div(tools, className="tools"),
    ]
    return html.Header(html.Div(parts, className="bar"), className="top")


def _links() -> list[Child]:
    """A page with a `group` is in that menu."""
    links: list[Child] = []
    menus: dict[str, list[Child]] = {name: [] for name in _MENUS}
    for page in dash.page_registry.values():
        name, href = page["name"], page["relative_path"]
        if group := page.get("group"):
            menus[group].append(dmc.MenuItem(name, href=href))
        elif page["path"] != "/not-found-404":
            links.append(dmc.NavLink(label=name, href=href, active="exact"))
    for group, items in menus.items():
        target = opener(dmc.MenuTarget, group, "more")
        links.append(dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-start"))
    return links


def _case_menu() -> dmc.Menu:
    cases = [
        dmc.MenuItem([html.B(name), html.Small(bundled_case(name).description)], id={"open": name})
        for name in bundled_names()
    ]
    new = dmc.MenuItem(
        [html.B("New or imported case…"), html.Small("Your own plant, network or series.")],
        href=dash.get_relative_path("/new"),
    )
    return dmc.Menu(
        [
            opener(dmc.MenuTarget, html.Span("…", id="case-name"), "opener picker"),
            dmc.MenuDropdown([new, dmc.MenuDivider(), *cases], className="cases"),
        ],
        position="bottom-end",
        keepMounted=True,
    )


def _settings() -> dmc.Popover:
    fields = Settings.model_fields
    theme = dmc.ColorSchemeToggle(
        id="theme",
        lightIcon="☾",
        darkIcon="☀",
        variant="default",
        **labelled("Switch between light and dark"),
    )
    settings = [
        field_input("time-limit", fields["time_limit"], debounce=True),
        field_input(
            "gap", fields["gap"], debounce=True, description="Stop this close to the bound."
        ),
        dmc.Switch(id="automatic", label="Solve small cases after each edit", checked=True),
        html.Div([theme, "Light or dark"], className="row ways"),
    ]
    return dmc.Popover(
        [
            opener(dmc.PopoverTarget, "Settings", "icon icon-settings"),
            dmc.PopoverDropdown(dmc.Stack(settings)),
        ],
        position="bottom-end",
        shadow="md",
        keepMounted=True,
        trapFocus=True,
    )
