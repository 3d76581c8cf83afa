"""Tables with one sensor per row, each with its own stamps, as Home Assistant and InfluxDB write."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fielddata.options import ReadOptions
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.text.lines import Rows
from fielddata.times.axis import find_times
from fielddata.times.row_times import Times
from fielddata.times.undated import usual_step
from physics.arrays import Array, Mask
from physics.messages import Message


def times_by_sensor(table: Table, facts: Facts, options: ReadOptions, notes: list[Message]) -> Times:
    """As `find_times`, but a clock that falls back at the next sensor has not restarted."""
    if table.sensors is None or np.count_nonzero(np.diff(table.sensors)) > table.sensors.max() + 1:
        return find_times(table, facts, options, notes)
    said: list[Message] = []
    times = find_times(table, facts, options, said)
    if times.clock in ("elapsed", "time_of_day") and facts.elapsed_s is None:
        seconds, said = np.full(table.rows, np.nan), []
        for sensor in np.unique(table.sensors[table.sensors >= 0]):
            rows = np.flatnonzero(table.sensors == sensor)
            seconds[rows] = find_times(table.only(rows), facts, options, said).seconds
        times = replace(times, seconds=seconds)
    notes += [note for n, note in enumerate(said) if note not in said[:n]]
    return times


def in_order(table: Table, rows: Rows, seconds: Array, untimed: Mask) -> tuple[Rows, Array, Mask, float]:
    """The rows by time, with sensors that share a stamp in one row; and the sensors' own usual step."""
    assert table.sensors is not None
    order = np.argsort(seconds, kind="stable")
    order = order[~untimed[order] | np.isnan(seconds[order])]
    rows, seconds, untimed = rows[order], seconds[order], untimed[order]
    sensors = table.sensors[rows]
    steps = [step for n in np.unique(sensors) if (step := usual_step(seconds[sensors == n]))]
    # A sensor's second reading at one stamp keeps a row of its own, to be flagged.
    frame = pd.DataFrame({"time": seconds, "sensor": sensors})
    frame["again"] = frame.groupby(["time", "sensor"], dropna=False).cumcount()
    group = frame.groupby(["time", "again"], dropna=False).ngroup().to_numpy()
    heads = np.unique(group, return_index=True)[1]
    table.gather(rows, rows[heads][group])
    return rows[heads], seconds[heads], untimed[heads], float(np.median(steps)) if steps else 0.0
