"""Indicators, test evaluation, fitting, sweeps, yearly yield and reports."""
