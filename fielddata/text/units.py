"""The units that channels come in, however they are spelt."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from fielddata.options import IRRADIANCE, Role


@dataclass(frozen=True)
class Unit:
    """A unit, with SI value = value × `factor` + `zero`.

    Attributes:
        summed: An energy per row, which becomes irradiance when divided by the row's interval.
        by_volume: A flow in m³/s, which needs the fluid's density.
    """

    name: str
    quantity: str
    factor: float = 1.0
    zero: float = 0.0
    summed: bool = False
    by_volume: bool = False


_SPELLINGS = {
    Unit("C", "temperature", 1, 273.15): "c degc celsius degreec degreesc degreecelsius degreescelsius oc 0c "
    "centigrade degrec degresc degrescelsius",
    Unit("K", "temperature"): "k degk kelvin",
    Unit("F", "temperature", 5 / 9, 459.67 * 5 / 9): "f degf fahrenheit degreef degreesf degreesfahrenheit",
    Unit("W/m2", "irradiance"): "w/m2 wm2 watt/m2 watts/m2 w/sqm",
    Unit("kW/m2", "irradiance", 1e3): "kw/m2 kwm2",
    Unit("mW/cm2", "irradiance", 10): "mw/cm2",
    Unit("Btu/h/ft2", "irradiance", 3.154591): "btu/h/ft2 btu/hft2 btu/hrft2 btu/hr/ft2 btu/ft2h",
    Unit("MJ/m2/h", "irradiance", 1e6 / 3600): "mj/m2/h mj/m2/hr mj/hr",
    Unit("kWh/m2/day", "irradiance", 1e3 / 24): "kwh/m2/day kwhr/m2/day",
    Unit("MJ/m2/day", "irradiance", 1e6 / 86400): "mj/m2/day",
    Unit("Wh/m2", "irradiance", 3600, summed=True): "wh/m2 whm2",
    Unit("kWh/m2", "irradiance", 3.6e6, summed=True): "kwh/m2 kwhm2 kwhr/m2",
    Unit("J/m2", "irradiance", 1, summed=True): "j/m2",
    Unit("J/cm2", "irradiance", 1e4, summed=True): "j/cm2",
    Unit("kJ/m2", "irradiance", 1e3, summed=True): "kj/m2",
    Unit("MJ/m2", "irradiance", 1e6, summed=True): "mj/m2",
    Unit("m/s", "speed"): "m/s mps m/sec meters/second",
    Unit("km/h", "speed", 1 / 3.6): "km/h kmh kph km/hr",
    Unit("mph", "speed", 0.44704): "mph mi/h",
    Unit("m/min", "speed", 1 / 60): "m/min",
    Unit("ft/min", "speed", 0.00508): "ft/min fpm",
    Unit("kn", "speed", 1852 / 3600): "kn kt kts knot knots noeuds",
    Unit("kg/s", "flow"): "kg/s kgs kg/sec",
    Unit("g/s", "flow", 1e-3): "g/s gs g/sec",
    Unit("kg/min", "flow", 1 / 60): "kg/min kgmin",
    Unit("kg/h", "flow", 1 / 3600): "kg/h kgh kg/hr",
    Unit("L/s", "flow", 1e-3, by_volume=True): "l/s lps",
    Unit("L/min", "flow", 1e-3 / 60, by_volume=True): "l/min lpm lmin l/mn",
    Unit("L/h", "flow", 1e-3 / 3600, by_volume=True): "l/h lph l/hr",
    Unit("mL/s", "flow", 1e-6, by_volume=True): "ml/s",
    Unit("mL/min", "flow", 1e-6 / 60, by_volume=True): "ml/min cc/min cm3/min",
    Unit("m3/h", "flow", 1 / 3600, by_volume=True): "m3/h m3h m3/hr",
    Unit("m3/s", "flow", 1, by_volume=True): "m3/s",
    Unit("gal/min", "flow", 3.785411784e-3 / 60, by_volume=True): "gal/min gpm",
    Unit("Pa", "pressure"): "pa",
    Unit("hPa", "pressure", 100): "hpa mbar mb",
    Unit("kPa", "pressure", 1e3): "kpa",
    Unit("MPa", "pressure", 1e6): "mpa",
    Unit("bar", "pressure", 1e5): "bar bars bara",
    Unit("psi", "pressure", 6894.757): "psi psia",
    Unit("atm", "pressure", 101_325): "atm",
    Unit("mmHg", "pressure", 133.3224): "mmhg torr",
    Unit("deg", "angle", 0.017453292519943295): "deg degree degrees degre degres",
    Unit("rad", "angle"): "rad radian radians",
    Unit("1", "fraction"): "fraction unitless dimensionless",
    Unit("%", "fraction", 0.01): "% percent pct %rh",
    Unit("ms", "time", 1e-3): "ms msec millis millisecond milliseconds",
    Unit("s", "time"): "s sec secs second seconds seconde secondes",
    Unit("min", "time", 60): "min mins minute minutes mn",
    Unit("h", "time", 3600): "h hr hrs hour hours heure heures",
    Unit("d", "time", 86400): "d day days jour jours",
    Unit("V", "signal"): "v volt volts vdc",
    Unit("mV", "signal", 1e-3): "mv",
    Unit("mA", "signal", 1e-3): "ma",
    Unit("lux", "light"): "lux lx",
}
UNITS = {unit.name: unit for unit in _SPELLINGS}
_BY_SPELLING = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_QUANTITIES = dict.fromkeys(IRRADIANCE, "irradiance") | {
    "wind": "speed",
    "flow": "flow",
    "pressure": "pressure",
    "incidence": "angle",
    "focus": "fraction",
}
# Words for the parts of a unit, in English, French, German and Spanish. Areas come before lengths.
_METRE = r"(?:met(?:er|re|ro)s?|m)"
_IN_WORDS = [
    (re.compile(rf"(?<![a-z])(?:{words})(?![a-z])"), symbol)
    for words, symbol in (
        ("per|pro|par|por|je", "/"),
        (rf"(?:square|sq)[ ._-]*{_METRE}|quadratmeter|qm", "m2"),
        (rf"{_METRE}[ ._-]*(?:squared?|sq|carres?|cuadrados?|\*\*2|2)", "m2"),
        (rf"cubic[ _-]*{_METRE}|{_METRE}[ _-]*cubes?", "m3"),
        (r"kilowatt[ _-]*hours?", "kwh"),
        (r"watt[ _-]*hours?", "wh"),
        ("kilowatts?", "kw"),
        ("watts?|vatios?", "w"),
        ("megajoules?", "mj"),
        ("joules?", "j"),
        ("kilomet(?:er|re|ro)s?", "km"),
        (_METRE, "m"),
        ("miles?", "mi"),
        ("kilo(?:gram(?:me)?)?s?", "kg"),
        ("gram(?:me)?s?", "g"),
        ("millilit(?:er|re|ro)s?", "ml"),
        ("lit(?:er|re|ro)s?", "l"),
        ("gallons?", "gal"),
        ("seconde?s?|sekunde|segundo", "s"),
        ("minut[eo]s?", "min"),
        ("hours?|heures?|stunde|hora", "h"),
        (r"(?:deg(?:ree?)?s?|grad(?:os)?)[ ._-]*(?:c|celsius|centigrad[eo]s?)", "c"),
        (r"(?:deg(?:ree?)?s?|grad(?:os)?)[ ._-]*(?:f|fahrenheit)", "f"),
        (r"(?:deg(?:ree?)?s?[ ._-]*)?kelvins?", "k"),
    )
]
_PREFIX = re.compile(r"(?i)^(?:in|en) |^(?:units?|unite|einheit) ?[:=] ?|^(?:avg|mean|average|moy)[,:;]? ")
_LIGHT = re.compile(r"(?i)glob|dire[ck]t|diff?us|beam|irrad|radiation|\b(?:dir|dif+|[ig]_?[bd])$")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_FOREIGN = re.compile(
    r"(?i)kg|g|ml|l|litres?|liters?|[km]?j|k?wh?|[cm]m|°r|(?:bar|psi|kpa) ?g|inhg|ohms?|adc|counts?|raw"
    r"|(?:k?j|k?cal|ft|cm|mm|lb|[uμ]mol)/[\w/^. ]+"
)
# Unless they stand in brackets, these are more often part of a name: `T_c` is the cover, `T_f` the fluid.
_NAME_LIKE = {"pa", "ma", "mb", "gs", "kt", "kn", "oc", "rad", "fraction", "day", "days", "jour", "jours"}


def quantity_of(role: Role) -> str:
    return _QUANTITIES.get(role, "temperature")


def units_for(role: Role) -> tuple[str, ...]:
    """The names of the units that a channel with this role may have, the usual one first."""
    return tuple(name for name, unit in UNITS.items() if unit.quantity == quantity_of(role))


def plain(text: str) -> str:
    """Text without accents, and with full-width and superscript characters made ordinary."""
    text = re.sub("[ºﾟ゜˚]", "°", text)
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return bare.replace("−", "-")


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    """The unit that a text spells, if any.

    >>> [find_unit(text).name for text in ("[ °C]", "W m-2", "W/m²", "m s⁻¹", "l/min")]
    ['C', 'W/m2', 'W/m2', 'm/s', 'L/min']
    """
    if text in UNITS:
        return UNITS[text]
    word = _PREFIX.sub("", plain(text).lower().strip(" ()[]{}").replace("^", ""))
    if (unit := _spelt(word)) or not 3 < len(word) < 40:
        return unit
    for words, symbol in _IN_WORDS:
        word = words.sub(symbol, word)
    return _spelt(re.sub(r"[ _-]*/[ _-]*", "/", word))


def _spelt(word: str) -> Unit | None:
    if word == "°":
        return UNITS["deg"]
    word = re.sub(r"[ .·*]?(cm|m|min|s|h)-([12])", lambda m: f"/{m[1]}{m[2].strip('1')}", word)
    word = re.sub(r"^(?:a?°|[*?\ufffd])\s*(?=[cfk]$)", "", word).replace("_per_", "/").replace("_", "/")
    word = re.sub(r"[\s.·\-]", "", word)
    return _BY_SPELLING.get(word) or _BY_SPELLING.get(word.replace("deg/", "deg"))


def split_unit(name: str) -> tuple[str, Unit | None]:
    """A column's name without its unit, and the unit.

    >>> [(stem, unit.name) for stem, unit in map(split_unit, ("Eau (°C)", "ghi_w_m2", "Water in F"))]
    [('Eau', 'C'), ('ghi', 'W/m2'), ('Water', 'F')]
    """
    name = plain(name).strip()
    for inner in reversed(list(_BRACKETS.finditer(name))):
        stem = f"{name[: inner.start()]} {name[inner.end() :]}".strip()
        unit = find_unit(inner[1])
        if unit and not (
            unit.name in ("h", "1") and (stem.lower() == "g" or _LIGHT.search(stem))
        ):  # Horizontal
            return stem, unit
    bare = re.sub(r"\s*\(LGR S/N.*", "", name)
    if (unit := find_unit(bare)) and len(bare) > 2 and bare.lower().strip(".") not in _NAME_LIKE:
        return "", unit
    for part in bare.split(",")[1:-1]:
        if unit := find_unit(part):
            return bare.replace(f",{part}", "", 1), unit
    for cut in re.finditer(r"(?i)\s+(?:in|en)\s+(?=[°cfkw]|min|sec|h)|[\s_,/]+|(?=°)", bare):
        stem, tail = bare[: cut.start()], bare[cut.end() :]
        unit = find_unit(tail) if stem and tail != "1" else None
        if unit and not _reads_as_name(stem, tail) and stem.count("(") <= stem.count(")"):
            return stem.strip(" _,"), unit
    if (glued := re.fullmatch(r"(.*[a-z])(C|F)", bare)) and re.search(r"(?i)temp|water|air|amb", glued[1]):
        return glued[1], UNITS[glued[2]]
    if word := re.match(r"(?i)celsius|fahrenheit", bare):
        return name, find_unit(word[0])
    return name, None


def foreign_unit(name: str) -> str | None:
    """A unit in brackets that no role can have, so that "Water (kg)" is not taken for a temperature."""
    found = (inner.strip() for inner in _BRACKETS.findall(plain(name)))
    return next(filter(_FOREIGN.fullmatch, found), None)


def _reads_as_name(stem: str, tail: str) -> bool:
    if tail.lower().strip(".") in _NAME_LIKE:
        return not re.search(r"(?i)theta|incid|angle|aoi|press|^p$|^p_|time|temps|elapsed", stem)
    if tail.lower() in ("h", "s", "d") and _LIGHT.search(stem):
        return True
    if re.match(r"(?i)(?:in|en) ", tail) or re.search(r"(?i)[ _](?:per|pro|par|por)$", stem):
        return True
    symbol = re.fullmatch(r"(?i)t|g|i|gb|gd|sensor|probe|sonde|capteur|ch|channel|tc|thermocouple|type", stem)
    return len(tail) == 1 and tail != "%" and bool(symbol) and (stem, tail) not in (("t", "s"), ("t", "h"))
