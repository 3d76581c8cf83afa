"""What each column measures, in which unit, and whether its values can be trusted."""
