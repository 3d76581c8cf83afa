"""English and French. Sentences are written in English, and looked up in `french.json` by their template."""

import json
import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from physics.messages import Message
from physics.parameters import PARAMETERS

LANGUAGES = {"en": "English", "fr": "Français"}
ROLE_LABELS = {
    "fluid": Message("Water"),
    "inlet": Message("Inlet"),
    "outlet": Message("Outlet"),
    "riser": Message("Riser"),
    "absorber": Message("Absorber"),
    "dry_absorber": Message("Dry part of the absorber"),
    "glass": Message("Glass"),
    "cover": Message("Cover"),
    "tank_wall": Message("Tank wall"),
    "vapour": Message("Vapour"),
    "ambient": Message("Air"),
    "ghi": Message("Global (GHI)"),
    "dni": Message("Beam (DNI)"),
    "dhi": Message("Diffuse (DHI)"),
    "plane": Message("In the collector's plane"),
    "wind": Message("Wind"),
    "flow": Message("Flow"),
    "pressure": Message("Pressure"),
    "incidence": Message("Incidence angle"),
    "focus": Message("In focus"),
}
_FLAG = re.compile(r" \(--[^)]*\)|,? (?:or|ou) \w+ --[\w -]+")
"""An aside for the command line, in either language."""
_current = ContextVar("language", default="en")


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Sets the language of `tr` and `number` for this thread."""
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)


def language() -> str:
    return _current.get()


def tr(text: str, /, **values: Any) -> str:
    """A `Message`, or a literal template with its values, in the current language. Never pass users' text.

    >>> with speaking("fr"):
    ...     tr("Wind")
    'Vent'
    """
    if isinstance(text, Message):
        values, text = text.values, text.template
    if language() == "en":
        return text.format(**values) if values else text
    template = french().get(text, text)
    return _French().format(template, **values) if values else template


def with_labels(text: str) -> str:
    """As `tr`, with parameters and roles as the page labels them, and without the command line's flags.

    >>> with_labels(Message("Turn on top_up in {file}.", file="top_up.csv"))
    'Turn on “Top up” in top_up.csv.'
    >>> with_labels(Message("Log {role}, or say so (--meter sun).", role="ambient"))
    'Log “Air”, or say so.'
    """
    if not isinstance(text, Message):
        return tr(text)
    quoted = "«\u00a0{}\u00a0»" if language() == "fr" else "“{}”"

    def label(name: re.Match[str]) -> str:
        known = PARAMETERS[name[0]].label if name[0] in PARAMETERS else ROLE_LABELS.get(name[0])
        return quoted.format(tr(known)) if known else name[0]

    template = text.template if language() == "en" else french().get(text.template, text.template)
    values = {key: with_labels(v) if isinstance(v, Message) else v for key, v in text.values.items()}
    for key, value in values.items():
        if not isinstance(value, str) or f"“{{{key}}}”" in text.template:
            continue
        names = value.split(", ")
        if key in ("role", "roles", "usual") and all(name in ROLE_LABELS for name in names):
            values[key] = ", ".join(quoted.format(tr(ROLE_LABELS[name])) for name in names)
        elif key in ("name", "names", "parameter") and all(name in PARAMETERS for name in names):
            values[key] = re.sub(r"\w+", label, value)
    labelled = re.sub(r"(?<![\w{-])(?:[a-z]+_\w+|ghi|dni)(?![\w=])", label, _FLAG.sub("", template))
    return labelled.format(**values) if language() == "en" else _French().format(labelled, **values)


def number(value: float | None, spec: str = ".4g") -> str:
    """A number with the current language's decimal mark, or a dash for none.

    >>> with speaking("fr"):
    ...     number(-0.68), number(None), number(-0.001, ".1f")
    ('−0,68', '–', '0,0')
    """
    if value is None or value != value:
        return "–"
    sign, spec = ("+", spec[1:]) if spec.startswith("+") else ("", spec)
    text = format(value, f"{sign}z{'.0f' if spec.endswith('g') and 1e4 <= abs(value) < 1e9 else spec}")
    return (text if language() == "en" else text.replace(".", ",")).replace("-", "−")


@cache
def french() -> dict[str, str]:
    catalogue: dict[str, str] = json.loads(
        Path(__file__).with_name("french.json").read_text(encoding="utf-8")
    )
    return catalogue


class _French(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            value = tr(value)
        text = format(value, format_spec)
        return text.replace(".", ",") if isinstance(value, float) else text
