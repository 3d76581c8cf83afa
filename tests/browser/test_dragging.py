import numpy as np
from playwright.sync_api import expect

from analysis import validate
from benchmarks.live import settle
from fielddata import read_log
from fielddata.rigfile import SAMPLES
from physics import preset

PLOTS = "[...document.querySelectorAll('#panel .js-plotly-plot')]"
STAMPS = f"{PLOTS}.map(plot => plot.data.map(trace => trace.meta))"
DRAWN = f"""{PLOTS}.map(plot => [...plot.querySelectorAll('.scatterlayer path')]
    .filter(path => path.checkVisibility())
    .map(path => [path.getAttribute('d'), path.getAttribute('transform')]))"""
INK_AT = """([hours, celsius]) => {
    const plot = document.querySelector('#day-chart .js-plotly-plot'), {xaxis, yaxis} = plot._fullLayout;
    const x = xaxis._offset + xaxis.l2p(Math.floor(xaxis.r2l(xaxis.range[1]) / 864e5) * 864e5 + hours * 36e5);
    const y = yaxis._offset + yaxis.l2p(celsius);
    return plot.querySelector('.sketch').getContext('2d').getImageData(x, y, 1, 1).data[3] / 255;
}"""


def expect_as_fresh(page):
    settle(page)
    expect(page.locator(".sketch, [data-change], [data-outdated], [data-replaced]")).to_have_count(0)
    rested = page.evaluate(DRAWN), page.inner_text("main")
    page.reload()
    page.wait_for_selector("#panel .scatterlayer .trace", state="attached")
    settle(page)
    page.wait_for_function(f"{PLOTS}.every(plot => plot.querySelector('.scatterlayer .trace'))")
    assert (page.evaluate(DRAWN), page.inner_text("main")) == rested


def test_a_held_slider_moves_curves_and_figures_without_a_redraw(page):
    page.select_option("#rig-pick", "cpc")
    page.fill("#slide-reflectance", "0.9")
    settle(page)
    page.click("[data-do=example]")
    expect(page.locator("#day-chart")).to_contain_text("From the synthetic log")
    settle(page)
    plotted = page.evaluate(STAMPS)
    steam_before = float(page.inner_text("#figure-steam"))

    page.focus("#slide-reflectance")
    for _ in range(20):
        page.keyboard.down("ArrowLeft")
    log = read_log(SAMPLES / "logs" / "synthetic-cpc.csv")
    before, now = (validate(preset("cpc", reflectance=value), log) for value in (0.9, 0.7))
    expect(page.locator("#indicator-rmse")).to_have_text(f"{now.indicators['rmse']:.3f} K")
    expect(page.locator("#set-reflectance")).to_have_value("0.7")
    fall = steam_before - float(page.inner_text("#figure-steam"))
    expect(page.locator("dd:has(#figure-steam)")).to_have_attribute("data-change", f"−{fall:.2f}")
    row = now.n // 8
    ghost, curve = (
        page.evaluate(INK_AT, [run.trial.time_s[row] / 3600, run.model[row]]) for run in (before, now)
    )
    assert 0.1 < ghost < 0.5 < curve
    assert page.evaluate(STAMPS) == plotted

    page.keyboard.up("ArrowLeft")
    expect_as_fresh(page)


def test_the_optics_follow_the_mouse(page):
    page.click("#tab-optics")
    settle(page)
    box = page.locator("#slide-rim_angle_deg").bounding_box()
    page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + box["height"] / 2, steps=4)
    rim = np.radians(float(page.input_value("#slide-rim_angle_deg")))
    depth_mm = 1000 * preset("thermosiphon")["aperture_width_m"] * np.tan(rim / 2) / 4
    expect(page.locator("#optics-figures")).to_contain_text(f"Depth{depth_mm:.0f} mm")
    expect(page.locator("#optics-section .sketch")).to_be_visible()
    page.mouse.up()
    expect_as_fresh(page)
