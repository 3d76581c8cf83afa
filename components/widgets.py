"""The small parts that panels are made of. A control says by its attributes which action it sends."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from analysis.language import tr

Node = Any
"""A Dash component, text, or a list of those."""

_GRAPH: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}


def attributes(**values: object) -> dict[str, Any]:
    """`aria_label` as `aria-label`, and so on."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str) -> Node:
    return html.I(className=f"bi bi-{name}", **attributes(aria_hidden="true"))


def button(label: Node, verb: str, name: str = "", value: str = "", kind: str = "quiet", **more: Any) -> Node:
    """Sends an action. `kind` is "main", "quiet", "link" or "tab"."""
    sends = attributes(data_do=verb, data_name=name, data_value=value, **more)
    return html.Button(label, type="button", className=f"button {kind}", **sends)


def download(label: str, what: str, kind: str = "quiet") -> Node:
    return html.Button(label, type="button", className=f"button {kind}", **attributes(data_download=what))


def labelled(label: Node, control: Node, hidden: bool = False) -> Node:
    caption = html.Label(label, htmlFor=control.id, className="visually-hidden" if hidden else "")
    return html.Div([caption, control], className="field")


def select(label: str, sends: str, options: Mapping[str, str], value: str, hide_label: bool = False) -> Node:
    """A choice that sends the action "verb:name" in `sends`."""
    listed = [{"label": text, "value": key} for key, text in options.items()]
    return labelled(label, dbc.Select(listed, value, id=id_of(sends), name=sends, size="sm"), hide_label)


def text_field(label: str, sends: str, value: str, placeholder: str = "", hide_label: bool = False) -> Node:
    """Numbers are typed as text too, as a browser's number field reads 0,7 as 7."""
    box = dbc.Input(value, id=id_of(sends), name=sends, size="sm", placeholder=placeholder, autocomplete="off")
    return labelled(label, box, hide_label)


def tick(label: Node, sends: str, value: bool) -> Node:
    return dbc.Checkbox(value=value, id=id_of(sends), name=sends, label=label)


def id_of(sends: str) -> str:
    return sends.replace(":", "-")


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
    return [notice(tr(message), kind) for message in dict.fromkeys(messages)]


def table(label: str, headers: Sequence[Node], rows: Iterable[Sequence[Node]], numbers: Iterable[int] = ()) -> Node:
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
    grid = html.Table([*parts, html.Tbody([cells(values, False) for values in rows])], className="grid")
    return html.Div(grid, className="scrolls", role="group", tabIndex=0, **attributes(aria_label=label))


def graph(id: str, description: str, sends: str = "") -> Node:
    """A plot with buttons that save it. With `sends`, a click on it sends that action with "x y"."""
    saves = [
        html.Button(
            kind.upper(),
            type="button",
            className="button link",
            **attributes(data_save=kind, aria_label=tr("Save as {kind}: {what}", kind=kind.upper(), what=description)),
        )
        for kind in ("svg", "png")
    ]
    plot = html.Div(dcc.Graph(id=id, config=_GRAPH, responsive=True), role="img", **attributes(aria_label=description))
    return html.Figure(
        [plot, html.Div([icon("download"), *saves], className="saves")], className="plot", **attributes(data_sends=sends)
    )
