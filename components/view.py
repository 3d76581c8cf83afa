"""The changes that bring a browser's page up to date. Only what differs is built and sent."""

import logging
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import orjson
from dash import html
from dash.development.base_component import Component

from analysis.language import tr
from components.figures.base import Figure, blank
from physics.messages import InputError, Message

Props = dict[str, Any]


def internal_error() -> Message:
    """Logs the exception that is being handled, and gives what to tell the user."""
    logging.getLogger("troughlab").exception("Internal error")
    return Message(
        "Troughlab met an internal error; your settings are kept. The terminal that runs it has the details."
    )


def as_json(value: object) -> bytes:
    """With components and arrays in it."""
    return orjson.dumps(value, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)


def _plain(value: Any) -> Any:
    return value.to_plotly_json() if hasattr(value, "to_plotly_json") else value.tolist()


class View:
    """
    Attributes:
        shown: For each region of the page, a digest of what it depends on. The browser sends it back.
        updates: The props to set, by id.
        busy: Whether more is to come, so that the browser should ask again soon.
    """

    def __init__(self, shown: Mapping[str, int]) -> None:
        self._before = shown
        self._new: dict[str, Component] = {}
        self.shown: dict[str, int] = {}
        self.updates: dict[str, Props] = {}
        self.busy = False

    def is_stale(self, region: str, key: object) -> bool:
        """Whether a region has to be sent, because `key` has changed or the part around it is new."""
        self.shown[region] = zlib.crc32(ascii(key).encode())
        return region in self._new or self._before.get(region) != self.shown[region]

    def keep(self, *regions: str) -> None:
        """Leaves regions as they are."""
        self.shown |= {region: self._before.get(region, 0) for region in regions}

    def set(self, id: str, **props: Any) -> None:
        if id in self._new:
            for name, value in props.items():
                setattr(self._new[id], name, value)
        else:
            self.updates.setdefault(id, {}).update(props)
        self._new |= {part.id: part for part in _parts(props.get("children")) if hasattr(part, "id")}

    def is_new(self, id: str) -> bool:
        return id in self._new

    def write(self, id: str, text: str) -> None:
        if self.is_stale(id, text):
            self.set(id, children=text)

    def fill(self, id: str, key: object, build: Callable[[], Any]) -> None:
        """Sets a region's children. Without a run it is left empty, never with old numbers in it."""
        if self.is_stale(id, key):
            try:
                children = build()
            except InputError:
                children = None
            except Exception:
                children = html.Div(tr(internal_error()), className="notice error")
            self.set(id, children=children)

    def draw(self, id: str, key: object, build: Callable[[], Figure]) -> None:
        """Sets a graph's figure. Each trace gets a stamp, by which a drag tells those that have changed."""
        if self.is_stale(id, key):
            try:
                figure = build()
            except InputError:
                figure = blank()
            stamped = [trace | {"meta": zlib.crc32(as_json(trace))} for trace in figure["data"]]
            self.set(id, figure=figure | {"data": stamped}, style={"height": figure["layout"]["height"]})


def _parts(children: object) -> Iterator[Any]:
    if isinstance(children, list | tuple):
        for child in children:
            yield from _parts(child)
    elif isinstance(children, Component):
        yield children
        yield from _parts(getattr(children, "children", None))
