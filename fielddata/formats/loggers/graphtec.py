"""Graphtec's GL loggers."""

import re

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table

_AMP_UNITS = ("degC", "degF", "°C", "°F", "V", "mV")
_CHANNEL = re.compile(r"(?i)CH ?(\d+)")


def adapter(table: Table) -> Facts | None:
    """In any language: only the channel numbers are relied on."""
    rows = [cells for cells in table.above if any(cells)]
    header = [n for n, cells in enumerate(rows) if any(map(_CHANNEL.fullmatch, cells[2:]))][-1:]
    amps = {
        cells[0].upper(): cells for cells in rows[::-1] if len(cells) > 2 and _CHANNEL.fullmatch(cells[0])
    }
    branded = any(re.search(r"(?i)graphtec|\bGL\d{3}", cell) for cells in rows[:5] for cell in cells)
    if not (amps or branded):
        return None
    facts = Facts("Graphtec")
    if header and header[0] >= len(rows) - 2:
        table.names = table.fit(rows[header[0]])
        table.units = table.fit(rows[-1] if header[0] < len(rows) - 1 else [])
    facts.ignored = {column for column, name in enumerate(table.names) if name == "us"}
    if table.stamped[:1] == [1] and not _CHANNEL.fullmatch(table.names[0]):
        facts.ignored.add(0)
    for column, name in enumerate(table.names):
        if amp := amps.get(name.upper()):
            if not table.units[column]:
                table.units[column] = next(
                    (cell for cell in amp[2:] if cell.startswith("[") or cell in _AMP_UNITS),
                    "",
                )
            if amp[1] and not re.fullmatch(r"(?i)(?:CH)?\s*\d+", amp[1]):
                table.names[column] = f"{name} {amp[1][:200]}"
                facts.aliases[column] = (name, amp[1])
    return facts
