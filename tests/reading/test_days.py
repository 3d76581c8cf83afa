"""Each day, block or sheet is a test with a date of its own."""

import datetime as dt
import io
import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis import Selection, prepare, read_tests
from cli import main
from fielddata import read_log
from physics import preset
from physics.messages import InputError

MISREAD = Path(__file__).parent / "misread"
BOOKS = [MISREAD / "three_days_in_one_sheet.xlsx", MISREAD / "one_sheet_a_day.xlsx"]
DAYS = ["2025-03-12", "2025-03-13", "2025-03-14"]
NAMES = ["Time", "Water (C)", "Air (C)"]
RIG = preset("cpc")


def rows(count=4, first=9, date=""):
    return [[f"{date} {first + n}:00".strip(), 30 + 5 * n, 25 + n] for n in range(count)]


def text(table):
    return "".join(",".join(map(str, row)) + "\n" for row in table).encode()


def workbook(sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def run(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments)])


def answer(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def dates(data, name=None):
    return [test.to_json()["date"] for test in read_tests(data, name=name)]


@pytest.mark.parametrize("book", BOOKS, ids=lambda book: book.stem)
def test_three_typed_days_are_listed_and_chosen_by_date(book):
    assert [(test["date"], test["rows"]) for test in answer("read", book)["tests"]] == [(d, 29) for d in DAYS]
    assert [
        day["date"]
        for day in answer(
            "compare",
            "recirculating",
            f"{book}@all",
            "--values",
            "reflectance=0.6,0.7",
            "--set",
            "date=2025-03-12",
        )["days"]
    ] == DAYS
    second = read_tests(book)[1]
    chosen = answer("validate", "recirculating", book, "--day", DAYS[1])
    assert (
        chosen["indicators"]
        == answer("validate", "recirculating", book, "--sheet", second.name)["indicators"]
    )
    assert "does not name one test" in run("validate", "recirculating", book, "--day", "2025-03-20").stderr


def test_a_day_that_is_held_out_of_all_is_not_fitted():
    found = answer(
        "fit",
        "recirculating",
        f"{BOOKS[1]}@all",
        "--holdout",
        f"{BOOKS[1]}@{DAYS[1]}",
        "--free",
        "reflectance",
    )
    assert {day["date"]: day["held_out"] for day in found["days"]} == dict(
        zip(DAYS, (False, True, False), strict=True)
    )


@settings(max_examples=30, deadline=None)
@given(
    first=st.dates(dt.date(2015, 1, 1), dt.date(2030, 1, 1)),
    counts=st.lists(st.integers(3, 6), min_size=2, max_size=4),
    form=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %B %Y", "%b %d %Y"]),
    layout=st.sampled_from(["below", "beside", "sheets", "named sheets", "stamps"]),
)
def test_tests_in_any_layout_keep_their_dates_and_rows(first, counts, form, layout):
    days = [first + dt.timedelta(days=n) for n in range(len(counts))]
    blocks = [[[f"Test of {day:{form}}"], NAMES, *rows(n)] for day, n in zip(days, counts, strict=True)]
    if layout == "below":
        data = text(row for block in blocks for row in block)
    elif layout == "beside":
        padded = [[[*row, "", "", "", ""][:4] for row in [*block, [], [], []]] for block in blocks]
        data = text([cell for part in parts for cell in part] for parts in zip(*padded, strict=False))
    elif layout == "sheets":
        data = workbook({"Notes": [["Sunny"]]} | {f"Day {n}": block for n, block in enumerate(blocks)})
    elif layout == "named sheets":
        data = workbook({block[0][0].replace("/", "-"): block[1:] for block in blocks})
    else:
        data = text([NAMES, *(row for day, n in zip(days, counts, strict=True) for row in rows(n, date=day))])
    tests = read_tests(data)
    assert [(test.date, test.rows) for test in tests] == list(zip(days, counts, strict=True))
    assert prepare(tests[-1].log, RIG, tests[-1].selection).conditions.date == days[-1]


def test_continuing_times_are_one_test_unless_the_date_changes():
    assert [test.rows for test in read_tests(text([NAMES, *rows(), [], NAMES, *rows(first=13)]))] == [8]
    assert dates(text([["12/03/2025"], NAMES, *rows(), ["13/03/2025"], NAMES, *rows(first=13)])) == DAYS[:2]


def test_one_sheet_settles_the_date_order_of_another():
    assert dates(workbook({day: [NAMES, *rows(date=f"{day}/03/2025")] for day in ("12", "13")})) == DAYS[:2]


def test_a_date_in_doubt_is_not_used():
    log = read_log(text([["12/03/2025"], NAMES, *rows()]))
    conditions = prepare(log, RIG).conditions
    assert conditions.date == RIG["date"] and "2025-03-12 / 2025-12-03" in " ".join(conditions.warnings)


@pytest.mark.parametrize(
    ("name", "date"),
    [
        *(
            (name, DAYS[1])
            for name in ("rig-2025-03-13.csv", "LOG_20250313_0900.txt", "13_03_2025.csv", "13Mar2025.csv")
        ),
        *(
            (name, None)
            for name in ("run-2025.csv", "rig 1.2.10.csv", "export 2025-03-13.csv", "DATA0012.csv")
        ),
    ],
)
def test_dates_in_a_files_name(name, date):
    assert dates(text([NAMES, *rows()]), name) == [date]


@pytest.mark.parametrize(
    ("first", "said"),
    list(
        enumerate(
            [
                "you gave",
                "you gave",
                "above the table",
                "sheet's name",
                "file's name",
                "rig's date",
                "preset's",
            ]
        )
    ),
)
def test_the_order_of_the_sources_of_a_date(tmp_path, first, said):
    day, chosen, title, sheet, name, own = (f"2025-03-2{n}" if n >= first else "" for n in range(6))
    (file := tmp_path / f"log {name}.xlsx").write_bytes(
        workbook({f"S {sheet}": [[f"Test {title}"], NAMES, *rows()]})
    )
    (rig := tmp_path / "rig.toml").write_text('format = 2\nrig = "cpc"\n' + f'date = "{own}"' * bool(own))
    flags = ["--day", day] * bool(day) + ["--set", f"date={chosen}"] * bool(chosen)
    found = answer("report", rig, file, "--out", tmp_path / "report.html", *flags)
    date = f"2025-03-2{first}" if first < 6 else str(RIG["date"])
    assert found["verdicts"][0]["date"] == date
    assert any(said in warning and date in warning for warning in found["warnings"])


def test_a_day_of_an_overnight_log_says_what_it_leaves_out():
    data = text([NAMES, *rows(4, 20, DAYS[0]), *rows(3, 0, DAYS[1])])
    assert dates(data) == DAYS[:1]
    warnings = prepare(read_log(data), RIG, Selection(day=DAYS[0])).conditions.warnings
    assert any(
        "leaves out 3 of its rows, from 2025-03-13 00:00 to 2025-03-13 02:00" in one for one in warnings
    )


@pytest.mark.parametrize(
    ("command", "out"),
    [("simulate", "a.csv"), ("simulate", "a.xlsx"), ("report", "a.html"), ("validate", "a.csv")],
)
def test_troughlabs_own_results_are_not_measurements(tmp_path, command, out):
    log = ["sample_data/logs/synthetic-cpc.csv"] * (command == "validate")
    answer(command, "cpc", *log, "--out", tmp_path / out)
    data = (tmp_path / out).read_bytes()
    resaved = (
        [data.replace(b",", b";"), workbook({"A": [line.split(",") for line in data.decode().splitlines()]})]
        if out == "a.csv"
        else []
    )
    for content in (data, *resaved):
        with pytest.raises(InputError, match="Troughlab wrote this file"):
            read_log(content)
