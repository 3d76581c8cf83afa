import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from analysis import fit, prepare, read_tests
from cli import main
from fielddata import read_rig

ROOT = Path(__file__).parent.parent
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md")), ROOT / "sample_data" / "README.md"]


def examples(page):
    return re.findall(r"(?ms)^```(bash|python|toml)\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    notebook = {}
    for kind, text in examples(page):
        if kind == "python":
            exec(text, notebook)
        elif kind == "toml":
            assert read_rig(text.encode()).changes
        else:
            for line in text.replace("\\\n", " ").splitlines():
                program, *arguments = shlex.split(line.removeprefix("uv run "), comments=True)
                result = CliRunner().invoke(main, arguments, catch_exceptions=False)
                assert (program, result.exit_code) == ("troughlab", 0), (line, result.output)


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
                assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], (
                    anchor
                )


def test_the_parameters_page_is_current():
    script = runpy.run_path(str(ROOT / "docs" / "make_parameters.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "Run docs/make_parameters.py"


@pytest.mark.parametrize(
    ("row", "changes"),
    [("As described", {"pipe_insulation_m": 0}), ("Lagged hoses", {}), ("Also", {"tracking_lead": 0.5})],
)
def test_the_tutorials_fits_are_what_its_rig_gives(row, changes):
    notebook = {}
    exec(examples(ROOT / "docs" / "notebook.md")[0][1], notebook)
    rig = notebook["rig"].replace(**changes)
    days = read_tests(ROOT / "sample_data" / "logs" / "made-up-three-days.xlsx")
    trials = [prepare(day.log, rig, day.selection) for day in days]
    found = fit(rig, trials[:2], ["reflectance", "tank_loss_w_k"], trials[2:])
    mirror, tank = found.estimates.values()
    line = re.search(rf"(?m)^\| {row}[^|]*(.*)", (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"))
    printed = [float(number) for number in re.findall(r"[\d.]+", line[1])]
    assert printed[:3] == pytest.approx([mirror.value, mirror.low, mirror.high], abs=0.015)
    assert printed[3:] == pytest.approx(
        [tank.value, found.indicators["rmse"], found.holdout["rmse"]], abs=0.1
    )
