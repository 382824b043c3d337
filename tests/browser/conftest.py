import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.driver import Driver, launch
from tests.servers import Server

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            launched = launch(playwright)
        except Error:
            pytest.skip(
                "No Chromium: run `.venv/bin/playwright install chromium`, or set CHROMIUM."
            )
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        # Once it is stored, no later visit has to trace the opening case's trade-off.
        Driver(browser, running.url).go().traced().leave()
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a page in a new browser profile. No test may log an error or call another host."""
    drivers = []

    def open_page(path="", at=server, case=None, **options):
        drivers.append(Driver(browser, at.url, **options))
        if case is None:
            return drivers[-1].go(path)
        return drivers[-1].go("runs").open_case(case).turn_to(path)

    yield open_page
    for driver in drivers:
        driver.leave()
    assert [trouble for driver in drivers for trouble in driver.troubles] == []
    assert "Traceback" not in server.log
