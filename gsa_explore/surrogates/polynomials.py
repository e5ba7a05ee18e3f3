"""Polynomials of one input that are orthonormal under its own distribution.

They come from Stieltjes' three-term recurrence: see Gautschi (2004), Orthogonal Polynomials.
"""

import functools
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from gsa_explore.inputs.marginals import once_for_each, quantile_of
from gsa_explore.support.arrays import Array
from gsa_explore.surrogates.tuning import DEGREES, DEGREES_IF_UNBOUNDED, LEAST_MASS, TAME_KURTOSIS

MOST_ATOMS = 300  # an input with more values is treated as continuous


@dataclass(frozen=True, eq=False)
class Basis:
    """p_1, p_2... in a variable t that rises with the input. Each has mean 0 and variance 1."""

    nodes: Array  # values of the input
    t: Array  # and of t at them
    weights: Array  # their probabilities
    centres: Array
    scales: Array

    @functools.cached_property
    def at_nodes(self) -> Array:
        return self(self.nodes)

    @functools.cached_property
    def is_bounded(self) -> bool:
        return bool(abs(self.at_nodes).max() < 100)

    def __call__(self, x: Array) -> Array:
        """`(DEGREES, len(x))`, with rows of 0 beyond this input's own degree."""
        return self._of_t(np.interp(x, self.nodes, self.t))

    def extended(self) -> "Basis":
        """A little beyond the ends of a sample, whose range is a little short."""
        k = max(1, len(self.nodes) // 10)
        nodes, t = (
            np.array([2 * v[0] - v[k], *v, 2 * v[-1] - v[-1 - k]]) for v in (self.nodes, self.t)
        )
        return replace(self, nodes=nodes, t=t, weights=np.pad(self.weights, 1))

    def tail(self, psi: Array) -> Array:
        """The probability of a value as far out, on its side, as the one with these polynomials."""
        below, above = np.cumsum(self.weights), np.cumsum(self.weights[::-1])[::-1]
        return np.interp(psi[0], self.at_nodes[0], np.minimum(below, above))

    def _of_t(self, t: Array) -> Array:
        values = np.zeros((DEGREES + 2, len(t)))
        values[1] = 1
        for k, (centre, scale) in enumerate(zip(self.centres, self.scales, strict=True)):
            values[k + 2] = ((t - centre) * values[k + 1] - self.scales[k - 1] * values[k]) / scale
        return values[2:]


def _recurrence(t: Array, weights: Array, count: int) -> tuple[Array, Array]:
    """Its centres and scales: Legendre's for a uniform t, Hermite's for a normal one."""
    centres, scales, before, following = [], [1.0], 0 * t, np.ones(len(t))
    for _ in range(min(count, len(np.unique(t)))):
        now = following / scales[-1]
        centres.append(weights @ (t * now**2))
        before, following = now, (t - centres[-1]) * now - scales[-1] * before
        scales.append(float(np.sqrt(weights @ following**2)))
    return np.array(centres), np.array(scales[1:])


def _stieltjes(nodes: Array, t: Array, weights: Array, degree: int) -> Basis:
    t = t - weights @ t
    t = t / np.sqrt(weights @ t**2)
    degree = min(degree, len(np.unique(t)) - 1)
    return Basis(nodes, t, weights, *_recurrence(t, weights, degree))


def _suited(nodes: Array, weights: Array, score: Array, is_bounded: bool) -> Basis:
    """In the input itself; or, if it is skewed or heavy-tailed, in its rank or normal score."""
    scaled = (nodes - nodes[len(nodes) // 2]) / np.ptp(nodes)
    deviation = scaled - weights @ scaled
    is_tame = weights @ deviation**4 < TAME_KURTOSIS * (weights @ deviation**2) ** 2
    t = scaled if is_tame else scipy.special.ndtr(score) if is_bounded else score
    return _stieltjes(nodes, t, weights, DEGREES if is_bounded else DEGREES_IF_UNBOUNDED)


@once_for_each
def of_distribution(distribution: Any) -> Basis:
    quantile = quantile_of(distribution)
    score = np.linspace(-7.5, 7.5, 6001)
    probabilities = scipy.special.ndtr(score)
    with warnings.catch_warnings(action="ignore"):  # some quantiles are rough so far out
        nodes = np.asarray(quantile(probabilities), dtype=float)
    known = np.isfinite(nodes)
    score, probabilities, nodes = (
        score[known],
        probabilities[known],
        np.maximum.accumulate(nodes[known]),
    )
    atoms, first = np.unique(nodes, return_index=True)
    if len(atoms) <= MOST_ATOMS:
        # Bisect for the probability at which each value starts.
        low, high = probabilities[first[1:] - 1], probabilities[first[1:]]
        for _ in range(40):
            middle = (low + high) / 2
            reached = quantile(middle) >= atoms[1:]
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        masses = np.diff([0, *high, 1])
        return _stieltjes(
            atoms, atoms, masses, min(DEGREES, max(1, (masses > LEAST_MASS).sum() - 1))
        )
    weights = np.exp(-(score**2) / 2)
    is_bounded = np.ptp(nodes) < 1.2 * np.ptp(nodes[abs(score) < 3.5])
    return _suited(nodes, weights / weights.sum(), score, is_bounded)


def of_sample(values: Array) -> Basis:
    """For an input known only by its sample, which then stands for its distribution."""
    nodes, counts = np.unique(values, return_counts=True)
    weights = counts / len(values)
    score = scipy.special.ndtri(np.cumsum(weights) - weights / 2)
    is_bounded = np.ptp(values) < 1.3 * np.ptp(np.percentile(values, [2.5, 97.5]))
    return _suited(nodes, weights, score, is_bounded)
