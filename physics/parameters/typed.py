"""Numbers, units, dates and times of day as people type them. Each reader gives None for anything else."""

import datetime as dt
import math
import numbers
import re

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_CLOCK = re.compile(r"(\d\d?)(?:\s*[:h]\s*([0-5]\d)?(?::00)?)?", re.IGNORECASE | re.ASCII)
_DATE = re.compile(r"(\d{1,4})\s*[-/. ]\s*(\d\d?|[^\W\d]+\.?)\s*[-/. ]\s*(\d{1,4})")
_YEARS = range(1900, 2201)
_MONTHS = ("jan", "f[eé][bv]", "mar", "a[pv]r", "ma[yi]", "jun|juin", "jul|juil", "aug|ao[uû]", "sep", "oct",
           "nov", "d[eé]c")  # fmt: skip
_SPELLINGS = (
    (r"lit(re|er)s?|ltrs?", "l"), (r"met(re|er)s?|mètres?", "m"), (r"deg(rees?|rés?)?|º", "°"),
    (r"minutes?|mn", "min"), (r"hours?|heures?|hr", "h"), (r"seconde?s?|sec", "s"), (r"inch(es)?|[\"”″]",
    "in"),
    (r"feet|foot", "ft"), (r"²", "2"), (r"³", "3"), (r"[\s^·*()]", ""), (r"(?<=/)(\w+)/", r"\1"),
)  # fmt: skip
_LITRES_A_SECOND = {"l/s": 1, "l/min": 1 / 60, "lpm": 1 / 60, "l/h": 1 / 3600, "ml/s": 1e-3,
    "ml/min": 1e-3 / 60,
                    "m3/h": 1 / 3.6, "m3/s": 1e3}  # fmt: skip
_FACTORS: dict[str, dict[str, float]] = {
    "": {"%": 0.01},
    "m": {"mm": 1e-3, "cm": 0.01, "km": 1e3, "in": 0.0254, "ft": 0.3048},
    "m2": {"cm2": 1e-4, "mm2": 1e-6, "ft2": 0.09290304},
    "l": {"ml": 1e-3, "cl": 0.01, "dl": 0.1, "cm3": 1e-3, "m3": 1e3},
    "kg": {"g": 1e-3},
    "kg/s": {"g/s": 1e-3, "g/min": 1e-3 / 60, "kg/min": 1 / 60, "kg/h": 1 / 3600},
    "kpa": {"pa": 1e-3, "hpa": 0.1, "mbar": 0.1, "bar": 100, "mpa": 1e3, "atm": 101.325},
    "°": {"rad": 180 / math.pi},
    "mrad": {"°": 1000 * math.pi / 180, "rad": 1e3},
    "s": {"min": 60, "h": 3600},
    "min": {"s": 1 / 60, "h": 60},
    "m/s": {"km/h": 1 / 3.6, "mph": 0.44704, "kn": 0.514444},
    "w/m2": {"kw/m2": 1e3},
    "j/k": {"kj/k": 1e3, "wh/k": 3600},
    "j/kgk": {"kj/kgk": 1e3},
    "j/m2k": {"kj/m2k": 1e3, "wh/m2k": 3600},
    "kg/m3": {"kg/l": 1e3, "g/ml": 1e3, "g/cm3": 1e3},
    "pas": {"mpas": 1e-3, "cp": 1e-3},
}
"""By a parameter's unit, what each other unit is worth in it."""
_TO_CELSIUS = {"c": (1, 0), "k": (1, -273.15), "f": (5 / 9, -160 / 9)}


def parse_number(raw: object) -> float | None:
    """A finite number. A comma is a decimal mark.

    >>> parse_number(" 0,68 "), parse_number("−5"), parse_number("1,000.5")
    (0.68, -5.0, None)
    """
    if isinstance(raw, str):
        text = raw.strip().replace(",", ".").replace("−", "-")
        raw = float(text) if re.fullmatch(_NUMBER, text, re.IGNORECASE | re.ASCII) else None
    if isinstance(raw, bool) or not isinstance(raw, numbers.Real):
        return None
    try:
        return float(raw) if math.isfinite(raw) else None
    except OverflowError:
        return None


def parse_quantity(raw: object, unit: str, kg_per_litre: float = 0.9982) -> float | None:
    """A number in `unit`, from one that may carry its own. A flow by volume is of a liquid of that density.

    >>> parse_quantity("22 mm", "m"), parse_quantity("1,5 L/min", "kg/s", 0.9), parse_quantity("95 °F", "°C")
    (0.022, 0.0225, 35.0)
    >>> parse_quantity("22 kg", "m")
    """
    if (bare := parse_number(raw)) is not None or not isinstance(raw, str):
        return bare
    parts = re.fullmatch(
        rf"(?a)({_NUMBER})(.{{1,30}})", raw.strip().lower().replace(",", ".").replace("−", "-")
    )
    if parts is None or (number := parse_number(parts[1])) is None:
        return None
    given, wanted = _spelt(parts[2]), _spelt(unit)
    factors = {wanted: 1.0, **_FACTORS.get(wanted, {})}
    if wanted == "kg/s":
        factors |= {name: litres * kg_per_litre for name, litres in _LITRES_A_SECOND.items()}
    if wanted == "°c" and (scale := _TO_CELSIUS.get(given.removeprefix("°"))):
        return float(f"{number * scale[0] + scale[1]:.12g}")
    return float(f"{number * factors[given]:.12g}") if given in factors else None


def _spelt(unit: str) -> str:
    unit = unit.lower()
    for pattern, plain in _SPELLINGS:
        unit = re.sub(pattern, plain, unit)
    return unit


def parse_clock(text: str) -> str | None:
    """A time of day as HH:MM.

    >>> parse_clock("8h30"), parse_clock("9"), parse_clock("24:00"), parse_clock("24:01")
    ('08:30', '09:00', '24:00', None)
    """
    clock = _CLOCK.fullmatch(text.strip())
    written = clock and f"{int(clock[1]):02}:{clock[2] or '00'}"
    return written if written and written <= "24:00" else None


def parse_date(text: str) -> dt.date | None:
    """A date with its whole year, first or last. The day comes before the month, unless it cannot.

    >>> [str(parse_date(text)) for text in ("12/03/2025", "12 mars 2025", "03/25/2025", "12/03/25")]
    ['2025-03-12', '2025-03-12', '2025-03-25', 'None']
    """
    try:
        if (fields := _DATE.fullmatch(text.strip().lower())) is None:
            date = dt.date.fromisoformat(text.strip())
        else:
            first, middle, last = fields.groups()
            named = (number for number, name in enumerate(_MONTHS, start=1) if re.match(name, middle))
            month = int(middle) if middle.isdigit() else next(named, 0)
            if len(first) == 4:
                date = dt.date(int(first), month, int(last))
            else:
                date = dt.date(int(last), *((int(first), month) if month > 12 else (month, int(first))))
    except ValueError:
        return None
    return date if date.year in _YEARS else None
