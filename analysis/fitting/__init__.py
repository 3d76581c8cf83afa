"""Calibration: values with intervals that allow for correlated noise, and what the data cannot tell."""

from analysis.fitting.calibration import fit
from analysis.fitting.freedom import free_candidates, usual_free
from analysis.fitting.results import Diagnosis, Estimate, Fit, FittedDay

__all__ = ["Diagnosis", "Estimate", "Fit", "FittedDay", "fit", "free_candidates", "usual_free"]
