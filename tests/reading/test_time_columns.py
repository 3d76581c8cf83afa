"""Which columns are taken as the time. All files are synthetic."""

import datetime as dt
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fielddata import Question, ReadOptions, read_log

MISREAD = Path(__file__).parent / "misread"
START = dt.datetime(2022, 4, 25, 9)


def stamps_of(log):
    midnight = dt.datetime.combine(log.date, dt.time())
    return [midnight + dt.timedelta(seconds=seconds) for seconds in log.time_s.tolist()]


def every(step_s, count=6, first=START):
    return [first + dt.timedelta(seconds=step_s * row) for row in range(count)]


def written(header, row, stamps):
    """`row` formats `t`, the row's time, and `u`, an hour later. A temperature follows."""
    hour = dt.timedelta(hours=1)
    rows = [f"{row.format(t=t, u=t + hour)},{30.5 + n * n % 7}" for n, t in enumerate(stamps)]
    return "\n".join([*([f"{header},Water (C)"] if header else []), *rows, ""]).encode()


def said(log):
    return " ".join(log.warnings)


@pytest.mark.parametrize(
    ("name", "rows", "first", "last", "role", "highest"),
    [
        ("open_meteo_sunrise_as_time.csv", 6, "2022-04-25T00:00:00", "2022-04-30T00:00:00", "ghi", 24.6),
        ("twelve_hour_step.csv", 8, "2022-04-19T13:05:00", "2022-04-23T01:05:00", "fluid", 33.1),
        ("interval_stamps.csv", 24, "2022-04-19T00:00:00", "2022-04-19T23:00:00", "ghi", 892.3),
        ("hour_glued_to_date.txt", 24, "2022-04-19T00:00:00", "2022-04-19T23:00:00", "ghi", 321.2),
        (
            "month_name_in_its_own_column.csv",
            12,
            "2025-03-14T09:00:12",
            "2025-03-14T10:50:12",
            "ambient",
            30.5,
        ),
    ],
)
def test_files_that_were_misread(name, rows, first, last, role, highest):
    log = read_log(MISREAD / name)
    stamps = stamps_of(log)
    assert (log.rows, stamps[0].isoformat(), stamps[-1].isoformat()) == (rows, first, last)
    assert len(set(np.diff(log.time_s))) == 1
    assert log.channel(role).values.max() == highest


def test_a_stopwatch_is_not_midnight():
    log = read_log(MISREAD / "stopwatch_as_midnight.csv")
    assert log.clock == "elapsed"
    assert log.time_s[[0, -1]] == pytest.approx([0, 2640], abs=0.2)
    assert "elapsed" in said(log)
    ticks = every(10, first=dt.datetime(2022, 4, 25, 0, 0, 10))
    assert read_log(written("Time", "{t:%X}", ticks)).clock == "elapsed"
    assert read_log(written("Date,Elapsed", "{t:%F,%X}", ticks)).clock == "elapsed"
    assert read_log(written("Time,Clock", "00:{t:%M}:00,{t:%X}", every(300))).time_s[0] == 9 * 3600
    dated = written("Date,Time", "{t:%F,%X}", ticks)
    assert "stopwatch" in said(read_log(dated))
    assert read_log(dated, ReadOptions(time_unit="h")).clock == "elapsed"


