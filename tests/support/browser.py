"""Headless Chromium, kept off the network."""

import os
import shutil
from contextlib import contextmanager
from dataclasses import dataclass, field

import pytest
from playwright.sync_api import sync_playwright

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 360, "height": 740}
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
UNFOLD = "document.querySelectorAll('details').forEach(each => each.open = true)"


@dataclass
class Visit:
    page: object
    requests: list = field(default_factory=list)
    errors: list = field(default_factory=list)

    def overflow(self):
        """Pixels by which the page is wider than its window."""
        root = "document.documentElement"
        return self.page.evaluate(f"{root}.scrollWidth - {root}.clientWidth")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def visit(browser, path, viewport=LAPTOP, **options):
    """Open a file, recording and stopping every request but its own."""
    address = path.resolve().as_uri()
    seen = Visit(browser.new_page(viewport=viewport, **options))
    page = seen.page
    page.route("**/*", lambda r: r.continue_() if r.request.url == address else r.abort())
    page.on("request", lambda r: seen.requests.append(r.url) if r.url != address else None)
    page.on("console", lambda m: seen.errors.append(m.text) if m.type == "error" else None)
    page.on("pageerror", lambda error: seen.errors.append(str(error)))
    page.goto(address)
    return seen


def require_program(name):
    """The path of a program that the test needs, or a skip that says so."""
    if found := shutil.which(name):
        return found
    if os.environ.get("RUNOFF_NO_SKIPS"):
        pytest.fail(f"{name} must be on PATH")
    pytest.skip(f"{name} is not on PATH")
