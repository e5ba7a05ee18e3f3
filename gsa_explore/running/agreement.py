"""Whether two sets of outputs for the same inputs are the same, as far as indices can tell."""

import numpy as np

from gsa_explore.core.notes import ModelWarning, warn
from gsa_explore.support.arrays import Array

# A difference this small beside the outputs' spread, as from a solver's steps, moves no index.
NEGLIGIBLE = 0.01


def rounding(y: Array) -> Array:
    size = np.where(np.isfinite(y), abs(y), 0)
    return np.asarray(1e-9 * size + 1e-13 * size.max())


def agree(one: Array, other: Array, allowed: Array | float = 0.0) -> bool:
    if one.shape != other.shape:
        return False
    with np.errstate(invalid="ignore"):
        is_near = abs(one - other) <= rounding(one) + allowed
    return bool((is_near | (one == other) | (np.isnan(one) & np.isnan(other))).all())


def spread(y: Array) -> Array:
    """Each output's range over the finite rows."""
    is_finite = np.isfinite(y)
    high = y.max(axis=0, where=is_finite, initial=-np.inf)
    return np.asarray(np.maximum(high - y.min(axis=0, where=is_finite, initial=np.inf), 0))


def warn_if_unlike(trial: Array, later: Array, block: Array) -> None:
    """A second look that costs nothing: the trial's runs come round again, in a larger table."""
    if not agree(trial, later, NEGLIGIBLE * np.maximum(spread(trial), spread(block))):
        warn(
            "The same inputs gave the model different outputs in two tables. Either it is noisy, "
            "or a run's output depends on the other rows. Both make the indices wrong. If it is "
            "noisy, make its seed an input: gsa.Seed().",
            ModelWarning,
        )
