"""Run this file with Python to list the sentences that `analysis/french.json` lacks."""

import ast
import json
import re
from pathlib import Path
from string import Formatter

from analysis.language import french, speaking, tr
from components.panels.controls import RIG_FILES
from fielddata import find_rig
from physics.messages import Message
from physics.parameters import PRESETS

ROOT = Path(__file__).parents[2]


def templates():
    """Every literal given to `Message` or `tr`, and the texts of the parameters and the shipped rigs."""
    found = re.findall(
        r'tr\("([^"]+)"', (ROOT / "analysis" / "reporting" / "report.html").read_text(encoding="utf-8")
    )
    for path in sorted(
        path
        for name in ("physics", "fielddata", "analysis", "components")
        for path in (ROOT / name).rglob("*.py")
    ):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("Message", "tr"):
                first = node.args[0]
                assert not isinstance(first, ast.JoinedStr), (
                    f"{path}:{node.lineno}: an f-string cannot be translated"
                )
                branches = [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
                found += [branch.value for branch in branches if isinstance(branch, ast.Constant)]
    for rig in map(find_rig, (*PRESETS, *RIG_FILES)):
        for name, parameter in rig.parameters.items():
            texts = (
                parameter.label,
                parameter.help,
                parameter.automatic,
                rig.origin(name).note,
                *parameter.choices.values(),
            )
            found += [getattr(text, "template", text) for text in texts if text]
    return list(dict.fromkeys([*found, "table", "serial monitor"]))


def fields(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def test_every_sentence_has_its_french_and_none_is_left_over():
    assert set(templates()) ^ set(french()) == set()


def test_the_french_has_the_same_fields():
    assert [
        text for text, translated in french().items() if fields(text) != fields(translated) or not translated
    ] == []


def test_values_are_translated_but_users_text_is_not():
    with speaking("fr"):
        assert tr("{kind}: {note}", kind=Message("Wind"), note="Wind {x} 0.5") == "Vent\u00a0: Wind {x} 0.5"
        assert tr("{kind}: {note}", kind="a", note=0.5) == "a\u00a0: 0,5"


def test_a_refusal_is_in_the_chosen_language(visitor):
    visitor.act("choose", "language", "fr")
    assert "doit être" in visitor.act("set", "reflectance", "2")
    assert 'lang="fr"' in visitor.download("report").text


if __name__ == "__main__":
    print(
        json.dumps({text: "" for text in templates() if text not in french()}, ensure_ascii=False, indent=0)
    )
