"""The known formats. Each one's adapter recognises its file, amends the table's names and gives its facts."""

from collections.abc import Callable

from fielddata.formats import headerless
from fielddata.formats.loggers import (
    benchlink,
    campbell,
    graphtec,
    hobo,
    labview,
    lascar,
    picolog,
    thingspeak,
)
from fielddata.formats.weather import cams, davis, epw, nasa_power, open_meteo, pvgis, sam, tmy2, tmy3
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table

Adapter = Callable[[Table], Facts | None]

WEATHER: tuple[Adapter, ...] = (
    epw.adapter,
    tmy2.adapter,
    tmy3.adapter,
    cams.adapter,
    sam.adapter,
    pvgis.adapter,
    nasa_power.adapter,
    open_meteo.adapter,
    davis.adapter,
)
LOGGERS: tuple[Adapter, ...] = (
    labview.adapter,
    campbell.toa5,
    graphtec.adapter,
    benchlink.adapter,
    thingspeak.adapter,
    hobo.adapter,
    lascar.adapter,
    picolog.adapter,
    headerless.adapter,
    campbell.mixed_array,
)


def recognise(table: Table) -> Facts | None:
    """The facts from the first adapter, in the order above, that knows this table."""
    return next(filter(None, (adapter(table) for adapter in (*WEATHER, *LOGGERS))), None)
