"""Onset's HOBO loggers, whose events stand among the readings."""

import re

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table


def adapter(table: Table) -> Facts | None:
    names = [name.lower() for name in table.names]
    titled = any("Plot Title" in cells[0] for cells in table.above)
    if titled or any("lgr s/n" in name or name.startswith("host connect") for name in names):
        events = re.compile("coupler|host connect|stopped|end of file|eof|button|started")
        labels = {n: re.search(r"LBL: ?([^)]+)", name) for n, name in enumerate(table.names)}
        return Facts(
            "HOBO",
            ignored={column for column, name in enumerate(names) if events.match(name)},
            aliases={column: (label[1],) for column, label in labels.items() if label},
        )
    return None
