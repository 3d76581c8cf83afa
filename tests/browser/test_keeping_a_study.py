from pathlib import Path

from playwright.sync_api import expect

from analysis import read_study

SAMPLE = Path(__file__).parents[1] / "stored" / "study-format-1.troughlab"


def test_a_fresh_browser_opens_a_study_with_its_fit_and_saves_it_again(page):
    page.set_input_files("#chooser", SAMPLE)
    expect(page.locator("#said")).to_contain_text("The study “Made-up readings” is open.")
    page.click("#tab-calibrate")
    page.get_by_role("main").get_by_text("Fit", exact=True).first.click()
    expect(page.locator("#result-fit")).to_contain_text("95 % interval")
    expect(page.locator("#progress-fit")).to_be_empty()
    held_out = page.get_by_label("Day to hold out")
    held_out.select_option(label="made-up.csv, 2025-03-12")
    expect(page.locator("#progress-fit")).to_contain_text("The settings have changed")
    page.set_input_files("#chooser", SAMPLE)
    expect(held_out.locator("option:checked")).to_have_text("made-up.csv, 2025-03-14")
    expect(page.locator("#progress-fit")).to_be_empty()
    page.click("header .menu summary")
    with page.expect_download() as download:
        page.click("[data-download=study]")
    saved, sample = read_study(download.value.path()), read_study(SAMPLE)
    assert (saved.title, saved.days, saved.pins) == (sample.title, sample.days, sample.pins)
    assert saved.adopted_fit.estimates == sample.adopted_fit.estimates
