"""From the sun to the receiver: aiming, the traced mirror, and what is lost on the way."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from physics import optics
from physics.arrays import Array, Number
from physics.parameters import PRESETS
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.weather.clock import SMALL, Clock
from physics.weather.conditions import Conditions, Signal
from physics.weather.exposure import Weather, step_means
from physics.weather.sun import DAY_S, sun_at

GEOMETRY = (
    "aperture_width_m", "rim_angle_deg", "acceptance_half_angle_deg", "height_fraction", "slope_error_mrad",
    "absorber_diameter_m", "absorber_height_m", "glass_gap_m", "glass_thickness_m",
)  # fmt: skip
_MOUNT = (
    "length_m", "absorber_overhang_m", "tracking", "axis", "tilt_deg", "tracking_interval_min",
    "tracking_error_deg", "iam_per_deg", "iam_per_deg2",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Light:
    """Mean watts over each step, (steps, designs), from the sun onwards.

    Attributes:
        incident: Beam on an aperture that faces the sun, and the diffuse light on that of a full CPC.
        on_aperture: After the cosine of incidence.
        intercepted: What a perfect mirror would send to the receiver.
        received: What does arrive there, after reflectance, incidence modifier and optical factor.
        reflected_j: The energy that the mirror's reflectance alone would leave, by design.
    """

    incident: Array
    on_aperture: Array
    intercepted: Array
    received: Array
    reflected_j: Array


class _View(NamedTuple):
    """Shares over each step that depend on neither reflectance nor weather."""

    cosine: Array
    by_reflections: Array
    modifier: Array
    sky: Array


def geometry_of(rig: Rig) -> optics.Geometry:
    """A rig's cross-section, as the ray tracer takes it."""
    width, error = rig["aperture_width_m"], rig["slope_error_mrad"] / 1000
    shape = PRESETS[rig.kind].shape
    if shape == "cpc":
        angle = float(np.radians(rig["acceptance_half_angle_deg"]))
        return optics.Geometry(shape, width, angle, error, height_fraction=rig["height_fraction"])
    tube = rig["absorber_diameter_m"]
    glass = 0.0 if rig["envelope"] == "none" else 2 * (rig["glass_gap_m"] + rig["glass_thickness_m"])
    angle = float(np.radians(rig["rim_angle_deg"]))
    return optics.Geometry(shape, width, angle, error, tube, tube + glass, rig["absorber_height_m"])


def light_on(designs: Designs, conditions: Conditions, clock: Clock, weather: Weather) -> Light:
    area, reflectance = designs["aperture_width_m"] * designs["length_m"], designs["reflectance"]
    beam, step_s = weather.mean.dni * area, clock.step_s[:, 0]
    focus = conditions.signals.get("focus")
    focused: Number = 1.0 if focus is None else np.clip(step_means(focus, clock), 0.0, 1.0)
    if designs.get("model", "full") == "published":
        kept = beam * focused * reflectance ** designs["mean_reflections"]
        return Light(beam, beam, beam * focused, kept * designs["optical_factor"], step_s @ kept)

    keys, spread = designs.distinct(
        GEOMETRY + _MOUNT, lambda rig: (geometry_of(rig), tuple(rig.values.get(name) for name in _MOUNT))
    )
    viewer = _view if len(keys) > 1 else _cached_view if clock.edges_s.size <= SMALL else _last_large_view
    views = [viewer(*key, clock, conditions.signals.get("incidence")) for key in keys]
    depth = max(len(view.by_reflections) for view in views)
    rows = spread.columns([_padded(view.by_reflections, depth) for view in views])
    cosine, modifier, sky = (spread.columns([view[part] for view in views]) for part in (0, 2, 3))

    incident, on_aperture = beam, beam * cosine
    direct = on_aperture * focused
    intercepted, kept = direct * rows.sum(axis=0), direct * _after_mirror(rows, reflectance)
    reflected_j, kept = step_s @ kept, kept * modifier
    if designs.first.kind == "cpc":
        diffuse = weather.mean.dhi * area * sky
        each = [optics.diffuse_by_reflections(geometry)[:, None] for geometry, _ in keys]
        shares = spread.columns([_padded(one, max(map(len, each))) for one in each])
        incident, on_aperture, diffuse = beam + diffuse, on_aperture + diffuse, diffuse * focused
        scattered = diffuse * _after_mirror(shares[:, None], reflectance)
        intercepted, kept = intercepted + diffuse * shares.sum(axis=0), kept + scattered
        reflected_j = reflected_j + step_s @ scattered
    return Light(incident, on_aperture, intercepted, kept * designs["optical_factor"], reflected_j)


