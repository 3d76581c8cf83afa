"""What must be in sight at once, on a small laptop and on a phone."""

import pytest
from playwright.sync_api import expect

from benchmarks.live import settle
from fielddata.rigfile import SAMPLES

LOG = SAMPLES / "logs" / "made-up-three-days.xlsx"
LANGUAGES = ("en", "fr")
PANELS = [f"#day-chart .nsewdrag[data-subplot$='{name}']" for name in ("y", "y2", "y3")]
SLIDERS = [f"#slide-{name}" for name in ("reflectance", "water_volume_l", "rim_angle_deg")]
TITLES = {
    "en": ["Temperature", "Efficiency", "Heat loss"],
    "fr": ["Température", "Rendement", "Pertes"],
}


def at_rest(page):
    """Waits until the plot has taken the size of its box."""
    settle(page)
    page.wait_for_function(
        """() => {
            const box = document.querySelector("#day-chart");
            const { width, height } = box.querySelector(".js-plotly-plot")._fullLayout;
            return Math.abs(height - box.clientHeight) < 2 && Math.abs(width - box.clientWidth) < 2;
        }"""
    )


def states(page, width, height):
    """Both languages without a log, then with one."""
    page.set_viewport_size({"width": width, "height": height})
    for logged in (False, True):
        if logged:
            page.set_input_files("#chooser", LOG)
            expect(page.locator("#verdict")).to_be_visible()
        for language in LANGUAGES:
            page.evaluate("value => troughlab.send({do: 'choose', name: 'language', value})", language)
            expect(page.locator("html")).to_have_attribute("lang", language)
            at_rest(page)
            yield language, logged


def out_of_sight(page, selectors, foot):
    assert page.evaluate("scrollY") == 0
    boxes = {selector: page.locator(selector).bounding_box() for selector in selectors}
    return {
        selector: box
        for selector, box in boxes.items()
        if not (box and box["height"] and box["y"] >= 0 and box["y"] + box["height"] <= foot)
        or box["x"] + box["width"] > page.viewport_size["width"]
    }


def height_of(page, selector):
    return page.locator(selector).bounding_box()["height"]


def test_a_laptop_shows_three_curves_the_verdict_rmse_and_the_sliders(page):
    titles = page.locator("#day-chart .annotation-text")
    for language, logged in states(page, 1366, 650):
        wanted = ["#tiles", "#caption", "#day-chart", *PANELS, *SLIDERS]
        wanted += ["#verdict", "#indicator-rmse"] * logged
        assert out_of_sight(page, wanted, 650) == {}, (language, logged)
        expect(titles).to_contain_text(TITLES[language])
        assert height_of(page, PANELS[0]) >= 100 and height_of(page, PANELS[2]) >= 45
    expect(page.locator("#caption")).to_contain_text("thermosiphon · 7,7° N 8,5° E · 12 mars 2025")

    low = height_of(page, "#day-chart")
    page.set_viewport_size({"width": 1366, "height": 900})
    at_rest(page)
    assert height_of(page, "#day-chart") == pytest.approx(low + 250, abs=2)

    page.click("#day-details")
    expect(titles).to_contain_text(["Température", "Résidu", "Ensoleillement"])
    page.click("#day-details")
    expect(titles).to_contain_text(TITLES["fr"])


def test_a_phone_shows_a_curve_rmse_and_the_slider_in_hand(visit):
    page = visit(390)
    for language, logged in states(page, 390, 750):
        sheet = page.locator("aside").bounding_box()["y"]
        assert out_of_sight(page, [PANELS[0], *["#caption-score"] * logged], sheet) == {}, (language, logged)
        assert out_of_sight(page, SLIDERS[:1], 750) == {}, (language, logged)
    before = page.inner_text("#caption-score")
    page.press(SLIDERS[0], "PageDown")
    expect(page.locator("#caption-score")).not_to_have_text(before)
    settle(page)
    expect(page.locator("#caption-score")).to_contain_text(page.inner_text("#indicator-rmse"))
    assert out_of_sight(page, [PANELS[0], "#caption-score", SLIDERS[0]], 750) == {}
