"""Reading a file from end to end."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fielddata.channels.findings import check_channels
from fielddata.channels.mapping import map_columns
from fielddata.channels.point_checks import long_gap_s
from fielddata.formats.written_dates import date_test, dates_in
from fielddata.limits import MAX_BYTES
from fielddata.log import Log, time_label
from fielddata.options import ReadOptions
from fielddata.parsing import Parsed, parse
from fielddata.rigfile import SAMPLES
from fielddata.times.dates import as_one_year, to_date
from fielddata.times.undated import usual_step
from physics.messages import InputError, Message
from physics.weather.sun import DAY_S

_AS_FOUND = ReadOptions()


def located(path: Path) -> Path:
    """The examples are found from any folder by the paths that the docs give, unless a file is there."""
    shipped = SAMPLES / "logs" / path.name
    is_example = path.parent == Path("sample_data/logs") and shipped.is_file()
    return shipped if is_example and not path.exists() else path


def content_of(source: bytes | Path | str, name: str | None) -> tuple[bytes, str]:
    """A file's bytes, and what to call it."""
    if isinstance(source, bytes):
        return source, name or "table"
    path = Path(source)
    try:
        with located(path).open("rb") as file:
            return file.read(MAX_BYTES + 1), name or path.name
    except (OSError, ValueError):
        raise InputError(
            Message("The file “{path}” cannot be opened. Check its name and folder.", path=str(path))
        ) from None


def read_log(source: bytes | Path | str, options: ReadOptions = _AS_FOUND, name: str | None = None) -> Log:
    """Reads a logger's or a weather service's file.

    Args:
        source: The file's bytes, or its path. Encode pasted text first.
        options: What the user has settled.
        name: What to call the file; by default the path's last part.

    Raises:
        Question: The file can be read in several ways. Answer it in `options`, and read again.
        InputError: The file cannot be read.

    >>> log = read_log("Heure;Eau (°C)\\n8h30;25,5\\n9h00;41,0\\n".encode())
    >>> log.time_s, log.channel("fluid").values
    (array([30600., 32400.]), array([25.5, 41. ]))
    """
    data, name = content_of(source, name)
    # Damaged files hold numbers of any size; what overflows ends up flagged or without a time.
    with np.errstate(over="ignore", invalid="ignore"):
        return _interpret(parse(data, options, name), options)


def reapply(log: Log, options: ReadOptions) -> Log:
    """The log with other roles, units, scales, clock shift, stamp or flag handling, without parsing again.

    `options.layout` must equal `log.options.layout`; otherwise call `read_log`.
    """
    if options.layout != log.options.layout:
        raise ValueError("These options change how the file is parsed; call read_log.")
    with np.errstate(over="ignore", invalid="ignore"):
        return log if options == log.options else _interpret(log.parsed, options)


def _interpret(parsed: Parsed, options: ReadOptions) -> Log:
    notes = list(parsed.notes)
    seconds, date, moved = parsed.times.seconds, None, None
    if parsed.times.clock == "dated":
        moved = as_one_year(seconds)
        seconds = (seconds if moved is None else moved) + options.clock_shift_h * 3600
        date = to_date(seconds.min() / DAY_S)
        time_s = np.round(seconds - seconds.min() // DAY_S * DAY_S, 3)
        if moved is not None:
            notes.append(
                Message(
                    "This is a typical year, with months from different years; it runs as {year}.",
                    year=date.year,
                )
            )
        elif date.month == date.day == 1 and date.year in (1970, 2000) and not parsed.facts.weather:
            notes.append(
                Message(
                    "The log starts on {date}, as a clock that was never set does. If so, give a clock "
                    "shift, or the interval between rows.",
                    date=date.isoformat(),
                )
            )
    else:
        time_s = seconds + options.clock_shift_h * 3600
    channels = check_channels(
        map_columns(parsed, options, notes), time_s, parsed.untimed, notes, parsed.step_s
    )
    if parsed.unsaved and any(c.role and np.isfinite(c.values).sum() < 2 for c in channels):
        raise InputError(parsed.unsaved)
    water = next((channel.name for channel in channels if channel.role in ("fluid", "outlet")), "")
    if parsed.times.clock == "time_of_day" and dates_in(water):  # A heading merged over one day's columns.
        parsed = replace(parsed, facts=replace(parsed.facts, date=None, date_note=None))
        date_test(parsed.facts, [water], None, "", options.date_order, lambda: parsed.headings)
    ordered = np.sort(time_s) if (time_s[1:] < time_s[:-1]).any() else time_s
    before = np.flatnonzero(np.diff(ordered) > long_gap_s(parsed.step_s or usual_step(ordered)))
    gaps = np.column_stack((ordered[before], ordered[before + 1]))
    if len(gaps):
        first, last = gaps[np.diff(gaps).argmax()]
        notes.append(
            Message(
                "Gaps in the rows: {count}, the longest from {first} to {last}.",
                count=len(gaps),
                first=time_label(date, first),
                last=time_label(date, last),
            )
        )
    if parsed.facts.weather and not any(c.light or c.role in ("ghi", "dni") for c in channels):
        notes.append(no_irradiance())
    return Log(options, date, time_s, moved is not None, tuple(channels), gaps, tuple(notes), parsed)


def no_irradiance() -> Message:
    return Message(
        "The file has no usable irradiance, neither global horizontal (GHI) nor direct normal (DNI), so it "
        "cannot drive a run. Get one that has, or map its column as ghi or dni."
    )
