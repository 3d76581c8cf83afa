from playwright.sync_api import expect

TYPED = "Time,Water,GHI (W/m2)\n" + "".join(
    f"{10 + n // 4}:{n % 4 * 15:02},{25 + 3 * n},{700 + 7 * n}\n" for n in range(13)
)


def test_a_note_is_mended_in_place_and_the_log_outlasts_a_link_and_a_reload(page):
    with page.expect_file_chooser() as chooser:
        page.locator("[data-choose]:visible").first.click()
    chooser.value.set_files({"name": "typed.csv", "mimeType": "text/csv", "buffer": TYPED.encode()})
    notes = page.locator("#first-notes")
    expect(notes).to_contain_text("has no date")
    assert notes.bounding_box()["height"] <= 44
    notes.locator("#fix-read-day").fill("2024-03-20")
    page.keyboard.press("Enter")
    expect(notes).not_to_contain_text("has no date")
    page.click("[data-do=share]")
    page.wait_for_function("location.hash.length > 1")
    page.reload()
    expect(page.locator("#file-list [aria-pressed=true]")).to_contain_text("typed.csv")
