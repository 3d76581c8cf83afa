"""One small file with made-up values for each layout."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pytest

from fielddata import Question, ReadOptions, read_log
from fielddata.export import log_csv
from physics import InputError
from physics.parameters.site import Site

WATER = [20.5, 21.5, 22.5, 23.5, 24.5, 25.5]


def rows(template):
    """Six lines: {i} counts from 0 and {n} from 1, {w} is the water and {c} the same with a decimal comma."""
    return "".join(
        template.format(i=i, n=i + 1, w=w, c=str(w).replace(".", ","), ms=60_001 * i, s=60 * i, m=5 * i)
        + "\n"
        for i, w in enumerate(WATER)
    )


GRAPHTEC = (
    "Model,GL200A\nAMP settings\nCH,Signal name,Input,Range\nCH1,Water,TEMP,TC_K\nCH2,CH 2,DC,20mV\nData\n"
)
LABVIEW = (
    "LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\n\nY_Unit_Label\tdegC\nX0\t0\nDelta_X\t60\n"
)
TEN = "2024-04-13T10:00:00"
# The text, its format, the first stamp or seconds, and the water's name and role. Rows are 60 s apart.
# fmt: off
LOGGERS = {
    "graphtec without ms": (
        GRAPHTEC + "Number,Date&Time,CH1,CH2,Alarm1-10\nNO.,Time,degC,mV,A1234567890\n"
        + rows("{n},2024/04/13 10:0{i}:00,+ {w},+  0.28,LLLLLLLLLL"), "Graphtec", TEN, "CH1 Water", "fluid"),
    "graphtec in french": (
        "Modèle;GL220\nCH;Nom du signal;Entrée\nCH1;Eau;TEMP\nDonnées\nNuméro;Date&Heure;ms;CH1;Alarme1-10\n"
        "NO.;Time;ms;°C;A1234567890\n" + rows("{n};13/04/2024 10:0{i};500;{c};LLLLLLLLLL"),
        "Graphtec", f"{TEN}.500000", "CH1 Eau", "fluid"),
    "millis without a header": (rows("{ms},{w},30.5"), "table", 0, "column 2", None),
    "serial prefix": (
        "09:59:58.001 -> card initialized.\n" + rows("10:0{i}:00.123 -> {w},30.5"),
        "serial monitor", 36_000.123, "column 2", None),
    "serial names": (
        rows("10:0{i}:00.000 -> Water: {w} C  RH: 40.0%"), "serial monitor", 36_000, "Water (C)", "fluid"),
    "a name per line": (rows("millis = {ms}\nwater = {w}\n-----"), "serial monitor", 0, "water", "fluid"),
    "json lines": (
        rows('{{"time":"2024-04-13T10:0{i}:00","water":{w}}}'), "serial monitor", TEN, "water", "fluid"),
    "weekday of a clock module": (rows("2024/4/13 (Saturday) 10:{i}:0, {w}"), "table", TEN, "column 2", None),
    "dashed stamps": (rows("Saturday 13.04.2024 -- 10:0{i}:00, {w}"), "table", TEN, "column 2", None),
    "labels among the cells": (rows("2024/4/13,10:{i}:0,Water,{w},Air,30.1"), "table", TEN, "Water", "fluid"),
    "campbell": (
        '"TOA5","Station","CR300"\n"TIMESTAMP","RECORD","Tank_Avg"\n"TS","RN","Deg C"\n"","","Avg"\n'
        + rows('"2024-04-13 10:0{i}:00",{i},{w}'), "Campbell TOA5", TEN, "Tank_Avg", "fluid"),
    "campbell array": (rows("101,2024,104,100{i},{w}"), "Campbell mixed array", TEN, "column 5", None),
    "hobo": (
        '"Plot Title: roof"\n"#","Date Time, GMT+01:00","Temp, °C (LGR S/N: 1, LBL: Water)","Stopped"\n'
        + rows("{n},04/13/24 10:0{i}:00 AM,{w},"), "HOBO", TEN, "Temp, °C (LGR S/N: 1, LBL: Water)", "fluid"),
    "benchlink": (
        "Name:,Data 4/13/2024\nScan,Time,101 (C),Alarm 101\n" + rows("{n},13/04/2024 10:0{i}:00:000,{w},0"),
        "BenchLink", TEN, "101 (C)", None),
    "picolog": (
        '"","Tank Ave. (C)"\n' + "".join(f'"{1713002400 + 60 * i}","{w}"\n' for i, w in enumerate(WATER)),
        "PicoLog", f"{TEN}+00:00", "Tank Ave. (C)", "fluid"),
    "labview": (
        LABVIEW + "***End_of_Header***\nX_Value\tWater\tComment\n" + rows("\t{c}"),
        "LabVIEW", 0, "Water", "fluid"),
    "thingspeak": (
        "created_at,entry_id,field1\n" + rows("2024-04-13 10:0{i}:00 UTC,{n},{w}"),
        "ThingSpeak", f"{TEN}+00:00", "field1", None),
    "lascar": (
        "EasyLog,Time,Celsius(°C),High Alarm,Serial Number\n" + rows("{n},13/04/2024 10:0{i}:00,{w},50"),
        "Lascar", TEN, "Celsius(°C)", "fluid"),
    "solar controller": (
        "Datum\tSensor 1 [ °C]\tSensor 2 [ °C]\n" + rows("13.04.2024 10:0{i}\t{c}\t888,8\t"),
        "table", TEN, "Sensor 1 [ °C]", None),
    "typed in french": (
        "Essai 1\n\nHeure;T eau (°C);Observations\n" + rows("10h0{i};{c};") + "Moyenne;23\n",
        "table", 36_000, "T eau (°C)", "fluid"),
    "pasted": ("Time\tWater\n" + rows("10:0{i} AM\t{w}").rstrip(), "table", 36_000, "Water", "fluid"),
    "spaces": ("Time   Water   Air\n" + rows("10:0{i}   {w}   30.1"), "table", 36_000, "Water", "fluid"),
    "date over columns": (
        "Year,Month,Day,Hour,Minute,Water\n" + rows("2024,4,13,10,{i},{w}"), "table", TEN, "Water", "fluid"),
    "unit in a column": ("Time,Unit,Value\n" + rows("10:0{i},C,{w}"), "table", 36_000, "Value", None),
    "only a temperature": ("Time (min),Temperature\n" + rows("{i},{w}"), "table", 0, "Temperature", "fluid"),
    "stamp, space, commas": (rows("04/13/2024 10:0{i}:00 {w}C, 30.1C"), "table", TEN, "column 2", None),
    "millis, bar, semicolons": (rows("{ms}|{w};30.1;"), "table", 0, "column 2", None),
    "time before date": (rows("10:0{i}:00 13/04/2024,{w}"), "table", TEN, "column 2", None),
    "day first in cells": (rows("13,4,2024,10,{i},0,{w}"), "table", TEN, "column 7", None),
    "zone before a comma": (
        "created_at,entry_id,field1\n" + rows("2024-04-13 10:0{i}:00 -03,{n},{w}"),
        "ThingSpeak", f"{TEN}-03:00", "field1", None),
    "microseconds": ("micros,Water\n" + rows("{s}000000,{w}"), "table", 0, "Water", "fluid"),
    "minutes and seconds": ("Minutes,Seconds,Water\n" + rows("{i},30,{w}"), "table", 30, "Water", "fluid"),
    "day of year and hhmm": (
        "Year,DOY,MST,Water\n" + rows("2024,104,100{i},{w}"), "table", TEN, "Water", "fluid"),
    "labview's epoch": (
        "Time,Water\n" + "".join(f"{3795847200 + 60 * i},{w}\n" for i, w in enumerate(WATER)),
        "table", f"{TEN}+00:00", "Water", "fluid"),
    "benchlink's stopwatch": (
        "Scan,Time,101 (C)\n" + rows("{n},00:00:0{i}:00:000,{w}"), "BenchLink", 0, "101 (C)", None),
    "benchvue": (
        "Scan Sweep Time (Sec),Scan Number,101 (°C)- Water\n"
        + "".join(f"{45395 + (600 + i) / 1440:.8f},{i},{w}\n" for i, w in enumerate(WATER)),
        "table", TEN, "101 (°C)- Water", "fluid"),
    "graphtec with more settings": (
        GRAPHTEC.replace("Data", "Position\nCH1,50,100\nData") + "Number,Date,Time,CH1\n"
        + rows("{n},2024/04/13,10:0{i}:00,+{w}"), "Graphtec", TEN, "CH1 Water", "fluid"),
    "sunrise before the time": (
        "Date,Sunrise,Time,Water\n" + rows("2024-04-13,06:13,10:0{i},{w}"), "table", TEN, "Water", "fluid"),
    "names over two rows": (
        "Time,Temperature (°C),,Insolation\n,Tw,Ta,\n" + rows("10:0{i},{w},30,700"),
        "table", 36_000, "Tw (Temperature (°C))", "fluid"),
    "on its side": (
        "Time," + ",".join(f"10:0{i}" for i in range(6)) + "\nWater," + ",".join(map(str, WATER)),
        "table", 36_000, "Water", "fluid"),
}
# fmt: on


@pytest.mark.parametrize("layout", LOGGERS)
def test_logger_layouts(layout):
    text, form, first, name, role = LOGGERS[layout]
    log = read_log(text.encode())
    assert log.format == form
    assert log.written(0) == first if isinstance(first, str) else log.time_s[0] == pytest.approx(first)
    assert np.diff(log.time_s) == pytest.approx([60] * 5, abs=0.01)
    assert (log.channels[0].name, log.channels[0].role) == (name, role)
    assert log.channels[0].values.tolist() == WATER


@pytest.mark.parametrize("layout", LOGGERS)
def test_the_tidy_table_reads_back(layout):
    log = read_log(LOGGERS[layout][0].encode())
    again = read_log(log_csv(log))
    assert (again.date, again.utc_offset_h) == (log.date, log.utc_offset_h)
    assert again.time_s == pytest.approx(log.time_s)
    assert again.channels[0].values.tolist() == WATER


EPW_ROW = "2020,2,29,1{n},0,?9?9,{w},10,40,98000,0,0,300,700,600,200,0,0,0,0,90,2.5,0,0"
SAM_SITE = "Source,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\nNSRDB,9.5,7.5,0,450,1\n"
# The text, its format, the zone of its stamps, what they mark, and the first hour.
# fmt: off
WEATHER = {
    "EPW": ("LOCATION,Town,-,NGA,x,1,9.5,7.5,1.0,450\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
            + rows(EPW_ROW), 1, "end", 11),
    "TMY3": ("1,TOWN,XX,1.0,9.5,7.5,450\nDate (MM/DD/YYYY),Time (HH:MM),ETRN (W/m^2),GHI (W/m^2),GHI source,"
             "DNI (W/m^2),Dry-bulb (C)\n" + rows("02/29/2020,1{i}:00,1300,700,1,600,{w}"), 1, "end", 10),
    "SAM/NSRDB": (SAM_SITE + "Year,Month,Day,Hour,Minute,GHI,DNI,Clearsky DNI,Temperature\n"
                  + rows("2020,2,29,1{i},30,700,600,900,{w}"), 0, "middle", 10.5),
    "PVGIS": ("Latitude (decimal degrees): 9.500\nLongitude (decimal degrees): 7.500\nElevation (m): 450\n"
              "time(UTC),T2m,G(h),Gb(n)\n" + rows("20200229:1{i}00,{w},700.0,600.0") + "\nT2m: air\n",
              0, "middle", 10),
    "NASA POWER": ("-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates (month/day/year): 02/29/2020 in UTC\n"
                   "Location: Latitude 9.5 Longitude 7.5\nElevation: Average for the region = 450 meters\n"
                   "ALLSKY_SFC_SW_DWN  Irradiance (Wh/m^2)\n-END HEADER-\n"
                   "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DNI,T2M\n"
                   + rows("2020,2,29,1{i},700,600,{w}"), 0, "start", 10),
    "Open-Meteo": ("latitude,longitude,elevation,utc_offset_seconds,timezone\n9.5,7.5,450.0,3600,WAT\n\n"
                   "time,temperature_2m (°C),shortwave_radiation (W/m²),direct_radiation (W/m²),"
                   "direct_normal_irradiance (W/m²)\n" + rows("2020-02-29T1{i}:00,{w},700.0,500.0,600.0"),
                   1, "end", 10),
    "table": ("Latitude: 9.5 N\nLongitude: 7.5 E\nAltitude: 450 m\nTime,GHI,DNI,Air temperature\n"
              + rows("2020-02-29 1{i}:00,700,600,{w}"), None, None, 10),
}
# fmt: on


@pytest.mark.parametrize("form", WEATHER)
def test_weather_layouts(form):
    text, zone, stamp, hour = WEATHER[form]
    log = read_log(text.encode())
    assert (log.format, log.utc_offset_h, log.stamp) == (form, zone, stamp)
    assert log.site == Site(9.5, 7.5, 450, log.site.utc_offset_h)
    assert (log.date, log.time_s[0], log.step_s) == (dt.date(2020, 2, 29), 3600 * hour, 3600)
    assert [log.channel(role).si(3600)[0] for role in ("ghi", "dni")] == [700, 600]
    assert log.channel("ambient").values.tolist() == WATER


def test_davis_outside_temperature_is_the_air_not_an_outlet():
    text = "\t\tTemp\tSolar\nDate\tTime\tOut\tRad.\n" + rows("4/13/24\t1:0{i} p\t{w}\t800")
    log = read_log(text.encode())
    assert ([channel.role for channel in log.channels], log.time_s[0]) == (["ambient", "ghi"], 13 * 3600)


def test_a_sensor_per_row_becomes_a_channel_per_sensor():
    log = read_log(("time,sensor,value\n" + rows("10:0{i}:00,water,{w}\n10:0{i}:01,air,31.0")).encode())
    assert log.channel("fluid").values[::2].tolist() == WATER
    assert log.channel("ambient").values[1::2].tolist() == [31] * 6


def test_restarts_carry_the_time_on_and_a_cut_line_is_dropped():
    log = read_log((2 * ("millis,water,air\n" + rows("{ms},{w},30.25")) + "360006,2").encode())
    assert log.time_s == pytest.approx(60.001 * np.arange(12))
    assert log.channel("fluid").values.tolist() == 2 * WATER
    assert ["cut off" in log.warnings[0], "restarted" in log.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("header", "typed"),
    [
        ("Time", "11.00 11.30 12.00 12.30 13.00"),
        ("Time", "1100 1130 1200 1230 1300"),
        ("Time (h)", "11 11.5 12 12.5 13"),
        ("Time", "11:00 11:30 12:00 12:30 1:00"),
        ("Time", "11:00am 11:30am 12:00am 12:30am 1:00pm"),
        ("Time", "11am 11.30am 12noon 12.30pm 1pm"),
        ("Time (hr)", "11.00 11.30 12.00 12.30 1.00"),
        ("Time", "1100 1130 1200 1230 100"),
        ("Time", "1100hrs 1130hrs 1200hrs 1230hrs 1300hrs"),
        ("Time", "110000 113000 120000 123000 130000"),
        ("Time of day", "11 11.5 12 12.5 1"),
        ("Time", "11:00am 11:30 12:00 12:30pm 1:00"),
        ("Heure", "11h 11h30 12h 12h30 13h"),
    ],
)
def test_times_of_day_as_people_type_them(header, typed):
    log = read_log((f"{header},Water\n" + "".join(f"{time},30.5\n" for time in typed.split())).encode())
    assert (log.clock, (log.time_s / 3600).tolist()) == ("time_of_day", [11, 11.5, 12, 12.5, 13])


@pytest.mark.parametrize(
    ("text", "option", "answer", "first"),
    [
        ("Time,Water\n" + rows("04/06/2021 10:0{i},{w}"), "date_order", "dmy", "2021-06-04T10:00:00"),
        ("Time,Water\n" + rows("04/06/2021 10:0{i},{w}"), "date_order", "mdy", "2021-04-06T10:00:00"),
        ("Time,Water\n" + rows("{m},{w}"), "time_unit", "min", None),
        ("Time (min),Water\n" + rows("10:0{i},{w}"), "time_unit", "clock", None),
        ("Water,Air\n" + rows("{w},30"), "step_s", 300, None),
        ("Time\tWater\n" + rows("10:0{i}\t{c}00"), "decimal", "comma", None),
    ],
)
def test_what_a_file_cannot_settle_is_asked(text, option, answer, first):
    with pytest.raises(Question) as asked:
        read_log(text.encode())
    assert asked.value.option == option
    assert str(answer) in dict(asked.value.choices)
    log = read_log(text.encode(), ReadOptions().answer(option, answer))
    assert (log.written(0), log.channels[0].values.tolist()) == (first, WATER)


def test_a_workbook_offers_its_sheets():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the tests"])
    for day in (4, 5):
        sheet = book.create_sheet(f"Day {day}")
        sheet.append(["Time", "Water (°F)"])
        for minute, value in enumerate(WATER):
            sheet.append([dt.datetime(2021, 6, day, 10, minute), value])
    book.save(file := io.BytesIO())
    assert read_log(file.getvalue()).date == dt.date(2021, 6, 4)
    log = read_log(file.getvalue(), ReadOptions(sheet="day 5"))
    assert (log.date, log.channel("fluid").unit) == (dt.date(2021, 6, 5), "F")
    with pytest.raises(Question, match="no sheet"):
        read_log(file.getvalue(), ReadOptions(sheet="Day 6"))


def test_volts_need_a_scale_before_they_drive_anything():
    text = ("Time,Pyranometer (mV)\n" + rows("10:0{i},{w}")).encode()
    assert read_log(text).channel("ghi") is None
    scaled = read_log(text, ReadOptions().with_column("Pyranometer", scale=40, offset=-20)).channel("ghi")
    assert (scaled.unit, scaled.values[0]) == ("W/m2", 800)


def test_commas_for_both_columns_and_decimals_are_refused():
    with pytest.raises(InputError, match="semicolons"):
        read_log(("Time,Water\n" + rows("10:0{i},{c}")).encode())


def test_a_column_name_never_becomes_a_formula():
    log = read_log(("Time,=cmd()\n" + rows("10:0{i},{w}")).encode())
    assert log_csv(log).decode("utf-8-sig").startswith("time,'=cmd()\n")


def test_numbered_sensors_in_serial_lines_stay_apart():
    log = read_log(rows("10:0{i}:00.000 -> T1={w} T2=3{i}.0\n10:0{i}:00.100 -> Probe 1 is: 4{i}.0").encode())
    assert [(c.name, c.values[-1]) for c in log.channels] == [("T1", 25.5), ("T2", 35), ("Probe 1 is", 45)]


@pytest.mark.parametrize(("x0", "x"), [("{s}", "{s}"), ("{s}", ""), ("0", "0"), ("0", "")])
def test_labview_segments_join_into_one_table(x0, x):
    segment = f"\nDate\t2024/04/13\nTime\t10:0{{i}}:00.5\nX0\t{x0}\nDelta_X\t1\n***End_of_Header***\n"
    log = read_log(("LabVIEW Measurement\t\n" + rows(segment + f"X_Value\tWater\n{x}\t{{w}}")).encode())
    assert (log.time_s.tolist(), log.channel("fluid").values.tolist()) == (list(range(0, 301, 60)), WATER)


def test_campbell_arrays_may_have_seconds():
    text = "".join(f"101,2024,104,100{i // 2},{i % 2 * 30},{w}\n" for i, w in enumerate(WATER))
    log = read_log(text.encode())
    assert (log.step_s, log.channels[0].values.tolist()) == (30, WATER)


def test_a_first_row_is_never_dropped_silently():
    remarked = read_log(("Remarks,Water,Time\nfilled,19.5,09:59\n" + rows(",{w},10:0{i}")).encode())
    assert remarked.rows == 7
    garbled = read_log(("Time,Water,Air\n9:5x,19.5,30\n" + rows("10:0{i},{w},30")).encode())
    assert garbled.channel("fluid").values.tolist() == WATER
    assert "Line 2 has readings" in garbled.warnings[0]


@pytest.mark.parametrize(
    ("header", "typed", "factor", "unit"),
    [
        ("Time (s)", "900 930 1000 1030", 1, None),
        ("TimeSec", "900 930 1000 1030", 1, None),
        ("Time (seconds from start)", "900 930 1000 1030", 1, None),
        ("Minutes elapsed", "9 9.3 10 10.3", 60, None),
        ("Hours", "1 2 3 4", 3600, None),
        ("Hours (elapsed)", "5 6 7 8", 3600, None),
        ("Time since start (h)", "5 6 7 8", 3600, None),
        ("Durée (h)", "9 9.3 10 10.3", 3600, None),
        ("Heure", "9 10 11 12", 3600, "h"),
        ("Time", "900 930 1000 1030", 1, "s"),
    ],
)
def test_elapsed_times_are_never_taken_for_the_clock(header, typed, factor, unit):
    text = f"{header},Water\n" + "".join(f"{time},30.5\n" for time in typed.split())
    log = read_log(text.encode(), ReadOptions(time_unit=unit))
    assert log.clock == "elapsed"
    assert log.time_s == pytest.approx([float(time) * factor for time in typed.split()])


def test_a_date_and_hour_in_ten_digits_is_not_unix_time():
    log = read_log(("Datum;GHI\n" + rows("202404131{i};700")).encode())
    assert (log.written(0), log.step_s) == (TEN, 3600)


@pytest.mark.parametrize(
    ("name", "role", "unit"),
    [
        ("Tw exp", "fluid", "C"),
        ("Water, 13th April", "fluid", "C"),
        ("TC1 - Tamb", "ambient", "C"),
        ("Intensity (W/m2)", "ghi", "W/m2"),
        ("Wind Speed (S-WSB 1:3-1), mph, roof", "wind", "mph"),
        ("Water (L)", None, "L"),
        ("Water mass", None, None),
        ("Predicted water temp", None, None),
        ("ΔT water", None, None),
        ("Tout-Tin", None, None),
        ("Heat flux (W/m2)", None, "W/m2"),
    ],
)
def test_roles_of_typed_names(name, role, unit):
    channel = read_log((f"Time;{name}\n" + rows("10:0{i};{c}")).encode()).channels[0]
    assert (channel.role, channel.unit) == (role, unit)


def test_lascar_decimals_in_the_serial_numbers_column_are_refused():
    with pytest.raises(InputError, match="semicolons"):
        read_log(("Oven,Time,Celsius(°C),Serial Number\n" + rows("{n},13/04/2024 10:0{i}:00,{c}")).encode())


@pytest.mark.parametrize(
    ("zone", "east", "noon", "clock"), [(1, 7.5, 12, 1), (-1, -16, 14, 1), (3, 37, 12, 3)]
)
def test_an_epw_from_pvgis_holds_instants(zone, east, noon, clock):
    row = "2018,1,1,{},0,B8,25,10,40,98000,0,0,300,{},0,0,0,0,0,0,90,2.5,0,0\n"
    text = f"LOCATION,unknown,-,unknown,ECMWF/ERA,unknown,9.5,{east},{zone},450\n"
    text += "COMMENTS 2,Irradiance Time Offset (h):-0.75\n"
    text += "".join(row.format(hour, max(0, 900 - 150 * abs(hour - noon))) for hour in range(1, 25))
    log = read_log(text.encode())
    assert (log.utc_offset_h, log.site.utc_offset_h) == (clock, zone)
    assert (log.stamp, log.parsed.facts.irradiance_lag_s) == ("middle", 900)
