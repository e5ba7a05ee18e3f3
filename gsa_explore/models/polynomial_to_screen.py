"""A polynomial to screen: six of its forty inputs matter, each in its own way."""

from dataclasses import replace

import numpy as np

from gsa_explore.core.indices import from_list
from gsa_explore.models.benchmark import Benchmark, numbered_inputs, shares
from gsa_explore.support.arrays import Array, pairs

D = 40
# By the input's number, from 1.
SLOPES = {3: 4.0, 11: -3.0, 38: 2.0}
CURVES = {17: 6.0}
PRODUCTS = {(24, 32): 5.0, (3, 38): 2.0}


def forty_inputs() -> Benchmark:
    """4 x3 - 3 x11 + 2 x38 + 6 x17² + 5 x24 x32 + 2 x3 x38, each input uniform on (-1, 1).

    Every other input k adds x_k sin(k) / 5, but x5, x10, ..., x40, which do nothing.

    Returns
    -------
    Benchmark

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> int((gsa.models.forty_inputs().exact.total_order > 0.01).sum())
    6
    """
    numbers = np.arange(1, D + 1)
    slope, curve, product = np.sin(numbers) / 5 * (numbers % 5 > 0), np.zeros(D), np.zeros((D, D))
    for k, c in CURVES.items():
        slope[k - 1], curve[k - 1] = 0, c
    for (i, j), c in PRODUCTS.items():
        slope[[i - 1, j - 1]], product[i - 1, j - 1] = 0, c
    for k, c in SLOPES.items():
        slope[k - 1] = c

    def function(x: Array) -> Array:
        together = sum(c * x[:, i - 1] * x[:, j - 1] for (i, j), c in PRODUCTS.items())
        return np.asarray((x * (slope + curve * x)).sum(axis=1) + together)

    first, second = slope**2 / 3 + curve**2 * 4 / 45, product[pairs(D)] ** 2 / 9
    shared = (product**2 + product.T**2).sum(axis=1)
    problem, variance = numbered_inputs(D, -1, 1), first.sum() + second.sum()
    nu = slope**2 + curve**2 * 4 / 3 + shared / 3
    measures = {
        "mu": 2 * slope,
        "nu": nu,
        "bound": 4 / np.pi**2 * nu / variance,
        "src": slope / np.sqrt(3 * variance),
    }
    exact = shares(problem, variance, first, second, first + shared / 9)
    known = {**exact.measures, **{name: from_list(name, v) for name, v in measures.items()}}
    source = "Made for this course."
    return Benchmark("Forty inputs", source, problem, function, replace(exact, measures=known))
