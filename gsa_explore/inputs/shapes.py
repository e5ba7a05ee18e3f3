"""What kind of distribution an input has, told from its quantiles alone."""

from typing import Any

import numpy as np

from gsa_explore.inputs.marginals import Categorical, Quantile, quantile_of
from gsa_explore.support.arrays import Array

PROBES = np.array([0.001, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999])
LARGEST_COUNT = 2**45  # far beyond this, every float is a whole number


def is_discrete(distribution: Any) -> bool:
    """Whether it keeps a value over a range of probabilities, or takes only whole numbers."""
    if isinstance(distribution, Categorical):
        return True
    u = PROBES ** np.sqrt(2)  # not round, or a uniform input would give whole numbers
    here, nearby = quantile_of(distribution)(np.concatenate([u, u + 1e-7])).reshape(2, -1)
    return bool((here == nearby).any() or ((here % 1 == 0) & (abs(here) < LARGEST_COUNT)).all())


def scale_of(distribution: Any, standard: Quantile) -> float:
    """The s for which it is a shift of s times the standard distribution; NaN if there is none."""
    own: Array = quantile_of(distribution)(PROBES)
    theirs = standard(PROBES)
    scale = np.ptp(own) / np.ptp(theirs)
    misfit = np.ptp(own - scale * theirs)
    return float(scale) if misfit < 1e-6 * scale else np.nan
