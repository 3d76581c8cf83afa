"""Where a rig stands."""

from dataclasses import dataclass

from pvlib import atmosphere


@dataclass(frozen=True)
class Site:
    """A place, and the clock kept there."""

    latitude_deg: float
    longitude_deg: float
    altitude_m: float
    utc_offset_h: float

    @property
    def pressure_pa(self) -> float:
        """Air pressure of the standard atmosphere at this altitude."""
        return float(atmosphere.alt2pres(self.altitude_m))
