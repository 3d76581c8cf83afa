"""From the command to the first plot, against the imports alone: `python -m benchmarks.startup`.

The browser is open already, with an empty cache. Exits with 1 on a miss.
"""

import compileall
import subprocess
import sys
import time

from benchmarks.live import ROOT, chromium, serving

TARGET = 2.0
_REPEATS = 5


def imports_s():
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import os, dash, pandas, scipy, pvlib; os._exit(0)"], check=True)
    return time.perf_counter() - start


def first_plot_s(browser):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    start = time.perf_counter()
    with serving() as address:
        page.goto(address, wait_until="commit")
        page.wait_for_function("() => document.querySelector('#day-chart .scatterlayer .trace')", polling=10)
        took = time.perf_counter() - start
        page.close()
    return took


def main():
    for package in ("cli", "components", "analysis", "fielddata", "physics"):
        compileall.compile_dir(ROOT / package, quiet=1)  # As after any first start.
    with chromium() as browser:
        pairs = [(imports_s(), first_plot_s(browser)) for _ in range(_REPEATS)]
    imports, plot = (min(times) for times in zip(*pairs, strict=True))
    print(
        f"Imports {imports:.2f} s, first plot {plot:.2f} s: {plot / imports:.2f}× (target: at most {TARGET}×)"
    )
    return plot / imports > TARGET


if __name__ == "__main__":
    sys.exit(main())
