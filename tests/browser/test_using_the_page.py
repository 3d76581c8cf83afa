import io

import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from analysis import validate
from benchmarks.live import open_page, settle
from fielddata import find_rig, read_log
from fielddata.rigfile import SAMPLES
from physics import preset, simulate

CPC_LOG = SAMPLES / "logs" / "synthetic-cpc.csv"


def steam_of(rig):
    return f"{simulate(rig).summary['steam_kg']:.2f}"


def upload(page, *files):
    page.set_input_files("input[type=file]", list(files))
    settle(page)


def made_up(name, text):
    return {
        "name": name,
        "mimeType": "text/csv",
        "buffer": text if isinstance(text, bytes) else text.encode(),
    }


def saved(page, selector):
    with page.expect_download() as download:
        page.click(selector)
    return download.value.path().read_bytes()


def test_sliders_and_typed_numbers_give_the_numbers_of_the_python_call(page):
    steam = page.locator("#figure-steam")
    expect(steam).to_have_text(steam_of(preset("thermosiphon")))

    box = page.locator("#slide-reflectance").bounding_box()
    page.mouse.move(box["x"] + 10, box["y"] + box["height"] / 2)
    page.mouse.down()
    expect(page.locator("#day-chart .sketch")).to_be_visible()  # The curves move before it is let go.
    page.mouse.move(box["x"] + box["width"], box["y"] + box["height"] / 2)
    page.mouse.up()
    expect(steam).to_have_text(steam_of(preset("thermosiphon", reflectance=1)))

    page.get_by_role("slider", name="Mirror reflectance").press("ArrowLeft")
    expect(page.locator("#set-reflectance")).to_have_value("0.99")
    page.fill("#set-reflectance", "0,7")
    settle(page)  # The slider's late reply must leave the typing alone.
    page.press("#set-reflectance", "Enter")
    expect(steam).to_have_text(steam_of(preset("thermosiphon", reflectance=0.7)))
    expect(page.locator("#slide-reflectance")).to_have_value("0.7")

    page.fill("#set-reflectance", "7")
    page.press("#set-reflectance", "Enter")
    expect(page.locator("#refused-reflectance")).to_contain_text("from 0 to 1")
    expect(steam).to_have_text(steam_of(preset("thermosiphon", reflectance=0.7)))

    page.locator("summary").get_by_text("Circuit", exact=True).click()
    page.fill("#set-water_volume_l", "1")
    page.press("#set-water_volume_l", "Enter")
    expect(page.locator("#file-notes")).to_contain_text("runs dry")
    page.get_by_label("Top up", exact=True).check()
    expect(page.locator("#file-notes")).not_to_contain_text("runs dry")


def test_an_upload_is_compared_outlives_a_reload_and_is_not_lost_to_a_bad_file(page):
    page.select_option("#rig-pick", "cpc")
    upload(page, CPC_LOG)
    page.fill("#slide-reflectance", "0.8")
    expected = validate(preset("cpc", reflectance=0.8), read_log(CPC_LOG))
    rmse = f"{expected.indicators['rmse']:.3f} K"
    expect(page.locator("#indicator-rmse")).to_have_text(rmse)
    expect(page.locator("#indicator-n")).to_have_text(str(expected.n))
    expect(page.locator("#day-chart")).to_contain_text("Water, synthetic")

    upload(page, made_up("photo.csv", bytes(range(256)) * 40), made_up("empty.csv", ""))
    expect(page.locator("#said")).to_contain_text("was not loaded")
    page.evaluate("""() => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(51 * 2 ** 20)], "huge.csv"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer: data, bubbles: true}));
    }""")
    expect(page.locator("#said")).to_contain_text("limit of 50 MB")

    page.reload()
    expect(page.locator("#indicator-rmse")).to_have_text(rmse)
    expect(page.locator("#slide-reflectance")).to_have_value("0.8")

    page.click(".menu summary")
    table = pd.read_csv(io.BytesIO(saved(page, "[data-download=indicators]")), index_col="indicator")
    assert table.value["rmse"] == pytest.approx(expected.indicators["rmse"])
    page.get_by_text("Figure for print").click()
    page.get_by_label("Format").select_option("svg")
    assert b"Water, synthetic" in saved(page, "[data-download=figure]")
    page.get_by_role("tab", name="Energy").click()
    expect(page.locator("#panel .js-plotly-plot").first).to_be_visible()
    assert Image.open(io.BytesIO(saved(page, "#panel [data-save=png] >> nth=0"))).width > 1000


