import io
import json
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from analysis import Study, read_study, write_study
from analysis.language import speaking, tr
from cli import main
from components.state import store
from physics import preset
from physics.messages import InputError

SAMPLE = Path(__file__).parents[1] / "stored" / "study-format-1.troughlab"
DAYS = {12: (20.0, 31.5, 43.0, 53.5, 62.0, 69.0), 14: (22.0, 32.0, 44.5, 54.0, 63.5, 70.0)}
LOG = "Date time;Water (°C);Air (°C);GHI (W/m2)\r\n" + "".join(
    f"2025-03-{day} {10 + row // 2}:{row % 2 * 30:02};{water};21;{520 + 20 * row}\r\n"
    for day, waters in DAYS.items()
    for row, water in enumerate(waters)
)
"""Made up for this test."""


def run(*words):
    done = CliRunner().invoke(main, [*map(str, words), "--json"])
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def rezipped(changes):
    with zipfile.ZipFile(SAMPLE) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in (entries | changes(entries)).items():
            archive.writestr(name, content)
    return buffer.getvalue()


def edited(name, old, new):
    return rezipped(lambda entries: {name: entries[name].replace(old, new)})


def test_a_saved_study_opens_against_an_empty_store_and_on_the_command_line(visitor, stranger, tmp_path):
    visitor.upload("rig.toml", 'format = 2\nrig = "cpc"\nwater_volume_l = 5')
    visitor.upload("<b>été/..{x}.csv", LOG)
    visitor.act("form", "title", "=Roof <i>{0}")
    visitor.act("form", "accuracy-temperature_k", "0,15")
    visitor.state["files"][0]["selection"]["shaded"] = ["11:00-11:10"]
    visitor.act("pin", "add")
    visitor.act("choose", "tab", "calibrate")
    visitor.finish("fit", "run")
    visitor.act("fit", "apply")
    saved = visitor.download("study").data
    shown = {what: visitor.download(what).data for what in ("indicators", "fit", "rig")}
    with zipfile.ZipFile(io.BytesIO(saved)) as archive:
        days = json.loads(archive.read("manifest.json"))["days"]
        assert [day["use"] for day in days] == ["fitted", "held_out"]
        assert archive.read(days[0]["path"]) == LOG.encode() and len(archive.namelist()) == 3

    store.store().clear()
    stranger.act("choose", "tab", "calibrate")
    assert "The study “=Roof <i>{0}” is open" in stranger.upload("roof.troughlab", saved)
    assert {what: stranger.download(what).data for what in shown} == shown
    assert (
        stranger.state["pins"] == visitor.state["pins"] and stranger.state["files"] == visitor.state["files"]
    )
    assert stranger.download("study").data == saved

    (path := tmp_path / "roof.troughlab").write_bytes(saved)
    kept = read_study(path).adopted_fit
    assert run("validate", path)["indicators"] == pytest.approx(kept.days[0].after)
    assert run("validate", path, "--day", "2025-03-14")["indicators"] == pytest.approx(kept.holdout)
    assert run("validate", path, "--to", "12:00")["n"] < run("validate", f"{path}", f"{path}@1")["n"]
    assert run("fit", path)["estimates"] == json.loads(json.dumps(kept.to_json()["estimates"]))
    run("study", path, "--holdout", f"{path}@1", "--out", tmp_path / "swapped.troughlab")
    swapped = read_study(tmp_path / "swapped.troughlab").days
    assert {day.selection.day.day: day.use for day in swapped} == {12: "held_out", 14: "fitted"}
    run("study", path, "--out", tmp_path / "again.troughlab")
    assert (tmp_path / "again.troughlab").read_bytes() == saved

    run("study", path, "--set", "water_volume_l=4", "--out", tmp_path / "other.troughlab")
    assert read_study(tmp_path / "other.troughlab").adopted_fit is None
    assert "is an input" in CliRunner().invoke(main, ["validate", str(path), "--out", str(path)]).output


def test_the_first_format_opens_whole():
    study = read_study(SAMPLE)
    with zipfile.ZipFile(SAMPLE) as archive:
        written = json.loads(archive.read("fit.json"))["result"]["estimates"]["reflectance"]
    assert (study.title, study.rig["water_volume_l"], study.accuracy.temperature_k) == (
        "Made-up readings",
        5,
        0.15,
    )
    assert [(day.use, day.selection.day.day) for day in study.days] == [("fitted", 12), ("held_out", 14)]
    assert study.days[0].content == LOG.encode() and study.days[0].selection.shaded == ("11:00-11:10",)
    assert [pin.name for pin in study.pins] == ["A"]
    estimate = study.adopted_fit.estimates["reflectance"]
    assert (estimate.value, estimate.low, estimate.high) == (
        written["value"],
        written["low"],
        written["high"],
    )
    with speaking("fr"):
        assert all(tr(share.label) != share.label for share in estimate.budget)


REFUSED = {
    "cut short": lambda: SAMPLE.read_bytes()[:-200],
    "newer Troughlab": lambda: edited("manifest.json", b'"format": 1', b'"format": 2'),
    "limit of 100 entries": lambda: rezipped(lambda _: {f"logs/{n}": b"" for n in range(100)}),
    "limit of 100 MB": lambda: rezipped(lambda _: dict.fromkeys("abc", bytes(34 * 2**20))),
    "“../x.csv” leads out": lambda: rezipped(lambda _: {"../x.csv": b""}),
    "“C:/x.csv” leads out": lambda: rezipped(lambda _: {"C:/x.csv": b""}),
    "was changed": lambda: rezipped(lambda entries: {list(entries)[-1]: b"1,2"}),
    "“days.1.use” is missing": lambda: edited("manifest.json", b"held_out", b"later"),
    "fit.json is not as": lambda: edited("fit.json", b'"template": "', b'"template": "{name.upper}'),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_refused_study_leaves_what_was_open(visitor, reason):
    visitor.act("choose", "tab", "data")
    visitor.upload("log.csv", LOG)
    before = visitor.state
    assert reason in visitor.upload("bad.troughlab", REFUSED[reason]())
    assert visitor.state == before | {"refusals": 1}


def test_a_study_that_could_not_be_opened_is_not_written():
    with pytest.raises(InputError, match="“title” is missing, too long"):
        write_study(Study(preset("cpc"), title="x" * 301))
