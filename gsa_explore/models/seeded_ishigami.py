"""The Ishigami function as a noisy model: it draws x3 for itself, from a seed."""

from dataclasses import replace

import numpy as np

from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import Seed
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.models.ishigami_function import ishigami
from gsa_explore.support.arrays import Array


def noisy_ishigami() -> Benchmark:
    """The Ishigami function, with x3 drawn from a seed, which takes over all its indices.

    Returns
    -------
    Benchmark

    References
    ----------
    Iooss, B. and Ribatet, M. (2009). Global sensitivity analysis of computer models with functional
    inputs. Reliability Engineering and System Safety 94, 1194-1204.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.noisy_ishigami().exact.total_order.round(2)
    array([0.56, 0.44, 0.24])
    """
    plain = ishigami()

    def function(x: Array) -> Array:
        seeds, which = np.unique(x[:, 2], return_inverse=True)
        x3 = np.array([np.random.default_rng(int(s)).uniform(-np.pi, np.pi) for s in seeds])
        return plain(np.column_stack([x[:, :2], x3[which]]))

    problem = Problem({"x1": (-np.pi, np.pi), "x2": (-np.pi, np.pi), "seed": Seed()})
    assert plain.exact is not None
    exact = replace(plain.exact, names=problem.names)
    source = "Iooss and Ribatet (2009)."
    return Benchmark("Noisy Ishigami function", source, problem, function, exact)
