"""Long work, in a thread of the worker that was asked. Progress and results pass through the shared store."""

import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from dash import html

from analysis.language import tr
from components import widgets
from components.state import store
from components.state.actions import action
from components.state.limit import limited
from components.state.scene import Scene
from components.view import View, internal_error
from components.widgets import Node, attributes
from physics.batch import Progress
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.weather.clock import TooMuchWork

_BEAT_S, _LOST_S, _LONGEST_PAUSE_S, _LONGEST_WAIT_S = 0.25, 60.0, 0.2, 0.5
_slots = threading.Semaphore(2)
_turn = threading.Lock()
_quiet = threading.Condition()
_answering = 0


class _Cancelled(Exception):
    pass


@dataclass(frozen=True)
class _Beat:
    """How a job stands. `key` stands for the inputs that it began with."""

    share: float
    at: float
    key: str
    done: bool = False
    error: Message | None = None


@contextmanager
def in_foreground() -> Iterator[None]:
    """Jobs pause while a slider is answered, and sliders take turns unless one is slow.

    Threads that solve at once pass Python's lock to and fro, and take far longer than one after the other.
    """
    global _answering
    with _quiet:
        _answering += 1
    has_turn = _turn.acquire(timeout=_LONGEST_WAIT_S)
    try:
        with limited():
            yield
    finally:
        if has_turn:
            _turn.release()
        with _quiet:
            _answering -= 1
            _quiet.notify_all()


def start(scene: Scene, kind: str, inputs: object, work: Callable[[Progress], object]) -> None:
    """Runs `work` in place of the browser's last job of this kind. Its result depends only on `inputs`."""
    _cancel(scene, kind, "")
    job, owner, key = secrets.token_hex(8), scene.owner, repr(inputs)
    scene.state.jobs = scene.state.jobs | {kind: job}
    if inputs is not None and isinstance(scene.problem, TooMuchWork):
        store.keep((owner, "job", job), _Beat(1.0, time.time(), key, True, scene.problem.message))
        return
    store.keep((owner, "job", job), _Beat(0.0, time.time(), key))
    threading.Thread(target=_run, args=(owner, job, key, work), daemon=True).start()


def _run(owner: str, job: str, key: str, work: Callable[[Progress], object]) -> None:
    last = time.time()

    def report(share: float) -> None:
        nonlocal last
        with _quiet:
            _quiet.wait_for(lambda: not _answering, _LONGEST_PAUSE_S)
        if time.time() - last > _BEAT_S:
            last = time.time()
            if store.fetch((owner, "cancel", job)):
                raise _Cancelled
            store.keep((owner, "job", job), _Beat(share, last, key))

    error = None
    try:
        while not _slots.acquire(timeout=_BEAT_S):
            report(0.0)
        try:
            with limited():
                store.keep((owner, "result", job), work(report))
        finally:
            _slots.release()
    except _Cancelled:
        return
    except InputError as refusal:
        error = refusal.message
    except Exception:
        error = internal_error()
    store.keep((owner, "job", job), _Beat(1.0, time.time(), key, True, error))


def put(scene: Scene, kind: str, inputs: object, found: object) -> None:
    """Takes a result that was worked out earlier from `inputs` for the last job of this kind."""
    _cancel(scene, kind, "")
    if found is not None:
        job = secrets.token_hex(8)
        scene.state.jobs = scene.state.jobs | {kind: job}
        store.keep((scene.owner, "result", job), found)
        store.keep((scene.owner, "job", job), _Beat(1.0, time.time(), repr(inputs), True))


def result(scene: Scene, kind: str) -> Any:
    """What the last job of this kind gave."""
    found = store.fetch((scene.owner, "result", scene.state.jobs.get(kind)))
    if found is None:
        raise InputError(Message("This result is no longer on the server. Run it again."))
    return found


def check_kind(scene: Scene, rig: Rig) -> None:
    """Refuses to apply a result that was worked out for `rig`, unless the one on show has the same parts."""
    if rig.parts != scene.own_rig.parts:
        raise InputError(Message("This result is for another kind of rig. Run it again."))


def is_current(scene: Scene, kind: str, inputs: object) -> bool:
    """Whether the last job of this kind has finished, and had these inputs."""
    beat = store.fetch((scene.owner, "job", scene.state.jobs.get(kind)))
    return isinstance(beat, _Beat) and beat.done and not beat.error and beat.key == repr(inputs)


def has_begun(scene: Scene, kind: str) -> bool:
    """Whether a job of this kind is running, or has left something to show."""
    return isinstance(store.fetch((scene.owner, "job", scene.state.jobs.get(kind))), _Beat)


def region(kind: str) -> Node:
    """Where a job's progress and then its result appear."""
    return html.Div([html.Div(id=f"progress-{kind}"), html.Div(id=f"result-{kind}")])


def show(
    scene: Scene, view: View, kind: str, inputs: object, build: Callable[[Any], Node], key: object = None
) -> None:
    """Fills `region`, and says so if the result is for other `inputs`. `key` is what else `build` reads."""
    job = scene.state.jobs.get(kind)
    beat = store.fetch((scene.owner, "job", job)) if job else None
    if not isinstance(beat, _Beat):
        beat = None
    elif not beat.done and time.time() - beat.at > _LOST_S:
        beat = _Beat(0.0, 0.0, "", True, Message("The work was interrupted on the server. Run it again."))
    running, ready = bool(beat and not beat.done), bool(beat and beat.done and not beat.error)
    outdated = ready and beat is not None and beat.key != repr(inputs)

    def status() -> Node:
        if running:
            bar = html.Progress(id=f"bar-{kind}", max=100, **attributes(aria_label=tr("Progress")))
            return widgets.row(bar, widgets.button(tr("Cancel"), "cancel", kind))
        if outdated:
            return widgets.notice(
                tr("The settings have changed since the result below was worked out."), "warning"
            )
        return widgets.notices([beat.error], "error") if beat and beat.error else None

    def finished() -> Node:
        try:
            return build(result(scene, kind)) if ready else None
        except InputError as error:
            return widgets.notices([error.message], "error")

    view.fill(f"progress-{kind}", (job, running, outdated, beat and beat.error), status)
    if beat and running:
        view.set(f"bar-{kind}", value=str(round(100 * beat.share)))
        view.busy = True
    view.fill(f"result-{kind}", (job, ready, key, scene.width), finished)


@action("cancel")
def _cancel(scene: Scene, name: str, value: str) -> None:
    if job := scene.state.jobs.pop(name, None):
        store.keep((scene.owner, "cancel", job), True)
