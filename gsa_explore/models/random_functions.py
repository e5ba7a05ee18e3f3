"""Random test functions with exact indices, so that a ranking need not rest on a few favourites."""

from collections.abc import Callable

import numpy as np

from gsa_explore.core.seeds import Rng, seed_from
from gsa_explore.models.benchmark import Benchmark, numbered_inputs, shares
from gsa_explore.support.arrays import Array, pairs
from gsa_explore.support.errors import whole_number

# A shape of x with a parameter t in (0.15, 0.85), with its mean and mean square on (0, 1).
Shape = tuple[Callable[[Array, float], Array], Callable[[float], tuple[float, float]]]
SMOOTH: list[Shape] = [
    (lambda x, t: x, lambda t: (1 / 2, 1 / 3)),
    (lambda x, t: (x - t) ** 2, lambda t: ((t**3 + (1 - t) ** 3) / 3, (t**5 + (1 - t) ** 5) / 5)),
    (
        lambda x, t: np.exp(4 * t * x),
        lambda t: (np.expm1(4 * t) / (4 * t), np.expm1(8 * t) / (8 * t)),
    ),
    (lambda x, t: np.sin(2 * np.pi * (x + t)), lambda t: (0, 1 / 2)),
    (lambda x, t: 1 / (x + t), lambda t: (np.log1p(1 / t), 1 / t - 1 / (1 + t))),
]
ROUGH: list[Shape] = [
    (lambda x, t: abs(x - t), lambda t: ((t**2 + (1 - t) ** 2) / 2, (t**3 + (1 - t) ** 3) / 3)),
    (lambda x, t: 1.0 * (x > t), lambda t: (1 - t, 1 - t)),
]


def random_function(d: int = 6, rng: Rng = 0, *, smooth: bool = False) -> Benchmark:
    """Each input has a random shape. The output adds them, and some of their pairs and triples.

    The shapes are scaled to mean 0 and variance 1, so a term's variance is its squared weight.

    Parameters
    ----------
    d : int
        The number of inputs.
    rng : int or Generator
        Each seed gives another function.
    smooth : bool
        Whether to leave out kinks and jumps.

    Returns
    -------
    Benchmark

    References
    ----------
    After the metafunction of Becker (2020).

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.random_function(3, rng=1).exact.total_order.round(2)
    array([0.02, 0.93, 0.07])
    """
    d, seed = whole_number("d", d, maximum=1000), seed_from(rng)
    random, choices = np.random.default_rng(seed), SMOOTH if smooth else SMOOTH + ROUGH
    shapes = [
        (choices[random.integers(len(choices))], random.uniform(0.15, 0.85)) for _ in range(d)
    ]
    importance = random.exponential(size=d)
    weights: dict[tuple[int, ...], float] = {
        (i,): importance[i] * random.choice([-1, 1]) for i in range(d)
    }
    for size, count in (2, d // 2), (3, d // 3):
        for _ in range(count):
            members = np.sort(
                random.choice(d, size, replace=False, p=importance / importance.sum())
            )
            weights[tuple(members.tolist())] = random.normal() * importance[members].mean() / size

    def function(x: Array) -> Array:
        scaled = []
        for column, ((shape, moments), t) in zip(x.T, shapes, strict=True):
            mean, square = moments(t)
            scaled.append((shape(column, t) - mean) / np.sqrt(square - mean**2))
        return np.asarray(
            sum(w * np.prod([scaled[i] for i in members], axis=0) for members, w in weights.items())
        )

    parts, problem = {members: w**2 for members, w in weights.items()}, numbered_inputs(d)
    exact = shares(
        problem,
        sum(parts.values()),
        [parts[i,] for i in range(d)],
        [parts.get(pair, 0) for pair in zip(*pairs(d), strict=True)],
        [sum(part for members, part in parts.items() if i in members) for i in range(d)],
    )
    return Benchmark(
        f"Random function {seed}",
        "After the metafunction of Becker (2020).",
        problem,
        function,
        exact,
    )
