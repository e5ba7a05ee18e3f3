"""The random problems of Puy, Becker, Lo Piano and Saltelli (2022), with exact indices.

Each input has a shape. The output is a weighted sum of the shapes, and of products of two or three.
A product of independent factors splits into its ANOVA terms, given each one's mean and variance.
"""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from gsa_explore.core.indices import Indices
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array, frozen

SOURCE = "Drawn as in Puy, Becker, Lo Piano and Saltelli (2022)."
SHAPES: tuple[Callable[[Array], Array], ...] = (
    lambda x: x,
    lambda x: x * x,
    lambda x: x * x * x,
    lambda x: np.exp(x) / (math.e - 1),
    lambda x: np.sin(2 * np.pi * x) / 2,
    lambda x: 1.0 * (x > 0.5),
    lambda x: 4 * (x - 0.5) ** 2,
    lambda x: 1 / ((10 - 1 / 1.1) * (x + 0.1)),
    np.cos,
    np.zeros_like,
)


@dataclass(frozen=True)
class OnUnitInterval:
    """SciPy's own distributions would take most of a race's time, in checking their arguments."""

    family: Literal["truncated normal", "beta", "logit-normal"]
    a: float
    b: float

    def icdf(self, u: Array) -> Array:
        special = scipy.special
        if self.family == "beta":
            return np.asarray(special.betaincinv(self.a, self.b, u))
        if self.family == "logit-normal":
            return np.asarray(special.expit(self.a + self.b * special.ndtri(u)))
        # Cut off, since the inverse's pole at -0.1 would make the variance infinite.
        low, high = special.ndtr([-self.a / self.b, (1 - self.a) / self.b])
        return np.asarray(self.a + self.b * special.ndtri(low + (high - low) * u))

    def __repr__(self) -> str:
        return f"{self.family}({self.a:g}, {self.b:g})"


DISTRIBUTIONS = (
    None,  # uniform
    OnUnitInterval("truncated normal", 0.5, 0.15),
    *(OnUnitInterval("beta", a, b) for a, b in [(8, 2), (2, 8), (2, 0.8), (0.8, 2)]),
    OnUnitInterval("logit-normal", 0, 3.16),
)


@dataclass(frozen=True, eq=False)
class SumOfProducts:
    shapes: Array  # for each input, a place in SHAPES
    terms: tuple[tuple[Array, Array], ...]  # the inputs, `(terms, size)`, and weights of each size

    def __call__(self, x: Array) -> Array:
        factors = np.empty(x.shape[::-1])
        for k, shape in enumerate(SHAPES):
            factors[self.shapes == k] = shape(x.T[self.shapes == k])
        # Not a matrix product, whose last digit depends on the threads and on the other rows.
        parts = [weights[:, None] * factors[inputs].prod(axis=1) for inputs, weights in self.terms]
        return np.asarray(functools.reduce(np.add, itertools.chain(*parts)))


def puy_function(name: str, rng: np.random.Generator) -> Benchmark:
    d = int(rng.integers(3, 101))
    choice = rng.integers(len(DISTRIBUTIONS) + 1)  # the last means one at random for each input
    is_mixed = choice == len(DISTRIBUTIONS)
    laws = rng.integers(len(DISTRIBUTIONS), size=d) if is_mixed else np.full(d, choice)
    problem = Problem({f"x{i + 1}": DISTRIBUTIONS[k] or (0, 1) for i, k in enumerate(laws)})
    while True:
        pairs = _subsets(d, 2, math.ceil(d * rng.uniform(0.3, 0.5)), rng)
        triples = _subsets(d, 3, math.ceil(d * rng.uniform(0.1, 0.3)), rng)
        terms = [
            (each, _weights(len(each), rng)) for each in (np.arange(d)[:, None], pairs, triples)
        ]
        function = SumOfProducts(rng.integers(len(SHAPES), size=d), tuple(terms))
        if exact := _exact(function, laws, problem.names):
            return Benchmark(name, SOURCE, problem, function, exact)


def _subsets(d: int, size: int, count: int, rng: np.random.Generator) -> Array:
    chosen: set[tuple[int, ...]] = set()
    while len(chosen) < count:
        if len(members := {*rng.integers(d, size=size).tolist()}) == size:
            chosen.add(tuple(sorted(members)))
    return np.array(sorted(chosen))


def _weights(count: int, rng: np.random.Generator) -> Array:
    """Most inputs matter little, and a few matter much."""
    variances = np.where(rng.random(count) < 0.7, 0.5, 5)
    return np.asarray(rng.normal(0, np.sqrt(variances)))


def _exact(function: SumOfProducts, laws: Array, names: tuple[str, ...]) -> Indices | None:
    """None if no input has any effect."""
    means, variances = zip(*map(_moments, laws.tolist(), function.shapes.tolist()), strict=True)
    # Write each factor as its mean plus the rest, multiply out, and collect the products of rests.
    coefficients: dict[tuple[int, ...], float] = defaultdict(float)
    for inputs, weights in function.terms:
        for members, weight in zip(inputs.tolist(), weights.tolist(), strict=True):
            for size in range(1, len(members) + 1):
                for varying in itertools.combinations(members, size):
                    held = math.prod(means[i] for i in members if i not in varying)
                    coefficients[varying] += weight * held
    first, total, variance = np.zeros(len(names)), np.zeros(len(names)), 0.0
    for varying, coefficient in coefficients.items():
        part = coefficient**2 * math.prod(variances[i] for i in varying)
        variance += part
        total[list(varying)] += part
        if len(varying) == 1:
            first[varying] = part
    if not variance:
        return None
    first, total = frozen(first / variance), frozen(total / variance)
    return Indices(names=names, first_order=first, total_order=total, variance=variance)


@functools.cache
def _moments(law: int, shape: int) -> tuple[float, float]:
    """A shape's mean and variance, by Gauss's rule in normal scores, on each side of the step."""
    distribution = DISTRIBUTIONS[law]

    def quantile(score: Array) -> Array:
        u = scipy.special.ndtr(score)
        return np.asarray(u if distribution is None else distribution.icdf(u))

    step = scipy.optimize.brentq(lambda score: quantile(score) - 0.5, -8, 8, xtol=1e-14)
    nodes, weights = scipy.special.roots_legendre(150)
    halves = np.array([[step + 8], [8 - step]]) / 2
    scores = step + halves * (nodes + np.array([[-1], [1]]))
    weights = halves * weights * np.exp(-(scores**2) / 2)
    values = SHAPES[shape](quantile(scores))
    mean = float(np.average(values, weights=weights))
    return mean, float(np.average((values - mean) ** 2, weights=weights))
