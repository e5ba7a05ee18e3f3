"""Live pictures for the lessons. In a notebook, each is one line: `explorers.IshigamiShift()`."""

from gsa_explore.explorers.arena import Arena
from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.fast_and_rbd import BiasCurves, NoiseFloor, SearchCurve
from gsa_explore.explorers.fewer_runs import GivenData, Rescue
from gsa_explore.explorers.fifty_inputs import SameCost
from gsa_explore.explorers.g_function import GFunction
from gsa_explore.explorers.ishigami_shift import FirstAgainstTotal, IshigamiShift
from gsa_explore.explorers.level_e import DoseCurve, IndicesOverTime, LargestPairs
from gsa_explore.explorers.orthogonal_arrays import ArrayColumns, Pairings
from gsa_explore.explorers.own_model import OwnModel
from gsa_explore.explorers.pick_freeze import DoubleLoop, Hybrids, IntervalCoverage
from gsa_explore.explorers.radiative_forcing import Measurement
from gsa_explore.explorers.rbd_fast import Configurations, PairEstimates
from gsa_explore.explorers.replicated_hypercubes import ManyInputs, RowPairs
from gsa_explore.explorers.sobol_index import OneAtATime, Slices, VarianceShares
from gsa_explore.explorers.start_here import FirstLook

__all__ = [
    "Arena",
    "ArrayColumns",
    "BiasCurves",
    "Configurations",
    "DoseCurve",
    "DoubleLoop",
    "Explorer",
    "FirstAgainstTotal",
    "FirstLook",
    "GFunction",
    "GivenData",
    "Hybrids",
    "IndicesOverTime",
    "IntervalCoverage",
    "IshigamiShift",
    "LargestPairs",
    "ManyInputs",
    "Measurement",
    "NoiseFloor",
    "OneAtATime",
    "OwnModel",
    "PairEstimates",
    "Pairings",
    "Rescue",
    "RowPairs",
    "SameCost",
    "SearchCurve",
    "Slices",
    "VarianceShares",
]
