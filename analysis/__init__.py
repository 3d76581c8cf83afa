"""Indicators, test evaluation, fitting, sweeps, yearly yield and reports."""

from analysis.days import read_tests
from analysis.evaluation import evaluate
from analysis.explore import sweep, year
from analysis.fitting import fit
from analysis.inputs.selection import Selection
from analysis.validation import prepare, validate
from physics.moved import old_attributes

__all__ = ["Selection", "evaluate", "fit", "prepare", "read_tests", "sweep", "validate", "year"]
__getattr__ = old_attributes(__name__)
