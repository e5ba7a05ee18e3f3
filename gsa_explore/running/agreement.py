"""Whether two sets of outputs for the same inputs are the same, as far as indices can tell."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gsa_explore.support.arrays import Array

# A difference this small beside the outputs' spread, as from a solver's steps, moves no index.
NEGLIGIBLE = 0.01
# The test for a change in a noisy model: what it looks for, and how often it may err.
ODD_IF_CHANGED, FALSE_ALARM, MISSED = 0.85, 1e-4, 2e-3
FAR = 12  # times the noise: a change so plain that three runs show it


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


def is_another_model(repeats: Iterable[Array], is_suspected: bool) -> bool:
    """For a noisy model. Each repeat is three rows: a run's saved outputs, and two new ones.

    If the model is the same, the saved one is the odd one out a third of the time, whatever the
    law of the noise. This is Wald's sequential test of that, which asks for no more than it needs.
    """
    evidence: Any = 0.0
    gaps, noise = [], []
    for old, new, newer in repeats:
        gap, between = np.minimum(abs(old - new), abs(old - newer)), abs(new - newer)
        is_odd = gap > between + rounding(old)
        evidence += np.log(np.where(is_odd, ODD_IF_CHANGED * 3, (1 - ODD_IF_CHANGED) * 3 / 2))
        gaps.append(gap.max())
        noise.append(between.max())
        is_plain = len(gaps) >= 3 and min(gaps) > FAR * max(noise) > 0
        if is_plain or evidence.max() > np.log(len(old) / FALSE_ALARM):
            return True
        if evidence.max() < np.log(MISSED if is_suspected else MISSED**0.5):
            break
    return False
