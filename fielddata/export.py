"""Writing tables that a spreadsheet opens safely."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fielddata.channels.point_checks import Flag
from fielddata.log import Log
from fielddata.text.units import split_unit
from physics.arrays import Array


def as_text(cell: str) -> str:
    """Text that a spreadsheet shows as it is, and never runs as a formula.

    >>> as_text("=1+1"), as_text("Water")
    ("'=1+1", 'Water')
    """
    risky = cell.lstrip().startswith(tuple("=+-@＝＋－＠")) or cell.startswith(("\t", "\r", "\n"))
    return f"'{cell}" if risky else cell


def csv_bytes(columns: Mapping[str, Any]) -> bytes:
    """Named columns as CSV, with names and text cells made safe, and the mark by which Excel knows UTF-8."""
    frame = pd.DataFrame(dict(columns))
    for name in frame.columns:
        if not pd.api.types.is_numeric_dtype(frame[name]):
            frame[name] = frame[name].map(lambda cell: as_text(cell) if isinstance(cell, str) else cell)
    # Where Excel splits at semicolons, a formula could also start after one.
    header = [";".join(map(as_text, name.split(";"))) for name in columns]
    return frame.to_csv(index=False, header=header, lineterminator="\n", float_format="%.15g").encode(
        "utf-8-sig"
    )


def iso_times(date: dt.date, time_s: Array) -> list[str]:
    """Seconds since midnight of a date as ISO text, with milliseconds only if some time needs them."""
    stamps = np.datetime64(str(date), "ms") + np.round(time_s * 1000).astype("timedelta64[ms]")
    whole = bool((stamps == stamps.astype("datetime64[s]")).all())
    texts: list[str] = np.datetime_as_string(stamps, unit="s" if whole else "ms").tolist()
    return texts


def log_csv(log: Log) -> bytes:
    """A log as a tidy table: its time, each channel with its unit, and the flags of those that have any."""
    columns: dict[str, Any] = {}
    if log.date:
        zone = "" if log.utc_offset_h is None else f" (UTC{_offset(log.utc_offset_h)})"
        columns[f"time{zone}"] = iso_times(log.date, log.time_s)
    elif log.clock == "time_of_day":
        columns["time"] = [stamp[11:] for stamp in iso_times(dt.date(2000, 1, 1), log.time_s)]
    elif log.clock == "elapsed":
        columns["elapsed (s)"] = log.time_s
    kinds = np.array(["" if flag <= Flag.MISSING else flag.name.lower() for flag in Flag])
    for channel in log.channels:
        stated = split_unit(channel.name)[1]
        name = channel.name
        if channel.unit and not (stated and stated.name == channel.unit):
            name = f"{name} ({channel.unit})"
        while name in columns:
            name += "'"
        columns[name] = channel.values
        if (channel.flags > Flag.MISSING).any():
            columns[f"{channel.name} flag"] = kinds[channel.flags]
    table = csv_bytes(columns)
    return table[:3] + b"# synthetic\n" + table[3:] if log.synthetic else table


def _offset(hours: float) -> str:
    whole, minutes = divmod(round(abs(hours) * 60), 60)
    return f"{'-' if hours < 0 else '+'}{whole:02d}:{minutes:02d}"
