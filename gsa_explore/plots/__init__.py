"""Plots of results, comparisons and designs.

Each takes an optional `ax` and returns the axes that it drew on. None changes a global style.
"""

from gsa_explore.plots.areas import cumulative_area
from gsa_explore.plots.bars import indices
from gsa_explore.plots.boxes import boxplots
from gsa_explore.plots.curves import convergence
from gsa_explore.plots.distributions import conditional, outcome
from gsa_explore.plots.heat_map import second_order
from gsa_explore.plots.measure_bars import measures, morris_plane
from gsa_explore.plots.points import design
from gsa_explore.plots.races import profiles, winners
from gsa_explore.plots.run_tables import runs
from gsa_explore.plots.spectra import reordered, spectrum
from gsa_explore.plots.worth import information

__all__ = [
    "boxplots",
    "conditional",
    "convergence",
    "cumulative_area",
    "design",
    "indices",
    "information",
    "measures",
    "morris_plane",
    "outcome",
    "profiles",
    "reordered",
    "runs",
    "second_order",
    "spectrum",
    "winners",
]
