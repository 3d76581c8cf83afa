"""From the sun to the receiver: aiming, the traced mirror, and what is lost on the way."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from physics import optics
from physics.arrays import Array, Number
from physics.messages import InputError, Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs.mounting import AIMING, Aiming, aims, focus_of
from physics.rigs.parts import Light
from physics.weather.clock import SMALL, Clock
from physics.weather.conditions import Conditions, Signal
from physics.weather.exposure import Weather

GEOMETRY = (
    "aperture_width_m", "rim_angle_deg", "acceptance_half_angle_deg", "height_fraction", "slope_error_mrad",
    "absorber_diameter_m", "absorber_height_m", "glass_gap_m", "glass_thickness_m",
)  # fmt: skip


class Mount(NamedTuple):
    """What sets a trough's view of the sun besides its aiming. Each field is the parameter of its name."""

    length_m: float
    absorber_overhang_m: float | None
    tracking_error_deg: float
    iam_per_deg: float
    iam_per_deg2: float
    end_walls: str | None


class _View(NamedTuple):
    """Shares over each step that depend on neither reflectance nor weather.

    Attributes:
        intercept: Row k is γₖ, the share of the beam that reaches the absorber after k reflections.
        modifier: K(θ) = 1 + (a θ + b θ²) / cos θ.
        sky_m2, ground_m2: The areas that take DHI and the ground's light: of a CPC's aperture, or of a tube
            past its mirror.
        scattered: Row k is δₖ, the share of the diffuse light on the aperture that arrives after k
            reflections.
        mirror_sky: The part of what a tube's mirror sees that is sky.
    """

    cos_incidence: Array
    intercept: Array
    modifier: Array
    sky_m2: Array
    ground_m2: Array
    scattered: Array
    mirror_sky: Array


def geometry_of(rig: Rig) -> optics.Geometry:
    """A rig's cross-section, as the ray tracer takes it."""
    if not rig.collector.has_mirror:
        raise InputError(Message("A rated collector has no mirror to trace. Its optics are its η₀ and b₀."))
    shape, width, error = rig["collector"], rig["aperture_width_m"], rig["slope_error_mrad"] / 1000
    if rig.collector.receiver == "plate":
        angle = float(np.radians(rig["acceptance_half_angle_deg"]))
        return optics.Geometry(shape, width, angle, error, height_fraction=rig["height_fraction"])
    tube = rig["absorber_diameter_m"]
    glass = 0.0 if rig["envelope"] == "none" else 2 * (rig["glass_gap_m"] + rig["glass_thickness_m"])
    angle = float(np.radians(rig["rim_angle_deg"]))
    return optics.Geometry(shape, width, angle, error, tube, tube + glass, rig["absorber_height_m"])


def light_on(designs: Designs, conditions: Conditions, clock: Clock, weather: Weather) -> Light:
    """received = (A DNI cos θ K(θ) Σ γₖ ρᵏ + the light of sky and ground) × focus × optical factor."""
    area, reflectance = designs.area_m2, designs["reflectance"]
    beam, step_s = weather.mean.dni * area, clock.step_s[:, 0]
    focused = focus_of(designs, conditions, clock)
    if designs.get("model", "full") == "published":
        reflected = beam * focused * reflectance ** designs["mean_reflections"]
        return Light(beam, beam, beam * focused, reflected * designs["optical_factor"], step_s @ reflected)

    troughs, spread = designs.distinct(
        GEOMETRY + Mount._fields + AIMING,
        lambda rig: (
            geometry_of(rig),
            Mount._make(map(rig.values.get, Mount._fields)),
            Aiming.of(rig),
            rig.axis_slope_deg,
        ),
    )
    view_of = _view if len(troughs) > 1 else _cached_view if clock.edges_s.size <= SMALL else _last_large_view
    views = [view_of(*trough, clock, conditions.signals.get("incidence")) for trough in troughs]
    intercept = spread.columns(_equally_many([view.intercept for view in views]))

    incident, on_aperture = beam, beam * spread.columns([view.cos_incidence for view in views])
    on_mirror = on_aperture * focused
    intercepted, reflected = (
        on_mirror * intercept.sum(axis=0),
        on_mirror * _after_mirror(intercept, reflectance),
    )
    reflected_j = step_s @ reflected
    arriving = reflected * spread.columns([view.modifier for view in views])

    sky, ground = weather.mean.dhi, weather.ground
    diffuse = sky * spread.columns([view.sky_m2 for view in views])
    diffuse = diffuse + ground * spread.columns([view.ground_m2 for view in views])
    scattered = spread.columns(_equally_many([view.scattered[:, None] for view in views]))
    share = _after_mirror(scattered[:, None], reflectance)
    if designs.first.collector.receiver == "plate":
        caught, reflected = diffuse * (focused * scattered.sum(axis=0)), diffuse * (focused * share)
    else:
        # Of the diffuse light on a trough only what strikes the tube counts as incident.
        in_mirror = ground + (sky - ground) * spread.columns([view.mirror_sky for view in views])
        diffuse = diffuse + in_mirror * (area * share)
        caught = reflected = diffuse * focused
    received = (arriving + reflected) * designs["optical_factor"]
    return Light(
        incident + diffuse,
        on_aperture + diffuse,
        intercepted + caught,
        received,
        reflected_j + step_s @ reflected,
    )


