"""A river at its yearly peak, beside a town: the case that runs through the course."""

import functools

import numpy as np
import scipy

from gsa_explore.core.indices import Indices
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark, shares
from gsa_explore.support.arrays import Array, pairs

DIKE = 54.0  # the level of its crest, in metres
DISTANCE = 5000  # between the two bed levels, in metres
INPUTS: dict[str, tuple[str, dict[str, float]]] = {
    "flow": ("lognormal", {"median": 1000, "gsd": 1.6}),  # the yearly peak, m³/s
    "smoothness": ("truncated normal", {"mean": 30, "sd": 7.5, "low": 15}),  # Strickler's
    "bed": ("triangular", {"low": 49, "mode": 50, "high": 51}),  # its level at the town, m
    "upstream": ("triangular", {"low": 54, "mode": 55, "high": 56}),  # the bed's level there, m
    "width": ("uniform", {"low": 295, "high": 305}),  # m
}
# The depth is a product of powers of these inputs, and of the slope.
POWERS = {"flow": 0.6, "smoothness": -0.6, "width": -0.6}


def water_level(x: Array) -> Array:
    """The bed, plus the depth by the Manning-Strickler formula for a wide channel."""
    flow, smoothness, bed, upstream, width = x.T
    slope = (upstream - bed) / DISTANCE
    return np.asarray(bed + (flow / (width * smoothness * np.sqrt(slope))) ** 0.6)


def flood() -> Benchmark:
    """The year's highest water level at the town, in metres. The dike's crest is at 54.

    Returns
    -------
    Benchmark
        The course's river. Its exact indices come from quadrature.

    References
    ----------
    Iooss, B. and Lemaître, P. (2015). A review on global sensitivity analysis methods. In
    Uncertainty Management in Simulation-Optimization of Complex Systems, Springer, 101-122.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.flood().exact.total_order.round(2)
    array([0.57, 0.16, 0.28, 0.  , 0.  ])
    """
    problem = Problem.from_named(INPUTS)
    source = "After Iooss and Lemaître (2015), with a lognormal flow and a reach of fixed length."
    return Benchmark("River flood", source, problem, water_level, _exact())


@functools.cache
def _exact() -> Indices:
    """By quadrature along each input, and over the plane of the two bed levels."""
    problem = Problem.from_named(INPUTS)
    # Gauss's rule in the normal score, on each side of the triangles' peak.
    t, weights = np.polynomial.legendre.leggauss(60)
    score = 3.75 * np.concatenate([t - 1, t + 1])
    weights = np.tile(weights, 2) * np.exp(-(score**2) / 2)
    weights /= weights.sum()
    probabilities = np.tile(scipy.special.ndtr(score)[:, None], len(INPUTS))
    nodes = dict(zip(INPUTS, problem.transform(probabilities).T, strict=True))
    bed, upstream = np.meshgrid(nodes["bed"], nodes["upstream"], indexing="ij")
    plane = np.stack([bed - 50, ((upstream - bed) / DISTANCE) ** -0.3])

    def second_moment(known: set[str]) -> float:
        """Of the mean level given some inputs, which is height + product × slope_factor."""
        parts = plane
        for axis, name in (1, "bed"), (2, "upstream"):
            if name not in known:
                parts = np.average(parts, axis, weights, keepdims=True)
        height, slope_factor = np.broadcast_to(parts, plane.shape)
        mean = square = 1.0
        for name, power in POWERS.items():
            factor = nodes[name] ** power
            mean *= weights @ factor
            square *= weights @ factor**2 if name in known else (weights @ factor) ** 2
        squares = height**2 + 2 * mean * height * slope_factor + square * slope_factor**2
        return float(weights @ squares @ weights)

    def explained(*known: str) -> float:
        return second_moment(set(known)) - second_moment(set())

    names, variance = list(INPUTS), explained(*INPUTS)
    first = [explained(name) for name in names]
    total = [variance - explained(*set(names) - {name}) for name in names]
    second = [
        explained(names[i], names[j]) - first[i] - first[j]
        for i, j in zip(*pairs(len(names)), strict=True)
    ]
    return shares(problem, variance, first, second, total)
