import os

import pytest
from playwright.sync_api import expect

from benchmarks.live import chromium, chromium_path, open_page, serving

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    if chromium_path() is None:
        why = "No Chromium or Chrome was found; install one, or set TROUGHLAB_CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)
    with chromium() as started:
        yield started


@pytest.fixture(scope="package")
def address(browser):
    with serving() as found:
        yield found


@pytest.fixture
def visit(browser, address):
    """Opens the page in a new profile. An error on its console, or a request elsewhere, fails the test."""
    faults, contexts = [], []

    def open_(width=1366, at=address, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, **options))
        page = contexts[-1].new_page()
        home = at.split("#")[0]
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith((home, "data:", "blob:")) or faults.append(r.url))
        open_page(page, at)
        return page

    open_.faults = faults
    yield open_
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(visit):
    return visit()
