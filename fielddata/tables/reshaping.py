"""Tables without one named column per channel: turned on their side, or with labels in their rows."""

import re

import numpy as np
import pandas as pd

from fielddata.limits import check_shape
from fielddata.tables.cells import kind
from fielddata.tables.sections import VALUE
from fielddata.tables.table import SEPARATORS, Table, count_values, sample_of
from fielddata.text.grid import split
from fielddata.text.lines import Lines
from fielddata.text.names import words_of
from fielddata.text.units import find_unit, split_unit
from physics.messages import Message

_MOST_CHANNELS = 40
_UNIT_WORD = re.compile(r"\b(?:unit[es]?|unites|unidad|einheit|uom)\b")
_STAMP_FIRST = re.compile(
    r"^ *((?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T,;]+)?\d\d?:\d\d?(?::\d\d?(?:\.\d+)?)?(?: ?[AP]M)?"
    r"|\d+(?=\||: | [-|>]))(?:\||(?: [-|>=]+|:)?[ \t]+)(?=[-+]?\d)"
)
_SENSOR = {
    "sensor",
    "capteur",
    "sonde",
    "channel",
    "name",
    "variable",
    "parameter",
    "field",
    "topic",
    "entity",
    "measurement",
    "metric",
    "probe",
    "device",
    "tag",
    "series",
}
_NUMBERED = re.compile(r"(?:sensor|capteur|sonde|channel|probe|device)(?: id| no| number)?")


def upright(lines: Lines) -> Lines:
    """The lines of a table with a row per instant, where these have a row of times and a row per channel."""
    if len(lines) > _MOST_CHANNELS:
        return lines
    for separator in SEPARATORS[:-1]:
        rows = [cells for line in lines if len(cells := split(line, separator)) > 4 and any(cells[1:])]
        if len(rows) < 2 or any(kind(cells[0]) != "text" for cells in rows):
            continue
        kinds = [kind(cell) for cell in rows[0][1:] if cell]
        named = words_of(rows[0][0]).startswith(("time", "temps", "heure"))
        if set(kinds) == {"stamp"} or (named and set(kinds) == {"number"}):
            padded = [(cells + [""] * len(rows[0]))[: len(rows[0])] for cells in rows]
            return Lines.of([*map("\t".join, zip(*padded, strict=True)), ""])
    return lines


def detach_stamps(lines: Lines) -> Lines:
    """Lines like `10:00:00 - 25.5,30.1` with the values' separator after the stamp too."""
    sample = [_STAMP_FIRST.match(line) for line in sample_of(lines)]
    for mark in ";,":
        rests = [match.string[match.end() :] for match in sample if match and _runs_on(match.string, mark)]
        apart = [rest for rest in rests if mark == ";" or "." in rest or ", " in rest]
        rows = [split(rest, mark) for rest in apart if "\t" not in rest and kind(rest) == "text"]
        if sum(count_values(cells) == sum(map(bool, cells)) for cells in rows) > 0.6 * len(sample):
            return Lines.of(_STAMP_FIRST.sub(rf"\1{mark}", line).replace("\t", mark) for line in lines)
    return lines


def _runs_on(line: str, mark: str) -> bool:
    """Whether the cell with the time holds more than a stamp and its zone."""
    cells = line.split(mark)
    return len(cells) > 1 and kind(next((cell for cell in cells if ":" in cell), cells[0])) == "text"


def _labels(table: Table, column: int) -> list[str]:
    """The distinct words of a column of text, or none if it holds anything else."""
    cells = table.cells[column]
    if isinstance(cells, np.ndarray) or pd.api.types.is_numeric_dtype(cells):
        return []
    distinct = [str(cell).strip() for cell in cells.dropna().unique()[: _MOST_CHANNELS + 1]]
    return distinct if len(distinct) <= _MOST_CHANNELS and all(kind(c) == "text" for c in distinct) else []


def use_labels(table: Table) -> None:
    """Takes names and units from cells beside the values: `Water,25.5` or `25.5,C`, or a sensor per row."""
    width = len(table.names)
    labels = {column: found for column in range(width) if (found := _labels(table, column))}
    valued = [
        column
        for column in range(width if labels else 0)
        if column not in (*labels, *table.stamped) and np.isfinite(table.numbers(column).values).any()
    ]
    if _spread_named_values(table):
        return
    for column, found in labels.items():
        name = words_of(table.names[column])
        if len(found) == 1 and (not name or _UNIT_WORD.search(name)):
            unit = find_unit(found[0]) or split_unit(found[0])[1]
            own = _UNIT_WORD.sub("", name).strip()
            kin = [n for n in valued if own and f" {own} " in f" {words_of(table.names[n])} "]
            beside = kin[0] if len(kin) == 1 else column - 1 if column - 1 in valued else column + 1
            if (name or find_unit(found[0])) and unit and beside in valued:
                table.units[beside] = table.units[beside] or unit.name
            elif not name and column + 1 in valued and not table.names[column + 1] and column > 0:
                table.names[column + 1] = found[0].rstrip(":= ")
        elif len(found) > 1 and (readings := [n for n in valued if n > column]):
            cells = np.asarray(table.cells[column])
            takes_turns = len(cells) >= 3 * len(found) and np.mean(cells[1:] != cells[:-1]) > 0.6
            if _SENSOR & set(name.split()) or (not name and takes_turns and len(readings) == 1):
                _spread_sensors(table, pd.Series(table.cells[column]).str.strip(), readings)
                return


