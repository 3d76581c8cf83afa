"""Indicators, test evaluation, fitting, sweeps, yearly yield and reports."""

from analysis.evaluation import evaluate
from analysis.explore import sweep, year
from analysis.fitting import fit
from analysis.selection import Selection
from analysis.validation import prepare, validate

__all__ = ["Selection", "evaluate", "fit", "prepare", "sweep", "validate", "year"]
