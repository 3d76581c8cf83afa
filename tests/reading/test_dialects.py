"""Seeded properties: a table survives any dialect, and no bytes give a traceback."""

import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
import orjson
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.validation import prepare
from fielddata import Question, ReadOptions, limits, read_log
from fielddata.export import log_csv
from physics import InputError, preset

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)

HEADERS = [
    ("Time", "Water", "Ambient", "GHI"),
    ("Heure", "Température eau", "T ambiante", "Rayonnement global"),
    ("TIMESTAMP", "T_FLUID", "T_AMB", "IRRADIANCE"),
]
STAMPS = {
    "%Y-%m-%d %H:%M:%S": None,
    "%Y-%m-%dT%H:%M:%S": None,
    "%Y/%m/%d %I:%M:%S %p": None,
    "%d/%m/%Y %H:%M:%S": "dmy",
    "%d.%m.%Y %H:%M:%S": "dmy",
    "%d-%m-%Y|%H:%M:%S": "dmy",
    "%m/%d/%Y %I:%M:%S %p": "mdy",
    "%m/%d/%Y|%H:%M:%S": "mdy",
    "%d %b %Y %H:%M:%S": None,
    "excel": None,
    "unix": None,
}


@st.composite
def written_tables(draw):
    """A file's bytes, its date order, and the stamps and values that it holds."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    count, step = draw(st.integers(5, 40)), pick(1, 10, 60, 300, 3600)
    first = draw(st.datetimes(dt.datetime(2005, 1, 2), dt.datetime(2035, 1, 1))).replace(microsecond=0)
    stamps = [first + dt.timedelta(seconds=step * row) for row in range(count)]
    noise = np.random.default_rng(draw(st.integers(0, 999))).uniform(0, 1, (count, 3))
    values = (noise * [2, 1, 50] + [pick(-5, 30, 95), 28, pick(400, 1000)]).round(2)
    separator, form, names = pick(",", ";", "\t", "|"), pick(*STAMPS), list(pick(*HEADERS))
    comma, quote = pick(False, True), pick("", '"')
    quote = '"' if comma and separator == "," else quote
    units = ["", "°C", "°C", "W/m²"]
    if "|" in form:
        names, units = ["Date", *names], ["", *units]

    def number(value, places=2):
        return f"{value:.{places}f}".replace(".", "," if comma else ".")

    def time_cells(stamp):
        if form == "excel":
            return [number((stamp - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1), 8)]
        if form == "unix":
            return [f"{stamp.replace(tzinfo=dt.UTC).timestamp():.0f}"]
        return stamp.strftime(form).split("|")

    def line(cells):
        return separator.join(quote + cell + quote for cell in cells) + trailing

    trailing = pick("", separator)
    joined = [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]
    header = pick([line(joined)], [line(names), line(units)])
    body = [line([*time_cells(stamp), *map(number, row)]) for stamp, row in zip(stamps, values, strict=True)]
    body = body[:: pick(1, -1)]
    body[3:3] = pick([], [""], [separator * (len(names) - 1)], header)
    lines = [
        *pick([], ["Test of the trough", ""]),
        *header,
        *body,
        *pick([], [""], ["", "End of the file", ""]),
    ]
    text = pick("\n", "\r\n", "\r").join(lines)
    return text.encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252")), STAMPS[form], stamps, values


@seeded
@given(written_tables())
def test_a_table_in_any_dialect_reads_back_or_asks_for_its_date_order(table):
    data, order, stamps, values = table
    try:
        log = read_log(data)
    except Question as question:
        assert question.option == "date_order"
        assert max(stamp.day for stamp in stamps) <= 12
        log = read_log(data, ReadOptions(date_order=order))
    midnight = dt.datetime.combine(log.date, dt.time())
    assert [midnight + dt.timedelta(seconds=seconds) for seconds in log.time_s] == stamps
    assert [(c.role, c.unit) for c in log.channels] == [("fluid", "C"), ("ambient", "C"), ("ghi", "W/m2")]
    assert np.column_stack([channel.values for channel in log.channels]) == pytest.approx(values)


def read_or_refuse(data):
    try:
        log = read_log(data)
        assert orjson.loads(orjson.dumps(log.to_json(), default=str))["rows"] == log.rows > 0
        assert log_csv(log).count(b"\n") > log.rows
        assert np.isfinite(prepare(log, preset("cpc")).measured).all()
    except InputError as error:
        assert error.message.template


PIECES = [
    *'0123456789,;\t|:.-/" \n\n\n', "10:30", "2024-04-13", "13/04/24", "1e308", "nan", "Time", "Water", "GHI",
    "Hour", "Day", "Year", "°C", " -> ", "CH1", "LOCATION", "TOA5", "PM", "millis", "=", "sensor", "é",
]  # fmt: skip


@seeded
@given(
    st.binary(max_size=300)
    | st.lists(st.sampled_from(PIECES), max_size=120).map(lambda p: "".join(p).encode())
)
def test_arbitrary_bytes_are_read_or_refused(data):
    read_or_refuse(data)


@settings(seeded, max_examples=80)
@given(
    written_tables(),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), st.sampled_from(PIECES)), max_size=6),
)
def test_a_damaged_table_is_read_or_refused(table, damages):
    data = table[0]
    for place, length, piece in damages:
        cut = int(place * len(data))
        data = data[:cut] + piece.encode() + data[cut + length :]
    read_or_refuse(data)


def swollen_workbook():
    openpyxl.Workbook().save(file := io.BytesIO())
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/media/picture", bytes(limits.MAX_UNPACKED_BYTES))
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"\xef\xbb\xbf \r\n", "empty"),
        (lambda: b"\x89PNG\r\n" + bytes(range(256)) * 9, "binary"),
        (lambda: b"%PDF-1.7\n1 0 obj\n", "binary"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(99), "Save it as .xlsx"),
        (lambda: b"PK\x03\x04 and no more", "damaged"),
        (lambda: b"Dear colleague,\nthe logs follow next week.\n", "No table"),
        (lambda: b"Time,Water\n", "No table"),
        (lambda: b"1" * (50 * 1024**2 + 1), "50 MB"),
        (lambda: b"t,a\n" + b"1,2\n" * 2_000_001, "2 million rows"),
        (lambda: (b"10:00" + b",1" * 500 + b"\n") * 3, "500 columns"),
        (swollen_workbook, "unpacks to more than the limit of 100 MB"),
    ],
)
def test_refusals_name_their_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        read_log(make())
