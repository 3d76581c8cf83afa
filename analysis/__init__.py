"""Indicators, test evaluation, fitting, sweeps, yearly yield and reports."""

from analysis.days import LoggedTest, read_tests
from analysis.evaluation import Accuracy, Evaluation, evaluate
from analysis.explore import Axis, Sweep, Year, sweep, year
from analysis.fitting import Estimate, Fit, fit
from analysis.inputs.selection import Selection
from analysis.reporting.printing import PrintedFigure, figure
from analysis.study import Study, StudyDay, StudyFit, StudyPin, read_study, write_study
from analysis.validation import Trial, Validation, prepare, validate
from analysis.verdict import Verdict
from physics.moved import old_attributes

__all__ = [
    "Accuracy",
    "Axis",
    "Estimate",
    "Evaluation",
    "Fit",
    "LoggedTest",
    "PrintedFigure",
    "Selection",
    "Study",
    "StudyDay",
    "StudyFit",
    "StudyPin",
    "Sweep",
    "Trial",
    "Validation",
    "Verdict",
    "Year",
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
