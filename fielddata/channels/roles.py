"""Guesses what a column measures from its name, and its unit from its values where none is stated."""

import re
from collections.abc import Mapping

import numpy as np

from fielddata.channels.light import kind_by_name
from fielddata.options import IRRADIANCE, Role
from fielddata.text.names import words_of
from fielddata.text.units import UNITS, quantity_of, split_unit
from physics.arrays import Array

_T = "t|temp|temps|temperature|temperatures|temperatur|theta|celsius|fahrenheit"
_BY_VOLUME = r"^vf$|v ?dot|volum\w* flow\w*|volumenstrom"
# A role, the words that name it, and the words that rule it out. The first rule that fits decides.
_RULES: tuple[tuple[Role, str, str], ...] = (
    ("focus", r"focus|focused|focalisation|on sun", f"{_T}|length"),
    ("incidence", r"incidence|incident angle|aoi|^theta$|theta i", "modifier"),
    (
        "wind",
        r"wind|windspeed|vent|ws|wspd|wsp|anemo\w*|vwind|wv|^v ?[wv]$|air (?:velocity|speed)",
        f"{_T}|dir|direction|gusts?|rafales?|chill",
    ),
    ("flow", rf"flow|flowrate|massflow|debit|m dot|mdot|mfr|durchfluss|{_BY_VOLUME}", f"{_T}|heat|air|total"),
    ("pressure", r"pressure|pression|press|pres|druck|^p", rf"{_T}|air|atm\w*|baro\w*|vapou?r|drop|power"),
    ("dhi", r"dhi|diff?us[ae]?|diffusstrahlung|dif|diff|gd|dhr|^g dh$|^i ?d$", _T),
    ("dni", r"dni|bni|dire[ck]t[ae]?|direktstrahlung|beam|[ig] dir|[ig]dir|[ig] ?bn?|pyrheliomet\w+", _T),
    (
        "ghi",
        r"ghi|globale?|irradiance|irradiation|irr|irrad|radiation|rayonnement|ensoleillement|eclairement"
        r"|insolation|pyrano\w*|solarimet\w+|solar (?:rad|flux|intensity|power)|slr|slrk|sw ?in|sw dwn|swdown"
        r"|short ?wave|radiacion|irradiancia|solarrad\w*|einstrahlung|globalstrahlung"
        r"|[ig] ?(?:h|glo|glob)|^i ?g$|flux solaire|^(?:g|solar|sun|soleil)$",
        _T,
    ),
    ("tank_wall", r"wall|paroi|tank surface", ""),
    (
        "inlet",
        r"inlet|entree|(?:in|su)(?: \d+)?$|^t in|t?f ?in|tin|^t ?f?i$|t ?f[ie]|tinlet|supply"
        r"|^(?:t|temp\w*) input$|^input temp\w*",
        "air|lw|ppfd",
    ),
    (
        "outlet",
        r"outlet|sortie|exit|(?:out|ex)(?: \d+)?$|^t out|t?f ?out|tout|t ?f[os]|t o|^to$|toutlet"
        r"|^(?:t|temp\w*) output$|^output temp\w*",
        "air|lw|sw",
    ),
    ("vapour", r"vapou?r|steam|vapeur|tvap|t vap|tsteam", "mass|masse"),
    ("cover", r"cover|couverture|couvercle|vitre|vitrage|tcover", "cloud|sky|snow"),
    ("glass", r"glass|verre|envelope|enveloppe|tglass|^t ?g$", ""),
    (
        "absorber",
        r"absorber|absorbeur|plate|plaque|receiver|recepteur|tube|t ?abs|^t ?p$",
        "water|eau|fluide?",
    ),
    (
        "ambient",
        r"t?amb\w*|air|outdoor|outside|exterieure?|t ?ext"
        r"|dry ?bulb|tdry|t 2 m|temperature 2 m|^t ?a|tair|airtemp|environment|surroundings?|aussen"
        r"|atmospheric (?:temp|temperature)",
        "inside|gap",
    ),
    (
        "fluid",
        r"t?water|watertemp|t?eau|t?fluide?|t?tank|cuve|reservoir|ballon|bucket|oil|huile|wasser|speicher"
        r"|^t ?[wf](?: \d)?$",
        "",
    ),
)
_COMPILED = [
    (role, re.compile(rf"\b(?:{named})\b"), re.compile(rf"\b(?:{barred})\b") if barred else None)
    for role, named, barred in _RULES
]
_NEVER = re.compile(
    r"\b(?:std|stdev|sd|uncert\w*|source|flag|qc|code|clear ?sky|clrsky|dew|wet|illum\w*|model\w*"
    r"|simul\w*|setpoint|consigne|delta|humid\w*|rh|level|niveau"
    r"|volume(?! flow)|loss|efficiency|rendement|poa|gti"
    r"|tilt\w*|inclin\w*|azimuth|zenith|elevation|density|precip\w*|precipitable|residual|error"
    r"|theor\w*|theo|(?<!\d )th|predict\w*|predite?|calc|calcul\w*|sim|num|numeri\w*"
    r"|rise|difference|ecart|d ?t|δ ?t?|gain\w*|(?:mass|masse)(?! (?:flow\w*|flux|rate)))\b"
)
_MEASURED = re.compile(r"\b(?:exp|experiment\w*|meas|measured|mes|mesuree?)\b")
_BRACKETED = re.compile(r"\s*[(\[].*")
_PREFIXED = re.compile(r"(?i)^.*(?:[:|>/]|\w\w\w\.| - ) *(?=[a-z])|^(?:ch|channel|voie|ai) ?\d+[ _.-]+")
_EXTREME = re.compile(r"\b(?:min|max|minimum|maximum)\b")
_MEAN = re.compile(r"\b(?:mean|avg|ave|average|moy|moyenne)\b")
_TEMPERATURE = re.compile(rf"\b(?:{_T})\b")


