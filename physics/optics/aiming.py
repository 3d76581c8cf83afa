"""Where the sun stands as the trough sees it."""

import math
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Number
from physics.messages import InputError, Message
from physics.weather.sun import Sun


class Aim(NamedTuple):
    """The sun's angle from the optical axis within the cross-section, and its angle out of that plane.

    `cos_incidence` is 0 when the sun is down or behind; `normal_up` is the aperture normal's vertical part.
    """

    transverse_rad: Array
    longitudinal_rad: Array
    cos_incidence: Array
    normal_up: Array


def aim(
    sun: Sun,
    mode: str,
    *,
    axis: str = "ns",
    tilt_rad: float = 0.0,
    latitude_deg: float = 0.0,
    aimed_at: Sun | None = None,
    azimuth_rad: float | None = None,
) -> Aim:
    """The sun in the frame of a trough that is "fixed", "manual", or tracks: "ns", "ew" or "two-axis".

    `axis` and `tilt_rad` describe a fixed or manual trough. An "ns" axis runs up a slope that faces the
    equator, or `azimuth_rad` clockwise from north; an "ew" axis is level, and a fixed aperture on it leans
    that way. A manual trough is turned about its axis to face `aimed_at`. With "vertical" it keeps its tilt
    and is swung round to face it, and with "both" tilted too. A tracking one points at the horizon while the
    sun is down.
    """
    if mode not in ("fixed", "manual", "ns", "ew", "two-axis"):
        raise InputError(
            Message("There is no tracking mode {mode}. Use fixed, manual, ns, ew or two-axis.", mode=mode)
        )
    if axis not in ("ns", "ew", "vertical", "both"):
        raise InputError(Message("There is no axis {axis}. Use ns or ew, or vertical or both.", axis=axis))
    risen = sun.up > 0
    if mode == "two-axis":
        return Aim(np.zeros_like(sun.up), np.zeros_like(sun.up), risen.astype(float), np.maximum(sun.up, 0.0))
    if mode in ("ns", "ew"):
        along, across = (sun.north, sun.east) if mode == "ns" else (sun.east, sun.north)
        in_plane = np.sqrt(across**2 + sun.up**2)
        normal_up = np.maximum(sun.up, 0.0) / np.maximum(in_plane, 1e-12)
        return Aim(np.zeros_like(sun.up), np.arctan2(along, in_plane), in_plane * risen, normal_up)

    if mode == "manual" and aimed_at is None:
        raise TypeError("manual tracking needs aimed_at")
    swung = mode == "manual" and axis in ("vertical", "both")
    facing_east: Number = 0.0
    facing_north: Number = -1.0
    sin: Number = math.sin(tilt_rad)
    cos: Number = math.cos(tilt_rad)
    if swung and aimed_at is not None:
        level = np.maximum(np.hypot(aimed_at.east, aimed_at.north), 1e-12)
        facing_east, facing_north = aimed_at.east / level, aimed_at.north / level
        if axis == "both":
            cos = np.maximum(aimed_at.up, 0.0)
            sin = np.sqrt(1 - cos * cos)
    elif azimuth_rad is not None:
        facing_east, facing_north = math.sin(azimuth_rad), math.cos(azimuth_rad)
    elif latitude_deg < 0:
        sin = -sin

    def in_frame(seen: Sun) -> tuple[Array, Array, Array]:
        """Along the axis, across the aperture and along its normal, before any turning about the axis."""
        behind = -(seen.east * facing_east + seen.north * facing_north)
        beside = seen.north * facing_east - seen.east * facing_north
        slope, normal = behind * cos + seen.up * sin, seen.up * cos - behind * sin
        return (slope, beside, normal) if axis == "ns" else (beside, slope, normal)

    along, across, normal = in_frame(sun)
    normal_up = np.zeros_like(sun.up) + cos
    if mode == "manual" and aimed_at is not None and not swung:
        turn = np.arctan2(*in_frame(aimed_at)[1:])
        turn_sin, turn_cos = np.sin(turn), np.cos(turn)
        across, normal = across * turn_cos - normal * turn_sin, normal * turn_cos + across * turn_sin
        normal_up = normal_up * turn_cos + (sin * turn_sin if axis == "ew" else 0.0)
    longitudinal = np.arcsin(np.clip(along, -1, 1))
    return Aim(np.arctan2(across, normal), longitudinal, np.maximum(normal, 0.0) * risen, normal_up)
