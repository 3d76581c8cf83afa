"""Loads the models in the background, so that the browser can fetch the page's scripts meanwhile."""

import gc
import sys
import threading
from functools import cache
from importlib import import_module

_BRISK_S = 0.0005
"""How soon the importing thread gives way to one that serves a file."""


@cache
def start() -> threading.Thread:
    thread = threading.Thread(target=_load, daemon=True)
    thread.start()
    return thread


def finish() -> None:
    start().join()


def _load() -> None:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_BRISK_S)
    gc.disable()  # Importing makes no garbage, and searching for some takes a fifth of its time.
    try:
        import_module("components.server.respond")
    finally:
        gc.freeze()
        gc.enable()
        sys.setswitchinterval(usual)