def role_by_name(name: str, unit: str | None) -> Role | None:
    """The role that a name suggests, if the unit allows it or is an electrical signal.

    >>> [role_by_name(name, None) for name in ("T_ptc_su", "Temp. eau", "I_dir", "Wind direction")]
    ['inlet', 'fluid', 'dni', None]
    """
    stem, own = split_unit(name)
    words = words_of(stem if own and own.name not in ("min", "h") else name)
    if _NEVER.search(words):
        return None
    if re.search(
        r"(?i)\bt_?(?:out|[oswfmp]|abs) ?- ?t_?(?:in?|e|a|amb)\b", name
    ):  # A difference, such as Tout-Tin.
        return None
    words = " ".join(_MEASURED.sub("", _MEAN.sub("", _EXTREME.sub("", words))).split())
    quantity = UNITS[unit].quantity if unit in UNITS else None
    for role, named, barred in _COMPILED:
        if named.search(words) and not (barred and barred.search(words)):
            if role in IRRADIANCE and kind_by_name(name):
                continue
            as_degrees = unit == "deg" and quantity_of(role) == "temperature"
            if quantity in (None, "signal", quantity_of(role)) or as_degrees:
                return role
    if quantity == "irradiance" and re.fullmatch(r"(?:[igeh]|rad)?[ \d]*", words):
        return "ghi"
    if quantity == "flow" and words in ("", "q", "m", "v", "qm", "qv"):
        return "flow"
    if quantity == "speed" and words in ("v", "u", "speed", "vitesse"):
        return "wind"
    # A symbol may stand behind its logger's or channel's name, or before a remark or its test's heading.
    symbol = _PREFIXED.sub("", _BRACKETED.sub("", stem))
    lit = quantity == "irradiance" and not kind_by_name(name)
    told = lit or quantity in ("speed", "flow") or (len(symbol) > 1 and symbol[0] in "Tt")
    return role_by_name(symbol, unit) if told and symbol not in ("", stem) else None


def may_be_sunlight(name: str) -> bool:
    """Whether a column in W/m² is not named as something other than the sun's light."""
    words = words_of(split_unit(name)[0])
    other = kind_by_name(name) or re.search(r"\b(?:ref\w*|extra\w*|out|up|q\w?)\b", words)
    return not (_NEVER.search(words) or other or role_by_name(name, "W/m2"))


def preference(name: str) -> int:
    """Among columns with one role, the lowest is taken: a mean before a plain reading before an extreme."""
    words = words_of(split_unit(name)[0])
    if re.search(r"\b(?:dni|normal)\b", words) and not _EXTREME.search(words):
        return -1
    return 2 if _EXTREME.search(words) else 0 if _MEAN.search(words) else 1


def is_bare_temperature(name: str) -> bool:
    """Whether a name says no more than "temperature"."""
    return bool(
        re.fullmatch(rf"(?:current |measured )?(?:{_T}|thermocouple)", words_of(split_unit(name)[0] or "t"))
    )


def is_unmeasured(name: str) -> bool:
    """Whether a column is named as a model's, or as a statistic or a flag of another."""
    return bool(_NEVER.search(re.sub(r"\b(?:poa|gti|tilt\w*|inclin\w*)\b", "", words_of(name))))


def is_mean(name: str) -> bool:
    return bool(_MEAN.search(words_of(name)))


def names_temperature(name: str) -> bool:
    words = words_of(name)
    return bool(_TEMPERATURE.search(words) or re.match(r"tc\b|thermocouple", words)) and not _NEVER.search(
        words
    )


def temperature_unit(values: Array, ambient: Array | None, stated: Mapping[str, int]) -> str:
    """The scale of a temperature that states none, going by the air's, which has the narrowest range."""
    low = float(np.quantile(values, 0.05))
    if ambient is not None:
        air = float(np.median(ambient))
        scale = "K" if air > 200 else "F" if air > 55 else "C"
    else:
        scale = "K" if low > 230 else "C"
    if len(stated) == 1 and ambient is not values:
        scale = next(iter(stated))
    return "C" if scale == "K" and low < 200 else scale


def unit_by_values(role: Role, name: str, values: Array, step_s: float) -> str:
    """The likeliest unit of anything but a temperature."""
    high = float(np.quantile(np.abs(values), 0.98))
    match quantity_of(role):
        case "irradiance" if step_s == 86_400 and high < 45:
            return "kWh/m2/day" if high < 12 else "MJ/m2/day"
        case "irradiance" if step_s == 3600 and 1.5 <= high < 4.5:
            return "MJ/m2/h"
        case "irradiance":
            return "kW/m2" if 0.2 < np.median(values[values >= np.median(values)]) <= high < 1.5 else "W/m2"
        case "flow" if re.search(r"\b(?:m|mdot|mass\w*|mfr)\b", words_of(name)):
            return "g/s" if high > 15 else "kg/s"
        case "flow" if high < 0.02 and re.search(rf"\b(?:{_BY_VOLUME})\b", words_of(name)):
            return "m3/s"
        case "flow" if high <= 30 and re.search(rf"\b(?:{_BY_VOLUME})\b", words_of(name)):
            return "L/min"
        case "flow":
            return "L/h" if high > 30 else "L/min" if high > 0.3 else "kg/s"
        case "pressure":
            return "Pa" if high > 2e4 else "hPa" if high > 600 else "kPa" if high > 50 else "bar"
        case "angle":
            return "rad" if high <= np.pi / 2 + 0.05 else "deg"
        case "fraction":
            return "%" if high > 1.5 else "1"
    return "m/s"
