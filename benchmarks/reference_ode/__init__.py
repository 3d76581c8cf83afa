"""The equations of docs/models.md written out a second time, in plain floats, for SciPy's `solve_ivp`.

They are the oracle for the solver's accuracy and the baseline for its speed. They share with `physics` only
their inputs (weather, light reaching the receiver, tables of liquid properties), which are tabulated
beforehand and not timed.
"""

from benchmarks.reference_ode.system import Course, System, system_for

__all__ = ["Course", "System", "system_for"]
