"""A fit's values, budgets and next steps in the current language, for the page and the report alike."""

from typing import NamedTuple

from analysis.fitting import Estimate, Fit
from analysis.language import tr, with_labels
from analysis.reporting.labels import estimate_texts, with_unit

_MOST_BARS = 7


class Bar(NamedTuple):
    """An interval, placed in per cent of the whole one."""

    label: str
    interval: str
    left: float
    width: float


class Budget(NamedTuple):
    """The whole interval and then its largest sources. `value` is the fitted value's place, in per cent."""

    title: str
    value: float
    bars: list[Bar]


class Advice(NamedTuple):
    """A step, and the interval that it promises for each value that has a budget."""

    key: str
    text: str
    intervals: list[str]


def labelled_estimates(fit: Fit) -> list[tuple[str, Estimate]]:
    """The fitted values, and then the optical efficiency that follows from them."""
    rows = [(with_unit(fit.rig.parameter(name)), own) for name, own in fit.estimates.items()]
    return rows + ([(tr("Optical efficiency"), fit.optical_efficiency)] if fit.optical_efficiency else [])


def budgets(fit: Fit) -> dict[str, Budget]:
    return {
        name: _budget(with_unit(fit.rig.parameter(name)), own)
        for name, own in fit.estimates.items()
        if own.budget
    }


def advice(fit: Fit) -> list[Advice]:
    """Today's intervals and then each step's, in the order of `budgets`. Empty if no step helps."""
    now = {name: (own.low, own.high) for name, own in fit.estimates.items() if own.budget}
    rows = [(step.key, with_labels(step.text), step.intervals) for step in fit.steps]
    return [
        Advice(key, text, [_text(fit.estimates[name], *ends[name]) for name in now])
        for key, text, ends in ([("", tr("As it is now"), now), *rows] if rows else [])
    ]


def _text(own: Estimate, low: float, high: float) -> str:
    """To the same digits as the whole interval."""
    return estimate_texts(own.value, low, high, (own.high - own.low) / 2)[1]


def _budget(title: str, own: Estimate) -> Budget:
    scale = 100 / max(own.high - own.low, 1e-30)
    sources = [(tr(share.label), share.low, share.high) for share in own.budget[:_MOST_BARS]]
    bars = [
        Bar(label, _text(own, low, high), round(scale * (low - own.low), 1), round(scale * (high - low), 1))
        for label, low, high in [(tr("All together"), own.low, own.high), *sources]
    ]
    return Budget(title, round(scale * (own.value - own.low), 1), bars)
