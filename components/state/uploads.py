"""Uploaded files and the examples: each is parsed once, and open only to the browser that sent it."""

import hashlib
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from copy import copy
from importlib.metadata import version
from typing import Any, TypeVar, cast

from cachetools import LRUCache

from components.state import store
from components.state.settings import File
from fielddata import Log, Question, ReadOptions, read_log, reapply
from fielddata.rigfile import SAMPLES
from fielddata.sheets import read_tables
from physics.messages import InputError, Message
from physics.parameters.rig import Rig

EXAMPLES = {path.name: path for path in sorted((SAMPLES / "logs").glob("*.csv"))}
_MADE_WITH = {
    ("parabola", "thermosiphon"): ("synthetic-thermosiphon.csv",),
    ("elastica", "batch"): ("synthetic-elastica.csv",),
    ("cpc", "batch"): ("synthetic-cpc.csv", "synthetic-cpc-day2.csv"),
    ("parabola", "once-through"): ("synthetic-pumped.csv",),
    ("parabola", "recirculating"): ("synthetic-recirculating.csv",),
    ("rated", "recirculating"): ("synthetic-rated.csv",),
}
_VERSION = version("troughlab")
_MEMORY_VALUES = 40_000_000
Value = TypeVar("Value")

_lock = threading.Lock()
_memory: LRUCache[Hashable, tuple[Any, int]] = LRUCache(_MEMORY_VALUES, getsizeof=lambda entry: entry[1])


def examples_for(rig: Rig) -> tuple[tuple[str, ...], list[Message]]:
    """The examples of the rig's parts. Failing those, of its circuit, with a note that says so."""
    if rig.parts in _MADE_WITH:
        return _MADE_WITH[rig.parts], []
    nearest = next(parts for parts in _MADE_WITH if parts[1] == rig["circuit"])
    note = Message(
        "This example was made with another collector ({collector}), so the model will not follow it "
        "closely.",
        collector=rig.parameter("collector").choices[nearest[0]],
    )
    return _MADE_WITH[nearest], [note]


def remembered(
    key: Hashable, build: Callable[[], Value], log: Callable[[Value], Log | None] | None = None
) -> Value:
    """Keeps what is made of a log in this worker's memory, which is bounded by the sizes of the logs."""
    with _lock:
        entry = _memory.get(key)
    if entry is None:
        value = build()
        held = log(value) if log else None
        cells = 3 * held.rows * (len(held.channels) + 1) if held else 0
        entry = (value, min(max(cells, _MEMORY_VALUES // 400), _MEMORY_VALUES // 2))
        with _lock:
            _memory[key] = entry
    return cast(Value, entry[0])


def is_remembered(key: Hashable) -> bool:
    with _lock:
        return key in _memory


def receive(owner: str, content: bytes, name: str) -> str:
    """Keeps a file that can be read, if need be after a question, and gives its id."""
    file = File(id=hashlib.sha256(content).hexdigest(), name=name)
    with suppress(Question):
        log = read_log(content, name=name)
        store.keep(_parsed_key(owner, file, file.options), log)
        store.keep((owner, file.id, "synthetic"), log.synthetic)
    store.keep((owner, file.id), content)
    return file.id


def is_available(owner: str, file: File) -> bool:
    return file.source in EXAMPLES or store.is_kept((owner, file.source))


def content_of(owner: str, file: File) -> bytes:
    if file.source in EXAMPLES:
        return EXAMPLES[file.source].read_bytes()
    content = store.fetch((owner, file.source))
    if not isinstance(content, bytes):
        raise _expired(file)
    return content


def log_of(owner: str, file: File) -> Log:
    """The file as its options read it.

    Raises:
        Question: It can be read in several ways.
    """
    if not is_available(owner, file):
        raise _expired(file)
    key = (None if file.source in EXAMPLES else owner, file.source, file.name, file.options)

    def read() -> Log | Question:
        try:
            return _read(owner, file)
        except Question as question:
            return copy(question)  # Without the traceback, which holds the file's content.

    def log_in(found: Log | Question) -> Log | None:
        return found if isinstance(found, Log) else None

    found = remembered(key, read, log_in)
    if isinstance(found, Question):
        raise copy(found)
    return found


def tables_of(owner: str, file: File, notes: list[Message]) -> list[Log]:
    """Each of the file's sheets and blocks."""
    with suppress(Question):
        if len((log := log_of(owner, file)).sheets) < 2:
            return [log]
    logs = read_tables(content_of(owner, file), file.options, file.name, notes)
    for log in logs:
        store.keep(_parsed_key(owner, file, log.options), log)
    return logs


def _read(owner: str, file: File) -> Log:
    if file.source in EXAMPLES:
        return read_log(EXAMPLES[file.source], file.options)
    key = _parsed_key(owner, file, file.options)
    parsed = store.fetch(key)
    if isinstance(parsed, Log):
        return reapply(parsed, file.options)
    log = read_log(content_of(owner, file), file.options, file.name)
    store.keep(key, log)
    return log


def _parsed_key(owner: str, file: File, options: ReadOptions) -> tuple[object, ...]:
    return owner, file.source, file.name, options.layout, _VERSION


def _expired(file: File) -> InputError:
    return InputError(
        Message(
            "The upload “{name}” has expired on the server. Drop the file again; its settings are kept.",
            name=file.name,
        )
    )
