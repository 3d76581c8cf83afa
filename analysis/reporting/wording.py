"""Figures and messages for a report: to the digits that they are worth, and without prompts for the page."""

import math
import re
from collections.abc import Mapping

from analysis.language import french, language, number, with_labels
from physics.messages import Message

_SENTENCE_END = re.compile(r"(?<=[.?]) +(?=[A-ZÀÉ{«“])")
_PROMPT = re.compile(
    r"\btab\b|above the plot"
    r"|(?:^|^(?:If|To|For)\b.*, )(?i:say|give|set|choose|tick|mark|name|put)\b"
)
"""A sentence that asks for something to be done in the page or on the command line."""


def statement(message: str) -> str:
    """A warning in the current language, without the later sentences that prompt the user.

    >>> statement(Message("“{name}” is dim. If it is in volts, give its scale.", name="G. Set 2"))
    '“G. Set 2” is dim.'
    """
    if not isinstance(message, Message):
        return with_labels(message)
    english = _SENTENCE_END.split(message.template)
    own = (
        english
        if language() == "en"
        else _SENTENCE_END.split(french().get(message.template, message.template))
    )
    prompts = [place for place, sentence in enumerate(english) if place and _PROMPT.search(sentence)]
    if not prompts or len(own) != len(english):
        return with_labels(message)
    kept = " ".join(sentence for place, sentence in enumerate(own) if place not in prompts)
    return with_labels(Message(kept, **message.values))


def with_its_unit(figure: str, unit: str) -> str:
    return figure + "\u00a0" * (unit not in ("", "°")) + unit


def significant(value: float | None, digits: int, of: float | None = None) -> str:
    """To so many significant digits of itself, or of the figure `of`.

    >>> significant(2301278.9, 3), significant(0.0996, 2), significant(12.34, 3, of=456)
    ('2300000', '0.10', '12')
    """
    if value is None or not math.isfinite(value):
        return "–"
    scale = float(f"{abs(value if of is None else of):.{digits - 1}e}")
    places = min(digits - 1 - math.floor(math.log10(scale)), 8) if scale else 0
    return number(round(value, places), f".{max(places, 0)}f")


def score(key: str, value: float | None) -> str:
    """An error to two digits, and R² to as many as keep it from reading as 1.

    >>> score("rmse", 1.2345), score("r2", 0.9312), score("r2", 0.99962)
    ('1.2', '0.931', '0.9996')
    """
    if key != "r2" or value is None or value < -1:
        return significant(value, 2)
    return number(value, f".{next((places for places in (3, 4, 5) if round(value, places) < 1), 6)}f")


def energies(terms_wh: Mapping[str, float]) -> tuple[dict[str, str], str]:
    """A balance in one unit, to three digits of its largest term.

    >>> energies({"incident": 2301278.9, "stored": 41234.5})
    ({'incident': '2.30', 'stored': '0.04'}, 'MWh')
    """
    most = max(map(abs, terms_wh.values()), default=0.0)
    scale, unit = (1e6, "MWh") if most >= 1e6 else (1e3, "kWh") if most >= 1e3 else (1.0, "Wh")
    return {name: significant(wh / scale, 3, max(most / scale, 1)) for name, wh in terms_wh.items()}, unit
