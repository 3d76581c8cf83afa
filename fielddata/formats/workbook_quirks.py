"""What a workbook's cells do not show: the year that days count from, and formulas never computed."""

import re
from dataclasses import replace

import numpy as np

from fielddata.tables.table import Table
from fielddata.text.names import words_of
from fielddata.times.row_times import Times
from physics.messages import InputError, Message
from physics.weather.sun import DAY_S

_DAYS_TO_1904, _DAYS_TO_1970 = 1462, 25_569
"""From day 0 of the usual count."""


def counted_from_1904(table: Table, times: Times) -> Times:
    """Moves times that were taken from plain numbers of days. Cells formatted as dates are right already."""
    for column in set(times.columns) - set(table.stamped) if times.clock == "dated" else ():
        off = table.numbers(column).values - _DAYS_TO_1970 - times.seconds / DAY_S
        if (np.abs(off) < 2).any():
            return replace(times, seconds=times.seconds + _DAYS_TO_1904 * DAY_S)
    return times


def refuse_unsaved_times(table: Table, unsaved: Message) -> None:
    timed = [n for n, name in enumerate(table.names) if re.search("time|temps|heure", words_of(name))]
    if (found := timed or table.stamped) and all(2 * table.filled(n).sum() < table.rows for n in found):
        raise InputError(unsaved)
