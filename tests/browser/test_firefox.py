"""The main jobs once in Firefox, which Selenium drives."""

import json
import shutil

import pytest
from selenium import webdriver
from selenium.common import WebDriverException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser.truths import first_number
from tests.browser.walk import hourly
from tests.servers import wait_until


class Firefox:
    def __init__(self, driver):
        self.driver = driver
        self._wait = WebDriverWait(driver, 60, 0.1, [WebDriverException])

    def until(self, condition):
        return self._wait.until(lambda _: condition())

    def find(self, selector):
        return self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))

    def click(self, selector):
        self.until(lambda: self.find(selector).click() or True)

    def sees(self, text, within="body"):
        self.until(lambda: text in self.find(within).text)

    def cost(self, unlike=None):
        """Once it is final."""

        def settled():
            cost = first_number(self.find(".tile.cost strong").text)
            return (
                self.find("#results").get_attribute("class") == "outcome"
                and cost != unlike
                and cost
            )

        return self.until(settled)


@pytest.fixture
def firefox(tmp_path):
    binary, driver = (
        shutil.which("firefox-esr") or shutil.which("firefox"),
        shutil.which("geckodriver"),
    )
    if not (binary and driver):
        pytest.skip("Needs Firefox and geckodriver on the PATH.")
    options = webdriver.FirefoxOptions()
    options.binary_location = binary
    for argument in ("--headless", "--width=1366", "--height=1000"):
        options.add_argument(argument)
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(tmp_path))
    options.set_preference("browser.download.alwaysOpenPanel", False)
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as running:
        yield Firefox(running)


def test_slide_edit_pick_download_share_and_upload(firefox, server, tmp_path):
    firefox.driver.get(server.url)
    opening = firefox.cost()
    for chart in ("#dispatch .scatterlayer path", "#front .point", "#voltages .hm image"):
        assert firefox.find(chart).is_displayed()
    firefox.find(".knob-load [role=slider]").send_keys(Keys.ARROW_LEFT)
    lower = firefox.cost(unlike=opening)

    firefox.click("nav a[href='/case']")
    firefox.click('[data-table="demand"] [row-index="2"] [col-id="loads/0/p_mw"]')
    ActionChains(firefox.driver).send_keys("9").pause(0.3).send_keys("0", Keys.ENTER).perform()
    higher = firefox.cost(unlike=lower)

    firefox.click("nav a[href='/']")
    firefox.until(lambda: firefox.find("#solve-bar").get_attribute("class") == "run done")
    firefox.click("#point")
    firefox.click("[role=option][value='0']")
    cleanest = firefox.cost(unlike=higher)
    assert lower < min(opening, higher) <= max(opening, higher) < cleanest

    firefox.click(".icon-download")
    firefox.click("[id*='results.json']")
    file = wait_until(lambda: next((f for f in tmp_path.glob("*.json") if f.stat().st_size), None))
    assert json.loads(file.read_text())["net_cost"] == pytest.approx(cleanest, abs=0.5)
    firefox.click("#share")
    link = firefox.until(lambda: firefox.find("#link").get_attribute("value"))
    firefox.click("[aria-label=Close]")
    firefox.click("#reset")
    assert firefox.cost(unlike=cleanest) == opening
    firefox.driver.get(link)
    assert firefox.cost() == cleanest

    firefox.driver.get(f"{server.url}invest")
    (prices := tmp_path / "prices.csv").write_text(hourly("Price (EUR/MWh)", range(10, 250, 10)))
    firefox.find("#prices-file input").send_keys(str(prices))
    firefox.sees("Profit, perfect foresight", "#value-tiles")
