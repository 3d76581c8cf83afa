"""The page's one callback: apply what the user did to the state, and bring the page up to date.

The browser keeps a single request in flight and merges slider moves meanwhile (assets/gate.js). Dash's own
callbacks drop replies that are overtaken, which would freeze the curves during a drag.
"""

from typing import Any

from pydantic import BaseModel, Field, ValidationError

from analysis.language import speaking
from components import frame
from components.panels import jobs
from components.server import downloads, drag  # noqa: F401  Importing a module registers its actions.
from components.state import link  # noqa: F401  Importing a module registers its actions.
from components.state.actions import HANDLERS, not_offered
from components.state.scene import Scene
from components.state.settings import restore
from components.view import View, as_json, internal_error
from physics.messages import InputError, Message


class Action(BaseModel):
    do: str = Field(max_length=40)
    name: str = Field(default="", max_length=300)
    value: str = Field(default="", max_length=50_000)


class Request(BaseModel):
    state: Any = None
    actions: list[Action] = Field(default=[], max_length=50)
    shown: dict[str, int] = Field(default={}, max_length=1000)
    width: int = Field(default=1366, ge=0, le=100_000)
    language: str = ""
    """The browser's own, which a first visit takes."""
    drawn: set[int] | None = Field(default=None, max_length=1000)
    """While a slider is held: the stamps of the traces in the page. It asks for a light reply."""


def respond(text: object, owner: str) -> str:
    """The reply to a request, both as JSON."""
    try:
        request = Request.model_validate_json(text if isinstance(text, str) else "")
    except ValidationError:
        request = Request(actions=[Action(do="")])
    state, sound = restore(request.state)
    if request.state is None and request.language.startswith("fr"):
        state.language = "fr"
    scene, failure = Scene(state, owner, max(request.width // 10 * 10, 320)), None
    if not sound:
        scene.said.append(
            Message("Some of the settings kept in this browser were damaged, and have been reset.")
        )
    with jobs.in_foreground():
        for action in request.actions:
            scene, refusal = _apply(scene, action)
            if refusal is not None:
                scene.said += [failure] if failure else []
                failure = refusal
                scene.state.refusals += 1
        last = request.actions[-1] if request.actions else None
        scene.moved = last.name if last and last.do == "slide" else ""
        view = View(request.shown)
        with speaking(scene.state.language):
            try:
                frame.show(scene, view)
            except Exception:
                view.set("panel", children=None)
                view.shown.pop("panel", None)
                failure = internal_error()
            messages = (scene.said, failure)
            if (request.actions or any(messages)) and (view.is_stale("said", messages) or any(messages)):
                view.set("said", children=frame.said(*messages))
            else:
                view.keep("said")
    reply: dict[str, Any] = {"state": scene.state.model_dump(mode="json")}
    if request.drawn is not None and failure is None and drag.is_enough(scene):
        reply["overlay"] = drag.overlay(view.updates, request.drawn)
    else:
        reply |= {"updates": view.updates, "shown": view.shown, "busy": view.busy, "link": scene.link}
    return as_json(reply).decode()


def _apply(scene: Scene, action: Action) -> tuple[Scene, Message | None]:
    """The scene after an action, or the one before it and why it was refused."""
    trying = Scene(scene.state.model_copy(deep=True), scene.owner, scene.width, list(scene.said))
    try:
        if action.do not in HANDLERS:
            raise not_offered()
        with speaking(scene.state.language):
            HANDLERS[action.do](trying, action.name, action.value)
    except InputError as error:
        return scene, error.message
    except ValidationError as error:
        cause = error.errors()[0].get("ctx", {}).get("error")
        refusal = Message("“{value}” is not allowed there.", value=action.value[:60])
        return scene, cause.message if isinstance(cause, InputError) else refusal
    except Exception:
        return scene, internal_error()
    return Scene(trying.state, scene.owner, scene.width, trying.said, trying.refused, trying.link), None
