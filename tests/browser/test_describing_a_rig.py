"""The walk of docs/tutorial.md."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.live import settle
from fielddata.rigfile import SAMPLES, rig_from_table

LOG = SAMPLES / "logs" / "made-up-three-days.xlsx"
ENTRIES = {
    "Width": "0.8 m", "Length": "1.2 m", "Depth": "0.25 m", "Mirror": "Kitchen foil", "Pipe size": "22 mm",
    "Metal": "Copper", "Coating": "Flat black paint", "Glass round the pipe": "None: a bare pipe",
    "How much is poured in": "10 L", "Flow": "1.5 L/min", "Lid": "Lid on",
    "How it is turned": "By hand, about a north–south axis", "Turned every": "15",
    "Date of the test": "12/03/2025", "Town or coordinates": "12.0 N, 8.5 E",
}  # fmt: skip
BUILT = {
    "collector": "parabola", "circuit": "recirculating", "aperture_width_m": 0.8, "length_m": 1.2,
    "depth_m": 0.25, "reflectance": 0.75, "absorber_diameter_m": 0.022, "absorber_material": "copper",
    "envelope": "none", "emittance": 0.95, "water_volume_l": 10, "flow_kg_s": pytest.approx(0.025, rel=0.005),
    "open_area_m2": 0, "insulation_thickness_m": 0, "tracking": "manual", "axis": "ns", "tilt_deg": 0,
    "tracking_interval_min": 15, "date": "2025-03-12", "latitude_deg": 12, "longitude_deg": 8.5,
    "utc_offset_h": 1,
}  # fmt: skip
COUNT_STEPS = """() => {
    window.steps = new Set();
    document.addEventListener("click", (event) => event.isTrusted && steps.add(event), true);
    document.addEventListener("change", ({target}) => steps.add(target.id), true);
}"""
"""Each click, and each field that is filled in."""


def box(page, label):
    return page.get_by_label(re.compile(rf"^{label}( \(.*\))?$"))


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def rig_on(page):
    return rig_from_table(page.evaluate("troughlab.state().rig"))


def test_from_the_first_screen_to_a_printed_fit_of_the_rig_that_was_described(page):
    page.evaluate(COUNT_STEPS)
    press(page, "Describe my rig")
    press(page, "Parabolic trough")
    press(page, "Pump and tank")
    tutorial = (SAMPLES.parent / "docs" / "tutorial.md").read_text(encoding="utf-8")
    for label, entry in ENTRIES.items():
        assert f"| {label} | {entry} |" in tutorial
        if box(page, label).evaluate("box => box.tagName") == "SELECT":
            box(page, label).select_option(label=entry)
        else:
            box(page, label).fill(entry)
            box(page, label).press("Tab")
    expect(box(page, "Time zone")).to_have_value("1")
    assert page.evaluate("document.activeElement.selectionStart") == 0  # Typing would replace the proposal.
    assert not re.search(r"[a-z]_[a-z]", page.inner_text("main"))
    press(page, "Use this rig")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open").first.click()
    chooser.value.set_files(LOG)
    expect(page.locator("#file-list .file")).to_contain_text(["2025-03-12", "2025-03-13", "2025-03-14"])
    settle(page)

    values = rig_on(page).to_json()
    assert {name: values[name] for name in BUILT} == BUILT
    expect(page.locator("#indicator-rmse")).to_contain_text(re.compile(r"\d"))
    drawn = page.evaluate(
        "document.querySelector('#day-chart .js-plotly-plot')._fullData.map(one => [one.mode, one.y?.[0]])"
    )
    assert ["markers", pytest.approx(27.1)] in drawn  # The sheet's first inlet reading starts the model.
    assert ["lines", pytest.approx(27.1, abs=0.1)] in drawn
    expect(page.locator("#assumed")).to_contain_text("Slope error")
    expect(page.locator("#assumed")).not_to_contain_text("Wind")

    page.get_by_role("tab", name="Calibrate").click()
    expect(box(page, "Day to hold out").locator("option:checked")).to_contain_text("2025-03-14")
    page.click("#run-fit")
    with page.expect_download(timeout=90_000) as download:
        page.get_by_role("button", name="Save the figure").click(timeout=90_000)
    # Three presses, 15 entries, Use, Open, the file, Calibrate, Fit and Save.
    assert 15 < page.evaluate("steps.size") <= 25
    pdf = download.value.path().read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(90 / 25.4 * 72)
    page.get_by_label("Format").select_option("svg")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the figure").click()
    svg = download.value.path().read_text(encoding="utf-8")
    assert all(text in svg for text in ("2025-03-13, fitted", "2025-03-14, held out", "1:1 line"))

    press(page, "Describe my rig")
    expect(box(page, "Width")).to_have_value("80")
    expect(box(page, "Date of the test")).to_have_value("12/03/2025")
    press(page, "Close")
    press(page, "Undo")
    assert rig_on(page).kind == "thermosiphon"


def test_an_upload_offers_the_form_whose_faults_lose_nothing_on_a_phone_in_french(visit):
    page = visit(390, locale="fr-FR")
    page.set_input_files("#chooser", LOG)
    page.click("#describe-offered")
    page.fill("#describe-width", "large")
    page.fill("#describe-length", "1,2 m")
    page.fill("#describe-place", "Hyderabad")
    page.press("#describe-place", "Tab")
    expect(page.locator("#describe-town")).to_contain_text("Pakistan")
    page.click("#describe-use")
    expect(page.locator("#describe-width")).to_be_focused()
    expect(page.locator("#note-width")).to_contain_text("1000 cm")
    expect(page.locator("#describe-length")).to_have_value("1,2 m")
    assert rig_on(page).kind == "thermosiphon"
    assert Axe().run(page).response["violations"] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
