import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.live import settle

STOPS = (
    ("#tab-day",),
    ("#tab-data",),
    ("#tab-optics",),
    ("#tab-energy",),
    ("#tab-calibrate", "#run-fit"),
    ("#calibrate-evaluate",),
    ("#tab-explore", "[data-do=sweep]"),
    ("#explore-goal", "[data-do=goal]"),
    ("#tab-papers", "button.main[data-do=paper]"),
)


@pytest.mark.parametrize(("width", "locale"), [(1366, "en-GB"), (390, "fr-FR")])
def test_every_tab_fits_the_window_and_has_no_serious_fault(visit, width, locale):
    page, faults = visit(width, locale=locale), []
    assert page.get_attribute("html", "lang") == locale[:2]
    page.select_option("#rig-pick", "cpc")
    page.click("[data-do=example]")
    for clicks in STOPS:
        for selector in clicks:
            page.click(selector)
            settle(page)
        first = clicks == STOPS[0]
        page.evaluate(
            "all => document.querySelectorAll('details.fold').forEach(fold => fold.open = all)", first
        )
        page.wait_for_timeout(50)
        settle(page)
        found = (
            Axe().run(page, None if first else "main", {"resultTypes": ["violations"]}).response["violations"]
        )
        faults += [
            (clicks, one["id"], one["nodes"][0]["html"])
            for one in found
            if one["impact"] in ("serious", "critical")
        ]
        assert page.locator("main .notice.error").count() == 0, clicks
        assert page.evaluate("document.documentElement.scrollWidth") <= width, clicks
    assert faults == []


def test_the_keyboard_reaches_the_tabs_and_the_language_switches(page):
    page.focus("#tab-day")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#tab-data")).to_have_attribute("aria-selected", "true")
    page.press("#language", "Enter")
    expect(page.locator("#tab-data")).to_have_text("Données")
    expect(page.locator("#figure-peak")).to_have_text("104,8")
    expect(page.locator("#language")).to_be_focused()
