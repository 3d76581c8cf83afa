import io
import json
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

from cli import main
from components.state import store, uploads
from fielddata.rigfile import SAMPLES

LOG = (SAMPLES / "logs" / "synthetic-thermosiphon.csv").read_bytes()


def channels(day):
    rows = [f"2021-04-{day} {hour}:00,{10 * hour - 60},{hour / 20}" for hour in range(9, 15)]
    return "\n".join(["Time,CH1 (°C),CH2 (V)", *rows])


def test_an_upload_is_open_only_to_the_browser_that_sent_it(visitor, stranger):
    visitor.upload("mine.csv", LOG)
    assert visitor.text("indicator-n") == "481"
    stranger.state = visitor.state
    assert "has expired" in stranger.act()
    assert stranger.find("indicator-n") is None
    assert stranger.download("table").status_code == stranger.download("report").status_code == 422


def test_an_expired_upload_says_so_and_comes_back_with_its_settings(visitor):
    visitor.upload("mine.csv", LOG)
    visitor.act("read", "end", "10h00")
    store.store().clear()
    assert "has expired" in visitor.act()
    visitor.upload("mine.csv", LOG)
    assert visitor.text("indicator-n") == "61"


def test_an_upload_is_parsed_once_even_by_another_worker(visitor, monkeypatch):
    visitor.upload("mine.csv", LOG)
    uploads._memory.clear()
    monkeypatch.setattr(uploads, "read_log", None)
    visitor.act("read", "clock_shift_h", "0,5")
    assert visitor.text("indicator-n") == "481"


def test_the_store_keeps_to_its_size(monkeypatch):
    monkeypatch.setenv("TROUGHLAB_STORE_MB", "3")
    for number in range(40):
        store.keep(("someone", number), bytes(200_000))
    assert store.store().volume() <= 3e6
    assert store.fetch(("someone", 0)) is None and store.fetch(("someone", 39)) is not None


def test_a_mapping_with_its_scale_is_remembered_for_the_next_file(visitor):
    visitor.upload("first.csv", channels(20))
    visitor.act("column", "role:0", "fluid")
    assert "Give the scale" in visitor.act("column", "role:1", "ghi")
    assert "never passes 0.7 W/m²" in visitor.act()
    assert "never passes" not in visitor.act("column", "scale:1", "1000")
    assert "their settings were applied" in visitor.upload("second.csv", channels(21))
    series = pd.read_csv(io.BytesIO(visitor.download("series").data), index_col="time")
    assert series.ghi_w_m2["2021-04-21T12:00:00"] == pytest.approx(600)
    assert series.fluid_c.iloc[0] == pytest.approx(30)


def test_files_loaded_together_follow_the_mapping_of_one(visitor):
    for day in (20, 21):
        visitor.upload(f"{day}.csv", channels(day))
    visitor.act("column", "role:0", "fluid")
    visitor.act("column", "role:1", "ghi")
    first, second = (file["options"]["columns"] for file in visitor.state["files"])
    assert first == second and len(first) == 2


def test_the_days_of_one_file_can_be_fitted_and_held_out(visitor, tmp_path):
    rows = [f"2021-04-{day} {hour}:00,{10 * hour - 60},700" for day in (20, 21) for hour in range(9, 15)]
    (path := tmp_path / "week.csv").write_text(
        "\n".join(["Time,Water (°C),DNI (W/m2)", *rows]), encoding="utf-8"
    )
    visitor.upload(path.name, path.read_bytes())
    visitor.act("file", "remove", visitor.state["files"][1]["id"])
    for action in (("file", "again"), ("choose", "tab", "calibrate")):
        visitor.act(*action)
    assert "week.csv, 2021-04-21 (°C)" in visitor.finish("fit", "run")
    arguments = [
        "fit",
        "thermosiphon",
        f"{path}@2021-04-20",
        "--holdout",
        f"{path}@2021-04-21",
        "--free",
        "reflectance",
        "--json",
    ]
    expected = json.loads(CliRunner().invoke(main, arguments).stdout)["estimates"]["reflectance"]["value"]
    assert pd.read_csv(io.BytesIO(visitor.download("fit").data)).value[0] == pytest.approx(expected)


def test_flagged_points_are_left_out_until_they_are_asked_for(visitor):
    water = 30 + 0.3 * np.arange(120)
    water[60] += 40
    rows = [f"2021-04-20 {9 + n // 60}:{n % 60:02},{value:.1f}" for n, value in enumerate(water)]
    assert "Flagged" in visitor.upload("spike.csv", "\n".join(["Time,Water (°C)", *rows]))
    assert visitor.text("indicator-n") == "119"
    visitor.act("read", "keep_flagged", "true")
    assert visitor.text("indicator-n") == "120"


