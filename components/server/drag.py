"""The light reply to a held slider, which assets/drag.js lays over the page without Dash or Plotly.

It holds all that differs from the page as it was last drawn in full, so each one replaces the one before.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from dash.development.base_component import Component

from components.figures.base import Figure
from components.state.scene import Scene
from components.view import Props

_TABS = ("day", "optics")
"""Those whose plots are all lines, areas and points."""
_DIRECT = ("className", "hidden", "src", "placeholder", "value")
"""The props that an element has under the same name."""


def is_enough(scene: Scene) -> bool:
    """Whether a light reply can show the scene. A message or a refusal needs a full one."""
    return scene.state.tab in _TABS and not (scene.said or scene.refused)


def overlay(updates: Mapping[str, Props], drawn: Collection[int]) -> dict[str, Any]:
    """The updates as curves, texts and plain properties, each by id.

    Args:
        drawn: The stamps of the traces that the browser has. Of those, only the stamp is sent.
    """
    return {
        "plots": {id: _sketch(props["figure"], drawn) for id, props in updates.items() if "figure" in props},
        "texts": {
            id: list(_texts(props["children"])) for id, props in updates.items() if "children" in props
        },
        "props": {
            id: direct
            for id, props in updates.items()
            if (direct := {name: props[name] for name in _DIRECT if name in props})
        },
    }


def _sketch(figure: Figure, drawn: Collection[int]) -> dict[str, Any]:
    axes = {name: axis for name, axis in figure["layout"].items() if name.startswith(("xaxis", "yaxis"))}
    return {
        "traces": [trace["meta"] if trace["meta"] in drawn else trace for trace in figure["data"]],
        "limits": {name: axis["range"] for name, axis in axes.items() if "range" in axis},
    }


def _texts(children: object) -> Iterator[str]:
    """
    >>> from dash import html
    >>> list(_texts([html.Dt("Depth"), None, html.Dd(["250", html.B("mm"), ""])]))
    ['Depth', '250', 'mm']
    """
    if isinstance(children, list | tuple):
        for child in children:
            yield from _texts(child)
    elif isinstance(children, Component):
        yield from _texts(getattr(children, "children", None))
    elif children is not None and children != "":
        yield str(children)
