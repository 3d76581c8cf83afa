"""The small parts that panels are made of. A control says by its attributes which action it sends."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from analysis.language import tr, with_labels
from components.figures.base import Figure
from components.state.scene import Scene
from components.view import View

Node = Any
"""A Dash component, text, or a list of those."""

NOTHING = "∅"
"""The value of a list's empty choice, as a list shows no label for "". The browser sends it as ""."""
_GRAPH: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}


def attributes(**values: object) -> dict[str, Any]:
    """`aria_label` as `aria-label`, and so on."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str) -> Node:
    return html.I(className=f"bi bi-{name}", **attributes(aria_hidden="true"))


def button(label: Node, verb: str, name: str = "", value: str = "", kind: str = "quiet", **more: Any) -> Node:
    """Sends an action. `kind` is "main", "quiet", "link", "file" or "view"."""
    sends = attributes(data_do=verb, data_name=name, data_value=value, **more)
    return html.Button(label, type="button", className=f"button {kind}", **sends)


def download(label: str, what: str, kind: str = "quiet") -> Node:
    return html.Button(label, type="button", className=f"button {kind}", **attributes(data_download=what))


def labelled(label: Node, control: Node, hidden: bool = False) -> Node:
    caption = html.Label(label, htmlFor=control.id, className="visually-hidden" if hidden else "")
    return html.Div([caption, control], className="field")


def select(label: str, sends: str, options: Mapping[str, str], value: str, hide_label: bool = False) -> Node:
    """A choice that sends the action "verb:name" in `sends`."""
    listed = [{"label": text, "value": key or NOTHING} for key, text in options.items()]
    return labelled(
        label,
        dbc.Select(options=listed, value=value or NOTHING, id=id_of(sends), name=sends, size="sm"),
        hide_label,
    )


def text_field(label: str, sends: str, value: str, placeholder: str = "", hide_label: bool = False) -> Node:
    """Numbers are typed as text too, as a browser's number field reads 0,7 as 7."""
    box = dbc.Input(
        value=value, id=id_of(sends), name=sends, size="sm", placeholder=placeholder, autocomplete="off"
    )
    return labelled(label, box, hide_label)


def tick(label: Node, sends: str, value: bool) -> Node:
    return dbc.Checkbox(value=value, id=id_of(sends), name=sends, label=label)


def id_of(sends: str) -> str:
    return sends.replace(":", "-")


def switch(form: str, labels: Mapping[str, str], chosen: str) -> Node:
    """Buttons of which one is pressed."""
    return row(
        *(
            button(text, "form", form, key, id=f"{form}-{key}", aria_pressed=str(key == chosen).lower())
            for key, text in labels.items()
        )
    )


def show_part(
    scene: Scene, view: View, tab: str, parts: Mapping[str, tuple[str, Callable[[Scene, View], None]]]
) -> None:
    """A tab of several parts, each with its label and the function that fills the region "part"."""
    chosen = scene.form(tab) if scene.form(tab) in parts else next(iter(parts))
    labels = {key: tr(label) for key, (label, _) in parts.items()}
    view.fill("panel", (tab, chosen), lambda: [switch(tab, labels, chosen), html.Div(id="part")])
    parts[chosen][1](scene, view)


def pairs(entries: Iterable[tuple[str, str]], kind: str = "") -> Node:
    """Labels, each with its value."""
    return html.Dl(
        [part for label, value in entries for part in (html.Dt(label), html.Dd(value))],
        className=f"pairs {kind}",
    )


def row(*children: Node) -> Node:
    return html.Div(list(children), className="row-of")


def card(title: str, *children: Node, lead: str = "", className: str = "") -> Node:
    head = [html.H2(title)] if title else []
    return html.Section([*head, *([hint(lead)] if lead else []), *children], className=f"sheet {className}")


def hint(text: Node) -> Node:
    return html.P(text, className="hint")


def fold(title: Node, *children: Node, open: bool = False) -> Node:
    return html.Details([html.Summary(title), *children], className="fold", open=open)


def notice(text: Node, kind: str = "note") -> Node:
    """`kind` is "note", "warning", "error" or "good"."""
    return html.Div(text, className=f"notice {kind}")


def notices(messages: Iterable[str], kind: str = "warning") -> list[Node]:
    return [notice(with_labels(message), kind) for message in dict.fromkeys(messages)]


def notes(messages: Iterable[str], most: int = 20) -> list[Node]:
    """Remarks in one quiet box. Any after the first few are folded away."""
    items = [html.Li(with_labels(message)) for message in dict.fromkeys(messages)]
    if len(items) <= most + 1:
        return [notice(html.Ul(items))] if items else []
    rest = fold(tr("{count} more notes", count=len(items) - most), html.Ul(items[most:]))
    return [notice([html.Ul(items[:most]), rest])]


def table(
    label: str,
    headers: Sequence[Node],
    rows: Iterable[Sequence[Node]],
    numbers: Iterable[int] = (),
    className: str = "",
) -> Node:
    """A table whose first column names its rows, and whose columns at `numbers` are aligned right."""
    right = set(numbers)

    def cells(values: Sequence[Node], head: bool) -> Node:
        return html.Tr(
            [
                (html.Th if head or place == 0 else html.Td)(value, className="num" if place in right else "")
                for place, value in enumerate(values)
            ]
        )

    parts = [html.Thead(cells(headers, True))] if headers else []
    grid = html.Table(
        [*parts, html.Tbody([cells(values, False) for values in rows])], className=f"grid {className}"
    )
    return html.Div(grid, className="scrolls", role="group", tabIndex=0, **attributes(aria_label=label))


def graph(
    id: str, description: str, sends: str = "", figure: Figure | None = None, saved: bool = True
) -> Node:
    """A plot, with buttons by which it is `saved`.

    With `sends`, a click on it sends that action with "x y".
    """
    saves = [
        html.Button(
            kind.upper(),
            type="button",
            className="button link",
            **attributes(
                data_save=kind, aria_label=tr("Save as {kind}: {what}", kind=kind.upper(), what=description)
            ),
        )
        for kind in ("svg", "png")
    ]
    drawn: Any = {"figure": figure, "style": {"height": figure["layout"]["height"]}} if figure else {}
    plot = html.Div(
        dcc.Graph(id=id, config=_GRAPH, responsive=True, **drawn),
        role="img",
        **attributes(aria_label=description),
    )
    return html.Figure(
        [plot, html.Div([icon("download"), *saves], className="saves") if saved else None],
        className="plot",
        **attributes(data_sends=sends),
    )
