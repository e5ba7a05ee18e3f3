"""A slightly bent steel column under load, and its margin against failure."""

import numpy as np

from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array

LENGTH = 7500  # mm
_SCALE = 90 * 6**0.5 / np.pi  # of a Gumbel distribution with a standard deviation of 90
_VARIABLE_LOAD = "gumbel", {"mode": 600 - np.euler_gamma * _SCALE, "scale": _SCALE}
INPUTS: dict[str, tuple[str, dict[str, float]]] = {
    "strength": ("lognormal", {"mean": 400, "sd": 35}),  # the yield stress, MPa
    "dead_load": ("normal", {"mean": 500, "sd": 50}),  # kN, as are the next two
    "load_1": _VARIABLE_LOAD,
    "load_2": _VARIABLE_LOAD,
    "breadth": ("lognormal", {"mean": 260, "sd": 3}),  # of each flange, mm
    "thickness": ("lognormal", {"mean": 19, "sd": 2}),  # of each flange, mm
    "depth": ("lognormal", {"mean": 250, "sd": 5}),  # between the flanges, mm
    "bow": ("normal", {"mean": 30, "sd": 10}),  # at mid-height before loading, mm
    "stiffness": ("weibull", {"shape": 63.41, "scale": 211_877}),  # mean 210,000 MPa, sd 4,200
}


def margin(x: Array) -> Array:
    """The strength less the stress in the flange on the inside of the bow, in MPa."""
    strength, dead_load, load_1, load_2, breadth, thickness, depth, bow, stiffness = x.T
    load, flange = 1000 * (dead_load + load_1 + load_2), breadth * thickness
    euler_load = np.pi**2 * stiffness * flange * depth**2 / (2 * LENGTH**2)
    # Past Euler's load the column has buckled, but the formula would change sign and call it safe.
    stands = load < euler_load
    loaded_bow = bow / np.where(stands, 1 - load / euler_load, 1)
    return np.where(stands, strength - load / flange * (0.5 + loaded_bow / depth), -np.inf)


def column() -> Benchmark:
    """A steel column's safety margin. It fails where that is negative.

    Past the buckling load the margin is -inf. Its three mean dimensions are assumed.

    Returns
    -------
    Benchmark
        With no exact indices.

    References
    ----------
    Kuschel and Rackwitz (1997).

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.column().problem.names[:2]
    ('strength', 'dead_load')
    """
    source = "The steel column of Kuschel and Rackwitz (1997)."
    return Benchmark("Steel column", source, Problem.from_named(INPUTS), margin, None)
