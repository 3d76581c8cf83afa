"""The three papers: their experiments as rigs, and their figures beside ours, computed when asked for."""

from analysis.papers import cpc, elastica, thermosiphon
from analysis.papers.records import BASES, Curves, Experiment, Paper, Row, Table, pick

__all__ = ["BASES", "PAPERS", "Curves", "Experiment", "Paper", "Row", "Table", "compare", "curves"]

PAPERS = {paper.key: paper for paper in (cpc.PAPER, elastica.PAPER, thermosiphon.PAPER)}
_COMPARE = {"cpc": cpc.compare, "elastica": elastica.compare, "thermosiphon": thermosiphon.compare}
_CURVES = {"cpc": cpc.curves, "elastica": elastica.curves, "thermosiphon": thermosiphon.curves}


def compare(paper_key: str) -> list[Row]:
    """Runs a paper's experiments, and sets each of its figures beside ours."""
    return pick(_COMPARE, paper_key)()


def curves(paper_key: str) -> Curves:
    """The data of the figure that says most about a paper."""
    return pick(_CURVES, paper_key)()
