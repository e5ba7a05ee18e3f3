"""Spotting a number, such as -999, that a simulator writes when a run has failed."""

import re

import numpy as np

from gsa_explore.support.arrays import Array

# A code lies this many times further from the other outputs than they lie from each other.
FAR = 3
FEWEST_VALUES = 10  # fewer are an output that is discrete, and whose gaps mean nothing
GLANCE = 256  # runs, which clear nearly every sound output at no cost


def worth_a_look(y: Array, low: Array, high: Array) -> Array:
    """For each output of `(runs, outputs)`, whether a glance leaves room for a code."""
    glance = y[:: 1 + len(y) // GLANCE]
    is_nines = [_is_nines(one) or _is_nines(other) for one, other in zip(low, high, strict=True)]
    return np.asarray(is_nines | np.any(_far_ends(glance, low, high), axis=0))


def suspected_code(y: Array, low: float, high: float) -> float | None:
    """The least or the greatest of one output's values, if several runs share it and it is odd."""
    is_between = (low < y) & (y < high)
    for end, is_far in zip((low, high), _far_ends(y, low, high), strict=True):
        is_odd = _is_nines(end) or (is_far and len(np.unique(y[is_between])) >= FEWEST_VALUES)
        if is_odd and np.count_nonzero(y == end) > 1 and is_between.any():
            return float(end)
    return None


def _is_nines(value: float) -> bool:
    return bool(re.fullmatch(r"-?9{3,}(\.9+)?", f"{value:.15g}"))


def _far_ends(y: Array, low: Array | float, high: Array | float) -> Array:
    """Whether the least value, and the greatest, lie far from all that are between them."""
    is_between = (low < y) & (y < high)
    # Halved, so that no difference overflows.
    least = y.min(axis=0, where=is_between, initial=np.max(high)) / 2
    most = y.max(axis=0, where=is_between, initial=np.min(low)) / 2
    gaps = np.array([least - low / 2, high / 2 - most])
    return np.asarray(is_between.any(axis=0) & (gaps / FAR > most - least))
