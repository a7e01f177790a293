"""Loading pages in headless Chromium."""

import os
import shutil
import subprocess
import tempfile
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


def page_html(page):
    """The DOM of a file or a loopback address, once it has loaded and its scripts have run."""
    return _chromium(page, "--dump-dom")


def screenshot(page, png, width=1100, height=1400):
    _chromium(page, f"--screenshot={png}", f"--window-size={width},{height}", "--hide-scrollbars")


def _chromium(page, *flags):
    address = page if str(page).startswith("http") else Path(page).resolve().as_uri()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, *_FLAGS, f"--user-data-dir={profile}", *flags, address]
        return subprocess.run(
            command, capture_output=True, encoding="utf-8", timeout=120, check=True
        ).stdout
