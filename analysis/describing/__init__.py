"""From a builder's answers to a rig: the questions, the place, and what is left assumed."""