def test_the_page_says_where_the_wind_was_measured(visitor):
    rows = [f"2021-04-20 {9 + n // 6}:{n % 6}0,{30 + n},3" for n in range(12)]
    visitor.upload("wind.csv", "\n".join(["Time,Water (°C),Wind (m/s)", *rows]))
    assert "measured at the rig" in str(visitor.text("sources"))
    assert "from 0.5 m to 200 m" in visitor.act("read", "wind_height_m", "0")
    visitor.act("read", "wind_height_m", "10 m")
    assert "brought from 10 m" in str(visitor.text("sources"))


def test_a_day_of_seconds_is_thinned_for_drawing_and_compared_whole(visitor):
    seconds = np.arange(86_400)
    table = pd.DataFrame(
        {
            "time": pd.Timestamp("2021-04-20") + pd.to_timedelta(seconds, "s"),
            "water_c": 40 + 9 * np.sin(seconds / 900),
        }
    )
    visitor.upload("day.csv", table.to_csv(index=False, float_format="%.3f"))
    assert visitor.text("indicator-n") == "86400"
    assert max(len(trace["y"]) for trace in visitor.find("day-chart")["figure"]["data"]) <= 1500


def test_a_day_of_the_bauchi_weather_drives_the_thermosiphon(visitor, field_file):
    path = field_file("field-data/bauchi-weather-hourly.csv")
    visitor.upload(path.name, path.read_bytes())
    day = pd.read_csv(path).iloc[24 * 40, 0][:10]
    assert "column “" in visitor.act("read", "day", day)
    assert pd.read_csv(io.BytesIO(visitor.download("series").data)).time[0] == f"{day}T08:00:00"


@pytest.mark.parametrize(("target", "unit"), [("ghi", "W/m²"), ("ambient", "K")])
def test_logged_weather_can_be_compared_with_the_sky_model(visitor, target, unit):
    visitor.act("example")
    visitor.act("read", "target", target)
    before = visitor.text("indicator-rmse")
    visitor.act("set", "sky", "capderou")
    visitor.act("set", "ambient_max_c", "45")
    assert before != visitor.text("indicator-rmse") and before.endswith(unit)


def test_names_stay_text_in_plots_reports_and_spreadsheets(visitor):
    name = "=cmd|<b>bold</b>.csv"
    visitor.upload(name, LOG.replace(b"T_water (C)", b"<script>alert(1)</script> water (C)"))
    visitor.act("pin", "add")
    visitor.act("rename", "0", "<a href='x'>pin</a>")
    assert "&lt;a href='x'&gt;pin&lt;/a&gt;" in [
        trace["name"] for trace in visitor.find("day-chart")["figure"]["data"]
    ]
    report = visitor.download("report").text
    assert "<script" not in report and "<b>bold" not in report and "&lt;b&gt;bold" in report
    assert set(pd.read_csv(io.BytesIO(visitor.download("indicators").data)).file) == {f"'{name}"}
    book = openpyxl.load_workbook(io.BytesIO(visitor.download("workbook").data))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert name in [cell.value for cell in cells] and not [cell for cell in cells if cell.data_type == "f"]


def test_a_form_on_another_site_cannot_upload(visitor):
    assert visitor.client.post("/upload", data=LOG, content_type="text/plain").status_code == 415


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_an_upload_outlives_the_workers_of_gunicorn():
    from benchmarks.classroom import User, gunicorn

    with gunicorn() as (address, master):
        user = User(address, 7)
        user.upload()
        for worker in master.children():
            worker.kill()
            worker.wait(20)
        assert user.sees_own_log()


@pytest.mark.parametrize("name", ["three_days_in_one_sheet.xlsx", "one_sheet_a_day.xlsx"])
def test_a_workbook_of_three_days_is_ready_to_fit_with_one_held_out(visitor, name):
    content = (Path(__file__).parents[1] / "reading" / "misread" / name).read_bytes()
    for _ in range(2):
        visitor.upload(name, content)
    visitor.act("read", "meter", "sun")
    files = visitor.state["files"]
    assert [file["selection"]["day"] for file in files] == ["2025-03-12", "2025-03-13", "2025-03-14"]
    assert {file["selection"]["meter"] for file in files} == {"sun"}
    assert (visitor.state["active"], visitor.state["forms"]["holdout"]) == (files[0]["id"], files[2]["id"])
    visitor.act("read", "sheet", files[1]["options"]["sheet"])
    assert visitor.state["files"][0]["selection"]["day"] == "2025-03-13"
