"""The system's browsers, driven through WebDriver, and a page in one of them."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

DRIVERS = {"chromium": "chromedriver", "firefox": "geckodriver", "webkit": "WebKitWebDriver"}
WINDOW = 1500, 1000  # which holds the largest frame
_FRAME = """<!doctype html><body style="margin: 0">
<script>var loads = 0, errors = [];
addEventListener("message", event => errors.push(event.data))</script>
<iframe src="{}" width="{}" height="{}" style="border: 0" onload="loads++"></iframe>"""
_WATCH = "<script>addEventListener('error', x => parent.postMessage(x.message, '*'))</script>"


@contextmanager
def started(name):
    """Each is kept from every network."""
    driver = shutil.which(DRIVERS[name])
    if name == "chromium":
        options = webdriver.ChromeOptions()
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--disable-background-networking"]
        flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"]
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # which it refuses in its sandbox
        options.arguments.extend([*flags, "--no-sandbox"] if as_root else flags)
        with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
            yield browser
    elif name == "firefox":
        options = webdriver.FirefoxOptions()
        options.binary_location = shutil.which("firefox") or shutil.which("firefox-esr")
        options.add_argument("-headless")
        options.set_preference("network.dns.disabled", True)
        options.set_preference("network.proxy.type", 0)
        with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as browser:
            yield browser
    else:
        with _screen() as display:
            service = webdriver.WebKitGTKService(driver, env=os.environ | {"DISPLAY": display})
            with webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), service) as browser:
                yield browser


@contextmanager
def _screen():
    """WebKit has no headless mode."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1600x1200x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield ":" + server.stdout.readline().strip()
        finally:
            server.terminate()


class Page:
    """It is shown in a frame, since no browser's window gets as narrow as a phone."""

    def __init__(self, browser, path, width, height):
        self.browser, self.width, self.height = browser, width, height
        head, tag, rest = Path(path).read_text("utf-8").partition("<title>")
        assert tag
        Path("watched.html").write_text(head + _WATCH + tag + rest, "utf-8")
        Path("frame.html").write_text(_FRAME.format("watched.html", width, height))
        browser.get(Path("frame.html").resolve().as_uri())
        browser.switch_to.frame(0)

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def wait(self, condition):
        WebDriverWait(self.browser, 20, 0.02).until(lambda _: condition())

    def settle(self):
        """Until what an event has set off is drawn."""
        self.browser.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
        )

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(x => x.textContent)"
        return self.run(script, selector)

    def boxes(self, selector):
        script = (
            "return [...document.querySelectorAll(arguments[0])]"
            ".map(x => x.getBoundingClientRect().toJSON())"
        )
        return [SimpleNamespace(**box) for box in self.run(script, selector)]

    def box(self, selector):
        return self.boxes(selector)[0]

    def in_view(self, selector):
        return self.box(selector).top >= 0 and self.box(selector).bottom <= self.height

    def scroll_to(self, selector):
        self.run("arguments[0].scrollIntoView({block: 'nearest'})", self.all(selector)[0])

    def point(self, selector, across=0.5, down=0.5, click=False):
        """Move the mouse to so large a share of the way through an element."""
        self.scroll_to(selector)
        box, actions = self.box(selector), webdriver.ActionChains(self.browser, duration=0)
        place = round(box.x + across * box.width), round(box.y + down * box.height)
        actions.w3c_actions.pointer_action.move_to_location(*place)
        (actions.click() if click else actions).perform()
        self.settle()

    def click(self, selector):
        self.point(selector, click=True)

    def press(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()
        self.settle()

    def focus(self, selector):
        self.run("arguments[0].focus(); arguments[0].select?.()", self.all(selector)[0])

    def type(self, selector, *keys):
        self.click(selector)
        self.focus(selector)
        self.press(*keys)

    def reload(self):
        before = self._outside("loads")
        self.run("setTimeout(() => location.reload())")
        self.browser.switch_to.default_content()
        self.wait(lambda: self.run("return window.loads") > before)
        self.browser.switch_to.frame(0)
        self.settle()

    def download(self, selector):
        """The text of the file that a click would save."""
        self.run(
            "URL.createObjectURL = blob => { blob.text().then(x => window.saved = x); return '' };"
            "HTMLAnchorElement.prototype.click = () => {}"
        )
        self.click(selector)
        self.wait(lambda: self.run("return window.saved"))
        return self.run("return saved")

    def errors(self):
        self.settle()
        return self._outside("errors")

    def _outside(self, name):
        self.browser.switch_to.default_content()
        found = self.run(f"return window.{name}")
        self.browser.switch_to.frame(0)
        return found
