"""Kucherenko's indices and Shapley effects, as per-row terms and a formula of their means.

Half the squared jump from A to a partner measures the variance that is left when the shared
inputs are known. Rows are on the last axis.
"""

import numpy as np
import scipy

from gsa_explore.core.estimator import Orders
from gsa_explore.core.row_means import Recipe
from gsa_explore.methods.dependent.design import subsets
from gsa_explore.support.arrays import Array


def kucherenko(a: Array, b: Array, all_but: Array, only: Array) -> Recipe:
    """Kucherenko, Tarantola and Annoni (2012), centred on the mean of A and B.

    `only[i]` shares input i with A, and `all_but[i]` shares the others.
    """
    terms = {
        "mean": (a + b) / 2,
        "square": (a**2 + b**2) / 2,
        "change": only - b,
        "product": a * (only - b),
        "left": (a - all_but) ** 2 / 2,
    }

    def indices(mean: Array, square: Array, change: Array, product: Array, left: Array) -> Orders:
        variance = square - mean**2
        return {"first": (product - mean * change) / variance, "total": left / variance}

    return terms, indices


def shares(gain: Array) -> Orders:
    """In every row the gains add up to half the squared jump from A to B: the variance."""
    return {"shapley": gain / gain.sum(axis=0)}


def shapley_weights(d: int) -> Array:
    """`(d, subsets)`: each input's mean gain over all orderings, from what each subset leaves.

    One ordering in d × comb(d - 1, s) puts input i straight after a given s others.
    """
    holds = subsets(d).T
    others = holds.sum(axis=0) - holds
    return np.asarray(np.where(holds, -1, 1) / (d * scipy.special.comb(d - 1, others)))


def shapley_over_subsets(y: Array) -> Recipe:
    """Owen (2014). `y[k]` shares the k-th of `subsets` with A, which is `y[0]`."""
    left = (y[0] - y) ** 2 / 2
    return {"gain": np.tensordot(shapley_weights(len(y).bit_length() - 1), left, 1)}, shares


def shapley_over_orderings(y: Array, turn: Array) -> Recipe:
    """Song, Nelson and Staum (2016), with one pair of runs for each step, as in Goda (2021).

    From `y[1]` on, each run shares one more input with A. Input i joins at step `turn[i]`.
    """
    left = (y[0] - np.roll(y, -1, axis=0)) ** 2 / 2
    return {"gain": np.take_along_axis(left[:-1] - left[1:], turn, axis=0)}, shares
