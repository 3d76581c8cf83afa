"""A running Troughlab and a browser on it, for the benchmarks and the browser tests."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent
_FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update "
    "--disable-sync"
)


def chromium_path():
    """`TROUGHLAB_CHROMIUM`, or the system's Chromium or Chrome."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("TROUGHLAB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(profile=None):
    """A browser that keeps nothing, or one that keeps its cache in the folder `profile`."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        kind, options = playwright.chromium, {"executable_path": chromium_path(), "args": _FLAGS.split()}
        yield kind.launch_persistent_context(profile, **options) if profile else kind.launch(**options)


@contextmanager
def serving(command=(sys.executable, "-m", "cli"), folder=ROOT, port=0):
    """Starts the dashboard with an empty store, and gives its address."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as store:
        arguments = [*command, "--no-browser", "--port", str(port)]
        environment = os.environ | {"TROUGHLAB_STORE": store}
        with subprocess.Popen(
            arguments, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                yield re.search(r"http\S+", server.stdout.readline())[0]
            finally:
                server.kill()


def settle(page):
    """Waits until the page has nothing more to send, and no job is running."""
    page.wait_for_function(
        "() => document.body.dataset.waiting === 'false' && troughlab.isIdle()"
        " && !document.body.classList.contains('reading') && !document.querySelector('progress')"
    )
    page.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")


def open_page(page, address):
    page.goto(address)
    page.wait_for_selector("#day-chart .scatterlayer .trace", state="attached")
    settle(page)
