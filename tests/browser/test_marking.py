from playwright.sync_api import expect

from benchmarks.live import settle

WATER = (28, 32, 36.5, 41, 46, 51, 56, 61, 66, 52, 57, 62, 66.5, 71, 75, 79, 83)
ROWS = "".join(f"{9 + row // 4:02}:{row % 4 * 15:02},{water},30\n" for row, water in enumerate(WATER))


def test_marks_are_found_drawn_made_and_removed(page):
    log = {"name": "made-up.csv", "mimeType": "text/csv", "buffer": f"Time,Water,Ambient\n{ROWS}".encode()}
    page.set_input_files("input[type=file]", [log])
    marks, plot = page.locator("#marks .mark"), page.locator("#day-chart")
    expect(marks).to_have_text(["Water changed 11:15 (found)"])

    def place(hour):
        settle(page)
        area = plot.locator(".nsewdrag[data-subplot='xy']")
        area.scroll_into_view_if_needed()
        box = area.bounding_box()
        first, last = page.evaluate(
            "document.querySelector('#day-chart .js-plotly-plot').layout.xaxis.range"
            ".map((date) => Date.parse(date.replace(' ', 'T') + 'Z') % 864e5 / 36e5)"
        )
        return box["x"] + box["width"] * (hour - first) / (last - first), box["y"] + 30

    page.click("#marking-shaded")
    page.mouse.move(*place(12))
    page.mouse.down()
    page.mouse.move(*place(12.5), steps=3)
    page.mouse.up()
    expect(marks.first).to_have_text("Shaded 12:00–12:30")
    expect(plot).to_contain_text("Shaded")
    page.click("#marking-restarts")
    settle(page)
    page.mouse.click(*place(10))
    expect(marks.nth(1)).to_have_text("Water changed 10:00")
    page.click("#marking-shaded")
    page.fill("#mark-shaded", "9:15-9:30")
    page.keyboard.press("Enter")
    expect(marks.first).to_have_text("Shaded 09:15–09:30")

    for left in (3, 2, 1, 0):
        marks.last.locator("button").click()
        expect(marks).to_have_count(left)
    expect(plot).not_to_contain_text("Water changed")
    page.get_by_text("Look for changes of water again").click()
    expect(plot).to_contain_text("Water changed")
