"""The properties of fluids, and the correlations for heat transfer and friction."""
