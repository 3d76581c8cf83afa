"""Tells from a column's name which light it holds, and on which plane."""

import re
from collections.abc import Sequence
from typing import Literal

from fielddata.text.names import words_of
from fielddata.text.units import split_unit
from physics.messages import Message

Light = Literal["level_beam", "plane", "normal"]
"""Sunlight that has no role as it stands: the beam on the horizontal, and global on a tilted or a
sun-facing plane."""


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})\b")


_NOT_SUNLIGHT = _any(
    r"uv\w*|ultra ?violet\w*|erythem\w*|ppfd|ppf|photosynth\w*|quantum|(?<!\bw )par(?! m)"
    r"|lw\w*|long ?wave|infra ?(?:red|rouge)|ir|pyrgeo\w*|thermal|terrestrial|net|netto|nette|netrad\w*|rn"
    r"|reflect\w*|reflechi\w*|refl|reflex\w*|albedo\w*|upwelling|upward|outgoing|sw ?(?:up|out)|[rs]sus|uw"
    r"|extra ?terr\w*|etrn?|toa|top of (?:the )?atmosphere|clear ?sky|clrsky|cs(?! \d)|ciel clair"
    r"|soil|heat|absorbed|concentrated|rear|back ?side"
)
_BEAM = _any(r"dni|bni|bhi|dir|dire[ck]t[aeo]?|direktstrahlung|beam|[ig] ?b|[ig]dir|pyrheliomet\w+")
_DIFFUSE = _any(r"dhi|dif+|diff?us\w*|[ig] ?d")
_GLOBAL = _any(r"global\w*|total\w*|hemispherical")
_LEVEL = _any(r"hori[zs]\w*|hor|hz|h|bhi|dir ?h[ir]?|ebh|[ig]bh|[bs]h")
_NORMAL = _any(r"normale?|gni|sun ?facing|facing (?:the )?sun|face au soleil|(?:two|dual|2) ax[ei]s")
_PLANE = _any(
    r"poa|gti|gii|tilt\w*|inclin\w*|in ?plane|plane? of (?:the )?array|array|slop\w+|track\w*|suiveur"
    r"|(?:collector|module|panel|aperture|pv) plane|plan (?:du |des |de )?(?:capteur|module|panneau)s?"
    r"|geneigt\w*|modulebene|kollektorebene|vertical\w*|glob ?inc|[ig] ?(?:poa|tilt|beta)"
)
_PLANE_SYMBOL = re.compile(r"[ig] ?t|g[bd]? i")
_LEVEL_SYMBOL = re.compile(r"bhi|ebh|[ig] ?bh|dir ?hi?|beam ?hor")
_OF_LIGHT = _any(r"poa|gti|gni|gii|irr\w*|rad\w*|rayonnement|\w*strahlung|pyrano\w*|global\w*|beam|direct")
_OPEN_METEO = re.compile(r"shortwave_radiation|direct_normal_irradiance|temperature_2m|wind_?speed_10m")


def kind_by_name(name: str) -> Light | Literal["other"] | None:
    """What a column of irradiance holds, if its name says that it is not GHI, DNI or DHI.

    >>> [kind_by_name(name) for name in ("Direct horizontal", "G_POA", "Global normal", "UV-A", "DNI")]
    ['level_beam', 'plane', 'normal', 'other', None]
    """
    words = words_of(split_unit(name)[0])
    if _NOT_SUNLIGHT.search(words):
        return "other"
    beam, diffuse = _BEAM.search(words), _DIFFUSE.search(words)
    if re.search(r"\b(?:dni|bni|ghi|pyrheliomet\w+)\b", words) or (beam and _NORMAL.search(words)):
        return None
    if _NORMAL.search(words):
        return "other" if diffuse else "normal" if _GLOBAL.search(words) or words != "normal" else None
    if _PLANE.search(words) or (_PLANE_SYMBOL.fullmatch(words) and "(t)" not in name):
        if (beam or diffuse) and re.search(r"\b(?:track|suiveur)", words):
            return None  # A pyrheliometer and a shading ball ride on a tracker.
        return "other" if beam or diffuse else "plane"
    level = _LEVEL_SYMBOL.fullmatch(words) or (beam and _LEVEL.search(words) and not diffuse)
    return "level_beam" if level else None


def kind_among(name: str, names: Sequence[str]) -> Light | Literal["other"] | None:
    """`kind_by_name`, knowing that Open-Meteo's `direct_radiation` is on the horizontal."""
    if name.startswith("direct_radiation") and any(map(_OPEN_METEO.match, names)):
        return "level_beam"
    return kind_by_name(name)


def names_light(name: str) -> bool:
    """Whether a column without a unit is one of irradiance, and not a tilt or a tracker's state."""
    words = words_of(name)
    return bool(_OF_LIGHT.search(words) or _LEVEL_SYMBOL.fullmatch(words)) and not re.search(
        r"\b(?:t|temp\w*|angle)\b", words
    )


def explained(name: str, light: Light) -> Message:
    if light == "level_beam":
        return Message(
            "Column “{name}” is the beam on the horizontal, neither global (GHI) nor direct normal (DNI). "
            "A run derives DNI from it and the sun's height.",
            name=name,
        )
    return Message(
        "Column “{name}” is irradiance on a tilted or tracking plane, not on the horizontal. To use it, say "
        "which way the meter faced (--meter plane or sun).",
        name=name,
    )
