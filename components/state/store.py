"""A bounded store on disk that all workers share. Every key starts with the browser that owns it.

It holds only what can be sent or worked out again, so whatever is damaged counts as expired.
"""

import os
import pickle
import re
import sqlite3
import threading
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from diskcache import Cache, Timeout
from platformdirs import user_cache_path
from pydantic import ByteSize, TypeAdapter

from physics.messages import InputError, Message

KEEP_S = 7 * 86_400
"""An upload is kept this long after it was last used, while there is room."""
_INDEX = "cache.db"
_OWN_FILES = (_INDEX, f"{_INDEX}-wal", f"{_INDEX}-shm", "[0-9a-f][0-9a-f]/[0-9a-f][0-9a-f]/*.val")
_FAULTS = (OSError, sqlite3.Error, Timeout)
_opening = threading.Lock()
Value = TypeVar("Value")


class _Store(Cache):  # type: ignore[misc]
    def __init__(self, folder: Path, size: int) -> None:
        super().__init__(str(folder), size_limit=size, eviction_policy="least-recently-used", cull_limit=1)
        self._index = folder / _INDEX
        self._opened = self._index.stat()

    def is_replaced(self) -> bool:
        """Whether another worker has begun the store afresh, or someone has deleted it."""
        return not (self._index.exists() and os.path.samestat(self._opened, self._index.stat()))


@cache
def store() -> _Store:
    """In the folder `TROUGHLAB_STORE`, of at most `TROUGHLAB_STORE_MB`. The oldest entries make way."""
    folder, size = _folder(), _size_bytes()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        raise InputError(
            Message(
                "The folder “{path}” for uploads cannot be made. Set TROUGHLAB_STORE to another.",
                path=str(folder),
            )
        ) from None
    with _opening:
        if _is_damaged(folder / _INDEX):
            for file in [file for pattern in _OWN_FILES for file in folder.glob(pattern)]:
                file.unlink(missing_ok=True)
        return _Store(folder, size)


def keep(key: tuple[object, ...], value: object) -> None:
    """Stores a value under a key of plain parts, and holds the store to its size."""
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    _use(lambda kept: kept.set(repr(key), content, expire=KEEP_S, tag=zlib.crc32(content)))
    _use(lambda kept: kept.cull())


def fetch(key: tuple[object, ...]) -> object:
    """The value, or None if it has expired, is damaged, or another version of Troughlab wrote it."""
    with suppress(Exception):  # Unpickling can raise anything.
        content, checksum = _use(lambda kept: kept.get(repr(key), tag=True))
        if checksum is None:  # Version 0.1.0 kept values as they were.
            return content
        if checksum == zlib.crc32(content):
            return pickle.loads(content)
        _use(lambda kept: kept.delete(repr(key)))
    return None


def is_kept(key: tuple[object, ...]) -> bool:
    """Whether the key is still there. Asking renews it."""
    try:
        return bool(_use(lambda kept: kept.touch(repr(key), expire=KEEP_S)))
    except InputError:
        return False


def _use(act: Callable[[_Store], Value]) -> Value:
    """Acts on the store. If that fails, opens it again, which clears a damaged one, and tries once more."""
    with suppress(*_FAULTS):
        kept = store()
        with suppress(*_FAULTS):
            if not kept.is_replaced():
                return act(kept)
        kept.close()
    store.cache_clear()
    try:
        return act(store())
    except _FAULTS as error:
        raise InputError(
            Message(
                "The folder “{path}” for uploads cannot be used ({reason}). Make room on its disk, or set"
                " TROUGHLAB_STORE to another.",
                path=str(_folder()),
                reason=str(error)[:120],
            )
        ) from None


def _folder() -> Path:
    return Path(os.environ.get("TROUGHLAB_STORE") or user_cache_path("troughlab", appauthor=False) / "store")


def _size_bytes() -> int:
    """A bare number is in megabytes."""
    text = os.environ.get("TROUGHLAB_STORE_MB", "").strip() or "1000"
    with suppress(ValueError, OverflowError):
        has_unit = re.fullmatch(r"[\d.]+ *[A-Za-z]+", text)
        size = int(TypeAdapter(ByteSize).validate_python(text) if has_unit else float(text) * 1e6)
        if 0 < size < 2**63:
            return size
    raise InputError(
        Message("Set TROUGHLAB_STORE_MB to a size such as 500 or 2GB, not “{text}”.", text=text[:60])
    )


def _is_damaged(index: Path) -> bool:
    try:
        with closing(sqlite3.connect(index, timeout=60)) as connection:
            return bool(connection.execute("PRAGMA quick_check").fetchall() != [("ok",)])
    except sqlite3.OperationalError:
        raise  # Locked, read-only or on a full disk, which clearing does not cure.
    except sqlite3.DatabaseError:
        return True
