"""Sun, optics, fluids, heat transfer, the solver and the rigs."""
