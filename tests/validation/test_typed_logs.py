"""A made-up test typed in many ways gives the indicators of its clean table, or a question."""

import datetime as dt
import io

import openpyxl
import pytest

from analysis import Selection
from analysis.runs import drive_with
from analysis.validation import validate
from fielddata import Question, ReadOptions, read_log, reapply
from physics import preset

TIMES = [dt.time(10 + n // 2, n % 2 * 30) for n in range(9)]
ROWS = [[time, 30.5 + 6 * n, 28.0 + n / 2, 820 - 12 * (n - 4) ** 2] for n, time in enumerate(TIMES)]
OTHER = [[time, water + 9, air - 3, sun - 150] for time, water, air, sun in ROWS]
NAMES = ["Time", "Tw (oC)", "Ta (oC)", "Solar radiation (W/m2)"]
RIG = preset("cpc", date="2021-04-14")


def workbook(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file := io.BytesIO())
    return file.getvalue()


def typed(header, stamp, separator=","):
    lines = (separator.join([stamp(time), *map(str, values)]) for time, *values in ROWS)
    text = "\n".join([header, *lines, ""])
    return (text.replace(".", ",") if separator == ";" else text).encode()


def indicators(data, rig=RIG, options=None):
    return validate(rig, read_log(data, options or ReadOptions())).indicators


@pytest.fixture(scope="module")
def clean():
    return indicators(typed("time,fluid (C),ambient (C),ghi (W/m2)", "2021-04-14T{}".format))


@pytest.mark.parametrize(
    "data",
    [
        typed("Heure;T_eau;Tamb;Ensoleillement", "{:%Hh%M}".format, ";"),
        typed("Time,Water Temp (oC),Ta,Insolation", lambda time: f"{time:%I.%M%p}".lower().lstrip("0")),
        typed("Time,Tf,Ta,Intensity (W/m2)", "{:%I:%M}".format),
        typed("Time (hr),Tw,Ta,G", "{:%I.%M}".format),
        workbook(
            [["Table 1"], ["Time", "Temperature (°C)", None, "Insolation"], [None, "Water", "Air"], *ROWS],
            *("A1:D1", "A2:A3", "B2:C2"),
        ),
    ],
    ids=["french", "am and pm", "no pm", "hours.minutes", "merged cells"],
)
def test_typed_logs_equal_the_clean_one(clean, data):
    assert indicators(data) == clean


@pytest.mark.parametrize(
    "rows",
    [
        [["Day 1: 13/04/2021"], NAMES, *OTHER, [], ["Day 2: 14/04/2021"], NAMES, *ROWS],
        [
            *(["Day 1: 13/04/2021"], NAMES, *([f"{time:%I:%M}", *values] for time, *values in OTHER)),
            *(["Day 2: 14/04/2021"], NAMES, *([f"{time:%I:%M}", *values] for time, *values in ROWS)),
        ],
        [[dt.datetime(2021, 4, 13)], NAMES, *OTHER[2:6], [], [dt.datetime(2021, 4, 14)], *ROWS],
        [
            ["13 avril 2021", *[None] * 4, "14 avril 2021"],
            [*NAMES, None, *NAMES],
            *([*(OTHER[n] if n < 5 else [None] * 4), None, *row] for n, row in enumerate(ROWS)),
        ],
    ],
    ids=["below", "below, no pm", "below, one header", "side by side"],
)
def test_one_of_several_days_is_asked_for_and_dated_by_its_title(clean, rows):
    data = workbook(rows)
    with pytest.raises(Question, match="2 tests") as asked:
        read_log(data)
    options = ReadOptions().answer(asked.value.option, asked.value.choices[1][0])
    assert read_log(data, options).sheets == ("Sheet/1", "Sheet/2")
    assert indicators(data, preset("cpc"), options) == clean


def test_the_weather_follows_the_day_whose_water_is_mapped(clean):
    data = workbook([NAMES + NAMES[1:], *(other + row[1:] for other, row in zip(OTHER, ROWS, strict=True))])
    assert indicators(data, options=ReadOptions().with_column("5", role="fluid")) == clean


def test_te_and_ts_together_are_the_inlet_and_the_outlet():
    log = read_log(typed("Heure;Ts (°C);Te (°C);G", "{:%Hh%M}".format, ";"))
    assert [channel.role for channel in log.channels] == ["outlet", "inlet", "ghi"]


def test_solar_time_is_moved_to_the_clock():
    # In mid-April the equation of time is nil, so 7.5° west of the zone's meridian the sun is 30 min late.
    rig = RIG.replace(longitude_deg=7.5, utc_offset_h=1)
    found = validate(rig, read_log(typed("Solar time,Tw,Ta,G", "{:%H:%M}".format)))
    assert found.trial.time_s[0] == pytest.approx(10.5 * 3600, abs=60)


def test_a_bare_temperature_beside_the_sun_is_asked_about_and_not_taken_for_weather():
    log = read_log(b"Time,Temp,GHI\n9:00,25,500\n9:15,31,560\n9:30,37,610\n9:45,44,650\n10:00,50,700\n")
    with pytest.raises(Question, match="Choose its column"):
        drive_with(log, preset("recirculating"), Selection())
    as_air = reapply(log, log.options.with_column("Temp", role="ambient"))
    assert drive_with(as_air, preset("recirculating"), Selection()).trial is None
