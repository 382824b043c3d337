"""Rewrite the tables that follow "<!-- generated -->", and with --screenshots the images."""

import inspect
import json
import sys
import tempfile
from collections.abc import Container, Iterator
from pathlib import Path
from typing import get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from pshs.case import schema
from pshs.case.declaration import Shape, declaration_of, models_in, nested_model
from pshs.jobs.config import PREFIX, Config
from pshs.methods import get_method
from pshs.methods.protocol import Settings

DOCS = Path(__file__).parent
MARK = "<!-- generated -->\n"
_SHAPES = {Shape.SERIES: "series", Shape.NUMBER_OR_SERIES: "number or series"}


def _table(model: type[BaseModel], skip: Container[str] = (), prefix: str = "") -> Iterator[str]:
    """With a `prefix`, the fields are named as the environment variables that set them."""
    yield "| Name | Default | Meaning |\n|---|---|---|"
    for name, info in model.model_fields.items():
        if name in skip:
            continue
        if prefix:
            yield f"| `{prefix}{name.upper()}` | {_default(info)} | {info.description} |"
        else:
            yield f"| `{name}` | {_default(info)} | {_heading(info)}{info.description} |"


def _default(info: FieldInfo) -> str:
    if info.is_required():
        return "required"
    if info.default_factory or info.default in (None, (), "") or nested_model(info.annotation):
        return ""
    return f"`{json.dumps(info.default)}`"


def _heading(info: FieldInfo) -> str:
    """The field's title, then in brackets its shape, unit, record or options."""
    if not info.title:
        return ""
    declared = declaration_of(info)
    details = [_SHAPES.get(declared.shape), declared.unit.replace("*", "its unit")]
    if inner := nested_model(info.annotation):
        link = f"[{inner.__name__}](#{inner.__name__.lower()})"
        details.append(f"list of {link}" if get_origin(info.annotation) is tuple else link)
    details += [f"`{option}`" for option in get_args(info.annotation) if isinstance(option, str)]
    if not any(details):
        return f"{info.title}. "
    return f"{info.title} ({', '.join(filter(None, details))}). "


def _case_tables() -> Iterator[str]:
    for model in models_in(schema.Case):
        yield f"\n## {model.__name__}\n"
        if model.__doc__ and model is not schema.Case:
            yield f"{inspect.cleandoc(model.__doc__)}\n"
        yield from _table(model)


def _settings_tables(methods: list[str]) -> Iterator[str]:
    for name in methods:
        yield f"\n## Settings of `{name}`\n"
        yield from _table(get_method(name).SETTINGS, skip=Settings.model_fields)


def generated() -> dict[Path, str]:
    """Each page as it should be."""
    tables = {
        DOCS / "deployment.md": _table(Config, prefix=PREFIX),
        DOCS / "case-format.md": _case_tables(),
    }
    for page in (DOCS / "methods").glob("*.md"):
        methods = [page.stem, "gradient"] if page.stem == "pspa" else [page.stem]
        tables[page] = _settings_tables(methods)
    pages = {}
    for page, lines in tables.items():
        written, text = page.read_text("utf-8").split(MARK)[0], "\n".join(lines).lstrip()
        pages[page] = f"{written}{MARK}\n{text}\n"
    return pages


def take_screenshots() -> None:
    from playwright.sync_api import expect, sync_playwright

    from tests.browser.driver import Driver, launch
    from tests.servers import Program, Server

    expect.set_options(timeout=60_000)

    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as folder,
        Server(folder, program=Program()) as server,
    ):
        user = Driver(launch(playwright), server.url, 1366, 768).go().traced()

        def shoot(name: str) -> None:
            user.page.mouse.move(0, 0)
            user.page.wait_for_timeout(2000)
            user.page.screenshot(path=DOCS / "images" / f"{name}.png")

        shoot("studio")
        user.page.set_viewport_size({"width": 1360, "height": 900})
        user.turn_to("case")
        user.click("Storage", "tab")
        shoot("case")
        user.turn_to("network")
        user.page.locator("#diagram .point").first.wait_for(state="attached")
        for _ in range(19):
            user.slide("Period", "ArrowRight")
        shoot("network")
        user.open_case("twelve-bus")
        user.turn_to("methods")
        user.click("Run")
        user.page.wait_for_selector("#methods-bar.done", state="attached", timeout=120_000)
        user.page.mouse.wheel(0, 230)
        shoot("methods")
        user.page.set_viewport_size({"width": 1366, "height": 768})
        user.turn_to("lessons")
        user.sees("Without storage")
        user.click("Present")
        shoot("lesson")


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
    if "--screenshots" in sys.argv:
        take_screenshots()
