"""What a fit's interval is made of, what would narrow it, and marking values as measured."""

from dash import html

from analysis.fitting import Fit
from analysis.fitting.doubts.rig_values import markable, marked_measured
from analysis.language import tr
from analysis.reporting.fit_summary import Advice, Budget, advice, budgets
from components import widgets
from components.state.actions import action
from components.state.scene import Scene
from components.widgets import Node
from physics.parameters.rig import Rig


def marks(rig: Rig) -> dict[str, bool]:
    return {name: rig.origin(name).kind == "measured" for name in markable(rig)}


def measured_ticks(rig: Rig) -> Node:
    ticks = [
        widgets.tick(tr(rig.parameter(name).label), f"mark_measured:{name}", marked)
        for name, marked in marks(rig).items()
    ]
    return widgets.fold(
        tr("Values that you have measured"),
        widgets.hint(tr("A ticked value has only its measuring error. The others keep a plausible range.")),
        html.Div(ticks, className="ticks"),
        open=any(marks(rig).values()),
    )


def sections(found: Fit) -> list[Node]:
    parts, own = [], budgets(found)
    if steps := advice(found):
        title, headers = tr("What would narrow it"), [budget.title for budget in own.values()]
        rows = [[_step(found.rig, step), *step.intervals] for step in steps]
        parts += [
            html.H3(title),
            widgets.hint(tr("The interval that each step alone would leave. The value may move too.")),
            widgets.table(title, [tr("Next step"), *headers], rows, range(1, len(own) + 1), "steps"),
        ]
    if own:
        parts += [
            html.H3(tr("What the interval is made of")),
            widgets.hint(tr("Each bar is the interval that one doubt would give alone, the largest first.")),
            *map(_chart, own.values()),
        ]
    return parts


def _step(rig: Rig, step: Advice) -> Node:
    if step.key not in markable(rig):
        return step.text
    label = tr("Measured value") + (f" ({unit})" if (unit := rig.parameter(step.key).unit) else "")
    return [step.text, widgets.text_field(label, f"measured:{step.key}", "")]


def _chart(budget: Budget) -> Node:
    line = html.I(style={"left": f"{budget.value}%"})
    rows = [
        [
            bar.label,
            html.Div(
                [html.B(style={"left": f"{bar.left}%", "width": f"{bar.width}%"}), line], className="span"
            ),
            bar.interval,
        ]
        for bar in budget.bars
    ]
    headers = [budget.title, html.Span(tr("Chart"), className="visually-hidden"), tr("95 % interval")]
    return widgets.table(budget.title, headers, rows, [2], "budget")


@action("measured")
def _enter(scene: Scene, name: str, value: str) -> None:
    if value.strip():
        scene.state.edit_rig(marked_measured(scene.own_rig.replace(**{name: value}), name))


@action("mark_measured")
def _mark(scene: Scene, name: str, value: str) -> None:
    rig = scene.own_rig
    if value == "true":
        scene.state.edit_rig(marked_measured(rig, name))
    elif marks(rig).get(name):
        scene.state.edit_rig(rig.without(name).replace(**{name: rig[name]}))
