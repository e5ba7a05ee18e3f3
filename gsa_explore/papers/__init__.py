"""The figures and tables of the source texts, as experiments. `figure(name)` makes one.

`SCALES` lists the sizes at which it can.
"""

# Importing these fills the list, in this order.
# isort: off
from gsa_explore.papers import (  # noqa: F401
    azzini,
    azzini_forcing,
    gilquin,
    gilquin_totals,
    gilquin_level_e,
    level_e_constants,
    prieur,
    tissot,
    tissot_bias,
)

# isort: on
from gsa_explore.papers.catalogue import PaperFigure, figure, names, settings
from gsa_explore.papers.experiment import SCALES
from gsa_explore.papers.setting import Setting

__all__ = ["SCALES", "PaperFigure", "Setting", "figure", "names", "settings"]
