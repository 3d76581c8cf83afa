import io
import itertools
import json
import re

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from analysis import figure, read_tests, validate
from analysis.language import speaking
from cli import main
from fielddata import read_log
from fielddata.rigfile import SAMPLES
from physics import preset

DAYS, SYNTHETIC = SAMPLES / "logs" / "made-up-three-days.xlsx", SAMPLES / "logs" / "synthetic-cpc.csv"
RIG = preset("recirculating", latitude_deg=12, longitude_deg=8.5, utc_offset_h=1)


@pytest.fixture
def drawn(monkeypatch):
    """Each saved figure, with the box of every text in it as Matplotlib measures that."""
    found, save = [], Figure.savefig

    def saving(sheet, *args, **options):
        save(sheet, *args, **options)
        sheet.set_dpi(300)
        ticks = [label for axes in sheet.axes for label in axes.get_xticklabels() + axes.get_yticklabels()]
        texts = [text for text in (*sheet.texts, *ticks) if text.get_text().strip()]
        assert min(text.get_fontsize() for text in sheet.findobj(Text) if text.get_text()) >= 7
        found.append((sheet, [(text.get_text(), text.get_window_extent()) for text in texts]))

    monkeypatch.setattr(Figure, "savefig", saving)
    return found


@pytest.mark.parametrize("language", ["en", "fr"])
def test_at_90_mm_no_text_is_cut_or_covered(language, drawn):
    with speaking(language):
        figure(RIG, read_tests(DAYS), ["efficiency", "heat_loss", "parity"], 90)
    ((sheet, texts),) = drawn
    boxes = [*texts, *(("a plot", axes.bbox) for axes in sheet.axes)]
    assert [
        name for name, box in boxes if not all(sheet.bbox.contains(*end) for end in box.get_points())
    ] == []
    assert [(a, b) for (a, one), (b, other) in itertools.combinations(boxes, 2) if one.overlaps(other)] == []
    assert [name for name, _ in texts if re.fullmatch(r"\([a-z]\)", name)] == [f"({c})" for c in "abcdefg"]


def test_every_format_has_the_width_that_was_asked_for():
    pdf, svg, png = (
        figure(preset("cpc"), width_mm=90, format=kind).content for kind in ("pdf", "svg", "png")
    )
    points = pytest.approx(255.118, abs=0.001)  # 90 mm at 72 to the inch
    assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1]) == points
    assert b"/Type3" not in pdf
    assert float(re.search(rb'<svg[^>]* width="([\d.]+)pt"', svg)[1]) == points
    image = Image.open(io.BytesIO(png))
    assert 25.4 * image.width / image.info["dpi"][0] == pytest.approx(90, abs=0.01)


def test_values_differ_in_grey_and_parity_holds_the_compared_rows(drawn):
    log = read_log(SYNTHETIC)
    figure(preset("cpc"), [log], ["temperature", "parity", "air"], values=("reflectance", [0.68, 0.95]))
    ((sheet, texts),) = drawn
    curves, parity, air = sheet.axes
    assert [one.get_linestyle() for one in curves.lines[1:3]] == ["-", "--"]
    assert parity.lines[0].get_marker() != parity.lines[1].get_marker()
    expected = validate(preset("cpc", reflectance=0.95), log)
    assert parity.lines[1].get_xydata() == pytest.approx(np.column_stack([expected.measured, expected.model]))
    assert parity.get_xlim() == parity.get_ylim()
    logged, modelled = air.lines
    assert np.abs(np.interp(logged.get_xdata(), *modelled.get_data()) - logged.get_ydata()).max() > 0.5
    names = [name for name, _ in texts]
    assert {"Water, synthetic", "Mirror reflectance = 0.95", "Air, model"} <= set(names)
    assert not [name for name in names if "measured" in name and "not measured" not in name]


def test_a_file_name_stays_text():
    logs = [read_log(SYNTHETIC.read_bytes(), name=name) for name in ("$\\x{$<b>.csv", "日.csv")]
    svg = figure(preset("cpc"), logs, width_mm=190, format="svg").content.decode()
    assert "$\\x{$&lt;b&gt;.csv" in svg


def test_the_command_draws_the_rigs_own_day(tmp_path):
    out = tmp_path / "day.SVG"
    result = CliRunner().invoke(main, ["figure", "cpc", "--panels", "sunlight", "--out", str(out), "--json"])
    assert json.loads(result.output)["width_mm"] == 90
    assert "Beam (DNI), model" in out.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--panels parity", "needs a log"),
        ("--panels air", "needs ambient"),
        ("--panels heat", "no panel “heat”"),
        ("--width-mm nan", "60 to 300 mm"),
        ("--out day.jpg", "not as “jpg”"),
        ("--values reflectance=0.7", "from 2 to 6"),
    ],
)
def test_the_command_names_what_it_cannot_draw(flags, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, ["figure", "cpc", "--out", "day.pdf", *flags.split()])
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert cause in result.output
