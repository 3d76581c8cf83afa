"""What an adapter learns from a file beyond its table."""

import datetime as dt
from dataclasses import dataclass, field

from fielddata.options import DateOrder, Role, Stamp
from physics.arrays import Array, Mask
from physics.messages import Message
from physics.parameters.site import Site


@dataclass(eq=False)
class Facts:
    """What a format states, or its maker documents.

    Attributes:
        format: Its name, for the user.
        weather: A weather service's file. It holds no rig's channels.
        utc_offset_h: The zone of the stamps, which may differ from the site's.
        stamp: What a stamp marks, for the columns that are not in `stamps`.
        stamps: By column, what a stamp marks.
        spot_readings: Only irradiance is a mean over the interval; the rest is read at the stamp.
        irradiance_lag_s: How long after its stamp irradiance was taken.
        wind_height_m: The height at which the format gives its wind.
        heights_in_names: A wind column's name ends in its height, as WS10M does.
        date: The day that a title, the sheet's name or the file's name gives to rows without a date.
        date_note: Where that day was written, or why it was not used.
        solar_time: The times are headed as solar time.
        elapsed_s: The rows' times, where the header gives them and no column does.
        rows: The rows that belong to the table, where a file mixes several.
        roles: By column; None where a name would mislead the guess.
        aliases: By column, other names that a user may call it by.
        codes: By column, the value that stands for a missing one.
        ignored: Columns that are not measurements.
    """

    format: str = "table"
    weather: bool = False
    site: Site | None = None
    utc_offset_h: float | None = None
    stamp: Stamp | None = None
    spot_readings: bool = False
    irradiance_lag_s: float = 0.0
    date_order: DateOrder | None = None
    date: dt.date | None = None
    solar_time: bool = False
    elapsed_s: Array | None = None
    rows: Mask | None = None
    roles: dict[int, Role | None] = field(default_factory=dict)
    aliases: dict[int, tuple[str, ...]] = field(default_factory=dict)
    codes: dict[int, float] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    notes: list[Message] = field(default_factory=list)
    wind_height_m: float | None = None
    heights_in_names: bool = False
    date_note: Message | None = None
    stamps: dict[int, Stamp] = field(default_factory=dict)
