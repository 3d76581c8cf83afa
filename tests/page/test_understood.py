import json
from types import SimpleNamespace
from urllib.parse import unquote

import pytest

from components.panels import files, understood
from components.state import uploads
from components.state.settings import File
from fielddata import Question
from physics.messages import Message

STATED = "Time,Water (°C),Ambient [F],GHI W/m2\n10:00,20,68,700\n10:15,26,69,720\n10:30,31,70,750\n"
VAGUE = "Time,Temperature,Ambient (°C)\n10:00,20,21\n10:15,26,22\n10:30,31,22\n"
PROBES = "Time,<b>A</b> {x} (°C),B (°C)\n10:00,20,50\n10:15,30,40\n10:30,40,30\n"


def words(node):
    if isinstance(node, dict):
        return words(node.get("props", node).get("children"))
    return "".join(map(words, node)) if isinstance(node, list) else (node or "").replace("\u00a0", " ")


def parts(node, kind):
    if isinstance(node, dict):
        yield from [node["props"]] if node.get("type") == kind else []
        node = list(node.values())
    for inner in node if isinstance(node, list) else ():
        yield from parts(inner, kind)


def answers(visitor):
    return [one for one in parts(visitor.page, "Button") if one.get("data-do") == "answer"]


def heights(button):
    (picture,) = parts(button, "Img")
    points = unquote(picture["src"]).split('points="')[1].split('"')[0]
    return [-float(point.split(",")[1]) for point in points.split()]


def line(visitor):
    return words(visitor.find("understood"))


def test_the_line_gives_each_role_by_its_label_with_column_and_unit(visitor):
    visitor.upload("a.csv", STATED)
    roles = "Time Time Water Water (°C) Air Ambient [F] Global (GHI) GHI W/m2 (W/m²)"
    assert line(visitor) == f"{roles} Change on the Data tab"
    (link,) = parts(visitor.find("understood"), "Button")
    visitor.act(link["data-do"], link["data-name"], link["data-value"])
    assert visitor.state["tab"] == "data" and line(visitor) == roles
    visitor.act("choose", "language", "fr")
    assert "Eau Water (°C)" in line(visitor)


def test_a_guess_is_marked_until_the_user_settles_it(visitor):
    visitor.upload("a.csv", VAGUE)
    assert "Water Temperature (°C) role and unit guessed Air Ambient (°C) Change" in line(visitor)
    visitor.act("column", "role:0", "fluid")
    assert "Temperature (°C) unit guessed Air" in line(visitor)
    visitor.act("column", "unit:0", "C")
    assert "guessed" not in line(visitor)


def test_a_choice_among_rivals_is_a_guess(visitor):
    visitor.upload("a.csv", "Time,Water 1 (°C),Water 2 (°C)\n10:00,20,21\n10:15,26,28\n10:30,31,33\n")
    assert "Water Water 1 (°C) role guessed" in line(visitor)


def test_a_tilted_meter_is_not_called_horizontal(visitor):
    visitor.upload("a.csv", STATED)
    visitor.act("read", "meter", "plane")
    assert "In the collector's plane GHI W/m2" in line(visitor)


def test_other_kinds_of_light_are_named_and_a_stamp_is_one_column(visitor):
    rows = [f"2024-06-21 10:{m}0,{20 + m},{600 + m},{900 + m}" for m in range(4)]
    visitor.upload("a.csv", "\n".join(["Stamp,Water (C),Direct horizontal (W/m2),POA (W/m2)", *rows]))
    assert line(visitor).startswith(
        "Time Stamp Water Water (C) Beam on the horizontal Direct horizontal (W/m2) "
        "In the collector's plane POA (W/m2) Change"
    )


@pytest.mark.parametrize("tab", ["day", "data"])
def test_a_question_plots_each_candidate_and_names_stay_text(visitor, tab):
    visitor.upload("a.csv", PROBES)
    visitor.act("choose", "tab", tab)
    assert "No column has a role yet." in line(visitor)
    assert "recognised as “Water”" in words(visitor.find("problems"))
    rising, falling = answers(visitor)
    assert (words(rising), words(falling)) == ("<b>A</b> {x} (°C)20 to 40 °C", "B (°C)30 to 50 °C")
    assert heights(rising) == sorted(set(heights(rising))) == heights(falling)[::-1]
    visitor.act("answer", rising["data-name"], rising["data-value"])
    assert not answers(visitor) and "Water <b>A</b> {x} (°C)" in line(visitor)


def test_candidates_beyond_the_plots_are_in_a_list(visitor):
    rows = [f"10:{m}0," + ",".join(str(20 + m + n) for n in range(30)) for m in range(3)]
    visitor.upload("a.csv", "\n".join(["Time," + ",".join(f"CH{n} (°C)" for n in range(30)), *rows]))
    assert len(answers(visitor)) == understood.MOST_PLOTS
    assert "CH29" in json.dumps(visitor.find("answer-fluid") or visitor.find("answer-outlet"))


def test_a_question_about_the_unit_of_time_shows_what_each_answer_gives(visitor):
    visitor.upload("a.csv", "Time,Water (°C)\n0,20\n15,26\n30,31\n45,35\n")
    assert visitor.find("understood") is None
    assert {"Seconds0 to 45 s", "Minutes0 to 45 min"} <= set(map(words, answers(visitor)))


def test_each_candidate_for_the_time_is_plotted_with_its_span():
    content = b"Start,Stop,Water (C)\n10:00,12:00,20\n10:15,12:30,26\n10:30,13:00,31\n"
    file = File(id=uploads.receive("me", content, "a.csv"), name="a.csv")
    question = Question(Message("Which?"), "time_column", [("Start", "Start"), ("Stop", "Stop")])
    (shown,) = understood.plotted_answers(SimpleNamespace(owner="me"), file, question, dict(question.choices))
    assert [button.children[-1].children for button in shown.children] == ["10:00 to 10:30", "12:00 to 13:00"]


@pytest.mark.parametrize("content", [STATED, PROBES])
def test_a_slider_builds_neither_line_nor_plots(visitor, monkeypatch, content):
    visitor.upload("a.csv", content)
    request = {"state": visitor.state, "actions": []}

    def send():
        call = {
            "output": "reply.data",
            "outputs": {"id": "reply", "property": "data"},
            "inputs": [{"id": "request", "property": "data", "value": json.dumps(request)}],
        }
        reply = visitor.client.post("/_dash-update-component", json=call).json
        return json.loads(reply["response"]["reply"]["data"])

    request |= {"shown": send()["shown"], "actions": [{"do": "slide", "name": "wind_m_s", "value": "3.5"}]}
    built = []
    monkeypatch.setattr(files, "_file_list", built.append)
    monkeypatch.setattr(understood, "sparkline", lambda *given: built.append(given))
    reply = send()
    assert reply["state"]["rig"] != visitor.state["rig"]
    assert built == [] and not {"file-list", "problems"} & reply["updates"].keys()


@pytest.mark.parametrize(
    ("typed", "said"), [("12/03/2025", True), ("13/03/2025", False), ("2025-03-12", False)]
)
def test_the_day_field_says_how_an_ambiguous_date_was_read(visitor, typed, said):
    visitor.upload("a.csv", STATED)
    assert ("was read day first, as 12 Mar 2025" in visitor.act("read", "day", typed)) == said