def test_the_measured_eurotrough_day_is_overlaid(page, field_file):
    path = field_file("field-data/eurotrough-2016-06-30.csv")
    upload(page, path, SAMPLES / "rigs" / "eurotrough.toml")
    expected = validate(find_rig("eurotrough"), read_log(path)).indicators["rmse"]
    assert expected <= 2.5
    expect(page.locator("#indicator-rmse")).to_have_text(f"{expected:.3f} K")
    expect(page.locator("#sources")).to_contain_text("column “DNI”")
    assert page.locator("#day-chart .point").count() > 300


def test_a_pasted_table_asks_about_its_dates_and_its_names_stay_text(page):
    name = "<img src=x onerror=alert(1)> water"
    rows = [f"03/04/2021 {hour}:00\t{10 * hour - 60},5" for hour in range(9, 15)]
    page.evaluate(
        """text => {
            const data = new DataTransfer();
            data.setData("text/plain", text);
            document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData: data, bubbles: true}));
        }""",
        "\n".join([f"Time\t{name} (°C)", *rows]),
    )
    page.click("#problems [data-value=dmy]")
    expect(page.locator("#indicator-n")).to_have_text("6")
    page.click("#tab-data")
    expect(page.locator("#file-facts")).to_contain_text("2021-04-03")
    expect(page.locator("#file-channels")).to_contain_text(name)
    page.fill("[name='column:offset:0']", "-0,5")
    page.press("[name='column:offset:0']", "Enter")
    expect(page.locator("#preview-0")).to_contain_text("30 to 80")


def test_a_click_on_the_map_moves_the_sliders_and_a_link_carries_them(visit):
    page = visit()
    page.select_option("#rig-pick", "cpc")
    page.click("#tab-explore")
    page.click("[data-do=sweep]")
    settle(page)
    area = page.locator("#sweep-map .nsewdrag")
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + box["width"] - 3, box["y"] + 3)
    expect(page.locator("#sweep-map .hovertext")).to_be_visible()
    page.wait_for_timeout(300)  # Plotly drops a click that comes within 50 ms of a move.
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#set-water_volume_l")).to_have_value("10")
    reflectance = page.input_value("#set-reflectance")
    assert float(reflectance) > 0.9

    page.click("#tab-day")
    page.click("[data-do=share]")
    page.wait_for_url("**#*")
    other = visit(at=page.url)
    expect(other.locator("#figure-steam")).to_have_text(
        steam_of(preset("cpc", reflectance=reflectance, water_volume_l=10))
    )
    open_page(other, page.url[:-9])
    expect(other.locator("#said")).to_contain_text("damaged")


def test_long_work_leaves_the_sliders_live_and_can_be_cancelled(page):
    page.click("#tab-explore")
    page.click("#explore-year")
    page.select_option("#form-nights", "kept")
    page.click("[data-do=year]")
    expect(page.locator("progress")).to_be_visible()
    page.fill("#slide-reflectance", "0.9")
    expect(page.locator("#figure-steam")).to_have_text(steam_of(preset("thermosiphon", reflectance=0.9)))
    page.click("[data-do=cancel]")
    settle(page)
    expect(page.locator("#result-year")).to_be_empty()


def test_a_slider_moved_while_the_rig_changes_shows_the_value_in_use(page):
    page.evaluate("""() => {
        troughlab.send({do: "rig", name: "pick", value: "cpc"});
        troughlab.send({do: "slide", name: "cloud_fraction", value: "0.3"});
    }""")
    expect(page.locator("#figure-steam")).to_have_text(steam_of(preset("cpc", cloud_fraction=0.3)))
    expect(page.locator("#slide-cloud_fraction")).to_have_value("0.3")
    expect(page.locator("#set-cloud_fraction")).to_have_value("0.3")


def test_the_page_catches_up_after_a_failed_request(page, visit):
    page.route("**/_dash-update-component*", lambda route: route.abort(), times=1)
    page.fill("#slide-reflectance", "0.5")
    expect(page.locator("#offline")).to_be_visible()
    expect(page.locator("#figure-steam")).to_have_text(steam_of(preset("thermosiphon", reflectance=0.5)))
    expect(page.locator("#offline")).to_be_hidden()
    visit.faults.clear()
