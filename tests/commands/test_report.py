"""The report's first page, its methods, and the workbook of a study."""

import html
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from analysis.fitting import fit
from analysis.language import speaking
from analysis.reporting.methods import methods, references
from analysis.reporting.wording import statement
from analysis.runs import Run
from analysis.study import Study, StudyDay, StudyFit, write_study
from cli import main
from physics import preset, simulate
from physics.messages import Message

LOGS = Path(__file__).parents[2] / "sample_data" / "logs"


@pytest.fixture(scope="module")
def study():
    uses = {"synthetic-cpc.csv": "fitted", "synthetic-cpc-day2.csv": "held_out"}
    days = tuple(StudyDay(name, (LOGS / name).read_bytes(), use=use) for name, use in uses.items())
    start = Study(preset("cpc", step_s=120), days, "<b>My</b> boiler")
    found = fit(start.rig, start.trials(), ["reflectance"], start.trials("held_out"))
    return replace(start, rig=found.rig, fit=StudyFit(start.rig, found))


def written(study, out, *flags):
    file = out.with_name("a.troughlab")
    file.write_bytes(write_study(study))
    done = CliRunner().invoke(main, ["report", str(file), "--out", str(out), *flags])
    assert done.exit_code == 0, done.output
    return done.output


def test_a_study_is_reported_with_its_fit_even_before_the_rig_is_moved_there(study, tmp_path):
    said = written(replace(study, rig=study.fit.start), tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    first, rest = page.split("<h2>Methods")
    assert "has the fitted values" in said and "<h1>&lt;b&gt;My&lt;/b&gt; boiler</h1>" in first
    assert "<polyline" in first and "What the interval is made of" in first
    held = study.fit.result.days[1].date
    assert f"<small>{held} · Held out" in first.split("</header>")[0]
    assert re.search(r"synthetic-cpc.csv</small>\s*</th>\s*<td>In the fit", first)
    assert f"Held out of the fit, to test it: {held}." in html.unescape(rest)
    assert rest.count("worked out from the log alone") == 2


def test_a_fit_is_left_out_once_the_rig_has_changed(study, tmp_path):
    study = replace(study, days=study.days[:1])
    said = written(study, tmp_path / "a.html", "--set", "water_volume_l=4", "--title", "Less water")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "fit is left out" in said and "<h1>Less water</h1>" in page and "Fitted values" not in page


def test_the_workbook_has_the_fit_and_every_day(study, tmp_path):
    written(study, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)
    names, *rows = book["Days"].values
    days = {row[1]: dict(zip(names, row, strict=False)) for row in rows}
    held = days["synthetic-cpc-day2.csv"]
    assert (days["synthetic-cpc.csv"]["use"], held["use"]) == ("fitted", "held out")
    errors = [row[3] for row in list(book[held["sheet"].replace("Series", "Compared")].values)[1:]]
    assert held["rmse (K)"] == pytest.approx((sum(e * e for e in errors) / len(errors)) ** 0.5, rel=1e-4)
    assert list(book["Fit"].values)[1][0] == "reflectance"
    book.close()


@pytest.mark.parametrize(
    ("rig", "used", "unused", "papers"),
    [
        (preset("rated", fluid="other"), ("ISO 9806", "Ineichen"), ("ray-traced", "IAPWS", "Swinbank"), 0),
        (preset("recirculating", sky="lamp"), ("bare tube", "lamp"), ("Solar Position", "Ineichen"), 0),
        (preset("cpc", model="published"), ("McAdams",), ("ray-traced", "Watmuff", "steam"), 1),
        (preset("thermosiphon"), ("buoyancy", "Calibrated beforehand"), ("DIRINT", "least squares"), 1),
    ],
)
def test_the_methods_name_only_what_was_used(rig, used, unused, papers):
    text = methods(rig, [Run(simulate(rig.replace(start="10:00", end="10:20")))])
    assert [words for words in (*used, *unused) if words in text] == list(used)
    assert len(references(rig)) == papers


def test_a_warning_keeps_its_fact_and_loses_its_prompt_in_french_too():
    warning = Message(
        "Column “{name}” never passes {peak:.2g} W/m², though the sun is up. If it is in volts or another "
        "unit, give its scale or its unit.",
        name="G",
        peak=1.5,
    )
    assert statement(warning) == "Column “G” never passes 1.5 W/m², though the sun is up."
    with speaking("fr"):
        assert "1,5" in statement(warning) and "volts" not in statement(warning)
