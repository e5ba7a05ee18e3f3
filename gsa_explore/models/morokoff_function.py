"""A product of powers in many dimensions, after Morokoff and Caflisch."""

import numpy as np
from numpy.typing import ArrayLike

from gsa_explore.models.benchmark import Benchmark, coefficients, numbered_inputs, product_indices
from gsa_explore.support.arrays import Array

FIFTY_INPUTS = (2,) * 4 + (5,) * 6 + (6,) * 8 + (8,) * 12 + (10,) * 20


def morokoff(alpha: ArrayLike = FIFTY_INPUTS) -> Benchmark:
    """The product of x ** (1 / alpha), with each input uniform on (0, 1).

    Parameters
    ----------
    alpha : array
        One for each input; 50 by default. A smaller one makes its input more influential.

    Returns
    -------
    Benchmark

    References
    ----------
    Morokoff, W. J. and Caflisch, R. E. (1995). Quasi-Monte Carlo integration. Journal of
    Computational Physics 122, 218-230.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.morokoff([2, 10]).exact.first_order.round(2)
    array([0.93, 0.06])
    """
    roots = coefficients("alpha", alpha)
    if (roots <= 0).any():
        raise ValueError(f"alpha must be positive, but one is {roots.min():g}.")

    def function(x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.exp((np.log(x) / roots).sum(axis=1))

    problem = numbered_inputs(len(roots))
    exact = product_indices(problem, 1 / (roots * (roots + 2)), np.prod(roots / (roots + 1)))
    source = "Morokoff and Caflisch (1995), as modified by Gilquin et al., section 4.2.2."
    return Benchmark("Morokoff function", source, problem, function, exact)
