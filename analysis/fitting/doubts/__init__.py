"""All that may be wrong besides scatter: each doubt as the two ends of its 95 % range."""

from collections.abc import Sequence

from analysis.evaluation.accuracy import Accuracy
from analysis.fitting.doubts.doubt import Doubt, End
from analysis.fitting.doubts.inputs import CHANGING_WIND, about_inputs
from analysis.fitting.doubts.rig_values import about_rig
from analysis.validation import Validation

__all__ = ["Doubt", "End", "doubts_of"]


def doubts_of(runs: Sequence[Validation], free: Sequence[str], accuracy: Accuracy) -> list[Doubt]:
    """The doubts about these runs' inputs, and about each value of their rig that is not being fitted."""
    every = (*about_inputs(runs, accuracy), *about_rig(runs, accuracy))
    return [doubt for doubt in every if doubt.parameter not in free] + [CHANGING_WIND] * ("wind_m_s" in free)
