"""One move of a held slider, in Chromium: `python -m benchmarks.page [MOVES]`. Exits with 1 on a miss.

It is set against `Plotly.react` alone, between the figures of two of the slider's values. Work is the
processor time of the page's main thread. The time from move to paint includes the server's.
"""

import sys
from statistics import median

from benchmarks.live import chromium, open_page, serving, settle
from fielddata import find_rig
from physics import simulate
from physics.parameters import PRESETS

WORK_TARGET, PAINT_TARGET = 0.35, 0.75
_TABS = ("data", "optics", "energy", "calibrate", "explore", "papers")
_HELPERS = """() => {
    window.plots = () => [...document.querySelectorAll("#panel .js-plotly-plot")];
    window.figures = () => plots().map(({data, layout}) => JSON.stringify({data, layout}));
    window.painted = () => new Promise(done =>
        requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
}"""
_MOVE = """async ([id, value]) => {
    const slider = document.getElementById(id), start = performance.now(), paints = [];
    const drawn = () => paints.push(painted());
    for (const plot of plots()) plot.on("plotly_afterplot", drawn);
    await new Promise(done => {
        new MutationObserver((_, watcher) => {
            if (document.body.dataset.waiting === "false") done(watcher.disconnect());
        }).observe(document.body, {attributeFilter: ["data-waiting"]});
        Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, value);
        slider.dispatchEvent(new Event("input", {bubbles: true}));
    });
    drawn();
    await new Promise(done => setTimeout(done, 60));
    for (const plot of plots()) plot.removeListener("plotly_afterplot", drawn);
    return Math.max(...await Promise.all(paints)) - start;
}"""
_REACT = """async () => {
    const start = performance.now();
    await Promise.all(plots().map((plot, i) => Plotly.react(plot, next[i].data, next[i].layout)));
    return await painted() - start;
}"""


def timed(page, session, script, argument=None):
    """The work and the time, in milliseconds."""

    def work_ms():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(1000 * one["value"] for one in metrics if one["name"] == "TaskDuration")

    before = work_ms()
    time_ms = page.evaluate(script, argument)
    return work_ms() - before, time_ms


def measure(page, what, name, first, step, moves):
    """Prints the medians, and gives their ratios if the tab has a plot."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    slider, values = f"#slide-{name}", [round(first + step * n, 2) for n in range(moves + 2)]
    page.fill(slider, str(values[0]))
    settle(page)
    page.evaluate("window.ends = [figures()]")
    page.dispatch_event(slider, "pointerdown")
    held = [timed(page, session, _MOVE, [slider[1:], value]) for value in values[1:]]
    page.dispatch_event(slider, "pointerup")
    settle(page)
    work, paint = map(median, zip(*held[1:], strict=True))
    line, ratios = f"{what:36} work {work:4.0f} ms, to paint {paint:4.0f} ms", None
    if page.evaluate("ends.push(figures()) && ends[0].length === ends[1].length && `${ends[0]}` != ends[1]"):
        plain = []
        for turn in range(2 * (moves // 2 + 1)):
            page.evaluate("turn => { window.next = ends[turn % 2].map(text => JSON.parse(text)) }", turn)
            plain.append(timed(page, session, _REACT))
        react_work, react_paint = map(median, zip(*plain[1:], strict=True))
        ratios = work / react_work, paint / react_paint
        line += f"; react {react_work:4.0f} and {react_paint:4.0f} ms: {ratios[0]:.2f}× and {ratios[1]:.2f}×"
    print(line, flush=True)
    session.detach()
    return ratios


def eurotrough_log():
    """A synthetic log of 24 hours, a row every 15 seconds."""
    result = simulate(find_rig("eurotrough.toml"))
    columns = [result.columns[name] for name in ("inlet_c", "outlet_c", "ambient_c", "flow_kg_s", "dni_w_m2")]
    lines = ["# SYNTHETIC", "timestamp,T_in (C),T_out (C),T_amb (C),flow (kg/s),DNI (W/m2)"]
    for second, *row in zip(result.time_s[:-1].astype(int), *columns, strict=False):
        clock = f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"
        lines.append(",".join([f"{result.date} {clock}", *(f"{value:.2f}" for value in row)]))
    return {"name": "eurotrough.csv", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}


def main(moves=9):
    judged = []
    with serving() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 650})
        open_page(page, address)
        page.evaluate(_HELPERS)

        def choose(rig, log=None):
            page.select_option("#rig-pick", rig)
            settle(page)
            if log:
                page.set_input_files("input[type=file]", log)
                page.get_by_text(log["name"]).first.wait_for(state="attached")
            else:
                page.evaluate("troughlab.send({do: 'example'})")
            settle(page)

        for rig in PRESETS:
            choose(rig)
            name = "eta0" if rig == "rated" else "reflectance"
            judged.append(measure(page, f"{rig}, with a log", name, 0.75, -0.01, moves))
        choose("thermosiphon")
        for tab in _TABS:
            page.click(f"#tab-{tab}")
            settle(page)
            sweep = ("rim_angle_deg", 80, -1) if tab == "optics" else ("reflectance", 0.75, -0.01)
            measure(page, f"thermosiphon, {tab} tab", *sweep, moves)
        page.click("#tab-day")
        choose("eurotrough.toml", eurotrough_log())
        measure(page, "EuroTrough, 24-hour log", "reflectance", 0.9, -0.01, moves)
    work, paint = map(max, zip(*judged, strict=True))
    print(f"Worst: work {work:.2f}× (target {WORK_TARGET}), to paint {paint:.2f}× (target {PAINT_TARGET})")
    return work > WORK_TARGET or paint > PAINT_TARGET


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
