"""From a solved network to what a user reads: energies, courses, figures and warnings."""
