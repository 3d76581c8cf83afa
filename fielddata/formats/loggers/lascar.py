"""Lascar's EasyLog loggers, whose first column counts the rows."""

import re

import numpy as np

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table, split_decimals


def adapter(table: Table) -> Facts | None:
    names = [name.lower() for name in table.names]
    if (
        len(names) > 2
        and table.stamped[:1] == [1]
        and re.match(r"celsius|fahrenheit|thermocouple\(", names[2])
    ):
        if (
            "serial number" in names
            and table.rows > 2
            and _holds_decimals(table, names.index("serial number"))
        ):
            raise split_decimals()
        return Facts("Lascar", ignored={0})
    return None


def _holds_decimals(table: Table, column: int) -> bool:
    return bool(np.mean(table.numbers(column).values < 100) > 0.5)
