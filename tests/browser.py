"""Loading pages in headless Chromium."""

import json
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
needs_chromium = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    *(["--no-sandbox"] if os.geteuid() == 0 else []),
]

_TROUBLE = ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")


def page_html(page):
    """The DOM of a file or a loopback address, once it has loaded and its scripts have run."""
    return _chromium(page, "--dump-dom")


def screenshot(page, png, width=1100, height=1400):
    _chromium(page, f"--screenshot={png}", f"--window-size={width},{height}", "--hide-scrollbars")


class Tab:
    """A page that a test works with, over the pipes of Chromium's DevTools protocol."""

    def __init__(self, orders, answers):
        self._orders, self._answers, self._rest = orders, answers, b""
        self._count, self._session, self.errors = 0, {}, []

    def call(self, method, **parameters):
        self._count += 1
        order = {"id": self._count, "method": method, "params": parameters, **self._session}
        os.write(self._orders, json.dumps(order).encode() + b"\0")
        return self._wait(lambda message: message.get("id") == self._count)["result"]

    def _wait(self, is_wanted):
        while True:
            while b"\0" not in self._rest:
                self._rest += (more := os.read(self._answers, 1 << 20))
                assert more, "Chromium has ended"
            text, self._rest = self._rest.split(b"\0", 1)
            message = json.loads(text)
            if message.get("method") in _TROUBLE:
                self.errors.append(message["params"])
            if is_wanted(message):
                return message

    def open(self, page, width=1100, scripts=True):
        if not self._session:
            target = self.call("Target.createTarget", url="about:blank")
            self._session = self.call("Target.attachToTarget", **target, flatten=True)
            for domain in ("Page", "Runtime", "Log"):
                self.call(f"{domain}.enable")
        size = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.call("Page.navigate", url=Path(page).resolve().as_uri())
        self._wait(lambda message: message.get("method") == "Page.loadEventFired")

    def run(self, code):
        found = self.call(
            "Runtime.evaluate", expression=code, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in found, found
        return found["result"].get("value")

    def click(self, selector):
        x, y = self.run(
            f"{{const e = document.querySelector({json.dumps(selector)});"
            "e.scrollIntoView({block: 'center'}); const r = e.getBoundingClientRect();"
            "[r.x + r.width / 2, r.y + r.height / 2]}"
        )
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)


@contextmanager
def browser_tab():
    (theirs_in, orders), (answers, theirs_out) = os.pipe(), os.pipe()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, *_FLAGS, f"--user-data-dir={profile}", "--remote-debugging-pipe"]
        on_3_and_4 = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *command]
        with subprocess.Popen(on_3_and_4, stdin=theirs_in, stdout=theirs_out) as browser:
            os.close(theirs_in)
            os.close(theirs_out)
            try:
                yield Tab(orders, answers)
            finally:
                os.close(orders)
                os.close(answers)
                browser.terminate()


def _chromium(page, *flags):
    address = page if str(page).startswith("http") else Path(page).resolve().as_uri()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, *_FLAGS, f"--user-data-dir={profile}", *flags, address]
        return subprocess.run(
            command, capture_output=True, encoding="utf-8", timeout=120, check=True
        ).stdout
