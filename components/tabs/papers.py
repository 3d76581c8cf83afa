"""The Papers tab: each paper's experiments in one click, and its figures beside ours."""

import numpy as np
from dash import html

from analysis import papers
from analysis.language import number, tr
from analysis.reporting.charts import GREY, SERIES_COLOURS, Chart, Panel, Series
from components import widgets
from components.figures.base import Figure, plot
from components.panels import jobs
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, button, card
from physics.messages import Message
from physics.parameters import PRESETS


def show(scene: Scene, view: View) -> None:
    paper = papers.PAPERS.get(scene.form("paper"), next(iter(papers.PAPERS.values())))
    view.fill("panel", ("papers", paper.key), lambda: _layout(scene, paper))
    view.draw("paper-figure", (paper.key, scene.width), lambda: _figure(papers.curves(paper.key), scene.wide))
    jobs.show(scene, view, f"paper-{paper.key}", None, _table)


def _layout(scene: Scene, paper: papers.Paper) -> Node:
    variants = {variant.key: tr(variant.label) for variant in paper.variants}
    model = (
        widgets.select(tr("Model"), "form:variant", variants, _variant(scene, paper) or "")
        if variants
        else None
    )
    experiments = [button(tr(one.label), "paper", paper.key, one.key) for one in paper.experiments]
    return [
        widgets.switch("paper", {key: tr(PRESETS[key].label) for key in papers.PAPERS}, paper.key),
        card(
            tr(paper.title),
            html.P(tr(paper.summary), className="prose"),
            widgets.graph("paper-figure", tr(paper.title)),
            html.H3(tr("What Troughlab finds")),
            html.Ul([html.Li(tr(finding)) for finding in paper.findings], className="prose"),
            lead=paper.citation,
        ),
        card(
            tr("Set up an experiment"),
            widgets.row(model),
            widgets.row(*experiments),
            lead=tr("One click sets the sliders, and opens the Day tab."),
        ),
        card(
            tr("Published figures beside ours"),
            widgets.row(button(tr("Compute the table"), "paper", paper.key, kind="main")),
            jobs.region(f"paper-{paper.key}"),
            lead=tr("Agreement with a figure that was used to calibrate validates nothing."),
        ),
        card(
            tr("The paper's own tables"),
            *(_printed(table) for table in paper.tables),
            lead=tr("Copied from the paper, not recomputed."),
        ),
    ]


def _printed(table: papers.Table) -> Node:
    headings = [tr(one) if isinstance(one, Message) else one for one in table.headings.values()]
    rows = table.rows
    numbers = [place for place, cell in enumerate(rows[0]) if place and not cell[0].isalpha()]
    grid = widgets.table(tr(table.title), headings, rows, numbers)
    return html.Div([html.H3(tr(table.title)), grid])


def _variant(scene: Scene, paper: papers.Paper) -> str | None:
    keys = [variant.key for variant in paper.variants]
    return scene.form("variant") if scene.form("variant") in keys else next(iter(keys), None)


def _figure(curves: papers.Curves, width: int) -> Figure:
    groups = list(dict.fromkeys(one.group for one in curves.lines + curves.points))
    colours = {group: SERIES_COLOURS[place % len(SERIES_COLOURS)] for place, group in enumerate(groups)}
    hours = np.array(
        [min(line.hours[0] for line in curves.lines), max(line.hours[-1] for line in curves.lines)]
    )
    series = [
        Series(
            tr(band.label),
            hours,
            np.full(2, (band.low + band.high) / 2),
            GREY,
            "band",
            np.full(2, (band.high - band.low) / 2),
        )
        for band in curves.bands
    ]
    series += [
        Series(
            tr(one.label),
            np.array(one.hours),
            np.array(one.values),
            colours[one.group],
            "faint" if one.dashed else "line",
        )
        for one in curves.lines
    ]
    series += [
        Series(tr(one.label), np.array(one.hours), np.array(one.values), colours[one.group], "mark")
        for one in curves.points
    ]
    chart = Chart([Panel(f"{tr(curves.y_label)}", series, 280)], x_title=tr("Hour of the day"))
    return plot(chart, width - 80)  # A legend that wraps sooner than foreseen would cover the title.


def _table(rows: list[papers.Row]) -> Node:
    reasons = {why: place for place, why in enumerate(dict.fromkeys(row.why for row in rows), 1)}

    def cells(row: papers.Row) -> list[Node]:
        published = number(row.published) + (f"–{number(row.published_high)}" if row.published_high else "")
        return [
            tr(row.quantity) + (f" ({row.unit})" if row.unit else ""),
            [published, html.Small(tr(papers.BASES[row.basis]) if row.basis else "")],
            number(row.ours),
            number(float(f"{row.difference:.3g}"), "+g") if row.difference else number(row.difference),
            html.Span(tr("yes"), className="tag") if row.calibrated else tr("no"),
            str(reasons[row.why]),
        ]

    headers = [
        tr("Quantity"),
        tr("Published"),
        tr("Ours"),
        tr("Difference"),
        tr("Used to calibrate"),
        tr("Note"),
    ]
    return [
        widgets.table(tr("Published figures beside ours"), headers, map(cells, rows), range(1, 6)),
        html.Ol([html.Li(tr(why)) for why in reasons], className="prose"),
    ]


@action("paper")
def _use_paper(scene: Scene, name: str, value: str) -> None:
    if name not in papers.PAPERS:
        raise not_offered()
    paper = papers.PAPERS[name]
    if not value:
        return jobs.start(scene, f"paper-{name}", None, lambda progress: papers.compare(name))
    scene.state.replace_rig(paper.rig(value, _variant(scene, paper)))
    scene.state.active, scene.state.tab = None, "day"
    label = next(one.label for one in paper.experiments if one.key == value)
    return scene.said.append(
        Message(
            "Set up: {experiment}. Undo, above the sliders, steps back to your own rig.", experiment=label
        )
    )
