"""What each kind of receiver brings to a run."""

from collections.abc import Callable
from typing import NamedTuple

from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs.loop import Segment
from physics.rigs.parts import Light, Receiver
from physics.rigs.plate import plate_duct, plate_receiver
from physics.rigs.rated import light_on_plane, rated_duct, rated_receiver
from physics.rigs.reflector import light_on
from physics.rigs.tube import tube_duct, tube_receiver
from physics.weather import Weather
from physics.weather.clock import Clock
from physics.weather.conditions import Conditions


class Builder(NamedTuple):
    """The light that it gets, its nodes for a number of cells, and the duct that its liquid flows through."""

    light: Callable[[Designs, Conditions, Clock, Weather], Light]
    receiver: Callable[[Designs, int], Receiver]
    duct: Callable[[Rig], Segment]


_BUILDERS = {
    "tube": Builder(light_on, tube_receiver, tube_duct),
    "plate": Builder(light_on, plate_receiver, plate_duct),
    "rated": Builder(light_on_plane, rated_receiver, rated_duct),
}


def builder_of(rig: Rig) -> Builder:
    return _BUILDERS[rig.collector.receiver]
