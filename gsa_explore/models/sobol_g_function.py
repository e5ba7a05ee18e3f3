"""Sobol's g-function: a product with one coefficient to tune each input's importance."""

import numpy as np
from numpy.typing import ArrayLike

from gsa_explore.models.benchmark import Benchmark, coefficients, numbered_inputs, product_indices
from gsa_explore.support.arrays import Array


def g_function(a: ArrayLike = (0, 0, 0, 0.5, 0.5, 9, 9, 9)) -> Benchmark:
    """The product of (|4x - 2| + a) / (1 + a), with each input uniform on (0, 1).

    The closer a coefficient is to -1, the more its input matters. The default coefficients are
    those of Tissot and Prieur (2010).

    Parameters
    ----------
    a : array
        One coefficient for each input, any but -1.

    Returns
    -------
    Benchmark

    References
    ----------
    Saltelli, A. and Sobol', I. M. (1995). About the use of rank transformation in sensitivity
    analysis of model output. Reliability Engineering and System Safety 50, 225-239.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.g_function([0, 1, 9]).exact.first_order.round(3)
    array([0.742, 0.185, 0.007])
    """
    offsets = coefficients("a", a)
    if (offsets == -1).any():
        k = int(np.argmax(offsets == -1)) + 1
        raise ValueError(f"The coefficient of x{k} is -1, which divides by zero. Choose another.")

    def function(x: Array) -> Array:
        y = np.ones(len(x))
        for column, offset in zip(x.T, offsets, strict=True):
            factor = np.abs(column - 0.5)
            factor += offset / 4
            factor *= 4 / (1 + offset)
            y *= factor
        return y

    problem = numbered_inputs(len(offsets))
    exact = product_indices(problem, (1 / (1 + offsets)) ** 2 / 3)
    return Benchmark("g-function", "Saltelli and Sobol' (1995).", problem, function, exact)
