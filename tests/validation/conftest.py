import datetime as dt

import numpy as np
import pandas as pd
import pvlib
import pytest

from fielddata import ReadOptions, read_log

DAY = dt.date(2024, 4, 13)
SITE = {"latitude_deg": 10.0, "longitude_deg": 8.0, "altitude_m": 500.0, "utc_offset_h": 1.0}


@pytest.fixture(scope="session")
def site():
    return SITE


@pytest.fixture(scope="session")
def make_log():
    """A log of these columns, at hours after midnight of 13 April 2024."""

    def make(hours, columns, above="", zone="", **options):
        stamps = pd.Timestamp(DAY) + pd.to_timedelta(np.round(np.asarray(hours) * 3600), "s")
        frame = pd.DataFrame({"Time": stamps.strftime("%Y-%m-%d %H:%M:%S") + zone, **columns})
        return read_log((above + frame.to_csv(index=False)).encode(), ReadOptions(**options), "test.csv")

    return make


@pytest.fixture(scope="session")
def clear_sky():
    """pvlib's clear sky and sun at the tests' site, at hours after that midnight."""

    def sky(hours):
        times = pd.Timestamp(DAY, tz="Etc/GMT-1") + pd.to_timedelta(np.asarray(hours), "h")
        place = pvlib.location.Location(
            SITE["latitude_deg"], SITE["longitude_deg"], altitude=SITE["altitude_m"]
        )
        sun = place.get_solarposition(times)
        return place.get_clearsky(times, solar_position=sun, linke_turbidity=4).join(sun).reset_index()

    return sky
