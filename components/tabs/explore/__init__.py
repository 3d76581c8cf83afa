"""The Explore tab: what-if studies of the rig on show, under the weather on show."""

from components import widgets
from components.panels import pins
from components.state.scene import Scene
from components.tabs.explore import goal, lessons, ranking, sweeping, yearly
from components.view import View
from physics.messages import Message

_PARTS = {
    "sweep": (Message("Sweep"), sweeping.show),
    "rank": (Message("What matters most"), ranking.show),
    "goal": (Message("Reach a goal"), goal.show),
    "year": (Message("A year"), yearly.show),
    "pins": (Message("Pins"), pins.show),
    "lessons": (Message("For a class"), lessons.show),
}


def show(scene: Scene, view: View) -> None:
    widgets.show_part(scene, view, "explore", _PARTS)
