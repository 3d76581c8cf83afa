"""The implicit, conservative, second-order solver: over time for one run, over designs for many.

Over step n, of length h, each cell obeys

    E[n] − E[n−1] + steam[n] = h (sun[n] + Φ[n]),    Φ[n] = w f[n] + (1 − w) Φ[n−1]

where E is its heat content, sun the exact mean of the sunlight it absorbs, and f the net heat reaching it
at the end of the step. With w = (h + h′) / (2h + h′), h′ being the step before, this is the BDF2 formula.
Each flux leaves one cell as it enters another, so energy is conserved whatever the step.
"""

from physics.solver.over_designs import solve_over_designs
from physics.solver.over_time import solve_over_time
from physics.solver.problem import Problem, Solution, SolverError
from physics.solver.restarts import solve_in_pieces

__all__ = ["Problem", "Solution", "SolverError", "solve_in_pieces", "solve_over_designs", "solve_over_time"]
