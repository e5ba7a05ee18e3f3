"""Bratley's alternating sum of products, in which earlier inputs matter more."""

import numpy as np

from gsa_explore.models.benchmark import Benchmark, numbered_inputs, shares
from gsa_explore.support.arrays import Array, pairs
from gsa_explore.support.errors import whole_number


def bratley(d: int = 6) -> Benchmark:
    """-x1 + x1 x2 - x1 x2 x3 + ..., with each of d inputs uniform on (0, 1).

    Parameters
    ----------
    d : int
        The number of inputs.

    Returns
    -------
    Benchmark

    References
    ----------
    Bratley, P., Fox, B. L. and Niederreiter, H. (1992). Implementation and tests of low-discrepancy
    sequences. ACM Transactions on Modeling and Computer Simulation 2, 195-213.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.bratley(3).exact.total_order.round(2)
    array([0.81, 0.15, 0.15])
    """
    d = whole_number("d", d)

    def function(x: Array) -> Array:
        y = np.zeros(len(x))
        for column in x.T[::-1]:
            y = -column * (1 + y)
        return y

    # Write each x as (1 + z) / 2, where z has variance 1/3. The product of the z in any set then
    # has a coefficient that depends only on its last member k: the sum of (-1/2)^i from i = k.
    k = np.arange(d)
    squared = np.cumsum(((-0.5) ** (k + 1))[::-1])[::-1] ** 2
    # Each earlier input is in the set (a factor of 1/3) or is not (a factor of 1).
    ending_at = squared / 3 * (4 / 3) ** k
    later = np.append(np.cumsum(ending_at[:0:-1])[::-1], 0)
    problem = numbered_inputs(d)
    exact = shares(
        problem, ending_at.sum(), squared / 3, squared[pairs(d)[1]] / 9, ending_at + later / 4
    )
    source = "Bratley, Fox and Niederreiter (1992)."
    return Benchmark("Bratley function", source, problem, function, exact)