def _spread_named_values(table: Table) -> bool:
    """Spreads a column headed `value` or `state` by the columns, on either side, that say what it is of."""
    words = [words_of(split_unit(name)[0]) for name in table.names]
    values = [n for n, name in enumerate(words) if VALUE.fullmatch(name) and n not in table.stamped]
    if len(values) != 1 or not np.isfinite(table.numbers(values[0]).values).any():
        return False
    influx = {"_time", "_value"} <= set(table.names) or table.names[:2] == ["name", "tags"]
    read = np.isfinite(table.numbers(values[0]).values) | table.numbers(values[0]).coded
    keys, units = [], None
    for column, name in enumerate(words):
        if influx and table.names[column] in ("result", "table", "_start", "_stop"):
            table.clear_column(column)
            table.stamped = [n for n in table.stamped if n != column]
        elif influx and name == "time" and column not in table.stamped:
            counts = table.numbers(column).values
            counts[counts > 1e17] /= 1e9  # InfluxDB counts in nanoseconds.
        elif column not in (*values, *table.stamped) and name != "time":
            says_unit = name.split()[:1] in (["unit"], ["units"], ["unite"])
            if not (says_unit or influx or _SENSOR & set(name.split())):
                continue
            cells = pd.Series(table.cells[column]).where(read)
            if pd.api.types.is_numeric_dtype(cells):
                if not _NUMBERED.fullmatch(name) or (cells % 1).any() or cells.nunique() > _MOST_CHANNELS:
                    continue
                cells = cells.map(lambda number, name=table.names[column]: f"{name} {number:.0f}", "ignore")
            cells = cells.astype(object).str.strip()
            # Home Assistant names each of InfluxDB's measurements after its unit.
            if says_unit or (
                name in ("measurement", "name") and influx and any(map(find_unit, cells.dropna().unique()))
            ):
                units = cells
            elif cells.nunique() > 1:
                keys.append((column, cells.fillna("")))
    if not keys:
        return False
    owner = keys[0][1]
    for _, cells in keys[1:]:
        owner = (owner + " " + cells).str.strip() if (owner + cells).nunique() > owner.nunique() else owner
    for column, _ in keys:
        table.clear_column(column)
    measuring = owner[np.isfinite(table.numbers(values[0]).values) & (owner != "")].unique()
    _spread_sensors(table, owner.where(owner.isin(measuring)), values, units)
    return True


def _spread_sensors(
    table: Table, owner: "pd.Series[str]", readings: list[int], units: "pd.Series[str] | None" = None
) -> None:
    """Makes a column for each sensor that `owner` names, in the unit that its rows give."""
    table.sensors, sensors = pd.factorize(owner)
    check_shape(table.rows, len(table.names) + len(sensors) * len(readings))
    for reading in readings:
        name, cells = table.names[reading], pd.Series(table.cells[reading])
        unit = split_unit(name)[1]
        shared = table.units[reading] or (unit.name if unit else "")
        for number, sensor in enumerate(sensors):
            own = table.sensors == number
            stated = [] if units is None else list(units[own].dropna().unique())
            label = sensor if len(readings) == 1 else f"{sensor} {name}"
            if (
                units is not None and len(stated) > 1
            ):  # Units that change are read as if written beside each number.
                table.add_column(label, "", (cells.astype(str) + " " + units).where(own))
            else:
                table.add_column(label, stated[0] if stated else shared, cells.where(own))
        table.clear_column(reading)
    table.notes.append(Message("The file has one sensor per row; each was made a channel of its own."))


def share_last_name(table: Table) -> None:
    """Gives unnamed columns after a name in the plural, such as "Temperatures (C)", that column's unit."""
    last = max((column for column, name in enumerate(table.names) if name), default=None)
    if last is not None:
        stem, unit = split_unit(table.names[last])
        if stem.lower().endswith("s") and (unit := unit or find_unit(table.units[last])):
            table.units[last + 1 :] = [unit.name] * (len(table.names) - last - 1)
