"""A bounded store on disk that all workers share. Every key starts with the browser that owns it."""

import os
from functools import cache
from pathlib import Path

from diskcache import Cache
from platformdirs import user_cache_path

from physics.messages import InputError, Message

KEEP_S = 7 * 86_400
"""An upload is kept this long after it was last used, while there is room."""


@cache
def store() -> Cache:
    """In the folder `TROUGHLAB_STORE`, of at most `TROUGHLAB_STORE_MB`. The oldest entries make way."""
    folder = Path(
        os.environ.get("TROUGHLAB_STORE") or user_cache_path("troughlab", appauthor=False) / "store"
    )
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        raise InputError(
            Message(
                "The folder “{path}” for uploads cannot be made. Set TROUGHLAB_STORE to another.",
                path=str(folder),
            )
        ) from None
    megabytes = float(os.environ.get("TROUGHLAB_STORE_MB", "1000"))
    return Cache(
        str(folder), size_limit=int(megabytes * 1e6), eviction_policy="least-recently-used", cull_limit=1
    )


def keep(key: tuple[object, ...], value: object) -> None:
    """Stores a value under a key of plain parts, and holds the store to its size."""
    store().set(repr(key), value, expire=KEEP_S)
    store().cull()


def fetch(key: tuple[object, ...]) -> object:
    """The value, or None if it has expired or another version of Troughlab wrote it."""
    try:
        return store().get(repr(key))
    except (AttributeError, ImportError):
        return None


def is_kept(key: tuple[object, ...]) -> bool:
    """Whether the key is still there. Asking renews it."""
    return bool(store().touch(repr(key), expire=KEEP_S))
