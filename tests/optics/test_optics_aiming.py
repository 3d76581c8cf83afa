"""Aiming against pvlib."""

import datetime as dt

import numpy as np
import pytest
from pvlib import irradiance, tracking

from physics.messages import InputError
from physics.optics import aim
from physics.parameters.site import Site
from physics.weather.sun import sun_at

TIMES = np.arange(0, 86_400, 600.0)[:, None] + 86_400 * np.array([0, 80, 170])


def sky(latitude, times=TIMES):
    sun = sun_at(Site(latitude, 0, 0, 0), dt.date(2024, 1, 1), times)
    return sun, sun.zenith_deg, np.degrees(np.arctan2(sun.east, sun.north)) % 360


def tracker(zenith, azimuth, tilt, heading):
    turned = tracking.singleaxis(
        zenith.ravel(), azimuth.ravel(), tilt, heading, max_angle=180, backtrack=False
    )
    return {
        name: np.reshape(turned[name], zenith.shape) for name in ("aoi", "surface_tilt", "surface_azimuth")
    }


def check(aimed, sun, cosine, tilt_deg, where=True):
    day = (sun.up > 0) & where
    assert aimed.cos_incidence[day] == pytest.approx(np.maximum(cosine[day], 0), abs=1e-7)
    assert (np.cos(aimed.transverse_rad) * np.cos(aimed.longitudinal_rad))[day] == pytest.approx(cosine[day])
    assert aimed.normal_up[day] == pytest.approx(np.cos(np.radians(tilt_deg + 0 * cosine))[day], abs=1e-7)
    assert not aimed.cos_incidence[sun.up <= 0].any()
    assert all(np.isfinite(part).all() and part.shape == sun.up.shape for part in aimed)


@pytest.mark.parametrize("latitude", [12.4, -34])
@pytest.mark.parametrize("axis", ["ns", "ew"])
class TestOneAxis:
    def test_fixed(self, latitude, axis):
        sun, zenith, azimuth = sky(latitude)
        equator = 180 if latitude > 0 else 0
        aimed = aim(sun, "fixed", axis=axis, tilt_rad=np.radians(25), latitude_deg=latitude)
        check(aimed, sun, irradiance.aoi_projection(25, equator, zenith, azimuth), 25)
        axis_direction = (115, equator) if axis == "ns" else (90, 90)
        along = irradiance.aoi_projection(*axis_direction, zenith, azimuth)
        assert np.abs(np.sin(aimed.longitudinal_rad)) == pytest.approx(np.abs(along), abs=1e-7)

    def test_tracking(self, latitude, axis):
        sun, zenith, azimuth = sky(latitude)
        expected = tracker(zenith, azimuth, 0, 180 if axis == "ns" else 90)
        aimed = aim(sun, axis, tilt_rad=0.4, latitude_deg=latitude)
        check(aimed, sun, np.cos(np.radians(expected["aoi"])), expected["surface_tilt"])
        assert not aimed.transverse_rad.any()

    def test_manual(self, latitude, axis):
        sun, zenith, azimuth = sky(latitude)
        then, *angles = sky(latitude, TIMES // 1800 * 1800)
        held = tracker(*angles, *((12.5, 180 if latitude > 0 else 0) if axis == "ns" else (0, 90)))
        aimed = aim(sun, "manual", axis=axis, tilt_rad=np.radians(12.5), latitude_deg=latitude, aimed_at=then)
        cosine = irradiance.aoi_projection(held["surface_tilt"], held["surface_azimuth"], zenith, azimuth)
        check(aimed, sun, cosine, held["surface_tilt"], then.up > 0)
        assert aimed.transverse_rad[::3] == pytest.approx(0, abs=1e-9)


def test_two_axis():
    sun, zenith, _ = sky(12.4)
    check(aim(sun, "two-axis"), sun, np.ones_like(zenith), zenith)


def test_unknown_mode():
    with pytest.raises(InputError, match="fixed, manual, ns, ew or two-axis"):
        aim(sky(0)[0], "polar")