def _after_mirror(rows: Array, reflectance: Number) -> Array:
    """Σ rows[k] × reflectance^k."""
    if rows.shape[-1] == 1:
        return np.asarray(rows[..., 0].T @ np.atleast_1d(reflectance) ** np.arange(len(rows))[:, None])
    total = rows[-1]
    for row in rows[-2::-1]:
        total = total * reflectance + row
    return np.asarray(total)


def _padded(rows: Array, depth: int) -> Array:
    return (
        rows if len(rows) == depth else np.concatenate([rows, np.zeros((depth - len(rows), *rows.shape[1:]))])
    )


def _view(geometry: optics.Geometry, mount: tuple[Any, ...], clock: Clock, incidence: Signal | None) -> _View:
    length, overhang, mode, axis, tilt_deg, interval_min, error_deg, linear, quadratic = mount
    transverse, longitudinal, cosine, normal_up = _aim(clock, mode, axis, tilt_deg, interval_min)
    if incidence is not None:
        longitudinal = np.minimum(np.abs(step_means(incidence, clock)), np.pi / 2)
        transverse, cosine = np.zeros_like(longitudinal), np.cos(longitudinal)
    if error_deg:
        transverse = transverse + np.radians(error_deg)
        lit = True if incidence is not None else clock.middle_sun.up > 0
        cosine = np.maximum(np.cos(transverse) * np.cos(longitudinal), 0.0) * lit
    if overhang:
        # A tube that is longer than the mirror catches the first of the light that slides off its end.
        spared = overhang / (2 * optics.section(geometry).absorber_height_m)
        longitudinal = np.arctan(np.maximum(np.abs(np.tan(longitudinal)) - spared, 0.0))
    degrees = np.degrees(np.arccos(np.minimum(cosine, 1.0)))
    modifier = np.clip(1 + degrees * (linear + quadratic * degrees) / np.maximum(cosine, 1e-9), 0.0, 1.0)
    rows = optics.beam_by_reflections(geometry, transverse, longitudinal, length)
    return _View(cosine, rows, modifier, 0.5 * (1 + normal_up))


def _aim(
    clock: Clock, mode: str, axis: str, tilt_deg: float, interval_min: float
) -> tuple[Array, Array, Array, Array]:
    aimed_at = None
    if mode == "manual":
        start, interval = clock.time_s[0], 60 * interval_min
        middles = clock.time_s[:-1] + 0.5 * clock.step_s[:, 0]
        turns, which = np.unique((middles - start) // interval, return_inverse=True)
        sun = sun_at(clock.site, clock.date, (start + interval * turns)[:, None] + DAY_S * clock.days)
        aimed_at = type(sun)(sun.east[which], sun.north[which], sun.up[which], sun.hour_angle[which])
    tilt, latitude = float(np.radians(tilt_deg)), clock.site.latitude_deg
    return optics.aim(
        clock.middle_sun, mode, axis=axis, tilt_rad=tilt, latitude_deg=latitude, aimed_at=aimed_at
    )


_cached_view, _last_large_view = lru_cache(maxsize=32)(_view), lru_cache(maxsize=1)(_view)
