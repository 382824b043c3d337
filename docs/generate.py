"""Rewrite the tables that follow "<!-- generated -->", and with --screenshots the images."""

import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pydantic import BaseModel

from pshs.case import schema
from pshs.case.parse import nested_model
from pshs.jobs.config import PREFIX, Config
from pshs.methods import get_method
from pshs.methods.protocol import Settings

DOCS = Path(__file__).parent
MARK = "<!-- generated -->\n"


def _table(model: type[BaseModel], skip: object = (), prefix: str = "") -> Iterator[str]:
    yield "| Name | Default | Meaning |\n|---|---|---|"
    for name, info in model.model_fields.items():
        if name in skip:
            continue
        extra, inner = info.json_schema_extra or {}, nested_model(info.annotation)
        plain = not (info.is_required() or info.default_factory) and info.default not in (
            None,
            (),
            "",
        )
        default = (
            "required"
            if info.is_required()
            else f"`{json.dumps(info.default)}`"
            if plain and not inner
            else ""
        )
        kinds = ["series"] * extra.get("series", False) + [
            extra.get("unit", "").replace("*", "its unit")
        ]
        kinds += [f"[{inner.__name__}](#{inner.__name__.lower()})"] if inner else []
        kinds += [
            f"`{option}`"
            for option in getattr(info.annotation, "__args__", ())
            if isinstance(option, str)
        ]
        detail = ", ".join(filter(None, kinds))
        title = (
            f"{info.title}{f' ({detail})' * bool(detail)}. " if info.title and not prefix else ""
        )
        yield (
            f"| `{prefix + name.upper() if prefix else name}` | {default} | "
            f"{title}{info.description} |"
        )


def _records(model: type[BaseModel]) -> Iterator[type[BaseModel]]:
    yield model
    for info in model.model_fields.values():
        if inner := nested_model(info.annotation):
            yield from _records(inner)


def generated() -> dict[Path, str]:
    """Each page as it should be."""
    tables = {
        "deployment": [*_table(Config, prefix=PREFIX)],
        "case-format": [
            line
            for m in dict.fromkeys(_records(schema.Case))
            for line in (f"\n## {m.__name__}\n", *_table(m))
        ],
    }
    for page in (DOCS / "methods").glob("*.md"):
        names = [page.stem, "gradient"] if page.stem == "pspa" else [page.stem]
        tables[f"methods/{page.stem}"] = [
            line
            for name in names
            for line in (
                f"\n## Settings of `{name}`\n",
                *_table(get_method(name).SETTINGS, Settings.model_fields),
            )
        ]
    pages = {DOCS / f"{name}.md": "\n".join(lines).lstrip() for name, lines in tables.items()}
    return {
        path: f"{path.read_text('utf-8').split(MARK)[0]}{MARK}\n{text}\n"
        for path, text in pages.items()
    }


def take_screenshots() -> None:
    from playwright.sync_api import sync_playwright

    from tests.browser.driver import Driver, launch
    from tests.servers import Server

    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
    ):
        user = Driver(launch(playwright), server.url, 1360, 900).go().settled()

        def shoot(name: str) -> None:
            user.page.mouse.move(0, 0)
            user.page.wait_for_timeout(2000)
            user.page.screenshot(path=DOCS / "images" / f"{name}.png")

        shoot("studio")
        user.go("case").click("Units", "tab")
        user.page.get_by_text("Fuel curves").scroll_into_view_if_needed()
        user.page.mouse.wheel(0, 420)
        shoot("case")
        user.go("network").sees("Period 1")
        for _ in range(2):
            user.slide("Period", "ArrowRight")
        shoot("network")
        user.go("methods").click("Run")
        user.page.wait_for_selector("#methods-bar.done", state="attached", timeout=120_000)
        user.page.mouse.wheel(0, 230)
        shoot("methods")
        user.page.set_viewport_size({"width": 1920, "height": 1200})
        user.go("lessons").sees("Without storage")
        user.click("Present")
        shoot("lesson")


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
    if "--screenshots" in sys.argv:
        take_screenshots()
