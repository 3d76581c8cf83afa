"""Built-in sites and their clear-sky climate."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from physics.arrays import Array
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.parameters.site import Site
from physics.weather import sky
from physics.weather.conditions import Conditions, Signal
from physics.weather.sun import DAY_S, sun_at

_KNOT_S = 600.0


@dataclass(frozen=True)
class Climate:
    """A site with monthly means, January first.

    Attributes:
        linke_turbidity: From the SoDa climatology that pvlib ships.
        air_min_c, air_max_c: The mean daily extremes.
        air_source: Where those come from, or that they are assumed.
    """

    label: Message
    site: Site
    linke_turbidity: tuple[float, ...]
    air_min_c: tuple[float, ...]
    air_max_c: tuple[float, ...]
    air_source: Message

    def place(self, rig: Rig) -> Rig:
        """The rig at this site, with the sky and the air of its date's month."""
        month = rig["date"].month - 1
        return rig.replace(
            **vars(self.site),
            sky="ineichen",
            linke_turbidity=self.linke_turbidity[month],
            ambient_min_c=self.air_min_c[month],
            ambient_max_c=self.air_max_c[month],
        )

    def conditions(self, first: dt.date, days: int, cloud_fraction: float) -> Conditions:
        """Ineichen's sky and the air over these days. Each day has its month's means."""
        dates = [first + dt.timedelta(days=day) for day in range(days)]
        months = np.array([date.month - 1 for date in dates])[:, None]
        numbers = np.array([date.timetuple().tm_yday for date in dates], float)[:, None]
        time_s = DAY_S * np.arange(days)[:, None] + np.arange(0.0, DAY_S, _KNOT_S)
        sun = sun_at(self.site, first, time_s)
        light = sky.ineichen(sun.up, self.site, numbers, np.array(self.linke_turbidity)[months])
        if cloud_fraction:
            light = sky.clouded(light, sun.up, cloud_fraction)
        air = sky.daily_ambient(
            sun.hour_angle, np.array(self.air_min_c)[months], np.array(self.air_max_c)[months]
        )

        def signal(values: Array, source: Message) -> Signal:
            return Signal(time_s.ravel(), values.ravel(), source, estimated=True)

        clear = Message("modelled (Ineichen sky, monthly turbidity of {site} from pvlib)", site=self.label)
        signals = {role: signal(values, clear) for role, values in light._asdict().items()}
        return Conditions(signals | {"ambient": signal(ZERO_C + air, self.air_source)}, first)


_ASSUMED = Message("assumed monthly means, typical of the region")
# fmt: off
SITES = {
    "ouagadougou": Climate(Message("Ouagadougou"), Site(12.37, -1.52, 300, 0),
        (5.5, 5.55, 6.0, 6.3, 6.35, 6.45, 6.7, 6.25, 6.6, 6.05, 5.55, 4.75),
        (17, 20, 24, 28, 28, 25, 24, 23, 23, 24, 20, 19), (33, 36, 39, 40, 38, 35, 32, 30, 32, 34, 36, 34),
        Message("monthly means of ten years of Open-Meteo, as tabulated by bestdateweather.com")),
    "makurdi": Climate(Message("Makurdi"), Site(7.73, 8.54, 100, 1),
        (5.5, 5.95, 6.55, 4.5, 6.3, 6.5, 5.05, 4.35, 5.7, 5.45, 5.75, 5.8),
        (19, 22, 25, 25, 24, 23, 23, 23, 22, 23, 21, 18), (35, 37, 37, 35, 33, 31, 30, 30, 30, 31, 33, 34),
        _ASSUMED),
    "ile-ife": Climate(Message("Ile-Ife"), Site(7.5, 4.52, 280, 1),
        (5.7, 5.95, 6.4, 4.65, 6.45, 6.6, 4.85, 4.25, 5.8, 5.7, 5.95, 6.0),
        (20, 22, 23, 23, 22, 22, 21, 21, 21, 21, 22, 20), (33, 35, 34, 33, 31, 30, 28, 27, 29, 30, 32, 32),
        _ASSUMED),
    "bauchi": Climate(Message("Bauchi"), Site(10.3, 9.8, 600, 1),
        (4.65, 4.65, 5.1, 4.15, 5.5, 5.45, 4.85, 4.75, 5.4, 4.65, 4.6, 4.65),
        (14, 16, 21, 24, 24, 22, 22, 21, 20, 20, 17, 16), (29, 32, 37, 37, 37, 32, 30, 29, 29, 34, 36, 31),
        Message("monthly means measured in 2021–2022 for the West African Power Pool and the World Bank")),
    "dakar": Climate(Message("Dakar"), Site(14.69, -17.45, 20, 0),
        (4.55, 4.4, 4.55, 6.0, 5.2, 4.1, 4.35, 5.5, 6.2, 5.85, 4.55, 4.0),
        (18, 18, 18, 19, 20, 23, 25, 25, 25, 25, 23, 21), (25, 25, 25, 25, 26, 29, 30, 30, 31, 31, 30, 27),
        _ASSUMED),
}
# fmt: on


def climate_of(name: str) -> Climate:
    key = name.strip().lower().replace(" ", "-").replace("é", "e")
    if key not in SITES:
        raise InputError(
            Message(
                "There is no built-in site “{name}”. Choose from {sites}, or set latitude_deg and "
                "longitude_deg.",
                name=name[:60],
                sites=", ".join(SITES),
            )
        )
    return SITES[key]
