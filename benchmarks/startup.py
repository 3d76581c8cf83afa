"""From the command to the first plot, against the imports alone: `python -m benchmarks.startup`.

The browser is open already. It has an empty cache for the first figure; for the second it has opened
Troughlab before, as on every start but the first. Exits with 1 if either misses.
"""

import compileall
import socket
import subprocess
import sys
import time
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.live import ROOT, chromium, serving

TARGET = 2.0
_REPEATS = 5


def imports_s():
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import os, dash, pandas, scipy, pvlib; os._exit(0)"], check=True)
    return time.perf_counter() - start


def first_plot_s(profile, port):
    page = profile.new_page()
    start = time.perf_counter()
    with serving(port=port) as address:
        page.goto(address, wait_until="commit")
        page.wait_for_function("() => document.querySelector('#day-chart .scatterlayer .trace')", polling=10)
        took = time.perf_counter() - start
        page.close()
    return took


def main():
    for package in ("cli", "components", "analysis", "fielddata", "physics"):
        compileall.compile_dir(ROOT / package, quiet=1)  # As after any first start.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with chromium() as browser:
        fresh = [(imports_s(), first_plot_s(browser, port)) for _ in range(_REPEATS)]
    with TemporaryDirectory() as folder, chromium(folder) as profile:
        known = [(imports_s(), first_plot_s(profile, port)) for _ in range(_REPEATS + 3)][3:]
    ratios = []
    for label, pairs in (("Empty browser cache", fresh), ("Later starts", known)):
        imports, plot = (median(times) for times in zip(*pairs, strict=True))
        ratios.append(plot / imports)
        print(f"{label}: imports {imports:.2f} s, first plot {plot:.2f} s: {ratios[-1]:.2f}×")
    print(f"Target: at most {TARGET}×")
    return max(ratios) > TARGET


if __name__ == "__main__":
    sys.exit(main())
