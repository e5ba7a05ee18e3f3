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
    is_between = (low < glance) & (glance < high)
    # Halved, so that no difference overflows.
    least = np.where(is_between, glance, high).min(axis=0) / 2
    most = np.where(is_between, glance, low).max(axis=0) / 2
    gap = np.maximum(least - low / 2, high / 2 - most)
    is_nines = [_is_nines(one) or _is_nines(other) for one, other in zip(low, high, strict=True)]
    return np.asarray(is_nines | (is_between.any(axis=0) & (gap / FAR > most - least)))


def suspected_code(y: Array, low: float, high: float) -> float | None:
    """The least or the greatest of one output's values, if several runs share it and it is odd."""
    for end in low, high:
        is_odd = _is_nines(end) or _is_far(end, y, low, high)
        if is_odd and np.count_nonzero(y == end) > 1 and ((low < y) & (y < high)).any():
            return float(end)
    return None


def _is_nines(value: float) -> bool:
    return bool(re.fullmatch(r"-?9{3,}(\.9+)?", f"{value:.15g}"))


def _is_far(end: float, y: Array, low: float, high: float) -> bool:
    is_between = (low < y) & (y < high)
    least = y.min(where=is_between, initial=high) / 2
    most = y.max(where=is_between, initial=low) / 2
    gap = min(abs(least - end / 2), abs(most - end / 2))
    if not is_between.any() or gap / FAR <= most - least:
        return False
    return len(np.unique(y[is_between])) >= FEWEST_VALUES
