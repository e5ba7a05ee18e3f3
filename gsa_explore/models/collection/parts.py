"""What the collection's models are built from."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from gsa_explore.core.indices import Indices
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array

Function = Callable[[Array], Array]
Case = tuple[Function, Problem]

NORMAL, UNIFORM, SAME = stats.norm(), stats.uniform(), np.positive


def boxed(*ranges: Any) -> Problem:
    return Problem({f"x{k + 1}": each for k, each in enumerate(ranges)})


def around(*medians_and_spreads: tuple[float, float]) -> Problem:
    """Lognormal inputs, from their medians and the spreads of their logarithms."""
    return boxed(*(stats.lognorm(spread, scale=median) for median, spread in medians_and_spreads))


def with_exact(
    function: Function, problem: Problem, first: ArrayLike, total: ArrayLike, variance: float
) -> Case:
    """For models on which even a large reference run is less accurate than the estimator."""
    exact = Indices(
        names=problem.names,
        first_order=np.array(first),
        total_order=np.array(total),
        variance=variance,
    )
    return Benchmark("This model", "", problem, function, exact), problem


def sum_of_products(
    distributions: Sequence[Any], *terms: Mapping[int, Any], function: Function | None = None
) -> Case:
    """A term maps inputs to functions of them. The exact indices need integrals in one input."""
    score, d = np.linspace(-8, 8, 20_001), len(distributions)
    weights = NORMAL.pdf(score) / NORMAL.pdf(score).sum()
    tail = NORMAL.sf(abs(score))
    nodes = [np.where(score < 0, each.ppf(tail), each.isf(tail)) for each in distributions]
    factors = np.array([[t.get(i, np.ones_like)(nodes[i]) for t in terms] for i in range(d)])
    means = factors @ weights
    together, apart = factors * weights @ factors.swapaxes(1, 2), means[:, :, None] * means[:, None]

    def variance_given(known: Array) -> float:
        products = np.where(known[:, None, None], together, apart).prod(0) - apart.prod(0)
        return float(products.sum().real)

    def added_up(x: Array) -> Array:
        products = (np.prod([f(x[:, i]) for i, f in term.items()], axis=0) for term in terms)
        return np.asarray(sum(products))

    whole, alone = variance_given(np.ones(d, bool)), np.eye(d, dtype=bool)
    first = [variance_given(each) / whole for each in alone]
    total = [1 - variance_given(~each) / whole for each in alone]
    return with_exact(function or added_up, boxed(*distributions), first, total, whole)


def curve_of_sum(curve: Function, weights: Array, amplitudes: Array, rates: Any) -> Case:
    """curve(x @ weights) on the cube, where curve(s) = Σ amplitude × exp(rate × s)."""
    terms = [
        {i: lambda x, a=a, z=rate * w: a * np.exp(z * x) for i, w in enumerate(weights)}
        for a, rate in zip(np.power(amplitudes, 1 / len(weights)), rates, strict=True)
    ]
    return sum_of_products([UNIFORM] * len(weights), *terms, function=lambda x: curve(x @ weights))


def cosine(weights: Array) -> Case:
    return curve_of_sum(lambda s: np.cos(1 + s), weights, np.exp([1j, -1j]) / 2, [1j, -1j])


def corner_peak(weights: Array) -> Case:
    """Genz's. A power of 1 + s is a gamma mixture of exponentials."""
    power = len(weights) + 1.0
    rates, shares = special.roots_genlaguerre(40, power - 1)
    return curve_of_sum(lambda s: (1 + s) ** -power, weights, shares / shares.sum(), -rates)
