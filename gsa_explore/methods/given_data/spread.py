"""How far an index from sorted outputs may be off. Rows are on the last axis, with variance 1."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from gsa_explore.core.estimator import Bias, Estimator, StandardErrors
from gsa_explore.diagnostics.given_rows import means_by
from gsa_explore.support.arrays import Array


class Spread(NamedTuple):
    variance: Array
    freedom: Array  # the rows that the variance really rests on, for Student's t
    below: Array  # what to add to the interval, for a bias of known sign
    above: Array
    lasting: Array  # the part of `above` that is surely no noise


class WithSpread(Estimator):
    """An estimator of first-order indices whose interval follows from a `Spread`."""

    @property
    @abstractmethod
    def _spread(self) -> Spread:
        """Each part is `(inputs, replicates, outputs)`."""

    def standard_errors(self, kind: str) -> StandardErrors:
        spread = self._spread
        return StandardErrors({"first": np.sqrt(spread.variance)}, {"first": spread.freedom})

    def bias(self, kind: str) -> Bias:
        spread = self._spread
        return Bias({"first": spread.below}, {"first": spread.above}, {"first": spread.lasting})


def spread_of(influences: Array) -> Spread:
    """For a mean of independent influence values, with no bias."""
    squares = (influences - influences.mean(axis=-1, keepdims=True)) ** 2
    total, n = squares.sum(axis=-1), influences.shape[-1]
    freedom = np.maximum(1, total**2 / ((squares**2).sum(axis=-1) + 1e-300))
    return Spread(total / n / (n - 1), freedom, 0 * total, 0 * total, 0 * total)


def influences_given(curve: Array, y: Array, share: Array) -> Array:
    """Each row's influence on the `share` of the variance that the conditional mean has."""
    return np.asarray(2 * y * curve - curve**2 - share[..., None] * y**2)


def of_neighbours(y: Array) -> Spread:
    """Neighbouring influence values have a run in common, so their covariance counts.

    Those two apart have only the input's value in common. That part is in the variance already.
    """
    before = np.roll(y, 1, axis=-1)
    influences = y * before - (y * before).mean(axis=-1, keepdims=True) * (y**2 + before**2) / 2
    next_to, two_apart = (
        (influences * np.roll(influences, lag, axis=-1)).mean(axis=-1) for lag in (1, 2)
    )
    alone = spread_of(influences)
    shared = 2 * np.maximum(0, next_to - two_apart) / y.shape[-1]
    # An extreme run adds to the index only beside another, which the sample may still lack.
    unmatched = (y**2).max(axis=-1) / y.shape[-1]
    return alone._replace(variance=alone.variance + shared, above=unmatched)


def of_levels(levels: Array, families: Array, y: Array) -> Spread:
    """For the variance of the levels' means. The rows of a family are one draw."""
    curve = means_by(levels, y)[:, levels]
    influences = influences_given(curve, y, curve.var(axis=1))
    sizes = np.bincount(families)
    return spread_of(means_by(families, influences) * sizes / sizes.mean())
