"""How good one study's indices are, and how sure a difference between two methods is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gsa_explore.core.seeds import BOOTSTRAP, stream
from gsa_explore.support.arrays import BLOCK, Array, blocks

RESAMPLES = 2000
DECIMALS = 12  # indices that differ by less are tied


def mean_absolute_error(estimates: Array, exact: Array) -> Array:
    """`estimates` is `(repeats, indices)`, here and below."""
    return np.asarray(abs(estimates - exact).mean(axis=-1))


def root_mean_square_error(estimates: Array, exact: Array) -> Array:
    return np.asarray(np.sqrt(((estimates - exact) ** 2).mean(axis=-1)))


def kendall(estimates: Array, exact: Array) -> Array:
    """Kendall's τ-b: how far the two agree on which input of each pair matters more."""
    from scipy import stats

    rounded, exact = estimates.round(DECIMALS), exact.round(DECIMALS)
    if not np.ptp(exact):
        return np.full(len(estimates), np.nan)
    # With ties, or without, this form skips the exact p-value, which is slow and not wanted.
    method = "asymptotic" if len(exact) > 2 else "auto"
    found = [
        stats.kendalltau(row, exact, method=method)[0] if np.ptp(row) else 0 for row in rounded
    ]
    return np.array(found, dtype=float)


def savage(estimates: Array, exact: Array) -> Array:
    """The correlation of Savage scores, which counts the leaders most (Iman and Conover 1987)."""
    truth = savage_scores(exact) - 1  # their mean is 1
    if not np.ptp(truth):
        return np.full(len(estimates), np.nan)
    found = np.array([savage_scores(row) - 1 for row in estimates])
    sizes = np.sqrt((found**2).sum(axis=1) * (truth**2).sum())
    return np.asarray((found * truth).sum(axis=1) / np.where(np.ptp(found, axis=1), sizes, np.inf))


def savage_scores(values: Array) -> Array:
    """The r-th largest of d values gets 1/r + 1/(r+1) + ... + 1/d. Ties share their scores."""
    rising = np.cumsum(1 / np.arange(len(values), 0, -1))
    _, group, counts = np.unique(values.round(DECIMALS), return_inverse=True, return_counts=True)
    return np.asarray((np.add.reduceat(rising, np.cumsum(counts) - counts) / counts)[group])


class Score(NamedTuple):
    label: str
    function: Callable[[Array, Array], Array] | None  # None if it needs the intervals
    best: float  # coverage is best at the intervals' level
    worst: float  # what a failed study gets


SCORES = {
    "mae": Score("mean absolute error", mean_absolute_error, 0, np.inf),
    "rmse": Score("root mean square error", root_mean_square_error, 0, np.inf),
    "kendall": Score("Kendall's τ-b", kendall, 1, -1),
    "savage": Score("correlation of Savage scores", savage, 1, -1),
    "coverage": Score("coverage", None, np.nan, 0),
}
AVERAGES: dict[str, Callable[..., Array]] = {"median": np.median, "mean": np.mean}


def resampled(scores: Array, average: str, seed: int) -> Array:
    """The average of `(problems, repeats)` scores, and then that of each bootstrap resample.

    Problems are drawn again, and then the repeats of each. The draws depend only on the shape and
    the seed, so those of two methods are paired.
    """
    (problems, repeats), rng = scores.shape, stream(seed, BOOTSTRAP)
    found = [np.atleast_1d(AVERAGES[average](scores))]
    for some in blocks(RESAMPLES, max(1, 4 * BLOCK // scores.size)):
        shape = some.stop - some.start, problems
        chosen = (
            rng.integers(problems, size=(*shape, 1)),
            rng.integers(repeats, size=(*shape, repeats)),
        )
        found.append(AVERAGES[average](scores[chosen].reshape(shape[0], -1), axis=1))
    return np.concatenate(found)


def ends(draws: Array, tail: float) -> tuple[Array, Array]:
    """Percentiles along the last axis. They are drawn values, since some may be infinite."""
    low = np.quantile(draws, tail, axis=-1, method="lower")
    return low, np.quantile(draws, 1 - tail, axis=-1, method="higher")
