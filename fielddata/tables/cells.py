"""What one cell holds, and the numbers in a column of cells."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from fielddata.options import Decimal
from fielddata.text.stamp_fields import is_stamp
from fielddata.text.units import Unit, find_unit
from physics.arrays import Array, Mask

Kind = Literal["blank", "number", "stamp", "code", "text"]

_NUMBER = re.compile(
    r"([-+]?)\s*((?:\d{1,3}(?:[ ']\d{3})+|\d+|(?=[.,]\d))(?:[.,]\d*)*)([eE][-+]?\d{1,3})?(-?)\s*(\D.{0,11})?",
    re.ASCII,
)
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_BLANK = re.compile(r"(?i)|n/?a|n\.?d\.?|null|none|unavailable|unknown|[-–—?/.]{1,2}|#.*[!?]|#n/a")
_CODE = re.compile(r"(?i)burn ?out|[-+*#]{3,}|[-+]?(?:nan|inf(?:inity)?|∞)|ovf|err(?:or)?|open|over|ol|off")
_SWITCH = {"true": 1.0, "vrai": 1.0, "on": 1.0, "yes": 1.0, "oui": 1.0}
_SWITCH |= {"false": 0.0, "faux": 0.0, "off": 0.0, "no": 0.0, "non": 0.0}


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column as numbers.

    Attributes:
        values: NaN where a cell is not a number.
        coded: Cells in which the logger wrote a fault in words, such as BURN OUT.
        unread: Cells with any other text.
        unit: The unit written beside the numbers, as in "5 min".
    """

    values: Array
    coded: Mask
    unread: Mask
    unit: Unit | None = None


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", re.sub("[ºﾟ˚]", "°", cell)).replace("−", "-")
        cell = re.sub(r"^–(?=\d)", "-", cell).replace("’", "'")
    return cell.strip().strip("\"'").strip()


def _match_number(cell: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(cell) if len(cell) < 50 else None
    # "101 (°C)" is a channel's name.
    return match if match and (not match[5] or (find_unit(match[5]) and match[5][0] != "(")) else None


@lru_cache(maxsize=8192)
def _kind(cell: str) -> Kind:
    cell = tidy(cell)
    if _BLANK.fullmatch(cell):
        return "blank"
    if is_stamp(cell):
        return "stamp"
    if (match := _match_number(cell)) and any(_digits(match[2], mark) for mark in ".,"):
        return "number"
    return "code" if _CODE.fullmatch(cell) else "text"


def kind(cell: str) -> Kind:
    """What a cell holds.

    >>> [kind(cell) for cell in ("+  0.28", "5 min", "8h30", "BURN OUT", "n/a", "Water")]
    ['number', 'number', 'stamp', 'code', 'blank', 'text']
    """
    return _kind(cell) if len(cell) < 60 or len(cell := tidy(cell)) < 60 else "text"


def mark_votes(cells: Iterable[str]) -> Counter[str]:
    """How many cells prove the decimal mark to be "." or ",". Those like 1,234 count as ".?" or ",?"."""
    votes: Counter[str] = Counter()
    for cell in cells:
        match = _match_number(tidy(cell))
        if match and (marks := re.findall("[.,]", match[2])):
            if _EITHER_MARK.fullmatch(match[2]) and not match[3]:
                votes[marks[0] + "?"] += 1
            elif marks.count(marks[-1]) == 1:
                votes[marks[-1]] += 1
            elif _digits(match[2], other := ",."[marks[-1] == ","]):
                votes[other] += 1
    return votes


def _digits(body: str, mark: str) -> str | None:
    """Digits as `float` wants them, if they are well formed with this decimal mark."""
    whole, _, decimals = body.replace(" ", "").replace("'", "").partition(mark)
    if not re.fullmatch(r"\d*|[1-9]\d{0,2}(?:[.,]\d{3})+", whole) or not re.fullmatch(r"\d*", decimals):
        return None
    return f"{re.sub('[.,]', '', whole)}.{decimals}0"


def to_numbers(column: "pd.Series[str]", decimal: Decimal) -> Numbers:
    """The numbers in a column, reading each distinct cell once."""
    if pd.api.types.is_numeric_dtype(column):
        values = column.to_numpy(dtype=float, copy=True)
        infinite = np.isinf(values)
        values[infinite] = np.nan
        return Numbers(values, infinite, np.zeros(len(values), bool))
    index, distinct = pd.factorize(column)
    cells = [tidy(str(cell)) for cell in distinct.tolist()] + [""]  # An empty cell has the index −1.
    votes = mark_votes(cells[:: len(cells) // 500 + 1])
    mark = "," if decimal == "comma" else "."
    if bool(votes["."]) != bool(votes[","]):
        mark = "." if votes["."] else ","
    other = ",."[mark == ","]
    quick = pd.Series([("" if other in cell else cell.replace(",", ".")) for cell in cells], dtype=object)
    values = pd.to_numeric(quick, errors="coerce").to_numpy(dtype=float, copy=True)
    values[np.isinf(values)] = np.nan
    coded, unread = np.zeros((2, len(cells)), bool)
    units: dict[int, Unit] = {}
    switch = any(_SWITCH.get(cell.lower()) for cell in cells[:4]) and len(cells) <= 4
    for i in np.flatnonzero(np.isnan(values)).tolist():
        cell = cells[i]
        match = _match_number(cell)
        if match and (digits := _digits(match[2], mark) or _digits(match[2], other)):
            values[i] = float(digits + (match[3] or "")) * (-1 if "-" in (match[1], match[4]) else 1)
            if match[5] and (unit := find_unit(match[5])):
                units[i] = unit
        elif switch and cell.lower() in _SWITCH:
            values[i] = _SWITCH[cell.lower()]
        elif not _BLANK.fullmatch(cell):
            (coded if _CODE.fullmatch(cell) else unread)[i] = True
    if len(units) < min(
        3, 0.25 * np.isfinite(values).sum()
    ):  # A garbled cell, such as 2millis, sets no unit.
        stray = [i for i, unit in units.items() if unit.quantity == "time" or unit.name in ("K", "F")]
        unread[stray], units = True, {}
    usual = Counter(units.values()).most_common(1)[0][0] if units else None
    for i, unit in units.items():
        if usual and unit != usual:
            unread[i] = unit.quantity != usual.quantity or unit.by_volume != usual.by_volume
            values[i] = (values[i] * unit.factor + unit.zero - usual.zero) / usual.factor
    values[unread | np.isinf(values)] = np.nan
    # A lone degree sign is as likely a temperature as an angle.
    usual = None if usual and usual.name == "deg" else usual
    return Numbers(values[index], coded[index], unread[index], usual)
