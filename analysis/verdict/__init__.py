"""A grade and one plain sentence on a comparison, from the rows that test the model."""

from analysis.verdict.grading import GRADES, Verdict, judge
from analysis.verdict.rows import Rows, rows_of

__all__ = ["GRADES", "Rows", "Verdict", "judge", "rows_of"]
