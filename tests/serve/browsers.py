"""Headless Chromium, for the tests of the page and for its picture in the README.

To take the picture again: python tests/serve/browsers.py docs/page.png
"""

import shutil
import sys
from contextlib import contextmanager

import pytest
from endpoints import CLINIC, ROOT, Server

_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("needs Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        yield browser
        browser.close()


def run(page, query):
    page.get_by_label("Query", exact=True).fill(query)
    page.keyboard.press("Control+Enter")


def take_picture(path):
    query = (ROOT / "queries" / "bacterial-infection.rq").read_text()
    with Server(*CLINIC, "--port", 8000) as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 650}, device_scale_factor=1.5)
        page.goto(server.url)
        run(page, query.rstrip())
        page.get_by_role("link", name=":patient2").click()
        page.get_by_role("link", name=":case2").first.click()
        page.locator("dd", has_text=":Infection").get_by_role("button", name="why?").click()
        page.get_by_role("list", name="Proof").wait_for()
        page.mouse.move(0, 0)
        page.screenshot(path=path)


if __name__ == "__main__":
    take_picture(sys.argv[1])
