"""Files that loggers and weather services wrote, against readings made file by file with other code."""

import datetime as dt
import json

import numpy as np
import pytest

from analysis.inputs.conditions import conditions_for
from analysis.validation import prepare
from fielddata import ReadOptions, read_log
from fielddata.channels.point_checks import Flag
from physics import InputError, preset

FILES = 25
SPELT = {"degC": "C", "°C": "C", "ﾟC": "C", "l/min": "L/min", "W m-2": "W/m2", "W/m^2": "W/m2"}


@pytest.mark.parametrize("number", range(FILES))
def test_rows_times_and_values_are_the_known_ones(field_file, number):
    entries = json.loads(field_file("logger-files/answers.json").read_text("utf-8"))["files"]
    assert len(entries) == FILES
    answer = entries[number]["answer"]
    log = read_log(field_file(f"logger-files/{entries[number]['path']}"))
    read = log.to_json()

    assert read["rows"] == answer["data_rows"]
    for key, known in (("start", "first_timestamp"), ("end", "last_timestamp")):
        if answer.get(known):
            assert dt.datetime.fromisoformat(read[key]) == dt.datetime.fromisoformat(answer[known])
        else:
            assert read[key] is None
    if "first_elapsed_s" in answer:
        assert log.time_s[[0, -1]] == pytest.approx(
            [answer["first_elapsed_s"], answer["last_elapsed_s"]], 1e-4
        )
    if "median_step_s" in answer:
        assert read["step_s"] == pytest.approx(answer["median_step_s"], rel=0.01)
        steps = np.diff(log.parsed.times.seconds)
        assert ((steps < 0).sum(), (steps == 0).sum()) == (answer["steps_backwards"], answer["steps_zero"])

    places = {column.number: place for place, column in enumerate(log.parsed.columns)}
    for known in answer["channels"]:
        place = 0 if "sentences" in log.name else places[known["column_index"]]
        channel, summary = log.channels[place], read["channels"][place]
        ends = [None if np.isnan(value) else value for value in channel.values[[0, -1]]]
        assert ends == pytest.approx([known["first_value"], known["last_value"]])
        keys = ("missing", "min", "max")
        assert [summary[key] for key in keys] == pytest.approx([known[key] for key in keys])
        if known["unit"] and "not in file" not in known["unit"]:
            assert channel.unit == SPELT.get(known["unit"], known["unit"])


def test_a_dead_clock_is_named_and_an_interval_mends_it(field_file):
    path = field_file("logger-files/arduino/sd_dead_rtc.TXT")
    with pytest.raises(InputError, match="clock was dead"):
        prepare(read_log(path), preset("cpc"))
    assert read_log(path, ReadOptions(step_s=2)).time_s[-1] == 2 * 9057


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("epw/SEN_Matam_french_excel_tabs.epw", "damaged or in another unit"),
        ("pvgis/hourly_inclined_plane.csv", "inclined plane"),
        ("nasa_power/hourly_with_header_no_irradiance.csv", "no usable irradiance"),
    ],
)
def test_weather_without_usable_irradiance_is_refused_with_its_cause(field_file, name, cause):
    log = read_log(field_file(f"logger-files/{name}"))
    assert any(cause in warning for warning in log.warnings)
    with pytest.raises(InputError, match=cause):
        conditions_for(log, preset("thermosiphon"))


def test_the_dirty_eurotrough_day_has_its_spikes_flagged_and_the_clean_days_none(field_file):
    dirty = read_log(field_file("field-data/eurotrough-2016-07-05.csv"))
    for role, low, high in (("flow", -1, 5), ("inlet", 300, 540), ("ambient", 285, 310)):
        channel = dirty.channel(role)
        wild = (channel.values < low) | (channel.values > high)
        assert wild.any()
        assert np.isin(channel.flags[wild], (Flag.SPIKE, Flag.IMPOSSIBLE)).all()
    for day in ("06-30", "07-04"):
        assert not any(
            c.counts for c in read_log(field_file(f"field-data/eurotrough-2016-{day}.csv")).channels
        )
