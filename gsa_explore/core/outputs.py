"""A model's outputs as the estimators read them, with their mean and standard deviation."""

import functools
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.notes import Note
from gsa_explore.support.arrays import BLOCK, Array, blocks


@dataclass(frozen=True, eq=False)
class Outputs:
    """Checked outputs. `y` is `(replicates, runs, outputs)`; each statistic is `(outputs,)`."""

    y: Array
    names: tuple[str, ...]
    mean: Array
    sd: Array
    constant: Array
    dominated: Array  # whether a handful of runs carries most of the variance
    kept: Array | None  # (replicates, base rows), when some were dropped
    warnings: tuple[Note, ...]
    reach: float = np.inf  # no run is more standard deviations than this from its output's mean
    doubts: tuple[Note, ...] = ()  # the warnings that also make every interval unreliable
    failed: Array | None = None  # (replicates, runs), if rows were kept in spite of them

    def standardised(self, runs: slice = slice(None)) -> Array:
        """Mean 0 and variance 1, so that no formula overflows or cancels. NaN if constant."""
        return self.scaled(self.y[:, runs], axis=-1)

    def scaled(self, y: Array, axis: int, precision: type = float) -> Array:
        """Any view of the outputs, which lie along `axis`, standardised into a new C array."""
        shape = -1, *[1] * (-axis - 1)
        centred: Array = np.empty(y.shape, precision)
        np.subtract(y, self.mean.reshape(shape), out=centred, casting="same_kind")
        centred *= self._factor.astype(precision).reshape(shape)
        return centred

    def named(self, chosen: Array) -> list[str]:
        """The names of the outputs that are marked True."""
        return [self.names[k] for k in np.flatnonzero(chosen)]

    @functools.cached_property
    def _factor(self) -> Array:
        return 1 / np.where(self.constant, np.nan, self.sd)

    @functools.cached_property
    def offset(self) -> Array:
        """The mean in standard deviations: a formula that is printed uncentred adds it back."""
        return self.mean / np.where(self.constant, np.inf, self.sd)

    @property
    def fit_single_precision(self) -> bool:
        """Whether every deviation from the mean does, with room to spare."""
        return bool((abs(np.log10(self.sd[~self.constant])) < 30).all())


def summary(y: Array) -> tuple[Array, Array, Array, Array]:
    """Each output's least and greatest value, mean and standard deviation, in one pass."""
    some = np.sort(y[:: 1 + len(y) // 64], axis=0)
    median = some[len(some) // 2]  # about a value this near the mean, the squares do not cancel
    low, high, total, squares = median, median, 0, 0
    with np.errstate(all="ignore"):
        for rows in blocks(len(y), max(16, BLOCK // 4 // y.shape[1])):
            block = y[rows]
            low, high = np.minimum(low, block.min(axis=0)), np.maximum(high, block.max(axis=0))
            deviations = block - median
            total += np.ones(len(block)) @ deviations
            squares += np.einsum("ij,ij->j", deviations, deviations)
        shift = total / len(y)
        mean, sd = median + shift, np.sqrt(squares / len(y) - shift**2)
    # Squares of outputs near 1e-200 or 1e200 are out of range: use another unit for those.
    largest = np.maximum(abs(low), abs(high))
    _, exponent = np.frexp(np.where(np.isfinite(largest), largest, 1))  # NaN's is undefined
    if (extreme := abs(exponent) > 300).any():
        in_units = summary(np.ldexp(y[:, extreme], -exponent[extreme]))
        mean[extreme], sd[extreme] = np.ldexp(in_units[2:], exponent[extreme])
    return low, high, mean, sd
