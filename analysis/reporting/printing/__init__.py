"""Figures for print. Matplotlib is loaded only when one is drawn."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from analysis.evaluation import Accuracy
from analysis.fitting import Fit
from analysis.language import tr
from analysis.reporting.printing.days import Source, Values, days_of
from analysis.reporting.printing.panels import PANELS, Extras, block
from physics.batch import Progress
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.results.result import Outcome

__all__ = ["FORMATS", "PANELS", "PrintedFigure", "figure"]

FORMATS = ("pdf", "svg", "png")
_NARROWEST_MM, _WIDEST_MM, _PAGE_MM = 60, 300, 240


class PrintedFigure(NamedTuple):
    """A file's content, its size on paper, and what its runs had to say."""

    content: bytes
    width_mm: float
    height_mm: float
    warnings: tuple[Message, ...]


def figure(
    rig: Rig,
    days: Sequence[Source] = (),
    panels: Sequence[str] = ("temperature",),
    width_mm: float = 90,
    format: str = "pdf",
    *,
    fit: Fit | None = None,
    values: Values | None = None,
    basis: Literal["beam", "global"] = "beam",
    accuracy: Accuracy | None = None,
    pinned: Sequence[tuple[str, Outcome]] = (),
    progress: Progress | None = None,
) -> PrintedFigure:
    """A row of plots for each panel, with a plot for each day, in the current language.

    Args:
        days: Logs, or the tests of `read_tests`. Without any, the rig's own day is drawn.
        fit: Its rig is drawn in place of `rig`, and each day says whether it was fitted or held out.
        values: A parameter's name, and the values that each get a curve. No day is then marked as fitted.
        pinned: Named runs to draw as well.
    """
    from analysis.reporting.printing.sheet import printed

    if not panels or not set(panels) <= set(PANELS):
        unknown = ", ".join(name[:30] for name in panels if name not in PANELS)
        raise InputError(
            Message(
                "There is no panel “{name}”. Choose from: {panels}.", name=unknown, panels=", ".join(PANELS)
            )
            if unknown
            else Message("Choose at least one panel.")
        )
    if format not in FORMATS:
        raise InputError(Message("A figure is saved as pdf, svg or png, not as “{kind}”.", kind=format[:30]))
    if not _NARROWEST_MM <= width_mm <= _WIDEST_MM:
        raise InputError(
            Message("A figure is from {least} to {most} mm wide.", least=_NARROWEST_MM, most=_WIDEST_MM)
        )
    drawn = days_of(fit.rig if fit else rig, days, None if values else fit, values, progress)
    extras = Extras(basis, accuracy or Accuracy(), pinned)
    blocks = [block(name, drawn, extras) for name in dict.fromkeys(panels)]
    synthetic = any(day.log and day.log.synthetic for day in drawn)
    foot = tr("Synthetic data: made by a model, not measured.") if synthetic else ""
    content, height_mm = printed(blocks, foot, width_mm, format)
    warnings = [warning for day in drawn for warning in day.warnings]
    if height_mm > _PAGE_MM:
        warnings.append(
            Message(
                "The figure is {height:.0f} mm tall, more than most pages hold. Choose fewer panels or days.",
                height=height_mm,
            )
        )
    return PrintedFigure(content, width_mm, height_mm, tuple(dict.fromkeys(warnings)))
