"""Notes with their fixes, the limit on a run's work, and links to one's own upload."""

import json
import re

import pytest

from analysis.language import french, speaking, with_labels
from components.panels.notes import KINDS
from components.state import uploads
from fielddata.rigfile import write_rig
from physics import preset, simulate
from physics.messages import Message

TYPED = "Time,Temp,GHI (W/m2)\n" + "".join(
    f"{10 + n // 4}:{n % 4 * 15:02},{25 + 3 * n},{700 + 7 * n}\n" for n in range(13)
)


def text_of(part):
    return json.dumps(part, ensure_ascii=False)


def test_every_kind_of_note_is_a_sentence_that_exists():
    assert [phrase for phrase in KINDS if not any(phrase in template for template in french())] == []


def test_the_gravest_note_is_first_with_its_fix_and_the_rest_are_counted(visitor):
    visitor.upload("typed.csv", re.sub(r"(:\d\d)(,\d+)", r"\1\2\2", TYPED).replace("Temp", "Water A,Water B"))
    first = visitor.find("first-notes")["children"]
    assert len(first) == 2 and "has no date" in text_of(first[0])
    assert "more to check" in text_of(visitor.find("all-notes"))
    page = visitor.act(*visitor.find("fix-read-day", first[0])["name"].split(":"), "2024-03-20")
    assert "The file has no date" not in page and "could be “Water”" in page
    assert "could be “Water”" not in visitor.act("read", "fluid", visitor.find("fix-read-fluid")["value"])


def test_the_offered_shift_puts_a_clock_right(visitor):
    visitor.act("set", "date", "2024-03-20")
    noon = simulate(preset("thermosiphon").replace(date="2024-03-20", start="06:00", end="19:00", step_s=900))
    rows = zip(noon.time_s.astype(int) + 3 * 3600, noon.columns["ghi_w_m2"], strict=True)
    lines = [f"2024-03-20 {at // 3600:02}:{at // 60 % 60:02},{ghi:.0f}" for at, ghi in rows]
    visitor.upload("late.csv", "\n".join(["Time,GHI (W/m2)", *lines]))
    # Dash writes a button's attributes in no fixed order.
    button = r'\{(?=[^{}]*"clock_shift_h")[^{}]*"data-value": "(.*?)"'
    shift = re.search(button, text_of(visitor.find("first-notes")))[1]
    assert float(shift) == pytest.approx(-3, abs=0.3)
    assert "does not fit the sun" not in visitor.act("read", "clock_shift_h", shift)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_sentence_shows_a_flag_or_the_key_of_a_role(language):
    class Blank:
        def __format__(self, spec):
            return "1"

    for template in (one for one in french() if re.search(r"--[a-z]|\{roles?\}|\b(ghi|dni)\b", one)):
        values = {name: Blank() for name in re.findall(r"\{(\w+)", template)} | {
            "role": "ambient",
            "roles": "fluid, ghi",
        }
        with speaking(language):
            assert not re.search(
                r"--[a-z]|\b(fluid|ambient|ghi|dni)\b", with_labels(Message(template, **values))
            )


def test_a_heavy_rig_opens_from_a_link_but_runs_nowhere(visitor, stranger):
    visitor.upload(
        "heavy.toml",
        write_rig(preset("thermosiphon").replace(cells=60, start="00:00", end="24:00", step_s=1)),
    )
    visitor.act("share")
    page = stranger.act("link", "", visitor.link)
    # 86,400 steps × 60 cells, against 200,000: two cells fit, or steps of 26 s.
    assert "5184000" in page and "“Cells along the receiver” to 2." in page and "“Time step” to 26 s" in page
    for tab in ("data", "optics", "energy", "calibrate", "explore"):
        assert "too large for the page" in stranger.act("choose", "tab", tab)
    assert "too large for the page" in stranger.download("report").json["error"]
    assert stranger.download("rig").status_code == 200


def test_the_limit_can_be_set_and_binds_only_the_page(visitor, monkeypatch):
    monkeypatch.setenv("TROUGHLAB_MAX_WORK", "100")
    assert "too large for the page" in visitor.act()
    shares = []
    simulate(preset("thermosiphon").replace(step_s=10), progress=shares.append)
    assert len(shares) > 1 and shares == sorted(shares) and shares[-1] == 1
    monkeypatch.setenv("TROUGHLAB_MAX_WORK", "much")
    assert "Set TROUGHLAB_MAX_WORK" in visitor.act()
    monkeypatch.setenv("TROUGHLAB_MAX_WORK", "1e6")
    assert "too large for the page" not in visitor.act()


def test_a_link_chooses_ones_own_upload_but_not_anothers_of_the_same_name(visitor, stranger):
    visitor.upload("typed.csv", TYPED)
    visitor.act("read", "day", "2024-03-20")
    visitor.act("share")
    link, before = visitor.link, visitor.state
    assert "load it for the same" not in visitor.act("link", "", link)
    assert (visitor.state["active"], visitor.state["files"]) == (before["active"], before["files"])
    stranger.upload("typed.csv", TYPED.replace(",25,", ",26,"))
    assert "load it for the same" in stranger.act("link", "", link)
    assert stranger.state["active"] is None


def test_a_file_with_an_open_question_is_not_parsed_again(visitor, monkeypatch):
    rows = "".join(f"03/04/2021 10:{n:02},{30 + n}\n" for n in range(9))
    assert "is not in use yet" in visitor.upload("dates.csv", f"Time,Water (C)\n{rows}")
    monkeypatch.setattr(uploads, "read_log", None)
    assert "is not in use yet" in visitor.act()
