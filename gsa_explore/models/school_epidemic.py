"""An outbreak in a school: a model that rolls its own dice."""

import functools

import numpy as np
import scipy

from gsa_explore.core.indices import Indices
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array, blocks, frozen

PUPILS = 100
INPUTS: dict[str, tuple[str, dict[str, float]]] = {
    "r0": ("uniform", {"low": 1.5, "high": 4}),  # whom one case would infect, were none immune
    "immune": ("integer", {"low": 0, "high": 60}),  # pupils
    "first_cases": ("integer", {"low": 1, "high": 5}),  # who bring it in from outside
    "seed": ("seed", {}),
}


def pupils_infected(x: Array) -> Array:
    """The Reed-Frost model: each case infects each pupil with probability r0 / PUPILS.

    The seed decides once how much exposure each pupil can withstand (Sellke 1983), so runs
    that share a seed have the same lucky pupils.
    """
    infected = np.empty(len(x))
    for rows in blocks(len(x), 2048):
        r0, immune, first_cases, seed = x[rows].T[..., None]
        seeds, which = np.unique(seed.ravel(), return_inverse=True)
        luck = np.array([np.random.default_rng(int(s)).exponential(size=PUPILS) for s in seeds])
        pupil = np.arange(PUPILS)
        withstands = np.sort(np.where(pupil < immune, np.inf, luck[which]), axis=1)
        # The weakest fall first, and each adds to the exposure of the next.
        falls = withstands < -np.log1p(-r0 / PUPILS) * (first_cases + pupil)
        infected[rows] = np.logical_and.accumulate(falls, axis=1).sum(axis=1)
    return infected


def epidemic() -> Benchmark:
    """How many of 100 pupils catch the disease.

    The exact values are those that any program for this epidemic would share: the first-order
    indices of the other inputs, and the seed's total. The rest, which are NaN, depend on how a
    program spends its random numbers.

    Returns
    -------
    Benchmark
        One of its inputs is a `Seed`.

    References
    ----------
    The chain binomial model of Reed and Frost: see Abbey (1952).

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.epidemic().problem.seeds
    ('seed',)
    """
    source = "The chain binomial model of Reed and Frost: see Abbey (1952)."
    problem = Problem.from_named(INPUTS)
    return Benchmark("School epidemic", source, problem, pupils_infected, _exact())


def moments(r0: float) -> Array:
    """The mean output and its mean square, `(2, pupils who can catch it, first cases)`.

    Take the cases one at a time, each with its binomial number of victims, and work backwards.
    """
    most_cases = int(INPUTS["first_cases"][1]["high"])
    left = np.arange(PUPILS + 1)
    step = scipy.stats.binom.pmf(left[:, None] - left, left[:, None], r0 / PUPILS)
    # escapes[:, s, k]: moments of how many escape, with s left, and k who are left or infectious.
    escapes = np.empty((2, PUPILS + 1, PUPILS + most_cases + 1))
    escapes[:] = np.array([left, left**2])[..., None]
    for k in range(1, escapes.shape[-1]):
        escapes[:, :k, k] = escapes[..., k - 1] @ step[:k].T
    s = left[:, None]
    mean, square = escapes[:, s, s + np.arange(1, most_cases + 1)]
    return np.array([s - mean, s**2 - 2 * s * mean + square])


@functools.cache
def _exact() -> Indices:
    r0, immune = INPUTS["r0"][1], INPUTS["immune"][1]
    t, weights = np.polynomial.legendre.leggauss(24)
    at_risk = PUPILS - np.arange(immune["low"], immune["high"] + 1, dtype=int)
    nodes = r0["low"] + (r0["high"] - r0["low"]) * (t + 1) / 2
    mean, square = np.stack([moments(each)[:, at_risk] for each in nodes], axis=1)
    weights = np.broadcast_to(weights[:, None, None], mean.shape)
    centre = np.average(mean, weights=weights)
    variance = np.average(square, weights=weights) - centre**2

    def alone(others: tuple[int, int]) -> float:
        effect, weight = np.average(mean - centre, others, weights, returned=True)
        return float(np.average(effect**2, weights=weight))

    first = [alone((1, 2)), alone((0, 2)), alone((0, 1)), np.nan]
    total = [np.nan] * 3 + [np.average(square - mean**2, weights=weights)]
    return Indices(
        names=tuple(INPUTS),
        first_order=frozen(np.divide(first, variance)),
        total_order=frozen(np.divide(total, variance)),
        variance=float(variance),
    )
