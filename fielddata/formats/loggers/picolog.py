"""Pico Technology's PicoLog, known by how it names its columns."""

import re

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table


def adapter(table: Table) -> Facts | None:
    names = [name.lower() for name in table.names]
    if any(re.search(r" (?:ave\.|last) \(", name) for name in names):
        return Facts("PicoLog")
    return None
