"""The figures and tables of the source texts, recomputed. `figure(name)` makes one."""

from gsa_explore.papers import azzini, gilquin, gilquin_level_e, prieur, tissot
from gsa_explore.papers.catalogue import SCALES, PaperFigure, figure, names

__all__ = [
    "SCALES",
    "PaperFigure",
    "azzini",
    "figure",
    "gilquin",
    "gilquin_level_e",
    "names",
    "prieur",
    "tissot",
]
