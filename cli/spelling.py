"""Spells out the signs that an output lacks. A pipe or a redirected file on Windows has no Greek letters."""

import codecs
import io
import sys
import unicodedata

_ERRORS = "troughlab-spell"
_PLAIN = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’′", "'"),
    **{"≤": "<=", "≥": ">=", "≈": "~", "→": "->", "×": "x", "±": "+/-", "⁄": "/", "·": "*"},
    **{"°": "deg", "∞": "infinity", "ṁ": "mdot", "λ": "lambda", "²": "^2", "³": "^3", "⁴": "^4"},
}


def spell_on_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_ERRORS)


def as_printed(text: str) -> str:
    """The text as standard output will carry it, so that a column can be given its true width."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _ERRORS).decode(encoding)


def _spelled(sign: str) -> str:
    if sign.isascii() or sign in _PLAIN:
        return _PLAIN.get(sign, sign)
    if (parts := unicodedata.normalize("NFKD", sign)) != sign:
        return "".join(_spelled(part) for part in parts if not unicodedata.combining(part))
    match unicodedata.name(sign, "").split():
        case ["GREEK", size, "LETTER", *_, letter]:
            return letter.lower() if size == "SMALL" else letter.title()
    return sign.encode("ascii", "backslashreplace").decode()


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


codecs.register_error(_ERRORS, _spell)
