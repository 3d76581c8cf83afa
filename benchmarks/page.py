"""From a slider's move to the repaint, in Chromium: `python -m benchmarks.page`. Exits with 1 on a miss.

Each move is made twice. The first time the server works it out; the second time it replays that reply,
so that the same page draws the same data with no work behind it.
"""

import json
import sys
from statistics import median

from benchmarks.live import chromium, open_page, serving, settle

TARGET = 1.5
_MOVES = 9
_MOVE = """([id, value]) => new Promise(done => {
    const slider = document.getElementById(id), start = performance.now();
    document.querySelector("#day-chart .js-plotly-plot").once("plotly_afterplot", () =>
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - start))));
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, value);
    slider.dispatchEvent(new Event("input", {bubbles: true}));
})"""


def serve_with_replay():
    from cli import main
    from components.server import respond as page

    replies, work = {}, page.respond

    def respond(text, owner):
        request = json.loads(text)
        key = json.dumps([request["state"], request["actions"], request["shown"]], sort_keys=True)
        if key not in replies:
            replies[key] = work(text, owner)
        return replies[key]

    page.respond = respond
    main(sys.argv[2:])


def measure(page, name, home, values):
    live, canned = [], []
    for value in values:
        for times in (live, canned):
            page.evaluate(_MOVE, [f"slide-{name}", home])
            settle(page)
            times.append(page.evaluate(_MOVE, [f"slide-{name}", value]))
            settle(page)
    return median(live), median(canned)


def main():
    worst = 0.0
    with serving((sys.executable, "-m", "benchmarks.page", "serve")) as address, chromium() as browser:
        for rig in ("thermosiphon", "cpc", "elastica", "pumped"):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            open_page(page, address)
            page.select_option("#rig-pick", rig)
            angle = "acceptance_half_angle_deg" if rig == "cpc" else "rim_angle_deg"
            for logged in (False, True):
                if logged:
                    page.click("[data-do=example]")
                settle(page)
                for name, home, first, step in (
                    ("reflectance", 0.6, 0.61, 0.01),
                    (angle, 32 + logged * 10, 33 + logged * 10, 1),
                ):
                    live, canned = measure(
                        page, name, home, [round(first + step * n, 2) for n in range(_MOVES)]
                    )
                    worst = max(worst, live / canned)
                    what = f"{rig}{', with a log' * logged}, {name}"
                    print(
                        f"{what:52} {live:5.0f} ms, canned {canned:5.0f} ms: {live / canned:.2f}×", flush=True
                    )
            page.close()
    print(f"Worst: {worst:.2f}× (target: at most {TARGET}×)")
    return worst > TARGET


if __name__ == "__main__":
    sys.exit(serve_with_replay() if sys.argv[1:2] == ["serve"] else main())
