"""Models of many kinds, to try an estimator on more than the five of the course."""

import numpy as np
from scipy import special, stats

from gsa_explore import models
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import numbered_inputs as cube
from gsa_explore.models.collection.parts import (
    NORMAL,
    SAME,
    UNIFORM,
    Case,
    Function,
    boxed,
    corner_peak,
    cosine,
    sum_of_products,
    with_exact,
)
from gsa_explore.support.arrays import Array


def borehole(x: Array) -> Array:
    rw, r, tu, hu, tl, hl, length, kw = x.T
    ratio = np.log(r / rw)
    return (
        2
        * np.pi
        * tu
        * (hu - hl)
        / (ratio * (1 + 2 * length * tu / (ratio * rw**2 * kw) + tu / tl))
    )


def piston(x: Array) -> Array:
    m, s, v0, k, p0, ta, t0 = x.T
    a = p0 * s + 19.62 * m - k * v0 / s
    v = s / (2 * k) * (np.sqrt(a**2 + 4 * k * p0 * v0 * ta / t0) - a)
    return 2 * np.pi * np.sqrt(m / (k + s**2 * p0 * v0 * ta / (t0 * v**2)))


def friedman(x: Array) -> Array:
    return (
        10 * np.sin(np.pi * x[:, 0] * x[:, 1])
        + 20 * (x[:, 2] - 0.5) ** 2
        + 10 * x[:, 3]
        + 5 * x[:, 4]
    )


def flood(x: Array) -> Array:
    return x[:, 2] + (x[:, 0] / (300 * x[:, 1] * np.sqrt((x[:, 3] - x[:, 2]) / 5000))) ** 0.6


def wing_weight(x: Array) -> Array:
    area, fuel, aspect, sweep, pressure, taper, thickness, load, gross, paint = x.T
    cosine = np.cos(np.radians(sweep))
    shape = (aspect / cosine**2) ** 0.6 * taper**0.04 * (100 * thickness / cosine) ** -0.3
    size = area**0.758 * fuel**0.0035 * pressure**0.006 * (load * gross) ** 0.49
    return 0.036 * shape * size + area * paint


def four_bumps() -> Case:
    """In the manner of Hartmann's function: smooth, but narrow for six inputs."""
    centres, sharpness = np.random.default_rng(0).random((2, 4, 6))
    terms = [
        {
            i: lambda x, c=c[i], s=s[i], h=height ** (1 / 6): h * np.exp(-17 * s * (x - c) ** 2)
            for i in range(6)
        }
        for height, c, s in zip([1, 1.2, 3, 3.2], centres, sharpness, strict=True)
    ]
    return sum_of_products([UNIFORM] * 6, *terms)


def griewank() -> Case:
    waves = {i: lambda x, i=i: -np.cos(x / np.sqrt(i + 1)) for i in range(5)}
    bowl = ({i: lambda x: x**2 / 400} for i in range(5))
    return sum_of_products([stats.uniform(-5, 10)] * 5, waves, *bowl)


def tilted_bump(x: Array) -> Array:
    return np.exp(-((x @ np.random.default_rng(3).normal(0, 0.5, (5, 5))) ** 2).sum(axis=1))


def resonance(x: Array) -> Array:
    resistance, inductance, capacity, voltage, frequency = x.T
    return voltage / np.hypot(resistance, frequency * inductance - 1 / (frequency * capacity))


def robot_arm(x: Array) -> Array:
    """The reach of four segments, from their angles and lengths."""
    directions = np.exp(2j * np.pi * np.cumsum(x[:, :4], axis=1))
    return abs((x[:, 4:] * directions).sum(axis=1))


def discrete_shares() -> tuple[Array, Array, float]:
    mean, square = (1 - np.cos(3)) / 3, 0.5 - np.sin(6) / 12
    parts = np.array([2 / 3 * mean**2, 4 * (square - mean**2), 58 / 81])
    joint = 2 / 3 * (square - mean**2)
    variance = parts.sum() + joint
    return parts / variance, (parts + joint * np.array([1, 1, 0])) / variance, variance


def benchmark(model: models.Benchmark) -> Case:
    return model, model.problem


