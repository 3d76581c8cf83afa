"""What surrounds the panels: the header, the tabs, and the messages about what was just done."""

from collections.abc import Callable
from importlib import import_module

from dash import html

from analysis.language import LANGUAGES, language, tr
from components import widgets
from components.panels import controls, describe, files, status
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, attributes, button
from physics.messages import Message

TABS = {
    "day": Message("Day"),
    "data": Message("Data"),
    "optics": Message("Optics"),
    "energy": Message("Energy"),
    "calibrate": Message("Calibrate"),
    "explore": Message("Explore"),
    "papers": Message("Papers"),
}
_PANELS: dict[str, Callable[[Scene, View], None]] = {
    key: import_module(f"components.tabs.{key}").show for key in TABS
}
"""Each tab is the module of its name, whose `show` fills the region "panel"."""


def show(scene: Scene, view: View) -> None:
    tab = scene.state.tab
    describing = describe.is_open(scene)
    # Opening a study sets fields all over the page, so it is laid out afresh.
    view.fill("page", (scene.state.language, describing, scene.form("opened")), lambda: _layout(describing))
    if describing:
        describe.show(scene, view)
        return
    controls.show(scene, view)
    status.show(scene, view)
    if view.is_stale("form-title", scene.form("title")):
        view.set("form-title", value=scene.form("title"))
    for key in TABS:
        if view.is_stale(f"tab-{key}", key == tab):
            view.set(
                f"tab-{key}",
                **attributes(aria_selected=str(key == tab).lower(), tabIndex=0 if key == tab else -1),
            )
    if view.is_stale("tab", tab) or view.is_new("panel"):
        view.set("panel", **attributes(aria_labelledby=f"tab-{tab}"))
    driver = scene.drive.log if scene.drive and tab not in ("day", "data", "papers") else None
    view.fill(
        "driver",
        driver and driver.name,
        lambda: driver and files.name_of(driver.name, driver.synthetic, tr("Weather from")),
    )
    _PANELS[tab](scene, view)


def said(messages: list[Message], failure: Message | None) -> list[Node]:
    listed = widgets.notices([failure] if failure else [], "error") + widgets.notices(messages, "note")
    close = button(widgets.icon("x-lg"), "refresh", kind="link", aria_label=tr("Close"))
    return [html.Div(listed), close] if listed else []


def _layout(describing: bool) -> list[Node]:
    tabs = [
        button(tr(label), "choose", "tab", key, "view", id=f"tab-{key}", role="tab", aria_controls="panel")
        for key, label in TABS.items()
    ]
    main = [
        *status.layout(),
        html.Div(
            [html.Div(tabs, role="tablist", **attributes(aria_label=tr("Views"))), html.P(id="driver")],
            className="views",
        ),
        html.Div(id="panel", role="tabpanel"),
    ]
    handle = html.Button(
        [widgets.icon("sliders"), tr("Parameters"), widgets.icon("chevron-expand")],
        type="button",
        id="handle",
        **attributes(aria_expanded="true", aria_controls="controls"),
    )
    parameters = html.Aside([handle, html.Div(id="controls")], **attributes(aria_label=tr("Parameters")))
    return [
        _header(describing),
        describe.layout() if describing else html.Div([parameters, html.Main(main)], className="columns"),
        html.Div(id="said", role="status"),
        html.Div(tr("The server does not answer. Trying again…"), id="offline", className="notice warning"),
        html.Div(tr("Reading the file…"), id="reading", className="notice note"),
    ]


def _header(describing: bool) -> Node:
    saves = [
        widgets.text_field(tr("Title"), "form:title", "", tr("Of the report and the study")),
        widgets.download(tr("Study (rig, logs and fit)"), "study", "item"),
        widgets.download(tr("Report (HTML)"), "report", "item"),
        widgets.download(tr("Workbook (xlsx)"), "workbook", "item"),
        widgets.download(tr("Series (CSV)"), "series", "item"),
        widgets.download(tr("Indicators (CSV)"), "indicators", "item"),
        widgets.download(tr("Rig file (TOML)"), "rig", "item"),
    ]
    menu = html.Details(
        [html.Summary([widgets.icon("download"), tr("Save")], className="button quiet"), html.Div(saves)],
        className="menu",
    )
    opens = html.Button(
        [widgets.icon("folder2-open"), tr("Open")],
        type="button",
        className="button quiet",
        title=tr("A study, a log, a weather file or a rig file"),
        **attributes(data_choose="files"),
    )
    (other,) = (key for key in LANGUAGES if key != language())
    shares = button([widgets.icon("link-45deg"), tr("Link")], "share")
    manual = html.A(
        [widgets.icon("book"), html.Span(tr("Manual"))],
        href="manual/",
        target="_blank",
        hrefLang="en",
        id="manual",
        className="button quiet",
        title=tr("The manual, in English"),
    )
    tools = [
        *([] if describing else [describe.opener(id="describe"), opens, menu, shares]),
        manual,
        button(LANGUAGES[other], "choose", "language", other, lang=other, id="language"),
    ]
    brand = html.H1([html.Img(src="assets/icon.svg", alt=""), "Troughlab"])
    return html.Header(
        [
            brand,
            html.P(tr("Small solar concentrators, modelled and measured")),
            html.Div(tools, className="tools"),
        ]
    )
