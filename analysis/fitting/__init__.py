"""Calibration: values with intervals that hold scatter, meters and assumptions, and what to do next."""

from analysis.fitting.calibration import fit
from analysis.fitting.freedom import free_candidates, usual_free
from analysis.fitting.results import Diagnosis, Estimate, Fit, FittedDay, Share, Step

__all__ = [
    "Diagnosis",
    "Estimate",
    "Fit",
    "FittedDay",
    "Share",
    "Step",
    "fit",
    "free_candidates",
    "usual_free",
]
