"""Models of many kinds, to try an estimator on more than the five of the course."""

import numpy as np
from scipy import stats

import gsa_explore as gsa
from gsa_explore.models.benchmark import numbered_inputs as cube


def boxed(*ranges):
    return gsa.Problem({f"x{k + 1}": each for k, each in enumerate(ranges)})


def borehole(x):
    rw, r, tu, hu, tl, hl, length, kw = x.T
    ratio = np.log(r / rw)
    return (
        2
        * np.pi
        * tu
        * (hu - hl)
        / (ratio * (1 + 2 * length * tu / (ratio * rw**2 * kw) + tu / tl))
    )


def piston(x):
    m, s, v0, k, p0, ta, t0 = x.T
    a = p0 * s + 19.62 * m - k * v0 / s
    v = s / (2 * k) * (np.sqrt(a**2 + 4 * k * p0 * v0 * ta / t0) - a)
    return 2 * np.pi * np.sqrt(m / (k + s**2 * p0 * v0 * ta / (t0 * v**2)))


def friedman(x):
    return (
        10 * np.sin(np.pi * x[:, 0] * x[:, 1])
        + 20 * (x[:, 2] - 0.5) ** 2
        + 10 * x[:, 3]
        + 5 * x[:, 4]
    )


def flood(x):
    return x[:, 2] + (x[:, 0] / (300 * x[:, 1] * np.sqrt((x[:, 3] - x[:, 2]) / 5000))) ** 0.6


def with_exact(function, problem, first, total):
    """For models on which even a large reference run is less accurate than the estimator."""
    exact = gsa.Indices(
        names=problem.names,
        first_order=np.array(first),
        total_order=np.array(total),
        second_order=None,
        variance=np.nan,
    )
    return gsa.models.Benchmark("", "", problem, function, exact), problem


def product_shares(v):
    first = v / (np.prod(1 + v) - 1)
    return first, first * np.prod(1 + v) / (1 + v)


def discrete_shares():
    mean, square = (1 - np.cos(3)) / 3, 0.5 - np.sin(6) / 12
    parts = np.array([2 / 3 * mean**2, 4 * (square - mean**2), 58 / 81])
    joint = 2 / 3 * (square - mean**2)
    return parts / (parts.sum() + joint), (parts + joint * np.array([1, 1, 0])) / (
        parts.sum() + joint
    )


def benchmark(model):
    return model, model.problem


W = np.linspace(1, 0.2, 6)
NORMAL = stats.norm()
# name: (kind, function, problem)
MODELS = {
    "Ishigami": ("course", *benchmark(gsa.models.ishigami())),
    "Bratley": ("course", *benchmark(gsa.models.bratley())),
    "g-function (Tissot)": ("course", *benchmark(gsa.models.g_function())),
    "radiative forcing": ("course", *benchmark(gsa.models.radiative_forcing())),
    "borehole": (
        "smooth",
        borehole,
        boxed(
            (0.05, 0.15),
            (100, 5e4),
            (63070, 115600),
            (990, 1110),
            (63.1, 116),
            (700, 820),
            (1120, 1680),
            (9855, 12045),
        ),
    ),
    "piston": (
        "smooth",
        piston,
        boxed(
            (30, 60), (0.005, 0.02), (0.002, 0.01), (1e3, 5e3), (9e4, 11e4), (290, 296), (340, 360)
        ),
    ),
    "Friedman, 10 inputs": ("smooth", friedman, cube(10)),
    "cosine of a sum": ("smooth", lambda x: np.cos(1 + 2 * x @ W), cube(6)),
    "corner peak": ("smooth", lambda x: (1 + x @ W / 2) ** -7.0, cube(6)),
    "pure triple": (
        "smooth",
        lambda x: x[:, 0] * x[:, 1] * x[:, 2] + 0.2 * x[:, 3],
        cube(4, -1, 1),
    ),
    "waves of normals": (
        "smooth",
        lambda x: np.sin(x) @ W + np.cos(x[:, 0]) * x[:, 1],
        boxed(*[NORMAL] * 6),
    ),
    "flood": (
        "smooth",
        flood,
        boxed(
            stats.lognorm(0.47, scale=1000),
            stats.truncnorm(-2, 9, 30, 7.5),
            stats.triang(0.5, 49, 2),
            stats.triang(0.5, 54, 2),
        ),
    ),
    "discrete inputs": (
        "smooth",
        *with_exact(
            lambda x: x[:, 0] * np.sin(3 * x[:, 1]) + x[:, 2] ** 2 / 9,
            boxed(stats.randint(1, 4), (0, 1), stats.poisson(2)),
            *discrete_shares(),
        ),
    ),
    "maximum": ("rough", lambda x: (x * W).max(axis=1), cube(6)),
    "half-space": ("rough", lambda x: 1.0 * (x @ W > 1.7), cube(6)),
    "ball": ("rough", lambda x: 1.0 * (((x - 0.5) ** 2).sum(axis=1) < 0.2), cube(3)),
    "steps at a half": ("rough", lambda x: (x > 0.5) @ W[:3], cube(3)),
    "steps elsewhere": ("rough", lambda x: (x > [0.3, 0.62, 0.81]) @ W[:3], cube(3)),
    "step and slope": ("rough", lambda x: (x[:, 0] > 0.5) + x[:, 1] + 0.5 * x[:, 2], cube(3)),
    "step times slope": (
        "rough",
        lambda x: (x[:, 0] > 0.5) * (1 + x[:, 1]) + x[:, 2] ** 2,
        cube(4),
    ),
    "steps at quarters": (
        "rough",
        lambda x: np.floor(4 * x[:, 0]) + 2 * (x[:, 1] > 0.75) * x[:, 2],
        cube(3),
    ),
    "switch": ("rough", lambda x: np.where(x[:, 0] > 0.4, x[:, 1], -2 * x[:, 2]), cube(4)),
    "chequerboard": ("rough", lambda x: np.floor(3 * x).sum(axis=1) % 2 + x[:, 0], cube(3)),
    "fast waves": (
        "rough",
        lambda x: np.sin(40 * x[:, 0]) + np.sin(25 * x[:, 1] * x[:, 2]),
        cube(3),
    ),
    "exponential of normals": (
        "heavy",
        *with_exact(
            lambda x: np.exp(0.7 * x @ W),
            boxed(*[NORMAL] * 6),
            *product_shares(np.expm1((0.7 * W) ** 2)),
        ),
    ),
    "sum of Student's t": (
        "heavy",
        *with_exact(
            lambda x: x @ W[:4], boxed(*[stats.t(4.5)] * 4), *[W[:4] ** 2 / (W[:4] @ W[:4])] * 2
        ),
    ),
    "spike": ("heavy", lambda x: 1 / (0.02 + (x**2).sum(axis=1)), cube(4)),
    "pole": ("heavy", lambda x: x[:, 0] ** -0.3 * (1 + x[:, 1]) + x[:, 2], cube(3)),
    "rare threshold": ("heavy", lambda x: np.maximum(x @ W - 2, 0) ** 2, boxed(*[NORMAL] * 6)),
    "g-function (Azzini)": (
        "heavy",
        *benchmark(
            gsa.models.g_function(
                [-1.13, -1.24, -1.33, -1.42, -1.52, -1.64, -1.79, -2, -2.37, 1.52]
            )
        ),
    ),
}
