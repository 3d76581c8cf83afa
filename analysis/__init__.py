"""Indicators, test evaluation, fitting, sweeps, yearly yield and reports."""

from analysis.days import read_tests
from analysis.evaluation import evaluate
from analysis.explore import sweep, year
from analysis.fitting import fit
from analysis.inputs.selection import Selection
from analysis.reporting.printing import PrintedFigure, figure
from analysis.study import Study, StudyDay, StudyFit, StudyPin, read_study, write_study
from analysis.validation import prepare, validate
from physics.moved import old_attributes

__all__ = [
    "PrintedFigure",
    "Selection",
    "Study",
    "StudyDay",
    "StudyFit",
    "StudyPin",
    "evaluate",
    "figure",
    "fit",
    "prepare",
    "read_study",
    "read_tests",
    "sweep",
    "validate",
    "write_study",
    "year",
]
__getattr__ = old_attributes(__name__)
