"""Sets of benchmarks, so that a ranking need not rest on a few favourites."""

import functools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gsa_explore.core.seeds import DESIGN, Rng, seed_from, stream
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.models.bratley_function import bratley
from gsa_explore.models.ishigami_function import ishigami
from gsa_explore.models.morokoff_function import FIFTY_INPUTS, morokoff
from gsa_explore.models.puy_functions import puy_function
from gsa_explore.models.sobol_g_function import g_function
from gsa_explore.models.sulfate_forcing import radiative_forcing
from gsa_explore.support.errors import one_of, whole_number

SUITES = ("assorted", "papers", "puy")
USUAL_COUNT, MOST_PROBLEMS = 100, 100_000
G_COEFFICIENTS = (-1.13, -1.24, -1.33, -1.42, -1.52, -1.64, -1.79, -2.0, -2.37, 1.52)
# The source texts' models that have exact indices.
OF_PAPERS: dict[str, Callable[..., Benchmark]] = {
    **{
        make.__name__: make for make in (ishigami, g_function, bratley, morokoff, radiative_forcing)
    },
    "azzini_g_function": functools.partial(g_function, G_COEFFICIENTS),
    **{
        f"g_function_{d}": functools.partial(g_function, np.repeat([0, 1, 9], d // 3))
        for d in (3, 12, 24)
    },
    **{f"morokoff_{d}": functools.partial(morokoff, FIFTY_INPUTS[:: 50 // d]) for d in (5, 10, 25)},
}


def suite(name: str, *, count: int | None = None, rng: Rng = 0) -> list[Benchmark]:
    """Make benchmarks whose first-order and total indices are known, for `compare_suite`.

    Parameters
    ----------
    name : str
        "puy": random problems with 3 to 100 inputs. "papers": the 12 models of the source texts
        that have exact indices. "assorted": 86 models, smooth, rough and heavy-tailed, of which
        those that have `margins` take their indices from a large reference run.
    count : int, optional
        How many. By default 100 of "puy", and all of the others. With the same `rng`, a larger
        count keeps the problems of a smaller one.
    rng : int or Generator
        Which problems are drawn.

    Returns
    -------
    list of Benchmark

    References
    ----------
    Puy, A., Becker, W., Lo Piano, S. and Saltelli, A. (2022). A comprehensive comparison of
    total-order estimators for global sensitivity analysis. International Journal for Uncertainty
    Quantification 12(2), 1-18.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> [model.name for model in gsa.models.suite("puy", count=2, rng=7)]
    ['puy-7-1', 'puy-7-2']
    """
    one_of("suite", name, SUITES)
    seed = seed_from(rng)
    count = None if count is None else whole_number("count", count, maximum=MOST_PROBLEMS)
    if name == "puy":
        numbers = range(1, (count or USUAL_COUNT) + 1)
        return [puy_function(f"puy-{seed}-{k}", stream(seed, DESIGN, k)) for k in numbers]
    if name == "papers":
        members = [replace(make(), name=key) for key, make in OF_PAPERS.items()]
    else:
        from gsa_explore.models.collection import table  # its integrals take a second

        members = [table.benchmark(key) for key in table.MODELS]
    if count is not None and count > len(members):
        raise ValueError(f"The suite {name!r} has {len(members)} models, and count is {count:,}.")
    chosen = stream(seed, DESIGN).permutation(len(members))[:count]
    return [members[k] for k in sorted(chosen)]
