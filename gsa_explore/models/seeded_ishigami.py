"""The Ishigami function as a noisy model: it draws x3 for itself, from a seed."""

from dataclasses import replace

import numpy as np

from gsa_explore.core.problem import Problem
from gsa_explore.inputs.marginals import Seed
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.models.ishigami_function import ishigami
from gsa_explore.support.arrays import Array


def noisy_ishigami() -> Benchmark:
    """The seed takes over every index of x3."""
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
