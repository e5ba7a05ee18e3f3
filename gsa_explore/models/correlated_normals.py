"""A sum of correlated normal inputs: the simplest model in which variance has no one owner."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gsa_explore.core.indices import Indices
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark, coefficients
from gsa_explore.support.arrays import Array, frozen
from gsa_explore.support.errors import finite_number


def correlated_sum(correlation: float = 0.5, weights: ArrayLike = (1, 1, 2)) -> Benchmark:
    """The weighted sum of standard normal inputs, of which the last two are correlated.

    Parameters
    ----------
    correlation : float
        Of the last two inputs.
    weights : array
        One for each input.

    Returns
    -------
    Benchmark
        With exact Shapley effects too.

    References
    ----------
    Kucherenko, S., Tarantola, S. and Annoni, P. (2012). Estimation of global sensitivity indices
    for models with dependent variables. Computer Physics Communications 183, 937-946.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.correlated_sum().exact.measures["shapley"].round(3)
    array([0.125, 0.297, 0.578])
    """
    rho, c = finite_number("correlation", correlation), coefficients("weights", weights)
    if len(c) < 2 or not c.any():
        raise ValueError(f"weights must be two or more numbers, not all 0, but got {weights!r}.")
    names = [f"x{k + 1}" for k in range(len(c))]
    problem = Problem(
        dict.fromkeys(names, scipy.stats.norm()), correlation={(names[-2], names[-1]): rho}
    )

    def function(x: Array) -> Array:
        return np.asarray((x * c).sum(axis=1))

    first, total = c**2, c**2
    first[-2:] = (c[-2:] + rho * c[:-3:-1]) ** 2  # one of the pair foretells part of the other
    total[-2:] *= 1 - rho**2
    variance = c @ c + 2 * rho * c[-2] * c[-1]
    exact = Indices(
        names=problem.names,
        first_order=frozen(first / variance),
        total_order=frozen(total / variance),
        variance=float(variance),
        # An input comes before its partner in half of the orderings, and after it in the rest.
        measures={"shapley": frozen((first + total) / 2 / variance)},
    )
    source = "Kucherenko, Tarantola and Annoni (2012); Iooss and Prieur (2019)."
    return Benchmark("Correlated sum", source, problem, function, exact)
