"""One module for each maker of loggers."""
