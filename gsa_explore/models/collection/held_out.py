"""Models that took no part in any choice. Tuning on one spends it: move it to another file."""

import numpy as np
from scipy import special, stats

from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import numbered_inputs as cube
from gsa_explore.models.collection.parts import (
    NORMAL,
    SAME,
    UNIFORM,
    Function,
    around,
    boxed,
    sum_of_products,
)
from gsa_explore.support.arrays import Array


def circuit(x: Array) -> Array:
    """The mid-point voltage of a push-pull amplifier with no output transformer."""
    rb1, rb2, rf, rc1, rc2, gain = x.T
    base, load = 12 * rb2 / (rb1 + rb2), gain * (rc2 + 9)
    return ((base + 0.74) * load + 11.35 * rf + 0.74 * rf * load / rc1) / (load + rf)


def oscillator(x: Array) -> Array:
    """The margin of a spring under a pulse."""
    mass, k1, k2, limit, force, duration = x.T
    omega = np.sqrt((k1 + k2) / mass)
    return 3 * limit - abs(2 * force / (mass * omega**2) * np.sin(omega * duration / 2))


def enzyme(x: Array) -> Array:
    speed, substrate, affinity, inhibitor, inhibition = x.T
    return speed * substrate / (affinity * (1 + inhibitor / inhibition) + substrate)


def slope(x: Array) -> Array:
    """The factor of safety of an infinite slope."""
    cohesion, friction, angle, depth, weight, wet = x.T
    normal = (weight - 9.81 * wet) * depth * np.cos(angle) ** 2
    return (cohesion + normal * np.tan(friction)) / (weight * depth * np.sin(2 * angle) / 2)


def oxygen_sag(x: Array) -> Array:
    load, decay, aeration, deficit, time = x.T
    sag = decay * load / (aeration - decay) * (np.exp(-decay * time) - np.exp(-aeration * time))
    return sag + deficit * np.exp(-aeration * time)


def present_value(x: Array) -> Array:
    price, growth, rate, cost, life, outlay = x.T
    return (price - cost) * life * special.exprel((growth - rate) * life) - outlay


def heat_exchanger(x: Array) -> Array:
    transfer, area, hot_flow, cold_flow, difference = x.T
    least, most = np.minimum(hot_flow, cold_flow), np.maximum(hot_flow, cold_flow)
    ratio = least / most
    return (1 - np.exp(-transfer * area / least * (1 + ratio))) / (1 + ratio) * least * difference


def runoff(x: Array) -> Array:
    """The curve number method."""
    rain, number, share = x.T
    storage = 25400 / number - 254
    excess = np.maximum(rain - share * storage, 0)
    return excess**2 / (excess + storage)


def weakest_of_four(x: Array) -> Array:
    a, b, c, d, e = x.T
    return np.min([3 + a - b**2 / 3, 2.5 + np.sin(c) - a, 3 - c * d / 2, 2 + e / 2 + b / 4], axis=0)


def critical_path(x: Array) -> Array:
    return np.max([x[:, [0, 3, 6]].sum(1), x[:, [1, 4, 6]].sum(1), x[:, [2, 5]].sum(1)], axis=0)


def tariff(x: Array) -> Array:
    use, price, limit, surcharge = x.T
    return use * price + (use > limit) * surcharge


def waiting_time(x: Array) -> Array:
    """Kingman's approximation."""
    arrivals, service, arrival_spread, service_spread = x.T
    load = arrivals * service
    return load / (1 - load) * (arrival_spread**2 + service_spread**2) / 2 * service


def wave(x: Array) -> Array:
    return np.cos(2 * np.pi * x)


FALLING = 0.8 ** np.arange(20)

