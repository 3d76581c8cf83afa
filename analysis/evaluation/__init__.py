"""Efficiency and heat losses from measurements alone, each with a 95 % error."""

from analysis.evaluation.accuracy import ACCURACIES, Accuracy, read_accuracy
from analysis.evaluation.assessment import evaluate
from analysis.evaluation.regression import MOST_DEGREE, trend_line
from analysis.evaluation.results import Basis, Evaluation, Figure, Points

__all__ = [
    "ACCURACIES",
    "MOST_DEGREE",
    "Accuracy",
    "Basis",
    "Evaluation",
    "Figure",
    "Points",
    "evaluate",
    "read_accuracy",
    "trend_line",
]