WITH_HOURS = [
    ("Time", "{t:%Y%m%d%H}"),
    ("AAAAMMJJHH", "{t:%Y%m%d%H}"),
    ("Station,MESS_DATUM", "77,{t:%Y%m%d%H:%M}"),
    ("Time", "{t:%FT%H}"),
    ("YYYYMMDD,HH", "{t:%Y%m%d,%H}"),
    ("Obs date,Time", "{t:%Y%m%d,%H:%M}"),
    ("Day,Month,Year,Time", "{t:%d,%B,%Y,%X}"),
    ("Day,Date,Month,Year,Hour,Minute", "{t:%a,%d,%b,%Y,%H,%M}"),
    ("", "{t:%d,%b,%Y,%X}"),
    ("Year,Day,Month,Day,Hour,Minute", "{t:%Y,%j,%m,%d,%H,%M}"),
    ("Year,Month,Day (of year),Hour", "{t:%Y,%m,%j,%H}"),
    ("", "{t:%Y,%j,%m,%d,%H,%M}"),
    ("Sunrise,Date,Time", "{t:%F}T05:50,{t:%F,%X}"),
    ("_start,_stop,_time", "2004-01-01T00:00:00,2040-01-01T00:00:00,{t:%FT%X}"),
    ("Range,Date,Time", "08:00-17:00,{t:%F,%X}"),
    ("Exported,Year,Month,Day,Hour", "2040-01-01 10:00,{t:%Y,%m,%d,%H}"),
    ("Time,Received", "{t:%F %X},{t:%F %H:%M}:02"),
    ("Local time,Time (UTC)", "{t:%F %X},{u:%F %X}"),
]
INTERVALS = [
    ("Period", "{t:%FT%X}.0/{u:%FT%X}.0"),
    ("Period", "{t:%d %b %Y %H:%M} - {u:%d %b %Y %H:%M}"),
    ("Period", "{t:%F %H:%M}-{u:%H:%M}"),
    ("Date,Time", "{t:%F,%Hh%M} à {u:%Hh%M}"),
    ("Period end,Period start", "{u:%F %X},{t:%F %X}"),
]
DAILY = [
    ("MESS_DATUM", "{t:%Y%m%d}"),
    ("time", "{t:%Y%m%d}"),
    ("Date,Sunrise,Sunset", "{t:%F},05:{t:%d},18:{t:%d}"),
    ("Date,Time of max", "{t:%F},14:{t:%d}"),
    ("time,daylight_duration (s)", "{t:%F},44{t:%j}.5"),
    ("Date,Pump run time (min)", "{t:%F},{t:%j}"),
]


@pytest.mark.parametrize("layout", WITH_HOURS + INTERVALS + DAILY, ids=str)
@settings(derandomize=True, deadline=None, database=None, max_examples=6)
@given(day=st.dates(dt.date(2005, 1, 2), dt.date(2031, 1, 1)), count=st.integers(5, 30), data=st.data())
def test_the_rows_own_time_is_found_in_any_layout(layout, day, count, data):
    hours = 24 if layout in DAILY else 1 if layout in INTERVALS else data.draw(st.sampled_from([1, 3, 8, 12]))
    hour = 0 if layout in DAILY else data.draw(st.integers(1, 23))
    stamps = every(3600 * hours, count, dt.datetime.combine(day, dt.time(hour)))
    log = read_log(written(*layout, stamps))
    assert stamps_of(log) == stamps
    assert (log.stamp == "start") == (layout in INTERVALS)


@pytest.mark.parametrize(
    ("header", "row"), [("Logger,PC", "{t:%F %X},{u:%F %X}"), ("Date,Logger,PC", "{t:%F,%X},{u:%X}")]
)
def test_two_sound_clocks_that_disagree_are_asked_about(header, row):
    data = written(header, row, every(600))
    with pytest.raises(Question, match="“Logger” and “PC”") as asked:
        read_log(data)
    answers = [ReadOptions().answer(asked.value.option, choice) for choice, _ in asked.value.choices]
    assert [stamps_of(read_log(data, options))[0].hour for options in answers] == [9, 10]


def test_a_column_that_was_passed_over_leaves_no_notes_but_is_named():
    log = read_log(written("Set on,Time", "01.02.2022 10:00,{t:%F %X}", every(600)))
    assert stamps_of(log) == every(600)
    assert "Set on" in said(log)
    assert "date order" not in said(log)


def test_twelve_hour_steps_without_dates_run_on():
    log = read_log(written("Time", "{t:%X}", every(43_200, first=START.replace(hour=13))))
    assert (log.time_s / 3600).tolist() == [13, 25, 37, 49, 61, 73]


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [("Time", "2565-{t:%m-%d %X}", "not understood"), ("Date,Uhr", "{t:%F},um {t:%H}", "no time of day")],
)
def test_a_clock_that_is_not_understood_is_not_called_dead(header, row, cause):
    with pytest.raises(Question, match=cause):
        read_log(written(header, row, every(3600)))


def test_an_unknown_month_keeps_the_times_of_day_and_says_so():
    log = read_log(written("Day,Month,Year,Time", "25,kwiecień,2022,{t:%X}", every(600)))
    assert (log.clock, log.time_s[0]) == ("time_of_day", 9 * 3600)
    assert "Month" in said(log)
    assert "dead" not in said(log)


def test_a_clock_that_stands_still_is_dead():
    assert "dead" in said(read_log(written("Date,Time", "2000-01-01,00:00:00", every(600))))
