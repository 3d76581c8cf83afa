"""What a receiver and a circuit each bring to the network."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from physics.arrays import Array, Number
from physics.heat.fluids import Liquid, Saturation
from physics.solver.network import Bridge, Link, Loss, Node, Stream, Surroundings, Vent

METALS = {
    "copper": (8933 * 385.0, 401.0),
    "steel": (7850 * 470.0, 50.0),
    "stainless": (7990 * 515.0, 17.0),
    "aluminium": (2700 * 900.0, 205.0),
}
"""Heat capacity in J/m³ K, and conductivity in W/m K."""
GLASS_J_M3_K = 2230 * 900.0


@dataclass(frozen=True, eq=False)
class Light:
    """Mean watts over each step, (steps, designs), from the sun onwards.

    Attributes:
        incident: Beam on an aperture that faces the sun, and the diffuse light on a full CPC or on a tube.
            For a rated collector, all the light on its area.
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


class Wetted(NamedTuple):
    """The liquid in a receiver, and the ways by which heat reaches and leaves it there."""

    node: Node
    links: tuple[Link, ...] = ()
    losses: tuple[Loss, ...] = ()


@dataclass(frozen=True, eq=False)
class Receiver:
    """The solid parts that take the light. The last node, if there is any, is the `absorber`.

    Attributes:
        volume_m3: What it holds when full.
        wetted_by: Takes a fluid node and its volume where it stands still, or None where it flows.
        shares: By node, the share it absorbs of the light that is received. Without a node of that name, the
            liquid takes the `absorber`'s.
        cover_share: The share of the light on the aperture that a `cover` absorbs.
    """

    cells: int
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    losses: tuple[Loss, ...]
    volume_m3: Number
    wetted_by: Callable[[Node, Number | None], Wetted]
    shares: Mapping[str, Number]
    cover_share: Number | None = None
    bridges: tuple[Bridge, ...] = ()

    @property
    def absorbed_share(self) -> Number:
        """Of the light that is received, by the absorber, wet or dry."""
        return self.shares["absorber"] + self.shares.get("dry_absorber", 0.0)


@dataclass(frozen=True, eq=False)
class Circuit:
    """Where the fluid is and how it moves. The last cell of the last node is the reported `fluid`.

    Attributes:
        heated: The node that is in the receiver.
        readings: Further temperatures to report, in kelvin, from the fluid's and the surroundings.
    """

    fluid: Liquid
    boils_at: Saturation | None
    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    losses: tuple[Loss, ...] = ()
    stream: Stream | None = None
    vent: Vent | None = None
    readings: Mapping[str, Callable[[Array, Surroundings], Array]] = field(default_factory=dict)
    heated: str = "fluid"