def _after_mirror(by_reflections: Array, reflectance: Number) -> Array:
    """Σ γₖ ρᵏ: one product where all designs share the mirror's shape, and otherwise by Horner's rule."""
    if by_reflections.shape[-1] == 1:
        powers = np.atleast_1d(reflectance) ** np.arange(len(by_reflections))[:, None]
        return np.asarray(by_reflections[..., 0].T @ powers)
    total = by_reflections[-1]
    for share in by_reflections[-2::-1]:
        total = total * reflectance + share
    return np.asarray(total)


def _equally_many(tables: list[Array]) -> list[Array]:
    """Shares by number of reflections, with zeros for the numbers that only another shape has."""
    most = max(map(len, tables))
    return [
        rows if len(rows) == most else np.concatenate([rows, np.zeros((most - len(rows), *rows.shape[1:]))])
        for rows in tables
    ]


def _view(
    geometry: optics.Geometry,
    mount: Mount,
    aiming: Aiming,
    slope_deg: float,
    clock: Clock,
    incidence: Signal | None,
) -> _View:
    transverse, longitudinal, cos_incidence, cos_tilt = aims(aiming, clock, incidence)
    if mount.tracking_error_deg:
        transverse = transverse + np.radians(mount.tracking_error_deg)
        risen = incidence is not None or aiming.under_lamp or clock.middle_sun.up > 0
        cos_incidence = np.maximum(np.cos(transverse) * np.cos(longitudinal), 0.0) * risen
    if mount.absorber_overhang_m:
        # A tube that is longer than the mirror catches the first of the light that slides off its end.
        spared = mount.absorber_overhang_m / (2 * optics.section(geometry).absorber_height_m)
        longitudinal = np.arctan(np.maximum(np.abs(np.tan(longitudinal)) - spared, 0.0))
    theta_deg = np.degrees(np.arccos(np.minimum(cos_incidence, 1.0)))
    slant_loss = theta_deg * (mount.iam_per_deg + mount.iam_per_deg2 * theta_deg)
    modifier = np.clip(1 + slant_loss / np.maximum(cos_incidence, 1e-9), 0.0, 1.0)
    ends, area = mount.end_walls or "open", geometry.aperture_m * mount.length_m
    intercept = optics.beam_by_reflections(geometry, transverse, longitudinal, mount.length_m, ends)
    if mount.absorber_overhang_m is None:
        sky_m2, scattered = (
            0.5 * area * (1 + cos_tilt),
            optics.diffuse_by_reflections(geometry, mount.length_m, ends),
        )
        return _View(cos_incidence, intercept, modifier, sky_m2, area - sky_m2, scattered, np.ones((1, 1)))
    seen = optics.skylight(
        geometry, cos_tilt, float(np.sin(np.radians(slope_deg))), mount.length_m, mount.absorber_overhang_m
    )
    tube_m2 = np.pi * geometry.tube_diameter_m * (mount.length_m + mount.absorber_overhang_m)
    sky_m2, ground_m2 = tube_m2 * seen.direct_sky, tube_m2 * seen.direct_ground
    return _View(
        cos_incidence,
        intercept,
        modifier,
        sky_m2,
        ground_m2,
        seen.mirrored * (tube_m2 / area),
        seen.mirrored_sky,
    )


_cached_view, _last_large_view = lru_cache(maxsize=32)(_view), lru_cache(maxsize=1)(_view)
