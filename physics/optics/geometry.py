"""What a user says about a collector's cross-section."""

import math
from dataclasses import dataclass

from physics.messages import InputError, Message

_ANGLES_DEG = {"parabola": (10.0, 120.0), "elastica": (10.0, 80.0), "cpc": (5.0, 75.0)}
_SLACK = 1e-3  # lets a finite difference step over the end of a range


@dataclass(frozen=True)
class Geometry:
    """A trough's cross-section, in metres and radians.

    `angle_rad` is the rim angle of a "parabola", the slope at the edge of an "elastica" and the acceptance
    half-angle of a "cpc". A CPC has a flat plate and no tube, and `aperture_m` is its entrance after it has
    been cut down to `height_fraction` of its full height. `tube_height_m` is the tube's centre above the
    vertex: by default the parabola's focus, or the elastica's height of best intercept.
    `shadow_diameter_m` is the outside of the glass envelope, if there is one.
    """

    shape: str
    aperture_m: float
    angle_rad: float
    slope_error_rad: float = 0.0
    tube_diameter_m: float = 0.0
    shadow_diameter_m: float = 0.0
    tube_height_m: float | None = None
    height_fraction: float = 1.0

    def __post_init__(self) -> None:
        if self.shape not in _ANGLES_DEG:
            raise InputError(
                Message("There is no mirror shape {shape}. Use parabola, elastica or cpc.", shape=self.shape)
            )
        low, high = _ANGLES_DEG[self.shape]
        angle = math.degrees(self.angle_rad)
        if not low * (1 - _SLACK) <= angle <= high * (1 + _SLACK):
            raise InputError(
                Message(
                    "This mirror cannot have an angle of {angle:g}°. Use {low:g}° to {high:g}°.",
                    angle=angle,
                    low=low,
                    high=high,
                )
            )
        if not 0 < self.aperture_m < math.inf:
            raise InputError(Message("The aperture has no width. Give a width above zero."))
        if not 0 <= self.slope_error_rad <= 0.05 * (1 + _SLACK):
            raise InputError(Message("The slope error is out of range. Use 0 to 50 mrad."))
        if self.shape != "cpc":
            self._check_tube()
        elif not 0.1 * (1 - _SLACK) <= self.height_fraction <= 1 + _SLACK:
            raise InputError(Message("The CPC's height is out of range. Use 0.1 to 1 of its full height."))

    @property
    def receiver_radius_m(self) -> float:
        """Half the width of the receiver's shadow."""
        return max(self.shadow_diameter_m, self.tube_diameter_m) / 2

    def _check_tube(self) -> None:
        if not self.tube_diameter_m > 0:
            raise InputError(Message("The tube has no diameter. Give a diameter above zero."))
        if not (self.shadow_diameter_m == 0 or self.shadow_diameter_m >= self.tube_diameter_m):
            raise InputError(
                Message("The glass is narrower than the tube inside it. Use a wider glass or a thinner tube.")
            )
        if 2 * self.receiver_radius_m >= self.aperture_m:
            raise InputError(
                Message(
                    "The receiver is {receiver:g} mm wide and would shade the whole {aperture:g} mm "
                    "aperture. Use a thinner receiver or a wider aperture.",
                    receiver=2000 * self.receiver_radius_m,
                    aperture=1000 * self.aperture_m,
                )
            )
        if self.tube_height_m is not None and not math.isfinite(self.tube_height_m):
            raise InputError(Message("The tube's height is not a number. Give a height or leave it out."))
