"""The figures and tables of the source texts, recomputed. `figure(name)` makes one."""

# Importing these fills the list.
from gsa_explore.papers import (  # noqa: F401
    azzini,
    gilquin,
    gilquin_level_e,
    prieur,
    tissot,
)
from gsa_explore.papers.catalogue import SCALES, PaperFigure, figure, names

__all__ = ["SCALES", "PaperFigure", "figure", "names"]
