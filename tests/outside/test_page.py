"""The live page in a real headless Chromium."""

import json

import pytest
from selenium import webdriver

from harness import require, until

MARKUP = "<img src=x onerror=alert(1)>\"'&"


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)"
        return self.driver.execute_script(script, selector)

    def wait_for(self, selector, text=""):
        until(lambda: any(text in found for found in self.texts(selector)), f"{selector} shows {text!r}")

    def click(self, selector):
        self.driver.execute_script("document.querySelector(arguments[0]).click()", selector)

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]


@pytest.fixture(scope="module")
def driver():
    options = webdriver.ChromeOptions()
    options.binary_location = require("chromium")
    # The sandbox does not start as root. No name resolves, so the browser can reach only loopback.
    for flag in ("headless", "no-sandbox", "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    with webdriver.Chrome(options, webdriver.ChromeService(require("chromedriver"))) as started:
        yield started


@pytest.fixture
def browser(driver, cluster):
    driver.get_log("browser")
    driver.get(cluster.link)
    yield Browser(driver)
    driver.get("about:blank")


def test_the_page_follows_a_job_to_its_end_and_a_worker_leaving(birook, cluster, browser):
    browser.driver.execute_script("window.neverReloaded = true")
    browser.wait_for("#job", "No job yet")
    browser.wait_for("#workers", "No worker is connected")

    job = birook.submit("langford:3,9", "--name", MARKUP)
    browser.wait_for("#job", "waiting for a worker")
    leaving = cluster.worker(MARKUP)
    browser.wait_for("#job .badge", "complete")
    figures = dict(zip(browser.texts("#job dt"), browser.texts("#job dd"), strict=True))
    status = birook.status(job)
    assert (figures["Solutions"], figures["Fails"]) == ("6", f"{status['fails']:,}")
    drawn = [int(item) for item in browser.texts("#solution li")]
    assert [drawn[place - 1] for place in status["solution"]] == sorted(3 * list(range(1, 10)))
    assert MARKUP in browser.texts(".lanes bdi")

    cluster.worker("staying")
    browser.wait_for(".workers", "staying")
    leaving.terminate()
    browser.wait_for(".workers .gone", MARKUP)
    assert browser.texts(".workers li:not(.gone) bdi") == ["staying"]

    birook.submit("langford:3,24", "--all")
    browser.wait_for("#job .progress", "left")
    browser.wait_for(".chart polyline")

    assert browser.texts("img") == []
    assert browser.driver.execute_script("return window.neverReloaded")
    loaded = browser.driver.execute_script("return performance.getEntriesByType('resource').map(r => r.name)")
    assert loaded and all(address.startswith(f"http://{cluster.http}/") for address in loaded)
    assert browser.errors() == []


def test_every_kind_of_solution_is_drawn_and_fits_a_phone(birook, cluster, browser):
    cluster.worker("a-worker-with-a-long-name" * 7)
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}
    browser.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    for problem, part, number in [
        ("queens:8", ".board circle", 8),
        ("golomb:7", ".ruler text", 7),
        ("magic:4", ".grid td", 16),
        ("sport:8", ".grid td", 28),
    ]:
        job = birook.json("submit", problem, "--name", "x" * 200)["job"]
        browser.wait_for("#jobs", problem)
        browser.click(f"#jobs a[href$='job={job}']")
        until(lambda job=job: browser.driver.current_url.endswith(f"job={job}"), "the link is followed")
        browser.wait_for("#job h2", problem)
        assert len(browser.texts(f"#solution {part}")) == number
        assert browser.driver.execute_script("return document.documentElement.scrollWidth") <= phone["width"]
    browser.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert browser.errors() == []


def test_the_page_says_when_the_coordinator_is_gone_or_the_token_is_replaced(birook, cluster, browser):
    browser.wait_for("#connection", "live")
    cluster.kill_coordinator()
    browser.wait_for(".stale #connection", "The coordinator is gone")
    cluster.start_coordinator()
    browser.wait_for("body:not(.stale) #connection", "live")

    token = json.loads(birook.run("access", "--role", "viewer", "--rotate"))["token"]
    browser.wait_for(".stale #connection", "token has been replaced")
    browser.driver.refresh()
    browser.driver.find_element("name", "token").send_keys(token + "\n")
    browser.wait_for("#job", "No job yet")