# name: (kind, function, problem)
HELD_OUT: dict[str, tuple[str, Function, Problem]] = {
    "circuit": (
        "smooth",
        circuit,
        boxed((50, 150), (25, 70), (0.5, 3), (1.2, 2.5), (0.25, 1.2), (50, 300)),
    ),
    "oscillator": (
        "smooth",
        oscillator,
        boxed(*map(stats.norm, [1, 1, 0.1, 0.5, 1, 1], [0.05, 0.1, 0.01, 0.05, 0.2, 0.2])),
    ),
    "enzyme": ("smooth", enzyme, around((1, 0.2), (2, 0.6), (1, 0.4), (1, 0.7), (1, 0.3))),
    "slope": (
        "smooth",
        slope,
        boxed(stats.gamma(4, 0, 2), (0.45, 0.7), (0.4, 0.7), (1, 4), (17, 21), stats.beta(2, 3)),
    ),
    "oxygen sag": ("smooth", oxygen_sag, boxed((10, 30), (0.1, 0.4), (0.5, 1.2), (0, 3), (0.5, 6))),
    "present value": (
        "smooth",
        present_value,
        boxed(
            stats.triang(0.4, 8, 6),
            stats.norm(0.01, 0.02),
            (0.03, 0.09),
            (4, 7),
            stats.randint(10, 21),
            stats.lognorm(0.2, scale=50),
        ),
    ),
    "product peak": (
        "smooth",
        *sum_of_products(
            [UNIFORM] * 7, {i: lambda x, i=i: 1 / (0.1 + i / 10 + (x - 0.4) ** 2) for i in range(7)}
        ),
    ),
    "twenty inputs": (
        "smooth",
        *sum_of_products(
            [UNIFORM] * 20,
            *({i: lambda x, w=w: w * np.exp(x)} for i, w in enumerate(FALLING)),
            {0: wave, 7: SAME},
            {2: SAME, 3: np.sqrt, 11: np.square},
        ),
    ),
    "Rosenbrock": (
        "smooth",
        lambda x: (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1),
        cube(5, -2, 2),
    ),
    "two neurons": (
        "smooth",
        lambda x: np.tanh(x[:, :5] @ FALLING[:5]) - special.expit(x[:, 3:] @ FALLING[:5] * 2),
        cube(8, -1, 1),
    ),
    "heat exchanger": (
        "rough",
        heat_exchanger,
        boxed((0.3, 0.9), (2, 4), (1, 4), (1.5, 3.5), (30, 60)),
    ),
    "runoff": ("rough", runoff, boxed(stats.gamma(3, 0, 15), (55, 90), (0.05, 0.2))),
    "weakest of four": ("rough", weakest_of_four, boxed(*[NORMAL] * 5)),
    "critical path": (
        "rough",
        critical_path,
        boxed(*(stats.triang(0.3, low, 4) for low in [2, 3, 5, 3, 2, 4, 1])),
    ),
    "tariff": ("rough", tariff, boxed((5, 15), (0.8, 1.2), (8, 14), (2, 8))),
    "pass or fail": ("rough", lambda x: 1.0 * (x[:, 0] * x[:, 1] > x[:, 2] ** 2), cube(4)),
    "waiting time": ("heavy", waiting_time, boxed((0.5, 0.95), (0.7, 1), (0.5, 1.5), (0.5, 1.5))),
    "intake over weight": (
        "heavy",
        *sum_of_products(
            [*map(stats.lognorm, [0.7, 0.4, 0.2]), stats.beta(2, 2), stats.expon()],
            {0: SAME, 1: SAME, 2: np.reciprocal, 3: SAME},
            {4: np.sqrt},
        ),
    ),
    "insured loss": (
        "heavy",
        lambda x: np.clip(x[:, 0] * x[:, 1] - x[:, 2], 0, 12),
        boxed(stats.lognorm(0.8), (0.5, 2), (1, 3)),
    ),
    "fatigue": (
        "heavy",
        *sum_of_products(
            [stats.weibull_min(4), stats.lognorm(0.3), stats.uniform(0.9, 0.3)],
            {0: lambda x: x**3, 1: np.reciprocal, 2: lambda x: x**3},
        ),
    ),
}