W = np.linspace(1, 0.2, 6)
# name: (kind, function, problem)
ASSORTED: dict[str, tuple[str, Function, Problem]] = {
    "Ishigami": ("course", *benchmark(models.ishigami())),
    "Bratley": ("course", *benchmark(models.bratley())),
    "g-function (Tissot)": ("course", *benchmark(models.g_function())),
    "radiative forcing": ("course", *benchmark(models.radiative_forcing())),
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
    "cosine of a sum": ("smooth", *cosine(2 * W)),
    "corner peak": ("smooth", *corner_peak(W / 2)),
    "cosine, 10 inputs": ("smooth", *cosine(np.linspace(1, 0.3, 10))),
    "corner peak, 10 inputs": ("smooth", *corner_peak(np.linspace(1, 0.3, 10) / 6)),
    "wing weight": (
        "smooth",
        wing_weight,
        boxed(
            *zip(
                [150, 220, 6, -10, 16, 0.5, 0.08, 2.5, 1700, 0.025],
                [200, 300, 10, 10, 45, 1, 0.18, 6, 2500, 0.08],
                strict=True,
            )
        ),
    ),
    "log of a sum of exponentials": (
        "smooth",
        lambda x: special.logsumexp(x * W, axis=1),
        boxed(*[NORMAL] * 6),
    ),
    "curves of two sums": (
        "smooth",
        lambda x: np.sin(2 * x[:, :6] @ W) + np.exp(x[:, 2:] @ (W - 0.6) * 2),
        cube(8),
    ),
    "four bumps": ("smooth", *four_bumps()),
    "tilted bump": ("smooth", tilted_bump, cube(5, -1, 1)),
    "resonance": ("smooth", resonance, boxed(*[(0.5, 1.5)] * 3, (0.9, 1.1), (0.7, 1.4))),
    "Griewank": ("smooth", *griewank()),
    "robot arm": ("smooth", robot_arm, cube(8)),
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
    "cut-off exponential": (
        "rough",
        lambda x: (x[:, 0] < 0.3) * (x[:, 1] < 0.4) * np.exp(1.5 * x @ W),
        cube(6),
    ),
    "chequerboard": ("rough", lambda x: np.floor(3 * x).sum(axis=1) % 2 + x[:, 0], cube(3)),
    "fast waves": (
        "rough",
        lambda x: np.sin(40 * x[:, 0]) + np.sin(25 * x[:, 1] * x[:, 2]),
        cube(3),
    ),
    "exponential of normals": (
        "heavy",
        *sum_of_products([stats.norm(0, 0.7 * w) for w in W], dict.fromkeys(range(6), np.exp)),
    ),
    "sum of Student's t": (
        "heavy",
        *sum_of_products([stats.t(4.5, 0, w) for w in W[:4]], *({i: SAME} for i in range(4))),
    ),
    "Pareto input": (
        "heavy",
        *sum_of_products(
            [stats.pareto(4.5), UNIFORM, stats.expon(0, 0.3)], {0: SAME, 1: SAME}, {2: SAME}
        ),
    ),
    "products of lognormals": (
        "heavy",
        *sum_of_products(
            [*map(stats.lognorm, [0.8, 0.6, 0.5]), NORMAL], {0: SAME, 1: SAME}, {2: SAME, 3: SAME}
        ),
    ),
    "skewed inputs": (
        "heavy",
        *sum_of_products(
            [stats.fisk(5), stats.weibull_min(0.7), stats.laplace(), stats.chi2(2), UNIFORM],
            {0: SAME, 4: np.exp},
            {1: SAME},
            {2: SAME, 3: np.sqrt},
        ),
    ),
    "squared lognormal": (
        "heavy",
        *sum_of_products(
            [stats.lognorm(0.5), stats.gumbel_r(), stats.logistic()],
            {0: np.square, 1: np.cos},
            {1: SAME},
            {2: abs},
        ),
    ),
    "g-function, all zeros": ("heavy", *benchmark(models.g_function([0] * 10))),
    "rare event": ("heavy", lambda x: 1.0 * (x @ W > 2.5), boxed(*[NORMAL] * 6)),
    "excess over a limit": (
        "heavy",
        lambda x: np.maximum(x[:, 0] * x[:, 1] + x[:, 2] - 4, 0),
        boxed(stats.expon(), stats.gamma(2, 0, 0.5), NORMAL),
    ),
    "spike": ("heavy", lambda x: 1 / (0.02 + (x**2).sum(axis=1)), cube(4)),
    "pole": ("heavy", lambda x: x[:, 0] ** -0.3 * (1 + x[:, 1]) + x[:, 2], cube(3)),
    "rare threshold": ("heavy", lambda x: np.maximum(x @ W - 2, 0) ** 2, boxed(*[NORMAL] * 6)),
    "g-function (Azzini)": (
        "heavy",
        *benchmark(
            models.g_function([-1.13, -1.24, -1.33, -1.42, -1.52, -1.64, -1.79, -2, -2.37, 1.52])
        ),
    ),
}
