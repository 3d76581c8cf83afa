"""`.ci/run` runs this on the lowest versions allowed too."""

import sys

from playwright.sync_api import expect

from benchmarks.live import serving

WITH_A_BAD_REGISTRY = """
import mimetypes
for suffix in (".js", ".css"):
    mimetypes.add_type("text/plain", suffix)
from cli import main
main()
"""


def test_the_page_draws_where_scripts_and_styles_are_registered_as_plain_text(visit):
    with serving([sys.executable, "-c", WITH_A_BAD_REGISTRY]) as address:
        page = visit(at=address)
        page.click("[data-do=example]")
        expect(page.locator("#indicator-rmse")).to_contain_text("K")
        expect(page.locator(".tiles")).to_have_css("display", "grid")
        expect(page.locator("#rig-pick")).to_have_css("appearance", "none")
        assert page.evaluate("document.fonts.load('1em bootstrap-icons').then(found => found.length)") == 1
