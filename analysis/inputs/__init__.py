"""From a log to the conditions of a run: its clock, its signals and the beam."""
