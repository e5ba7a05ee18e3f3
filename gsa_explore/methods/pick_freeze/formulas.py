"""The formulas of the pick-freeze family.

Each estimator takes the outputs on the matrices and returns its per-row terms, with the function
that turns their means into indices. Rows are on the last axis, and `ab[i]` is f(AB_i).

The parameters' names choose the matrices. The outputs come with mean 0 and variance 1; `offset` is
the mean that was taken off, for a formula that is printed uncentred. The function of the means is
also given complex numbers, to find its derivative: use only arithmetic and `sqrt` in it, since
`abs` or `clip` would make the standard error wrong.

AB_i shares only input i with B, so their covariance measures what i does alone. It shares all
but i with A, so their difference measures everything that i takes part in.
"""

import numpy as np

from gsa_explore.core.estimator import Orders
from gsa_explore.core.row_means import Recipe, Terms
from gsa_explore.support.arrays import Array, pairs


def saltelli(a: Array, b: Array, ab: Array, ba: Array | None = None) -> Recipe:
    """Saltelli et al. (2010), Table 2 (b) and (f), centred on the mean of A and B as in SciPy.

    With BA, also the pairs of Saltelli (2002): BA_i and AB_j share inputs i and j alone.
    """
    change = ab - a
    terms = {
        "mean": (a + b) / 2,
        "square": (a**2 + b**2) / 2,
        "change": change,
        "product": b * change,
        "jump": change * change,
    }
    if ba is not None:
        i, j = pairs(len(ab))
        terms |= {"pair_product": ba[i] * ab[j] - a * b, "reverse_change": ba - b}

    def indices(
        mean: Array, square: Array, change: Array, product: Array, jump: Array, **second: Array
    ) -> Orders:
        variance = square - mean**2
        first = (product - mean * change) / variance
        orders = {"first": first, "total": jump / 2 / variance}
        if second:
            closed = second["pair_product"] - mean * (second["reverse_change"][i] + change[j])
            orders["second"] = closed / variance - first[i] - first[j]
        return orders

    return terms, indices


def ratios(first: Array, total: Array, variance: Array) -> Orders:
    return {"first": first / variance, "total": total / variance}


def pooled_ratios(first: Array, total: Array, mean: Array, square: Array) -> Orders:
    return ratios(first, total, square - mean**2)


def sobol_saltelli(a: Array, b: Array, ab: Array, offset: Array) -> Recipe:
    """Azzini et al. (2021), Eqs. 4-5, whose A and B are our B and A. Not centred."""
    terms = {
        "first": (b + offset) * (ab - a),
        "total": (ab - a) ** 2 / 2,
        "variance": (a - b) ** 2 / 2,
    }
    return terms, ratios


def saltelli_pooled(a: Array, b: Array, ab: Array, ba: Array, offset: Array) -> Recipe:
    """Saltelli et al. (2010) and Jansen (1999), with the variance of A and B. Not centred."""
    terms = {
        "first": (a + offset) * (ba - b),
        "total": (a - ab) ** 2 / 2,
        "mean": (a + b) / 2,
        "square": (a**2 + b**2) / 2,
    }
    return terms, pooled_ratios


def ia(a: Array, b: Array, ab: Array, ba: Array) -> Recipe:
    """Azzini et al. (2021), Eqs. 7-8. Made of differences alone, so no constant can enter."""
    terms = {
        "first": 2 * (ba - b) * (a - ab),
        "total": (ba - b) ** 2 + (a - ab) ** 2,
        "variance": (a - b) ** 2 + (ba - ab) ** 2,
    }
    return terms, ratios


def correlation_terms(y: Array, partner: Array) -> Terms:
    return {"product": y * partner, "mean": (y + partner) / 2, "square": (y**2 + partner**2) / 2}


def correlation(product: Array, mean: Array, square: Array) -> Array:
    """Monod et al. (2006), Janon et al. (2014): two samples' correlation, with pooled moments."""
    return (product - mean**2) / (square - mean**2)


def janon(b: Array, ab: Array) -> Recipe:
    """The estimator of Prieur and Tissot's talk."""
    return correlation_terms(b, ab), lambda **means: {"first": correlation(**means)}


def sal02(a: Array, b: Array, ab: Array) -> Recipe:
    """Gilquin et al., Eqs. 5-8.

    Eq. 8 takes its mean and variance from the two samples in its own product. With those of
    Eq. 6, which belong to another pair, adding a constant to the model would move the total.
    """

    def indices(**means: Array) -> Orders:
        only_this_input, all_the_others = correlation(**means)
        return {"first": only_this_input, "total": 1 - all_the_others}

    return correlation_terms(np.stack([b, a])[:, None], ab), indices


def pearson_terms(x: Array, y: Array) -> Terms:
    return {"product": x * y, "x": x, "x2": x**2, "y": y, "y2": y**2}


def pearson(product: Array, x: Array, x2: Array, y: Array, y2: Array) -> Array:
    """Two samples' correlation, each with its own mean and variance."""
    return np.asarray((product - x * y) / np.sqrt((x2 - x**2) * (y2 - y**2)))


def martinez(a: Array, b: Array, ab: Array) -> Recipe:
    """Martinez (2011)."""

    def indices(**means: Array) -> Orders:
        only_this_input, all_the_others = pearson(**means)
        return {"first": only_this_input, "total": 1 - all_the_others}

    return pearson_terms(np.stack([b, a])[:, None], ab), indices


def homma_saltelli(a: Array, ab: Array, offset: Array) -> Recipe:
    """Homma and Saltelli (1996): 1 less the share of all the other inputs. Not centred."""
    terms = {"product": a * ab + offset * (ab - a), "mean": a, "square": a**2}

    def indices(product: Array, mean: Array, square: Array) -> Orders:
        return {"total": 1 - (product - mean**2) / (square - mean**2)}

    return terms, indices


def glen_isaacs(a: Array, ab: Array) -> Recipe:
    """Glen and Isaacs (2012), without their correction for spurious correlation."""
    return pearson_terms(a, ab), lambda **means: {"total": 1 - pearson(**means)}


def owen(a: Array, b: Array, ac: Array, ba: Array) -> Recipe:
    """Owen (2013), for small indices: both factors vanish with the input's effect.

    It takes a third sample, C. Each factor is also a jump for Jansen's total.
    """
    terms = {
        "first": (a - ac) * (ba - b),
        "total": ((a - ac) ** 2 + (ba - b) ** 2) / 4,
        "mean": (a + b) / 2,
        "square": (a**2 + b**2) / 2,
    }
    return terms, pooled_ratios
