"""The mean payoff given a few inputs: kernel ridge regression, on a sample of any size."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from gsa_explore.support.arrays import Array

MOST_FEATURES, LEFT_OVER = 200, 1e-4
LENGTHS = (0.4, 1, 2.5)  # in normal scores, for each input
RIDGES = 10.0 ** np.arange(-3, 7, 0.5)
GENTLE = 1e4  # a straight line's prior variance, beside a bend's


class Predictions(NamedTuple):
    """Each `(runs, options)`."""

    fitted: Array
    unseen: Array  # by a fit that was made without the run's fold


def coordinates(values: Array, is_label: bool) -> Array:
    """Normal scores, which give the tails room; or for labels, an axis each."""
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    if is_label:
        return np.asarray(3.0 * (codes[:, None] == np.arange(len(counts))))
    return np.asarray(
        scipy.special.ndtri((counts.cumsum() - counts / 2) / len(values))[codes, None]
    )


def regress(z: Array, inputs: int, y: Array, fold: Array) -> Predictions:
    """The length and each option's ridge are chosen by generalised cross-validation."""
    mean, spread = y.mean(axis=0), y.std(axis=0) + 1e-300
    y = (y - mean) / spread
    tried = (_with_ridges(_features(z, length * math.sqrt(inputs)), y) for length in LENGTHS)
    _, features, ridges = min(tried, key=lambda each: each[0])
    gram, moments, unseen = features.T @ features, features.T @ y, np.empty_like(y)

    def solved(gram: Array, moments: Array) -> Array:
        sizes, axes = np.linalg.eigh(gram)
        return np.asarray(axes @ (axes.T @ moments / (sizes[:, None] + ridges)))

    for k in np.unique(fold):
        own = features[fold == k]
        unseen[fold == k] = own @ solved(gram - own.T @ own, moments - own.T @ y[fold == k])
    return Predictions(mean + spread * (features @ solved(gram, moments)), mean + spread * unseen)


def _features(z: Array, length: float) -> Array:
    """A constant, straight lines, and a pivoted Cholesky factor of the Gaussian kernel."""
    most = min(MOST_FEATURES, len(z) // 4)
    factor, left = np.empty((most, len(z))), np.ones(len(z))
    for k in range(most):
        if left[pivot := left.argmax()] < LEFT_OVER:
            factor = factor[:k]
            break
        bell = np.exp(-((z - z[pivot]) ** 2).sum(axis=1) / (2 * length**2))
        factor[k] = (bell - factor[:k, pivot] @ factor[:k]) / np.sqrt(left[pivot])
        left -= factor[k] ** 2
    return np.column_stack([GENTLE**0.5 * np.column_stack([np.ones(len(z)), z]), factor.T])


def _with_ridges(features: Array, y: Array) -> tuple[float, Array, Array]:
    sizes, axes = np.linalg.eigh(features.T @ features)
    sizes = sizes.clip(min=0)
    squares = (axes.T @ (features.T @ y)) ** 2
    inverses = 1 / (sizes + RIDGES[:, None])
    left = (y**2).sum(axis=0) - (inverses * (2 - sizes * inverses)) @ squares
    # Counting each degree of freedom 1.4 times guards against a fit that follows the noise.
    freedom = (len(y) - 1.4 * inverses @ sizes).clip(min=1e-9)
    scores = left.clip(min=0) / freedom[:, None] ** 2
    return float(scores.min(axis=0).sum()), features, RIDGES[scores.argmin(axis=0)]
