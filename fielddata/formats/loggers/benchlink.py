"""Scans exported by Agilent's and Keysight's BenchLink."""

import re

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from physics.messages import Message


def adapter(table: Table) -> Facts | None:
    """The scan's default name holds its date month first, whatever order the computer gave the rows."""
    if table.names[0].lower() != "scan" or not table.stamped:
        return None
    facts = Facts("BenchLink")
    date = re.compile(r"(\d\d?)/(\d\d?)/\d{4}")
    titles = [" ".join(cells) for cells in table.above if cells[0].lower() == "name:"]
    named = date.search(titles[0]) if titles else None
    first = date.match(table.text(0, table.stamped[0]))
    if named and first and int(named[1]) == int(first[2]) != int(named[2]) == int(first[1]):
        facts.date_order = "dmy"
        facts.notes.append(
            Message(
                "The dates were read day first, because the scan's name has the same date month first. "
                "Set the date order if that is wrong."
            )
        )
    return facts
