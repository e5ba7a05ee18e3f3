"""Live pictures for the lessons. In a notebook, each is one line: `explorers.IshigamiShift()`."""

from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.g_function import GFunction
from gsa_explore.explorers.ishigami_shift import FirstAgainstTotal, IshigamiShift
from gsa_explore.explorers.pick_freeze import DoubleLoop, Hybrids, IntervalCoverage
from gsa_explore.explorers.radiative_forcing import Measurement
from gsa_explore.explorers.sobol_index import OneAtATime, Slices, VarianceShares
from gsa_explore.explorers.start_here import FirstLook

__all__ = [
    "DoubleLoop",
    "Explorer",
    "FirstAgainstTotal",
    "FirstLook",
    "GFunction",
    "Hybrids",
    "IntervalCoverage",
    "IshigamiShift",
    "Measurement",
    "OneAtATime",
    "Slices",
    "VarianceShares",
]
