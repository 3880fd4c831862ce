"""What a user does on the page, in the words of the tests."""

import json
import time
import urllib.request
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

EXAMPLES = Path(__file__).parents[2] / "examples"
PAPER = "s 1\n1 2\n1 3\n2 t\n3 4\n4 1\n4 5\n5 4\n"
PATIENCE = 60
IN_SIGHT = "[...document.querySelectorAll(arguments[0])].filter(found => found.checkVisibility())"


def chromium(program, driver):
    assert program and driver, "Install chromium and chromium-driver."
    options = webdriver.ChromeOptions()
    options.binary_location = program
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    # No name resolves, so whatever works here needs no internet. Chromium's sandbox does not start as root.
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    for argument in ["--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--no-proxy-server", offline]:
        options.add_argument(argument)
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


def post(url, body):
    with urllib.request.urlopen(url, body.encode()) as response:
        return response.read()


def saved_in(folder):
    """The one file that the browser has finished saving there. It is removed, to make way for the next."""
    [path] = eventually(lambda: [path for path in folder.glob("[!.]*") if path.suffix != ".crdownload"])
    content = path.read_bytes()
    path.unlink()
    return path.name, content


def choices(count):
    """A model of `count` two-way choices in a row, which has 2 ** count prime paths and as many tests."""
    edges = [{"from": at, "to": at + 1, "label": f"{side} {at}"} for at in range(count) for side in ("left", "right")]
    return json.dumps({"edges": edges})


def eventually(look, check=bool):
    """What `look` gives, once `check` accepts it."""
    deadline, seen = time.monotonic() + PATIENCE, None
    while time.monotonic() < deadline:
        try:
            if check(seen := look()):
                return seen
        except StaleElementReferenceException:
            pass
        time.sleep(0.05)
    raise AssertionError(f"still {seen!r}")


class Page:
    def __init__(self, browser):
        self.browser = browser
        self.run = browser.execute_script

    def resize(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def prefer(self, scheme):
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})

    def find(self, selector, text=""):
        """The first element in sight that holds `text`."""
        script = f"return {IN_SIGHT}.find(found => found.textContent.includes(arguments[1]))"
        return eventually(lambda: self.run(script, selector, text))

    def texts(self, selector):
        return self.run(f"return {IN_SIGHT}.map(found => found.textContent)", selector)

    def wait_for(self, selector, text=""):
        found = eventually(lambda: self.texts(selector), lambda texts: any(text in one for one in texts))
        return next(one for one in found if text in one)

    def click(self, selector, text=""):
        eventually(lambda: self.find(selector, text).click() or True)

    def choose(self, selector, value):
        Select(self.find(selector)).select_by_value(value)

    def paste(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL, "a")
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def focused(self):
        return self.browser.switch_to.active_element.get_attribute("id")

    def enter(self, model, criterion=""):
        self.paste("#text", model)
        if criterion:
            self.choose("#criterion", criterion)

    def set(self, option, value):
        """Opens the group that holds an option, and gives it a value."""
        for summary in self.browser.find_elements(By.CSS_SELECTOR, f".group:not([open]):has(#{option}) summary"):
            summary.click()
        (self.choose if self.find(f"#{option}").tag_name == "select" else self.paste)(f"#{option}", value)

    def drop(self, files, place="body"):
        script = """const dataTransfer = new DataTransfer();
            for (const [name, text] of arguments[0]) dataTransfer.items.add(new File([text], name));
            const event = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true});
            document.querySelector(arguments[1]).dispatchEvent(event);"""
        self.run(script, list(files.items()), place)

    def open_tab(self, name):
        self.click("[role=tab]", name)
        eventually(lambda: self.texts("#intro") != ["Loading…"])

    def steps(self):
        """The rows of the chosen path, each as its lines."""
        script = f"return {IN_SIGHT}.map(row => [...row.children].map(line => line.textContent).filter(Boolean))"
        return self.run(script, "#steps .row")

    def open_file(self, path, button="#open"):
        self.browser.find_element(By.CSS_SELECTOR, f"{button} + input").send_keys(str(path))

    def example(self, name):
        self.click("#examples summary")
        self.click("#examples button", name)

    def solve(self):
        self.click("#solve")
        return self.wait_for("#headline")

    def download(self, name):
        self.click("#download summary")
        self.click("#download button strong", name)

    def pick_in_swagger(self, path):
        """In Swagger UI's open operation: makes the body a form with this file."""
        self.choose(".opblock-section-request-body select.content-type", "multipart/form-data")
        if not self.texts("[data-property-name=files] input[type=file]"):
            self.click("[data-property-name=files] .json-schema-form-item-add")
        self.find("[data-property-name=files] input[type=file]").send_keys(str(path))

    def try_it_out(self, fill=lambda: None):
        """In Swagger UI: sends the prefilled example to /solve, or what `fill` puts in its place."""
        operation = ".opblock:has([data-path='/solve'])"
        self.click(f"{operation} .opblock-summary-control")
        if self.wait_for(f"{operation} .try-out__btn").strip() == "Try it out":
            self.click(f"{operation} .try-out__btn")
        fill()
        self.click(f"{operation} .execute")
        return json.loads(self.wait_for(".live-responses-table .highlight-code pre"))
