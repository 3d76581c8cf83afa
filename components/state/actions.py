"""What a user can do. Each panel registers its own handlers, which change the state."""

from collections.abc import Callable

from components.state.scene import Scene
from physics.messages import InputError, Message

Handler = Callable[[Scene, str, str], None]
"""Takes the scene, what the action is about, and the value given. An `InputError` undoes it."""

HANDLERS: dict[str, Handler] = {}


def action(verb: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        HANDLERS[verb] = handler
        return handler

    return register


def not_offered() -> InputError:
    return InputError(Message("That choice is not available. Reload the page if it is out of date."))


@action("form")
def _fill_in(scene: Scene, name: str, value: str) -> None:
    scene.state.forms = scene.state.forms | {name: value}


@action("choose")
def _choose(scene: Scene, name: str, value: str) -> None:
    if name not in ("tab", "language", "basis"):
        raise not_offered()
    setattr(scene.state, name, value)


@action("refresh")
def _refresh(scene: Scene, name: str, value: str) -> None:
    """Changes nothing: the page is only brought up to date."""
