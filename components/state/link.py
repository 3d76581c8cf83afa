"""A scenario as the end of a link: JSON, compressed with a checksum, in URL-safe Base64."""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence

from pydantic import ValidationError

from analysis.explore import MAX_PINS
from components.state.actions import action
from components.state.scene import Scene
from components.state.settings import MAX_FILES, File, State
from components.state.uploads import EXAMPLES
from fielddata.rigfile import rig_from_table
from physics.messages import InputError, Message

FORMAT = 2
_MAX_BYTES = 200_000


def link_of(state: State) -> str:
    """The rig, the pins and the tab, with every value. An example log goes along; an upload stays private."""
    state = state.model_copy(update={"history": [], "parked": {}, "opened": None})
    state.rewrite_rigs(whole=True)
    file = state.file
    pins = [pin.model_dump(mode="json", exclude_defaults=True) for pin in state.pins]
    scenario = {
        **state.model_dump(mode="json", include={"rig", "rig_name", "basis", "tab"}),
        "format": FORMAT,
        "active": file.id if file and file.source in EXAMPLES else None,
        "files": [file.model_dump(mode="json", exclude_defaults=True)]
        if file and file.source in EXAMPLES
        else [],
        "pins": [pin for pin in pins if "file" not in pin or pin["file"]["id"] in EXAMPLES],
        "upload": file.name if file and file.source not in EXAMPLES else None,
        "upload_mark": _mark(file) if file and file.source not in EXAMPLES else None,
    }
    return base64.urlsafe_b64encode(zlib.compress(json.dumps(scenario).encode(), 9)).decode().rstrip("=")


def _mark(file: File) -> str:
    """By which a browser knows that it holds the same upload, read in the same way."""
    return hashlib.sha256(file.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:12]


def read_link(text: str, held: Sequence[File] = ()) -> tuple[State, str | None]:
    """The scenario, and the name of the upload that it was made with, unless that is among those `held`."""
    damaged = InputError(
        Message("The link is damaged or cut short, so nothing was changed. Copy the whole link again.")
    )
    try:
        unpacker = zlib.decompressobj()
        scenario = json.loads(unpacker.decompress(base64.urlsafe_b64decode(text + "=="), _MAX_BYTES))
        if not unpacker.eof or not isinstance(scenario, dict) or "format" not in scenario:
            raise damaged
        if isinstance(scenario.get("format"), int) and scenario["format"] > FORMAT:
            raise InputError(Message("The link is from a newer Troughlab. Upgrade to open it."))
        upload, mark = scenario.pop("upload", None), scenario.pop("upload_mark", None)
        state = State.model_validate(scenario)
    except InputError:
        raise
    except (ValueError, zlib.error, ValidationError, RecursionError):
        raise damaged from None
    for table in (state.rig, *(pin.rig for pin in state.pins)):
        try:
            rig_from_table(table)
        except InputError as error:
            raise InputError(Message("The link cannot be used. {reason}", reason=error.message)) from None
    state.rewrite_rigs()
    state.files = [file for file in state.files[:1] if file.id in EXAMPLES]
    if own := [file for file in held if _mark(file) == mark]:
        state.files, upload = own[:1], None
    return state, upload[:300] if isinstance(upload, str) else None


@action("link")
def _open(scene: Scene, name: str, value: str) -> None:
    linked, upload = read_link(value, scene.state.files)
    state = scene.state
    state.replace_rig(rig_from_table(linked.rig), linked.rig_name)
    pins = state.pins + [pin for pin in linked.pins if pin not in state.pins]
    state.basis, state.tab, state.pins = linked.basis, linked.tab, pins[:MAX_PINS]
    if len(pins) > MAX_PINS:
        scene.said.append(
            Message("Not all of the link's pins fit beside your own. Remove some, and open it again.")
        )
    state.active = None
    for file in linked.files:
        if file not in state.files:
            state.files = [*(other for other in state.files if other.id != file.id), file][-MAX_FILES:]
        state.active = file.id
    if upload:
        scene.said.append(
            Message(
                "This scenario was run with “{name}”. Uploads do not travel in links: load it for the same"
                " numbers.",
                name=upload,
            )
        )


@action("share")
def _share(scene: Scene, name: str, value: str) -> None:
    scene.link = link_of(scene.state)
    scene.said.append(
        Message("The link to this scenario is in the address bar, and copied if the browser allows it.")
    )
    if scene.state.file and scene.state.file.source not in EXAMPLES:
        scene.said.append(Message("Uploads do not travel in links: send the file along."))
